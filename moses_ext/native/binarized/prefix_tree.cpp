// Moses' oldest binary tables: for each first word a prefix tree, which leads to offsets in a file of
// entries.
#include <fstream>

#include "binarized/phrase_table.hpp"
#include "binarized/word_list.hpp"

namespace tartib::binarized {
namespace {

constexpr uint64_t kNoOffset = UINT64_MAX;
constexpr uint32_t kBetweenSides = UINT32_MAX - 1;  // in the key of a phrase pair
constexpr float kSparseScoresFollow = 100;          // as a last score

// False if the list lacks one of the words.
bool add_numbers(const PhraseKey& phrase, const WordList& words, std::vector<uint32_t>& key) {
  std::string_view text = phrase.text();
  for (std::string_view word; !(word = take_word(text)).empty();) {
    const std::optional<uint64_t> number = words.find(word);
    if (!number) return false;
    key.push_back(*number);
  }
  return true;
}

class PrefixTree {
 public:
  // `ending` is that of the files of a table with word links.
  PrefixTree(const std::string& stem, const std::string& ending)
      : index_(stem + ".idx"),
        nodes_(stem + ".srctree" + ending),
        entries_(stem + ".tgtdata" + ending),
        roots_(index_.bytes().take_list<uint32_t>(8)) {
    // The last tree was written last, so it shows whether a file was cut short.
    uint64_t last = 0;
    for (uint64_t i = 0; i < roots_.size() / 8; ++i) {
      if (roots_.at<uint64_t>(i) != kNoOffset) last = std::max(last, roots_.at<uint64_t>(i));
    }
    const Node node = node_at(last);
    if (const uint64_t offset = node.entries.at<uint64_t>(0); offset != kNoOffset) {
      entries_.bytes().from(offset).at<uint32_t>(0);
    }
  }

  // From the count of its entries on.
  std::optional<Bytes> find(const std::vector<uint32_t>& key) const {
    if (key.empty() || key[0] >= roots_.size() / 8) return {};
    uint64_t next = roots_.at<uint64_t>(key[0]), entries = kNoOffset;
    for (uint32_t word : key) {
      if (next == kNoOffset) return {};
      const Node node = node_at(next);
      const uint64_t count = node.words.size() / 4;
      const uint64_t i =
          first_where(count, [&](uint64_t each) { return node.words.at<uint32_t>(each) >= word; });
      if (i == count || node.words.at<uint32_t>(i) != word) return {};
      entries = node.entries.at<uint64_t>(i);
      next = node.children.at<uint64_t>(i) ? node.children.at<uint64_t>(i) : kNoOffset;
    }
    if (entries == kNoOffset) return {};
    return entries_.bytes().from(entries);
  }

 private:
  // For each of the sorted `words`, two offsets.
  struct Node {
    Bytes words, entries, children;
  };

  Node node_at(uint64_t offset) const {
    Bytes bytes = nodes_.bytes().from(offset);
    const Bytes words = bytes.take_list<uint32_t>(4), entries = bytes.take_list<uint32_t>(8);
    return {words, entries, bytes.take(words.size() / 4, 8)};
  }

  File index_, nodes_, entries_;
  Bytes roots_;
};

class TreePhraseTable final : public BinarizedPhraseTable {
 public:
  TreePhraseTable(const std::string& stem, Shape shape)
      : BinarizedPhraseTable(shape),
        has_links_(std::ifstream(stem + ".srctree.wa")),
        tree_(stem, has_links_ ? ".wa" : ""),
        sources_(stem + ".srcvoc", WordList::kNumberFirst),
        targets_(stem + ".tgtvoc", WordList::kNumberFirst) {
    sources_.check_whole();
    targets_.check_whole();
  }

  void find(const PhraseKey& source, Entries& found) const override {
    found.clear();
    std::vector<uint32_t> key;
    std::optional<Bytes> bytes = add_numbers(source, sources_, key) ? tree_.find(key) : std::nullopt;
    Draft draft;
    for (uint32_t left = bytes ? bytes->take<uint32_t>() : 0; left > 0; --left) {
      for (Bytes words = bytes->take_list<uint32_t>(4); words.size();) {
        draft.tokens.push_back(targets_.word(words.take<uint32_t>()));
      }
      for (Bytes scores = bytes->take_list<uint32_t>(4); scores.size();) {
        const float score = scores.take<float>();
        if (score == kSparseScoresFollow && !scores.size()) {
          draft.sparse_scores = take_sparse_scores(*bytes);
        } else {
          draft.scores.push_back(tables::floored_log(score));
        }
      }
      if (has_links_) draft.links = trimmed(bytes->take_list<uint32_t>(1).view());
      add(draft, source, *bytes, found);
    }
  }

 private:
  std::string take_sparse_scores(Bytes& bytes) const {
    std::string text;
    Bytes names = bytes.take_list<uint32_t>(4), values = bytes.take_list<uint32_t>(4);
    while (names.size()) {
      text.append(text.empty() ? "" : " ").append(targets_.word(names.take<uint32_t>())).append(" ");
      append_shortest(text, values.take<float>());
    }
    return text;
  }

  bool has_links_;
  PrefixTree tree_;
  WordList sources_, targets_;
};

class TreeReorderingTable final : public ReorderingTable {
 public:
  TreeReorderingTable(const std::string& stem, uint32_t columns, bool has_target)
      : ReorderingTable(true, columns), tree_(stem, ""), sources_(stem + ".voc0", WordList::kNumberFirst) {
    if (has_target) targets_.emplace(stem + ".voc1", WordList::kNumberFirst).check_whole();
    sources_.check_whole();
  }

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena& arena) const override {
    std::vector<uint32_t> key;
    if (!add_numbers(source, sources_, key)) return nullptr;
    if (targets_) {
      key.push_back(kBetweenSides);
      if (!add_numbers(target, *targets_, key)) return nullptr;
    }
    std::optional<Bytes> bytes = tree_.find(key);
    if (!bytes) return nullptr;
    // The numbers of entries, of the first one's context phrases, and of its lists of scores.
    bytes->require(bytes->take<uint32_t>() > 0 && bytes->take<uint32_t>() == 0 &&
                   bytes->take<uint32_t>() > 0);
    const Bytes stored = bytes->take_list<uint32_t>(4);
    check_score_count(stored.name(), stored.size() / 4, columns());
    float* scores = arena.allocate<float>(columns());
    std::memcpy(scores, stored.view().data(), stored.size());
    stored.require(std::all_of(scores, scores + columns(), tables::is_floored_log));
    return scores;
  }

 private:
  PrefixTree tree_;
  WordList sources_;
  std::optional<WordList> targets_;
};

}  // namespace

std::shared_ptr<PhraseTable> open_prefix_tree(const std::string& stem, Shape shape) {
  return std::make_shared<TreePhraseTable>(stem, shape);
}

std::shared_ptr<ReorderingTable> open_prefix_tree_reordering(const std::string& stem, uint32_t columns,
                                                             bool has_target) {
  return std::make_shared<TreeReorderingTable>(stem, columns, has_target);
}

}  // namespace tartib::binarized
