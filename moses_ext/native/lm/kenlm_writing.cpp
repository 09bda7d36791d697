// Writes the trie that kenlm_trie.cpp reads, with 8 bits for each weight, in constant memory.
#include <numeric>

#include "base/disk_array.hpp"
#include "lm/kenlm.hpp"
#include "lm/kenlm_format.hpp"
#include "lm/kenlm_tables.hpp"
#include "lm/sorted_ngrams.hpp"

namespace tartib::lm {
namespace {

using namespace kenlm;

constexpr unsigned kWeightBits = 8, kCodes = 1 << kWeightBits;

// Evenly spaced values over the range of some weights. KenLM's own bins are of equal population, but it reads
// any, and these bound the error of the rare, likely n-grams too.
class Grid {
 public:
  void include(float weight) {
    low_ = std::min(low_, std::max(weight, kLowest));
    high_ = std::max(high_, weight);
  }
  // The first two are for back-off weights of -0 and 0, as the format requires.
  uint32_t code(float weight) const { return kFirst + std::lround((std::max(weight, low_) - low_) / step()); }
  void put_values(std::string& bytes) const {
    put_value(bytes, -0.f);
    put_value(bytes, 0.f);
    for (unsigned i = 0; i < kCodes - kFirst; ++i) put_value(bytes, low_ + i * step());
  }

 private:
  static constexpr unsigned kFirst = 2;
  static constexpr float kLowest = -12;  // files have -99 for what is impossible

  float step() const { return (high_ - low_) / (kCodes - kFirst - 1); }

  float low_ = -1, high_ = 0;
};

// Fields of up to 56 bits, on disk. Each byte's lowest bit comes first.
class BitArray {
 public:
  explicit BitArray(const std::string& scratch) : bytes_(scratch) {}

  void put(uint64_t value, unsigned bits) {
    pending_ |= value << pending_bits_;
    for (pending_bits_ += bits; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8) {
      bytes_.push_back(static_cast<char>(pending_));
    }
  }
  // With eight spare bytes, since KenLM reads whole words.
  void write(const Sink& sink) {
    put(0, 7);
    for (int i = 0; i < 8; ++i) bytes_.push_back(0);
    bytes_.finish();
    bytes_.for_each_part([&](Span<char> part) { sink({part.data(), part.size()}); });
  }

 private:
  DiskArray<char> bytes_;
  uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

// The n-grams of one order.
struct Level {
  explicit Level(const std::string& scratch) : records(scratch) {}

  uint64_t count = 0, written = 0;
  Grid probabilities, backoffs;
  BitArray records;
};

class TrieWriter {
 public:
  TrieWriter(ArpaReader& arpa, const std::string& scratch) : arpa_(arpa), scratch_(scratch) {
    for (int n = 0; n < arpa.order(); ++n) levels_.emplace_back(scratch);
  }

  bool write(const Sink& sink) {
    SortedRecords sorted = sort_by_words(arpa_, scratch_);
    rank_words();
    sorted = sort_backwards(sorted);
    if (is_closed_) pack(sorted);
    if (!is_closed_) return false;

    sink(header());
    for (size_t n = 1; n < levels_.size(); ++n) levels_[n].records.write(sink);
    std::string spellings;
    for (const WordId word : by_rank_) (spellings += arpa_.vocabulary()[word]) += '\0';
    sink(spellings);
    return true;
  }

 private:
  struct Unigram {
    NgramWeights weights;
    uint64_t pointer;
  };

  // <unk> is word 0, and the others are numbered in the order of their hashes.
  void rank_words() {
    const Vocabulary& words = arpa_.vocabulary();
    for (WordId word = 0; word < words.size(); ++word) hashes_.push_back(murmur64(words[word]));
    by_rank_.resize(words.size());
    std::iota(by_rank_.begin(), by_rank_.end(), 0);
    std::sort(by_rank_.begin() + 1, by_rank_.end(),
              [&](WordId a, WordId b) { return hashes_[a] < hashes_[b]; });
    ranks_.resize(words.size());
    for (WordId rank = 0; rank < words.size(); ++rank) ranks_[by_rank_[rank]] = rank;
  }

