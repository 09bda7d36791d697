// Beam search over stacks (Koehn 2004), filled exhaustively or by cube pruning (Huang and Chiang 2007).
#pragma once

#include <unordered_map>
#include <vector>

#include "decoder/extensions.hpp"
#include "decoder/lm_scorer.hpp"
#include "decoder/stack.hpp"

namespace tartib::decoder {

// For one thread, which reuses its memory from sentence to sentence.
class Search {
 public:
  Search(const Model& model, const SearchOptions& options);

  // The complete hypotheses, best first. Only walls and zones can leave none. They are valid until the next
  // call.
  Span<const Hypothesis*> run(const Sentence& sentence, bool keep_alternatives);

  std::vector<LmScorer>& language_models() { return language_models_; }
  OptionSource& option_source() { return option_source_; }
  // What it keeps from one sentence for the next.
  size_t remembered_bytes() const;

 private:
  // A cell of an extension's grid of hypotheses and options.
  struct Candidate {
    float priority;
    uint32_t extension, hypothesis, option;
    bool operator<(const Candidate& other) const { return priority < other.priority; }
  };

  template <class Visit>
  void for_each_extension(int covered, Visit&& visit) const;
  void fill_exhaustively(int covered);
  void fill_by_cube_pruning(int covered);
  float score(const Hypothesis& hypothesis, const Extension& extension, const Option& option);
  float score_before_lms(const Hypothesis& hypothesis, const Extension& extension,
                         const Option& option) const;
  float score_with_lms(const Hypothesis& hypothesis, const Option& option, float added);
  float priority(float score, const Extension& extension, const Option& option) const;
  void add(const Hypothesis& hypothesis, const Extension& extension, const Option& option, float score);

  const SearchOptions& options_;
  bool uses_last_start_ = false, uses_blocks_ = false, uses_forward_blocks_ = false;
  bool lms_only_lower_ = true;  // so a score without them is an upper bound
  std::vector<LmScorer> language_models_;
  OptionSource option_source_;
  SentenceOptions sentence_;
  Constraints constraints_;
  Extensions extensions_;
  Stack stack_;
  Arena arena_;

  std::vector<Span<Group>> closed_;   // by the number of words covered
  bool completing_ = false;           // the open stack is the last
  std::vector<lm::State> lm_states_;  // after the latest score()
  Hypothesis* spare_ = nullptr;
  std::vector<Extension> grids_;
  std::vector<Candidate> queue_;
  std::unordered_map<uint64_t, size_t> pops_by_coverage_;
};

}  // namespace tartib::decoder
