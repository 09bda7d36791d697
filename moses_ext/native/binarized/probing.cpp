// ProbingPT: a hash table with linear probing, from a sum of the source words' numbers to their translations.
#include "binarized/phrase_table.hpp"
#include "binarized/word_list.hpp"

namespace tartib::binarized {
namespace {

constexpr uint64_t kVersion = 15;
constexpr uint64_t kOnlyPrefix = UINT64_MAX;  // in place of an offset

class ProbingTable final : public BinarizedPhraseTable {
 public:
  ProbingTable(const std::string& folder, const WordList& config, Shape shape)
      : BinarizedPhraseTable(shape),
        sources_(folder + "/source_vocabids", WordList::kWordFirst),
        targets_(folder + "/TargetVocab.dat", WordList::kWordFirst),
        slots_(folder + "/probing_hash.dat"),
        entries_(folder + "/TargetColl.dat"),
        alignments_(folder + "/Alignments.dat"),
        other_scores_(config.number("num_lex_scores")),
        has_logarithms_(config.number("log_prob")) {
    check_score_count(folder, config.number("num_scores"), shape.scores);
    const uint64_t phrases = config.number("uniq_entries");
    slot_count_ = slots_.bytes().size() / 16;
    const float roomy = 1.2f * static_cast<float>(phrases);  // in single precision, as Moses has it
    slots_.bytes().require(phrases < slot_count_ &&
                           slot_count_ == std::max(phrases + 1, static_cast<uint64_t>(roomy)));
    targets_.check_whole();
    read_links(alignments_.bytes());
    check_offsets();
  }

  uint32_t longest_source() const override { return 64; }  // a later word would add nothing to the key

  void find(const PhraseKey& source, Entries& found) const override {
    found.clear();
    const std::optional<uint64_t> key = key_of(source);
    if (const uint64_t offset = key ? offset_of(*key) : kOnlyPrefix; offset != kOnlyPrefix) {
      read_entries(offset, source, found);
    }
  }

 private:
  // Each line has a number, and then source and target positions in turn.
  void read_links(Bytes file) {
    for_each_line(file, [&](std::string_view line) {
      const auto take_number = [&] {
        uint32_t number;
        file.require(parse_number(take_word(line), number));
        return number;
      };
      std::string& links = links_[take_number()];
      while (!trimmed(line).empty()) {
        const uint32_t source = take_number();
        add_link(links, source, take_number());
      }
    });
  }

  // No size is recorded, so a sample of the offsets must show a file that was cut short.
  void check_offsets() const {
    for (uint64_t slot = 0; slot < std::min<uint64_t>(slot_count_, 1 << 16); ++slot) {
      const uint64_t offset = slots_.bytes().at<uint64_t>(2 * slot + 1);
      entries_.bytes().require(offset == kOnlyPrefix || offset < entries_.bytes().size());
    }
  }

  // A word's number is the sum of its factors'.
  std::optional<uint64_t> key_of(const PhraseKey& source) const {
    if (source.length() > longest_source()) return {};
    uint64_t key = 0;
    std::string_view text = source.text();
    for (uint32_t position = 0; position < source.length(); ++position) {
      const std::string_view word = take_word(text);
      std::string_view factor;
      for (size_t i = 0; !(factor = tables::factor_at(word, i)).empty(); ++i) {
        const std::optional<uint64_t> number = sources_.find(factor);
        if (!number) return {};
        key += *number << position;
      }
    }
    return key;
  }

  uint64_t offset_of(uint64_t key) const {
    const Bytes slots = slots_.bytes();
    for (uint64_t tried = 0, slot = key % slot_count_; tried < slot_count_;
         ++tried, slot = (slot + 1) % slot_count_) {
      const uint64_t held = slots.at<uint64_t>(2 * slot);
      if (held == 0) return kOnlyPrefix;
      if (held == key) return slots.at<uint64_t>(2 * slot + 1);
    }
    throw slots.damaged();
  }

  void read_entries(uint64_t offset, const PhraseKey& source, Entries& found) const {
    Bytes bytes = entries_.bytes().from(offset);
    Draft draft;
    for (uint64_t left = bytes.take<uint64_t>(); left > 0; --left) {
      const Bytes header = bytes.take(16, 1);
      const auto links = links_.find(header.at<uint32_t>(0));
      alignments_.bytes().require(links != links_.end());
      draft.links = links->second;
      for (uint32_t i = 0; i < shape_.scores; ++i) {
        const float score = bytes.take<float>();
        draft.scores.push_back(has_logarithms_ ? score : tables::floored_log(score));
      }
      bytes.take(other_scores_, sizeof(float));
      const uint32_t factors = header.at<uint16_t>(4);
      if (factors % shape_.target_factors) {
        throw input_error(bytes.name(), 0, "its words have another number of factors",
                          "check the table's output-factor in the configuration");
      }
      while (draft.tokens.size() < factors / shape_.target_factors) draft.tokens.push_back(take_token(bytes));
      add(draft, source, bytes, found);
    }
  }

  std::string_view take_token(Bytes& bytes) const {
    const std::string_view first = targets_.word(bytes.take<uint32_t>());
    if (shape_.target_factors == 1) return first;
    std::string token(first);
    for (uint32_t i = 1; i < shape_.target_factors; ++i)
      token.append("|").append(targets_.word(bytes.take<uint32_t>()));
    return kept(token);
  }

  WordList sources_, targets_;
  File slots_, entries_, alignments_;
  uint64_t slot_count_, other_scores_;  // the latter are moses2's, for reordering
  bool has_logarithms_;
  std::unordered_map<uint32_t, std::string> links_;
};

}  // namespace

std::shared_ptr<PhraseTable> open_probing(const std::string& folder, Shape shape) {
  const File file(folder + "/config");
  if (file.bytes().view().rfind("API_VERSION\t" + std::to_string(kVersion) + "\n", 0) != 0) {
    throw input_error(file.bytes().name(), 0, "this is not version 15 of ProbingPT",
                      "binarise the table again");
  }
  return std::make_shared<ProbingTable>(folder, WordList(folder + "/config", WordList::kWordFirst), shape);
}

}  // namespace tartib::binarized