  // An n-gram is put off until the next shows whether it is extended.
  SortedRecords sort_backwards(const SortedRecords& forwards) {
    Sorter sorter(kSortingMemory, 1, scratch_);
    std::vector<WordId> last;
    Weights weights;
    std::string record;
    const auto add_last = [&](bool is_extended) {
      if (last.empty()) return;
      if (weights.backoff == 0) weights.backoff = is_extended ? 0.f : -0.f;
      Level& level = levels_[last.size() - 1];
      ++level.count;
      level.probabilities.include(weights.log_probability);
      level.backoffs.include(weights.backoff);
      record.clear();
      for (size_t i = last.size(); i-- > 0;) put_fixed(record, ranks_[last[i]] + 1, sizeof(WordId));
      put_fixed(record, 0, sizeof(WordId));
      put_value(record, weights);
      sorter.add(record);
    };
    for_each_ngram(forwards, [&](const std::vector<WordId>& words, std::string_view rest) {
      const size_t shared = shared_start(last, words);
      is_closed_ &= shared + 1 >= words.size();
      if (words != last) add_last(shared == last.size());
      last = words;
      weights = last_value<Weights>(rest);
    });
    add_last(false);
    return sorter.finish();
  }

  // The records come depth first, so those that extend one are the next to be written in the level above.
  void pack(const SortedRecords& backwards) {
    std::vector<WordId> words, last;
    size_t step = 0;
    for (SortedReader reader = backwards.read(); reader.next(); check_interrupt(step++), last.swap(words)) {
      std::string_view record = reader.record();
      words.clear();
      while (const uint64_t number = take_fixed(record, sizeof(WordId))) words.push_back(number - 1);
      is_closed_ &= shared_start(last, words) + 1 >= words.size();
      add_record(words.size(), words.back(), last_value<Weights>(record));
    }
    // A further record of each order shows where the extensions of the last one end.
    add_record(1, 0, {0, 0});
    unigrams_.emplace_back();
    for (size_t length = 2; length <= levels_.size(); ++length) add_record(length, 0, {0, 0});
  }

  void add_record(size_t length, WordId word, Weights weights) {
    const auto [log_probability, backoff] = weights;
    if (length == 1) return unigrams_.push_back({{log_probability, backoff}, levels_[1].written});
    Level& level = levels_[length - 1];
    const bool is_longest = length == levels_.size();
    ++level.written;
    level.records.put(word, bits_for(levels_[0].count));
    if (!is_longest) {
      level.records.put(backoff == 0 ? !std::signbit(backoff) : level.backoffs.code(backoff), kWeightBits);
    }
    level.records.put(level.probabilities.code(log_probability), kWeightBits);
    if (!is_longest) level.records.put(levels_[length].written, bits_for(levels_[length].count));
  }

  // All that precedes the 2-grams.
  std::string header() const {
    std::string bytes(kMagic);
    bytes.resize(kMagicBytes);
    put_value(bytes, Header{0, 1, -0.5f, 1, UINT32_MAX, 0, 1});
    put_value(bytes, Parameters{static_cast<uint8_t>(levels_.size()), {}, 1.5f, kQuantizedTrie, true, {}, 1});
    for (const Level& level : levels_) put_value(bytes, level.count);
    bytes.resize((bytes.size() + 7) / 8 * 8);

    put_value(bytes, uint64_t{by_rank_.size() - 1});
    for (size_t rank = 1; rank < by_rank_.size(); ++rank) put_value(bytes, hashes_[by_rank_[rank]]);
    put_value(bytes, uint64_t{0});  // there is room for as many hashes as 1-grams

    const uint8_t quantization[8] = {kQuantizationVersion, kWeightBits, kWeightBits};
    put_value(bytes, quantization);
    for (size_t n = 1; n < levels_.size(); ++n) {
      levels_[n].probabilities.put_values(bytes);
      if (n + 1 < levels_.size()) levels_[n].backoffs.put_values(bytes);
    }
    for (const Unigram& unigram : unigrams_) put_value(bytes, unigram);
    return bytes;
  }

  ArpaReader& arpa_;
  std::string scratch_;
  std::vector<uint64_t> hashes_;
  std::vector<WordId> ranks_, by_rank_;
  std::vector<Unigram> unigrams_;
  std::vector<Level> levels_;  // from the 1-grams on
  bool is_closed_ = true;      // whether each n-gram so far has its context and its suffix
};

}  // namespace

bool write_quantized_trie(LineReader lines, const std::string& scratch, const Sink& sink, bool needs_end) {
  ArpaReader arpa(std::move(lines), needs_end);
  const size_t order = arpa.order();
  return order > 1 && order <= kHighestOrder && !arpa.is_intermediate() &&
         TrieWriter(arpa, scratch).write(sink);
}

}  // namespace tartib::lm
