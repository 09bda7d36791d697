// The synthesis decoder. It answers as the phrase-based one does, so that the two share every output format.
#pragma once

#include <atomic>

#include "base/workspaces.hpp"
#include "decoder/decoder.hpp"
#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// Any number of threads may use it at once.
class Decoder {
 public:
  Decoder(Model model, SearchOptions options) : model_(std::move(model)), options_(options) {}

  // The pieces of a line are translated one by one and strung together, under the root of the first.
  // Each has its `terms`, with positions counted within it.
  // A target word's factors are the word, its tag, its head (from 1 in the line; 0 for none) and its label.
  decoder::Output translate(const std::vector<dependency::Tree>& pieces,
                            const std::vector<std::vector<decoder::MarkedTranslation>>& terms,
                            const decoder::OutputOptions& wanted);

  // How many have been joined greedily so far, since best-first search found no goal.
  size_t pieces_without_goal() const { return pieces_without_goal_; }

 private:
  std::vector<Goal> search(Synthesizer& synthesizer, size_t count);

  std::atomic<size_t> pieces_without_goal_ = 0;
  const Model model_;
  const SearchOptions options_;
  Workspaces<Synthesizer> synthesizers_;
};

}  // namespace tartib::synthesis
