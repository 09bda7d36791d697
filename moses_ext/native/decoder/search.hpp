// Beam search over stacks (Koehn 2004), filled exhaustively or by cube pruning (Huang and Chiang 2007).
#pragma once

#include <unordered_map>
#include <vector>

#include "decoder/extensions.hpp"
#include "decoder/stack.hpp"

namespace tartib::decoder {

// For one thread, which reuses its memory from sentence to sentence.
class Search {
 public:
  Search(const Model& model, const SearchOptions& options);

  // The complete hypotheses, best first. Only walls, zones and lattices can leave none. They are valid until
  // the next call.
  Span<const Hypothesis*> run(const Sentence& sentence, bool keep_alternatives);

  // The options of a sentence, with no search. They too are valid until the next call.
  SentenceOptions& collect(const Sentence& sentence);

  features::FeatureSet& features() { return features_; }
  Arena& scratch() { return scratch_; }  // for the caller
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
  features::Step step(const Hypothesis& hypothesis, const Extension& extension, const Option& option) const;
  float score(const Hypothesis& hypothesis, const Extension& extension, const Option& option);
  float priority(float score, const Extension& extension, const Option& option) const;
  void add(const Hypothesis& hypothesis, const Extension& extension, const Option& option, float score);
  void renew_spare();

  const SearchOptions& options_;
  features::FeatureSet features_;
  OptionSource option_source_;
  SentenceOptions sentence_;
  Constraints constraints_;
  Extensions extensions_;
  Stack stack_;
  Arena arena_, scratch_;

  std::vector<Span<Group>> closed_;  // by the number of words covered
  bool completing_ = false;          // the open stack is the last
  Hypothesis* spare_ = nullptr;      // the next to be added; score() writes into its state
  std::vector<Extension> grids_;
  std::vector<Candidate> queue_;
  std::unordered_map<uint64_t, size_t> pops_by_coverage_;
};

}  // namespace tartib::decoder
