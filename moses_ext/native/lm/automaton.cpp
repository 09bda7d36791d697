#include "lm/automaton.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::lm {
namespace {

class AutomatonScorer final : public Scorer {
 public:
  AutomatonScorer(Span<StateRecord> states, Span<Arc> arcs) : states_(states), arcs_(arcs) {}

  State sentence_start() override { return arcs_[kSentenceStart].next; }

  float advance(State& state, WordId word) override { return follow(states_, arcs_, state, word); }

 private:
  Span<StateRecord> states_;
  Span<Arc> arcs_;
};

}  // namespace

Automaton::Automaton(const std::string& path, bool trusted)
    : file_(kFormat, path, trusted),
      order_(file_.value_section<int>()),
      vocabulary_(VocabularyView::map(file_)),
      states_(file_.map_section<StateRecord>()),
      arcs_(file_.map_section<Arc>()) {
  file_.require([this] { return is_sound(); });
}

// Backing off leads to earlier states, and so ends.
bool Automaton::is_sound() const {
  const auto is_score = [](float value) { return std::abs(value) < 1e9f; };
  if (order_ < 1 || order_ > kMaxOrder || vocabulary_.size() <= kSentenceEnd || states_.size() < 2 ||
      arcs_.size() < vocabulary_.size()) {
    return false;
  }
  for (State state = 1; state < states_.size(); ++state) {
    const auto& [first_arc, backoff, suffix] = states_[state];
    if (first_arc < states_[state - 1].first_arc || first_arc > arcs_.size() || suffix >= state ||
        !is_score(backoff)) {
      return false;
    }
  }
  return std::all_of(arcs_.begin(), arcs_.end(), [&](const Arc& arc) {
    return arc.next < states_.size() - 1 && is_score(arc.log_probability);
  });
}

WordId Automaton::id(std::string_view word) const {
  return find_either_spelling(word, [&](std::string_view spelling) {
    const WordId found = vocabulary_.find(spelling);
    return found == kNoWord ? kUnknownWord : found;
  });
}

std::unique_ptr<Scorer> Automaton::scorer() const {
  return std::make_unique<AutomatonScorer>(states_, arcs_);
}

}  // namespace tartib::lm
