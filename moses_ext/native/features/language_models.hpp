// The n-gram language models of the target. One instance serves them all.
#pragma once

#include <memory>
#include <vector>

#include "features/feature.hpp"
#include "features/lm_scorer.hpp"

namespace tartib::features {

struct LanguageModel {
  std::shared_ptr<lm::Model> model;
  int first;             // its place among the weights
  int factor;            // of the target, which it reads
  bool counts_unknown;   // in a second score
  float unknown_offset;  // added to the log10 probability of each unknown word
};

class LanguageModels : public Feature {
 public:
  LanguageModels(const Place& place, const std::vector<LanguageModel>& models);

  void score_phrase(const PhrasePair& pair, Scores& scores) override;
  void estimate(const PhrasePair& pair, Option& option, Arena& arena, Scores& scores) override;
  void start(void* state) override;
  void extend(const Step& step, Scores& scores) override;
  uint64_t recombine(const Step& step, uint64_t hash) override;

  size_t data_size() const override { return sizeof(Words); }
  size_t state_size() const override { return models_.size() * sizeof(lm::State); }
  bool only_lowers() const override;
  size_t remembered_bytes() const override;

 private:
  struct Words {
    const LmWord* words;  // `length` for each model
    uint32_t length;
  };
  struct Model : LanguageModel {
    LmScorer scorer;
  };

  std::vector<Model> models_;
};

}  // namespace tartib::features
