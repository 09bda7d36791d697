#include "dependency/model.hpp"

#include "dependency/labeller.hpp"
#include "learning/packing.hpp"
#include "text/utf8.hpp"

namespace tartib::dependency {
namespace {

constexpr BinaryFormat kFormat{"Tartib dependency parser", 1};
constexpr size_t kMostClassifierWeights = 400'000, kMostParserWeights = 1'500'000;

void write_name(const std::string& name, BinaryWriter& file) {
  file.write_section<char>({name.data(), name.size()});
}

std::string read_name(BinaryReader& file) {
  const Span<char> name = file.map_section<char>();
  if (name.empty() || !is_utf8({name.data(), name.size()})) throw file.damaged();
  return {name.begin(), name.end()};
}

void write_names(const std::vector<std::string>& names, BinaryWriter& file) {
  const uint32_t count = names.size();
  file.write_section<uint32_t>({&count, 1});
  for (const std::string& name : names) write_name(name, file);
}

std::vector<std::string> read_names(BinaryReader& file) {
  const auto count = file.value_section<uint32_t>();
  if (count < 1 || count > kMostClasses) throw file.damaged();
  std::vector<std::string> names(count);
  for (std::string& name : names) name = read_name(file);
  return names;
}

}  // namespace

Model Model::load(const std::string& path) {
  BinaryReader file(kFormat, path);
  return {{read_name(file), read_names(file), read_names(file), Clusters(file)},
          learning::read_packed(kClassifierBits, file),
          learning::read_packed(kParserBits, file),
          learning::read_packed(kClassifierBits, file)};
}

void Model::write(std::function<void(std::string_view)> sink) const {
  BinaryWriter file(kFormat, std::move(sink));
  write_name(inventory.language, file);
  write_names(inventory.tags, file);
  write_names(inventory.labels, file);
  inventory.clusters.write(file);
  learning::write_packed(tagger, kMostClassifierWeights, file);
  learning::write_packed(parser, kMostParserWeights, file);
  learning::write_packed(labeller, kMostClassifierWeights, file);
  file.finish();
}

Tree Model::parse(std::vector<std::string> words, const std::vector<std::string>& forms) const {
  const Tokens tokens(forms, inventory.clusters);
  const Skeleton skeleton =
      find_skeleton(parser, {tokens, propose_tags(tagger, inventory.tags.size(), tokens)});
  const std::vector<Class> labels = find_labels(labeller, inventory.labels.size(), tokens, skeleton);
  Tree tree{std::move(words), {}, skeleton.heads, {}};
  for (int word = 0; word < tokens.size(); ++word) {
    tree.tags.push_back(inventory.tags[skeleton.tags[word]]);
    tree.labels.push_back(tree.heads[word] == kRoot ? "root" : inventory.labels[labels[word]]);
  }
  check(tree);
  return tree;
}

}  // namespace tartib::dependency
