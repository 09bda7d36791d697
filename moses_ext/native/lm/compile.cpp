// Turns the n-grams of an ARPA file into the automaton of automaton.hpp.
#include <cmath>

#include "base/interrupt.hpp"
#include "lm/arpa.hpp"
#include "lm/automaton.hpp"

namespace tartib::lm {
namespace {

// A few arcs are scanned anyway, and need no empty slots to end the search.
uint32_t slots_for(uint32_t arcs) { return arcs <= 4 ? arcs : arcs + arcs / 2; }

class Compiler {
 public:
  explicit Compiler(const Arpa& arpa) : arpa_(arpa), ngrams_(arpa.ngrams()), nodes_(ngrams_.size()) {
    std::vector<uint8_t> lengths(ngrams_.size());
    for (NgramId id = 1; id < ngrams_.size(); ++id) {
      lengths[id] = lengths[ngrams_[id].context] + 1;
      ++nodes_[ngrams_[id].context].extensions;
    }
    add_state(0, kNoHistory, static_cast<uint32_t>(arpa.vocabulary().size()));
    // Shorter n-grams first: each needs the states of its context and of its suffix.
    for (int length = 1; length <= arpa.order(); ++length) {
      for (NgramId id = 1; id < ngrams_.size(); ++id) {
        if (lengths[id] != length) continue;
        check_interrupt(id);
        prefetch_after(id);
        add_arc(id);
      }
    }
    add_state(0, kNoHistory, 0);  // closes the arcs of the last real state
  }

  void write(const Sink& sink) const {
    BinaryWriter writer(kFormat, sink);
    const int order = arpa_.order();
    writer.write_section<int>({&order, 1});
    arpa_.vocabulary().view().write(writer);
    writer.write_section<StateRecord>(states_);
    writer.write_section<Arc>(arcs_);
    writer.finish();
  }

 private:
  struct Node {
    uint32_t extensions = 0;
    State state = kNoHistory;  // after reading the n-gram
  };

  State add_state(float backoff, State suffix, uint32_t slots) {
    states_.push_back({static_cast<uint32_t>(arcs_.size()), backoff, suffix});
    arcs_.resize(arcs_.size() + slots, Arc{kNoWord, 0, kNoHistory});
    return static_cast<State>(states_.size() - 1);
  }

  Arc* slot_of(State state, WordId word) {
    if (state == kNoHistory) return &arcs_[word];
    const uint32_t first = states_[state].first_arc;
    const size_t end = state + 1 < states_.size() ? states_[state + 1].first_arc : arcs_.size();
    return probe(arcs_.data() + first, static_cast<uint32_t>(end - first), word);
  }

  // Each n-gram leads through its context to a state and on to its arcs, three cache misses in a row.
  void prefetch_after(NgramId id) const {
    constexpr NgramId kStep = 8;
    if (id + 3 * kStep >= ngrams_.size()) return;
    const auto context = [&](int steps) { return &nodes_[ngrams_[id + steps * kStep].context]; };
    __builtin_prefetch(context(3));
    __builtin_prefetch(&states_[context(2)->state]);
    const StateRecord& state = states_[context(1)->state];
    __builtin_prefetch(arcs_.data() + state.first_arc);
    __builtin_prefetch(&states_[state.suffix]);
  }

  void add_arc(NgramId id) {
    const Ngram& ngram = ngrams_[id];
    const State context = nodes_[ngram.context].state;

    // What the word would score, and where it would lead, if this n-gram were absent.
    Arc arc{ngram.word, 0, kNoHistory};
    for (State state = context; state != kNoHistory;) {
      arc.log_probability += states_[state].backoff;
      state = states_[state].suffix;
      if (const Arc* shorter = slot_of(state, ngram.word); shorter && shorter->word == ngram.word) {
        arc.log_probability += shorter->log_probability;
        arc.next = shorter->next;
        break;
      }
    }

    if (!std::isnan(ngram.log_probability)) arc.log_probability = ngram.log_probability;
    if (nodes_[id].extensions > 0 || ngram.backoff != 0) {
      arc.next = add_state(ngram.backoff, arc.next, slots_for(nodes_[id].extensions));
    }
    nodes_[id].state = arc.next;
    *slot_of(context, ngram.word) = arc;
  }

  const Arpa& arpa_;
  const std::vector<Ngram>& ngrams_;
  std::vector<Node> nodes_;
  std::vector<StateRecord> states_;
  std::vector<Arc> arcs_;
};

}  // namespace

void compile_arpa(LineReader lines, const Sink& sink, bool needs_end) {
  Compiler(Arpa(std::move(lines), needs_end)).write(sink);
}

}  // namespace tartib::lm
