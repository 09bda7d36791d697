// OnDiskPt: a prefix tree of the source phrases, with their entries in a second file and the words in a
// third.
#include "binarized/phrase_table.hpp"
#include "binarized/word_list.hpp"

namespace tartib::binarized {
namespace {

constexpr uint64_t kVersion = 7;
constexpr size_t kWordBytes = 9;  // its number, and whether it is a nonterminal
constexpr size_t kChildBytes = kWordBytes + 8;

struct Node {
  explicit Node(Bytes bytes) {
    const uint64_t count = bytes.take<uint64_t>();
    entries = bytes.take<uint64_t>();
    bytes.take<float>();  // how often the phrase was seen
    children = bytes.take(count, kChildBytes);
  }

  // The offset of the node that `word` leads to. Nonterminals come first, and then words by their numbers.
  std::optional<uint64_t> child(uint64_t word) const {
    const uint64_t count = children.size() / kChildBytes,
                   index = first_where(count, [&](uint64_t i) {
                     const Bytes each = children.from(i * kChildBytes);
                     return !each.at<uint8_t>(8) && each.at<uint64_t>(0) >= word;
                   });
    if (index == count) return {};
    const Bytes found = children.from(index * kChildBytes);
    if (found.at<uint64_t>(0) != word) return {};
    return found.from(kWordBytes).at<uint64_t>(0);
  }

  uint64_t entries;  // their offset, or 0
  Bytes children;
};

class OnDiskTable final : public BinarizedPhraseTable {
 public:
  OnDiskTable(const std::string& folder, const WordList& config, Shape shape, uint32_t most)
      : BinarizedPhraseTable(shape),
        words_(folder + "/Vocab.dat", WordList::kWordFirst),
        nodes_(folder + "/Source.dat"),
        entries_(folder + "/TargetColl.dat"),
        targets_(folder + "/TargetInd.dat"),
        root_(nodes_.bytes().from(config.number("RootNodeOffset"))),
        most_(most ? most : UINT64_MAX) {
    check_score_count(folder, config.number("NumScores"), shape.scores);
    words_.check_whole();
  }

  void find(const PhraseKey& source, Entries& found) const override {
    found.clear();
    Node node = root_;
    std::string_view text = source.text();
    for (std::string_view word; !(word = take_word(text)).empty();) {
      const std::optional<uint64_t> number = words_.find(word), next = number ? node.child(*number) : number;
      if (!next) return;
      node = Node(nodes_.bytes().from(*next));
    }
    if (node.entries == 0) return;

    Bytes bytes = entries_.bytes().from(node.entries);
    Draft draft;
    for (uint64_t left = std::min(bytes.take<uint64_t>(), most_); left > 0; --left) {
      Bytes target = targets_.bytes().from(bytes.take<uint64_t>()).take_list<uint64_t>(kWordBytes);
      while (target.size()) draft.tokens.push_back(words_.word(target.take(1, kWordBytes).at<uint64_t>(0)));
      for (Bytes links = bytes.take_list<uint64_t>(16); links.size(); links.take(1, 16)) {
        add_link(draft.links, links.at<uint64_t>(0), links.at<uint64_t>(1));
      }
      for (uint32_t i = 0; i < shape_.scores; ++i)
        draft.scores.push_back(tables::floored_log(bytes.take<float>()));
      draft.sparse_scores = trimmed(bytes.take_list<uint64_t>(1).view());
      bytes.take_list<uint64_t>(1);  // properties
      add(draft, source, bytes, found);
    }
  }

 private:
  WordList words_;
  File nodes_, entries_, targets_;
  Node root_;
  uint64_t most_;
};

}  // namespace

std::shared_ptr<PhraseTable> open_on_disk(const std::string& folder, Shape shape, uint32_t most) {
  const WordList config(folder + "/Misc.dat", WordList::kWordFirst);
  if (config.number("Version") != kVersion) {
    throw input_error(folder, 0, "this is not version 7 of OnDiskPt", "binarise the table again");
  }
  return std::make_shared<OnDiskTable>(folder, config, shape, most);
}

}  // namespace tartib::binarized
