#include "lm/automaton.hpp"

namespace tartib::lm {
namespace {

class AutomatonScorer final : public Scorer {
 public:
  AutomatonScorer(Span<StateRecord> states, Span<Arc> arcs) : states_(states), arcs_(arcs) {}

  State sentence_start() override { return arcs_[kSentenceStart].next; }

  float advance(State& state, WordId word) override {
    float backoff = 0;
    const Arc* arc = nullptr;
    for (; state != kNoHistory && !(arc = find(state, word)); state = states_[state].suffix) {
      backoff += states_[state].backoff;
    }
    if (!arc) arc = &arcs_[word];
    state = arc->next;
    return backoff + arc->log_probability;
  }

 private:
  const Arc* find(State state, WordId word) const {
    const uint32_t first = states_[state].first_arc;
    const Arc* arc = probe(arcs_.data() + first, states_[state + 1].first_arc - first, word);
    return arc && arc->word == word ? arc : nullptr;
  }

  Span<StateRecord> states_;
  Span<Arc> arcs_;
};

}  // namespace

Automaton::Automaton(const std::string& path)
    : file_(kFormat, path),
      order_(file_.value_section<int>()),
      vocabulary_(VocabularyView::map(file_)),
      states_(file_.map_section<StateRecord>()),
      arcs_(file_.map_section<Arc>()) {}

WordId Automaton::id(std::string_view word) const {
  const WordId found = vocabulary_.find(word);
  return found == kNoWord ? kUnknownWord : found;
}

std::unique_ptr<Scorer> Automaton::scorer() const {
  return std::make_unique<AutomatonScorer>(states_, arcs_);
}

}  // namespace tartib::lm
