// Word alignment in one direction, by collapsed Gibbs sampling (Östling and Tiedemann 2016).
//
// Each word of the `generated` side is linked to one word of the `given` side, or to none. The models are
// Bayesian forms of IBM Model 1, of the HMM, and of the HMM with fertility. Their parameters are integrated
// out, so the whole state is the current links and counts of them.
//
// A chain runs beside one of the opposite direction, and favours the links that this has. Agreement corrects
// the errors of each direction (Liang et al. 2006), in far fewer sweeps than voting among lone chains needs.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <random>
#include <vector>

#include "alignment/word_counts.hpp"
#include "text/corpus.hpp"

namespace tartib::alignment {

// Each adds to the one before.
enum class Model { kLexical, kJumps, kFertility };

using Position = int16_t;
constexpr Position kUnlinked = -1;
constexpr size_t kLongestSentence = INT16_MAX;

// For each word of the generated side, the position that it is linked to.
using Sample = DiskArray<Position>;

// For another process of the same job.
void save_sample(const Sample& sample, const Sink& sink);
std::unique_ptr<Sample> load_sample(const std::string& path);

struct Sweep {
  Model model;
  float
      lexical_prior;  // far below 1, it favours few translations, and keeps rare words from collecting links
  float agreement;    // how many times likelier a link is if the opposite chain has it
};

// One Markov chain. The corpora must be equally long, and outlive it.
class Sampler {
 public:
  // Starts from random links.
  Sampler(const Corpus& given, const Corpus& generated, uint64_t seed);

  // Draws each link anew, given all the others, in `half` 0 or 1 of the sentences. The `opposite` chain has
  // the same corpora the other way round. Meanwhile it may sweep the other half.
  void sweep(const Sweep& settings, const Sampler& opposite, unsigned half);
  std::unique_ptr<Sample> sample(const std::string& scratch) const;

 private:
  static constexpr int kLongestJump = 100, kHighestFertility = 7;  // greater ones count as these
  using FertilityCounts = std::array<uint32_t, kHighestFertility + 1>;

  void resample(size_t sentence, const Sweep& settings, const Position* opposite_links);
  int draw(size_t choices);

  // These add a part of the sample to the counts, or with a `change` of -1 take it out.
  void count_pair(WordId given, WordId generated, int change);
  void count_jumps(int before, int position, int after, int change);
  void count_fertilities(Span<WordId> given, int change);
  void find_fertilities(size_t sentence);

  void invert_total(WordId given) {
    inverse_totals_[given] = 1 / (totals_[given] + lexical_prior_ * pairs_.size());
  }
  float& jump_count(int from, int to) {
    return jumps_[kLongestJump + std::clamp(to - from, -kLongestJump, kLongestJump)];
  }
  float fertility_gain(WordId word, int fertility) const;

  const Corpus &given_, &generated_;
  const WordId null_;  // the given word of unlinked words
  std::mt19937_64 random_;
  std::vector<Position> links_;

  float lexical_prior_ = 1;
  std::vector<WordCounts> pairs_;  // by generated word, then given word
  std::vector<uint32_t> totals_;   // by given word
  std::vector<float> inverse_totals_;
  std::vector<int64_t> jump_counts_;
  std::vector<float> jumps_;  // the same, with the prior added
  int64_t jump_total_ = 0;
  std::vector<FertilityCounts> fertility_counts_;  // by given word, and under null_ for all words together

  // Of the current sentence.
  std::vector<int> fertilities_, next_links_;
  std::vector<float> gains_, cumulative_;
};

}  // namespace tartib::alignment
