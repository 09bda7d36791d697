// The tables of Moses' binarisers, and KenLM's models. An input is all the files of one, with marks between
// them.
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "binarized/formats.hpp"
#include "lm/kenlm.hpp"
#include "targets.hpp"

namespace tartib::fuzz {
namespace {

using namespace binarized;

constexpr std::string_view kMark = "\nNEXT FILE\n";
constexpr Shape kShape{4, 1};

std::string recorded(const std::string& name) {
  std::ostringstream bytes;
  bytes << std::ifstream(RECORDED_TABLES "/" + name, std::ios::binary).rdbuf();
  return bytes.str();
}

// Some of the source and target phrases of the text table.
const std::vector<std::pair<std::string, std::string>>& pairs() {
  static const auto some = [] {
    std::vector<std::pair<std::string, std::string>> found;
    std::istringstream lines(recorded("pairs"));
    std::vector<std::string_view> fields;
    size_t number = 0;
    for (std::string line; std::getline(lines, line); ++number) {
      tables::split_fields(line, fields);
      if (number % 8 == 0) found.emplace_back(fields[0], fields[1]);
    }
    return found;
  }();
  return some;
}

void use(const PhraseTable& table) {
  PhraseTable::Entries found;
  for (const auto& [source, target] : pairs()) {
    table.find(table.key(source), found);
    for (const auto& entry : found.entries) {
      expect(entry.scores.size() == kShape.scores);
      for (std::string_view token : entry.tokens) expect(PhraseKey(token).length() == 1);
    }
  }
}

void use(const ReorderingTable& table) {
  Arena arena;
  for (const auto& [source, target] : pairs()) {
    const float* scores = table.find(table.key(source), table.key(target), arena);
    expect(!scores || tables::is_floored_log(scores[table.columns() - 1]));
  }
}

void use(const lm::Model& model) {
  expect(std::isfinite(
      model.score("the mangoes are in the basket . the girl bought a unknown").log_probability));
}

// Its files are `stem` with each of the `endings`.
template <class Open>
Target target_of(const std::string& stem, const std::vector<std::string>& endings, Open open) {
  std::string seed;
  for (const std::string& ending : endings) seed.append(recorded(stem + ending)).append(kMark);
  return {seed, [=](std::string_view input) {
            const std::filesystem::path first = scratch() + "/" + stem + endings[0];
            std::filesystem::create_directories(first.parent_path());
            for (const std::string& ending : endings) {
              const size_t end = std::min(input.find(kMark), input.size());
              file_of(input.substr(0, end), stem + ending);
              input.remove_prefix(std::min(end + kMark.size(), input.size()));
            }
            use(*open(scratch() + "/" + stem));
          }};
}

}  // namespace

void add_binarized_targets(Targets& targets) {
  const auto compact = [](const std::string& path) { return open_compact(path, kShape); };
  targets["compact"] = target_of("phrases.minphr", {""}, compact);
  targets["compact-word-ranks"] = target_of("ranked.minphr", {""}, compact);
  targets["compact-reordering"] = target_of("compact-pairs.minlexr", {""}, [](const std::string& path) {
    return open_compact_reordering(path, 6, true);
  });
  for (const std::string name : {"probing-p1.1", "trie", "trie-q7-b9-a22"}) {
    targets["kenlm-" + name] = target_of("kenlm/" + name, {""}, [](const std::string& path) {
      return lm::load_kenlm(path, lm::Loading::kRead);
    });
  }
  targets["probing"] = target_of("probing",
                                 {"/config", "/source_vocabids", "/TargetVocab.dat", "/probing_hash.dat",
                                  "/TargetColl.dat", "/Alignments.dat"},
                                 [](const std::string& path) { return open_probing(path, kShape); });
  targets["on-disk"] =
      target_of("on-disk", {"/Misc.dat", "/Vocab.dat", "/Source.dat", "/TargetColl.dat", "/TargetInd.dat"},
                [](const std::string& path) { return open_on_disk(path, kShape, 20); });
  targets["prefix-tree"] =
      target_of("phrases.binphr", {".idx", ".srctree.wa", ".tgtdata.wa", ".srcvoc", ".tgtvoc"},
                [](const std::string& path) { return open_prefix_tree(path, kShape); });
  targets["prefix-tree-reordering"] =
      target_of("tree-pairs.binlexr", {".idx", ".srctree", ".tgtdata", ".voc0", ".voc1"},
                [](const std::string& path) { return open_prefix_tree_reordering(path, 6, true); });
}

}  // namespace tartib::fuzz
