// The interface between the phrase-based decoder and its features.
//
// A feature overrides the hooks that it needs, and is called for no others. The earlier in this list a hook
// is, the less often it runs, so a feature should use the first that can see what it needs:
//
//   score_phrase, estimate, prepare   once for a phrase pair; common pairs are kept between sentences
//   start                             once for a sentence
//   score_in_sentence                 once for each option of a sentence
//   score_span                        once for a source span and all hypotheses with the same coverage
//   extend, recombine                 for each hypothesis and option that the search tries
//
// The decoder calls the same hooks again along each derivation of an n-best list, to get the values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "base/arena.hpp"
#include "base/coverage.hpp"
#include "features/phrase_pair.hpp"
#include "features/scores.hpp"

namespace tartib::features {

// A phrase pair, with all that can be worked out before the search. Scores are weighted.
struct Option {
  const TargetPhrase* target;
  std::byte* data;  // what the features keep of it; see Feature::data
  float score;      // of the features that need no hypothesis
  float estimate;   // that, and a guess at all that the other features will add
  float deferred;   // the part of the guess that is not paid until the next phrase is placed
  uint32_t number;  // among the sentence's options
};

// How far a hypothesis has come through the source.
struct Progress {
  Coverage coverage;
  Span<Range> gaps;  // what is left, from left to right
  int position;      // where its last phrase ended
};

// The placing of one phrase after a hypothesis.
struct Step {
  const Progress& progress;  // before it
  Range range;
  const Option& option;
  bool completes;           // nothing is left after it
  const std::byte* before;  // the states of all features; see Feature::before and Feature::after
  std::byte* after;
};

// Which feature of a model this is.
struct Place {
  std::string name;  // such as LM0
  int first;         // its first dense score, among those of the model
  const Weights& weights;
};

// Each thread has its own instance, so it may keep caches without locks. The weights never change.
class Feature {
 public:
  explicit Feature(Place place)
      : name_(std::move(place.name)), first_(place.first), weights_(place.weights) {}
  virtual ~Feature() = default;

  // What depends on the pair alone. It counts when a table's translations are cut to its limit.
  virtual void score_phrase(const PhrasePair&, Scores&) {}
  // A guess at what `extend` will add, which also counts for the table's limit. It may fill `data(option)`,
  // with pointers into the arena.
  virtual void estimate(const PhrasePair&, Option&, Arena&, Scores&) {}
  // For pairs within the limit. It may fill `data(option)`, and add to the option's estimates.
  virtual void prepare(const PhrasePair&, Option&, Arena&) {}

  // `source()` is a new sentence. A feature with a state writes that of the empty hypothesis.
  virtual void start(void* /*state*/) {}
  // What depends on the pair and on the words around it in the source.
  virtual void score_in_sentence(const PhrasePair&, Range, const Option&, Scores&) {}
  // What depends on which words are translated next, and not on how. Returns a weighted guess at all that it
  // will add for the rest of the sentence.
  virtual float score_span(const Progress&, Range, Scores&) { return 0; }

  // What depends on earlier phrases, of which it knows only what `before(step)` holds.
  virtual void extend(const Step&, Scores&) {}
  // Follows `extend` for a hypothesis that may be kept. By its end, `after(step)` must be written. It returns
  // `hash` combined with all of that state that can change a later score: of hypotheses with equal progress
  // and equal hashes, only the best is extended.
  virtual uint64_t recombine(const Step&, uint64_t hash) { return hash; }

  // The bytes of its data for each option, and of its state. Neither is initialised or destroyed.
  virtual size_t data_size() const { return 0; }
  virtual size_t state_size() const { return 0; }
  // Whether `extend` can only lower a score, so that it may be skipped for a hypothesis that is already lost.
  virtual bool only_lowers() const { return false; }
  // The memory of its caches, if they can grow.
  virtual size_t remembered_bytes() const { return 0; }

 protected:
  const Source& source() const { return *source_; }
  // What its Python half gave for this sentence. Throws unless that has at least `size` numbers.
  const float* annotation(size_t size) const;

  template <class Data>
  Data* data(const Option& option) const {
    return reinterpret_cast<Data*>(option.data + data_offset_);
  }
  // It stays where it is until the next sentence, so later states may point to it.
  template <class State>
  const State* before(const Step& step) const {
    return reinterpret_cast<const State*>(step.before + state_offset_);
  }
  template <class State>
  State* after(const Step& step) const {
    return reinterpret_cast<State*>(step.after + state_offset_);
  }

  const std::string name_;
  const int first_;
  const Weights& weights_;

 private:
  friend class FeatureSet;

  const Source* source_ = nullptr;
  size_t data_offset_ = 0, state_offset_ = 0;
};

}  // namespace tartib::features
