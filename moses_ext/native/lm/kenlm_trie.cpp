// The sorted hashes of the words, an array of 1-grams, and an array of bit-packed records for each higher
// order. An n-gram's record points to the first of those that extend it by a word to the left.
#include <algorithm>
#include <cmath>

#include "lm/kenlm_format.hpp"
#include "lm/kenlm_tables.hpp"

namespace tartib::lm {
namespace {

using kenlm::bits_for;

// A weight in a record: the bits of a float, or the number of one in a table.
struct Field {
  unsigned bits = 0;
  Bytes centres;  // empty unless it is quantised

  float read(const Bytes& records, uint64_t at) const {
    const uint32_t code = records.bits(at, bits);
    if (centres.size()) return centres.at<float>(code);
    float value;
    std::memcpy(&value, &code, sizeof value);
    return bits == 32 ? value : -value;  // a probability has no sign bit
  }
};

// A record is a word, its weights, and the low bits of its pointer.
struct Level {
  Bytes records;
  unsigned word_bits, pointer_bits = 0;
  Field probability, backoff;
  // For each value of the pointers' high bits, the first record that has at least it (Raj and Whittaker
  // 2003).
  Bytes firsts;

  uint64_t width() const { return word_bits + probability.bits + backoff.bits + pointer_bits; }
  WordId word(uint64_t index) const { return records.bits(index * width(), word_bits); }

  NgramWeights weights(uint64_t index) const {
    const uint64_t at = index * width() + word_bits;
    if (backoff.bits == 0) return {probability.read(records, at), -0.f};
    if (backoff.centres.size())
      return {probability.read(records, at + backoff.bits), backoff.read(records, at)};
    return {probability.read(records, at), backoff.read(records, at + probability.bits)};
  }

  uint64_t pointer(uint64_t index) const {
    const auto is_past = [&](uint64_t high) { return firsts.at<uint64_t>(high) > index; };
    const uint64_t high = firsts.size() ? first_where(firsts.size() / sizeof(uint64_t), is_past) - 1 : 0;
    return high << pointer_bits | records.bits((index + 1) * width() - pointer_bits, pointer_bits);
  }
};

// The file has only a limit on the high bits. Within that, KenLM took the number that saves most.
unsigned high_bits(uint64_t pointers, uint64_t largest, unsigned limit) {
  const auto cost = [&](unsigned bits) {
    return static_cast<int64_t>((largest >> (bits_for(largest) - bits)) * 64 - pointers * bits);
  };
  unsigned best = 0;
  for (unsigned bits = 1; bits <= std::min(bits_for(largest), limit); ++bits) {
    if (cost(bits) < cost(best)) best = bits;
  }
  return best;
}

class TrieTables final : public KenLmTables {
 public:
  TrieTables(Bytes rest, Span<uint64_t> counts, bool is_quantized, bool has_short_pointers)
      : levels_(counts.size() - 1) {
    const size_t size = rest.size();
    hashes_ = rest.take(1 + counts[0], sizeof(uint64_t)).take_list<uint64_t>(sizeof(uint64_t));
    read_fields(rest, is_quantized);
    unigrams_ = rest.take(counts[0] + 2, sizeof(Unigram));
    const unsigned limit = has_short_pointers && levels_.size() > 1 ? rest.at<uint8_t>(1) : 0;
    for (size_t n = 2; n <= counts.size(); ++n) {
      Level& level = levels_[n - 2];
      level.word_bits = bits_for(counts[0]);
      if (n < counts.size()) {
        level.pointer_bits = bits_for(counts[n]) - high_bits(counts[n - 1] + 1, counts[n], limit);
      }
      if (n < counts.size() && has_short_pointers) {  // after a header, and aligned within 7 spare bytes
        const uint64_t count = (counts[n] >> level.pointer_bits) + 1, padding = (rest.size() - size) % 8;
        level.firsts = rest.take(8 * (1 + count) + 7, 1).from(padding + 8).take(count, sizeof(uint64_t));
      }
      level.records = rest.take(((1 + counts[n - 1]) * level.width() + 7) / 8 + 8, 1);
    }
  }

  WordId id(uint64_t hash) const override {
    const uint64_t count = hashes_.size() / sizeof(uint64_t);
    const uint64_t index = first_where(count, [&](uint64_t i) { return hashes_.at<uint64_t>(i) >= hash; });
    return index < count && hashes_.at<uint64_t>(index) == hash ? index + 1 : kUnknownWord;
  }

  size_t find(Span<WordId> reversed, NgramWeights* weights) const override {
    const auto unigram = unigrams_.at<Unigram>(reversed[0]);
    weights[0] = unigram.weights;
    uint64_t first = unigram.pointer, end = unigrams_.at<Unigram>(reversed[0] + uint64_t{1}).pointer;
    for (size_t n = 1; n < reversed.size(); ++n) {
      const Level& level = levels_[n - 1];
      level.records.require(first <= end && end <= 8 * level.records.size());
      const uint64_t index =
          first + first_where(end - first, [&](uint64_t i) { return level.word(first + i) >= reversed[n]; });
      if (index == end || level.word(index) != reversed[n]) return n;
      weights[n] = level.weights(index);
      if (n < levels_.size()) first = level.pointer(index), end = level.pointer(index + 1);
    }
    return reversed.size();
  }

 private:
  struct Unigram {
    NgramWeights weights;
    uint64_t pointer;
  };

  void read_fields(Bytes& rest, bool is_quantized) {
    const Bytes header = rest.take(is_quantized, 8);  // a version, and the bits of each field
    const auto field = [&](int place, unsigned float_bits) {
      if (!is_quantized) return Field{float_bits, {}};
      const unsigned bits = header.at<uint8_t>(place);
      header.require(header.at<uint8_t>(0) == kenlm::kQuantizationVersion && 1 <= bits && bits <= 25);
      return Field{bits, rest.take(uint64_t{1} << bits, sizeof(float))};
    };
    for (Level& level : levels_) {
      level.probability = field(1, 31);
      if (&level != &levels_.back()) level.backoff = field(2, 32);
    }
  }

  Bytes hashes_, unigrams_;
  std::vector<Level> levels_;  // from the 2-grams on
};

}  // namespace

std::unique_ptr<KenLmTables> trie_tables(Bytes body, Span<uint64_t> counts, bool is_quantized,
                                         bool has_short_pointers) {
  return std::make_unique<TrieTables>(body, counts, is_quantized, has_short_pointers);
}

}  // namespace tartib::lm
