#include "lm/kenlm.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/interrupt.hpp"
#include "lm/kenlm_format.hpp"
#include "lm/kenlm_tables.hpp"

namespace tartib::lm {
namespace {

using namespace kenlm;

constexpr size_t kPageBytes = 4096;
constexpr float kLargestWeight = 1e4f;  // a file may have -∞, of which sums could make NaN

class KenLm final : public Model {
 public:
  KenLm(const std::string& path, Loading loading) : name_(path) {
    read_header(load(loading));
    sentence_start_ = tables_->id(murmur64("<s>"));
  }

  int order() const override { return counts_.size(); }
  size_t vocabulary_size() const override { return counts_[0]; }
  WordId id(std::string_view word) const override {
    return find_either_spelling(word,
                                [&](std::string_view spelling) { return tables_->id(murmur64(spelling)); });
  }
  std::unique_ptr<Scorer> scorer() const override;

  WordId sentence_start() const { return sentence_start_; }
  size_t find(Span<WordId> reversed, NgramWeights* weights) const {
    const size_t count = tables_->find(reversed, weights);
    for (size_t n = 0; n < count; ++n)
      weights[n] = {checked(weights[n].log_probability), checked(weights[n].backoff)};
    return count;
  }

 private:
  Bytes load(Loading loading) {
    if (loading == Loading::kRead) {
      const InputFile file(name_);
      copy_.resize(file.size());
      file.read(0, copy_.data(), copy_.size());
      return {copy_, &name_};
    }
    const Bytes bytes = mapped_.emplace(name_).bytes();
    for (size_t at = 0; loading == Loading::kPopulate && at < bytes.size(); at += kPageBytes) {
      check_interrupt(at / kPageBytes);
      [[maybe_unused]] const volatile char touched = bytes.view()[at];
    }
    return bytes;
  }

  void read_header(Bytes rest) {
    if (rest.view().substr(0, kMagic.size()) != kMagic) {
      throw input_error(name_, 0, "is unfinished, or not of KenLM's format version 5",
                        "build it again, or give the ARPA file");
    }
    const size_t size = rest.size();
    rest = rest.from(kMagicBytes);
    const auto header = rest.take<Header>();
    const auto parameters = rest.take<Parameters>();
    const size_t order = parameters.order;
    const Structure structure = parameters.structure;
    rest.require(header.minus_half == -0.5f && header.last_word == UINT32_MAX && header.one_count == 1);
    rest.require(2 <= order && order <= kHighestOrder && structure <= kQuantizedArrayTrie &&
                 parameters.structure_version == (structure >= kTrie));
    counts_.resize(order);
    for (uint64_t& count : counts_) rest.require((count = rest.take<uint64_t>()) <= 8 * size);
    rest = rest.from((rest.size() - size) % 8);  // to a multiple of 8 bytes
    const bool is_quantized = structure == kQuantizedTrie || structure == kQuantizedArrayTrie;
    tables_ = structure < kTrie
                  ? probing_tables(rest, counts_, parameters.multiplier, structure == kRestProbing)
                  : trie_tables(rest, counts_, is_quantized, structure >= kArrayTrie);
  }

  float checked(float weight) const {
    if (std::isnan(weight)) throw Bytes({}, &name_).damaged();
    return std::clamp(weight, -kLargestWeight, kLargestWeight);
  }

  std::string name_, copy_;
  std::optional<File> mapped_;
  std::vector<uint64_t> counts_;  // of each order
  std::unique_ptr<KenLmTables> tables_;
  WordId sentence_start_;
};

// A state is the number of a history, cut down to the words that a longer n-gram goes on from.
class KenLmScorer final : public Scorer {
 public:
  explicit KenLmScorer(const KenLm& model) : model_(model), longest_(model.order() - 1) {
    number({}, nullptr);
  }

  State sentence_start() override {
    const WordId word = model_.sentence_start();
    NgramWeights weights;
    model_.find({&word, 1}, &weights);
    return number({&word, 1}, &weights);
  }

  float advance(State& state, WordId word) override {
    const std::string_view history = histories_[state];
    const size_t length = history.size() / sizeof(WordId);
    WordId reversed[kHighestOrder] = {word};
    std::copy(history.begin(), history.end(), reinterpret_cast<char*>(reversed + 1));
    NgramWeights weights[kHighestOrder];
    const size_t matched = model_.find({reversed, length + 1}, weights);

    float log_probability = weights[matched - 1].log_probability;
    for (size_t n = matched; n <= length; ++n) log_probability += backoffs_[state * longest_ + n - 1];
    size_t kept = std::min(matched, longest_);
    while (kept > 0 && is_dead_end(weights[kept - 1])) --kept;
    state = number({reversed, kept}, weights);
    return log_probability;
  }

  size_t memory() const override { return 4 * backoffs_.size() * sizeof(float); }

 private:
  static bool is_dead_end(NgramWeights weights) {
    return weights.backoff == 0 && std::signbit(weights.backoff);
  }

  State number(Span<WordId> reversed, const NgramWeights* weights) {
    const State state =
        histories_.add({reinterpret_cast<const char*>(reversed.data()), reversed.size() * sizeof(WordId)});
    if (state * longest_ == backoffs_.size()) {
      for (size_t n = 0; n < longest_; ++n) backoffs_.push_back(n < reversed.size() ? weights[n].backoff : 0);
    }
    return state;
  }

  const KenLm& model_;
  size_t longest_;  // history
  Vocabulary histories_;
  std::vector<float> backoffs_;  // for each state, of its last word, its last two words, and so on
};

std::unique_ptr<Scorer> KenLm::scorer() const { return std::make_unique<KenLmScorer>(*this); }

}  // namespace

std::shared_ptr<Model> load_kenlm(const std::string& path, Loading loading) {
  return std::make_shared<KenLm>(path, loading);
}

}  // namespace tartib::lm
