// Turns the n-grams of an ARPA file into the automaton of automaton.hpp, in constant memory.
//
// It sorts them three times, on disk:
//   1. By their words. Each then follows its context, which shows the n-grams that need a state.
//   2. By their words backwards. Each then follows its suffixes, which shows where it backs off to.
//   3. By the state that they leave, which is the order of the file.
#include <cmath>
#include <numeric>

#include "base/disk_array.hpp"
#include "lm/automaton.hpp"
#include "lm/sorted_ngrams.hpp"

namespace tartib::lm {
namespace {

// States are numbered by length first. A rank is the place of one among those of its length.
constexpr uint32_t kNoRank = UINT32_MAX;

struct Ranked {
  Weights weights;
  uint32_t context_rank = 0, rank = kNoRank;
};

class Compiler {
 public:
  Compiler(ArpaReader& arpa, const std::string& scratch)
      : arpa_(arpa),
        scratch_(scratch),
        states_of_length_(arpa.order() + 1),
        states_(scratch),
        arcs_(scratch) {}

  void write(const Sink& sink) {
    SortedRecords sorted = sort_by_words(arpa_, scratch_);
    sorted = rank_states(sorted);
    sorted = link_suffixes(sorted);
    lay_out(sorted);
    sorted = {};

    BinaryWriter writer(kFormat, sink);
    const int order = arpa_.order();
    writer.write_section<int>({&order, 1});
    arpa_.vocabulary().view().write(writer);
    states_.save(writer);
    arcs_.save(writer);
    writer.finish();
  }

 private:
  // An n-gram needs a state if it is extended or has a back-off weight. Missing contexts are added here.
  SortedRecords rank_states(const SortedRecords& forwards) {
    Sorter sorter(kSortingMemory, 1, scratch_);
    std::vector<WordId> open;
    std::vector<Ranked> prefixes(1);  // of the open words, from the empty one on
    const auto rank_of_open = [&] {
      uint32_t& rank = prefixes.back().rank;
      if (rank == kNoRank) rank = states_of_length_[open.size()]++;
      return rank;
    };
    const auto close_down_to = [&](size_t length) {
      for (; open.size() > length; open.pop_back(), prefixes.pop_back()) {
        if (prefixes.back().weights.backoff != 0) rank_of_open();
        record_.clear();
        put_words(record_, open.rbegin(), open.rend());
        put_value(record_, prefixes.back());
        sorter.add(record_);
      }
    };
    for_each_ngram(forwards, [&](const std::vector<WordId>& words, std::string_view record) {
      close_down_to(shared_start(open, words));
      while (open.size() < words.size()) {
        prefixes.push_back({{}, rank_of_open()});
        open.push_back(words[open.size()]);
      }
      prefixes.back().weights = last_value<Weights>(record);
    });
    close_down_to(0);
    return sorter.finish();
  }

  // Gives each state's record, and after it those of its arcs.
  SortedRecords link_suffixes(const SortedRecords& backwards) {
    Sorter sorter(kSortingMemory, 1, scratch_);
    const auto add = [&](State state, uint32_t place, const auto& value) {
      record_.clear();
      put_fixed(record_, state, 4);
      put_fixed(record_, place, 4);
      put_value(record_, value);
      sorter.add(record_);
    };
    add(kNoHistory, 0, StateRecord{0, 0, kNoHistory});

    std::vector<State> first_of_length(states_of_length_.size());
    std::exclusive_scan(states_of_length_.begin(), states_of_length_.end(), first_of_length.begin(),
                        State{0});
    std::vector<WordId> previous;
    std::vector<State> reached{kNoHistory};  // after the last 0, 1, 2... words
    for_each_ngram(backwards, [&](const std::vector<WordId>& words, std::string_view record) {
      const auto [weights, context_rank, rank] = last_value<Ranked>(record);
      const size_t length = words.size();

      State next = reached[shared_start(previous, words)];
      reached.resize(shared_start(previous, words) + 1);
      reached.resize(length, next);  // for the suffixes that the file lacks
      if (rank != kNoRank) {
        add(first_of_length[length] + rank, 0, StateRecord{0, weights.backoff, next});
        next = first_of_length[length] + rank;
      }
      add(first_of_length[length - 1] + context_rank, words[0] + 1,
          Arc{words[0], weights.log_probability, next});
      reached.push_back(next);
      previous = words;
    });
    return sorter.finish();
  }

  void lay_out(const SortedRecords& by_state) {
    std::vector<Arc> arcs, table;
    StateRecord state{};
    size_t step = 0;
    for (SortedReader reader = by_state.read(); reader.next(); check_interrupt(step++)) {
      std::string_view record = reader.record().substr(4);
      if (take_fixed(record, 4) == 0) {
        add_arcs(arcs, table);
        state = last_value<StateRecord>(record);
        add_state(state);
        arcs.clear();
      } else {
        arcs.push_back(completed(last_value<Arc>(record), state));
      }
    }
    add_arcs(arcs, table);
    add_state({0, 0, kNoHistory});  // closes the arcs of the last real state
    states_.finish();
    arcs_.finish();
  }

  void add_state(StateRecord state) {
    state.first_arc = static_cast<uint32_t>(arcs_.size());
    states_.push_back(state);
  }

  // Those of the last state, as its hash table. Those of the first are indexed by word instead.
  void add_arcs(const std::vector<Arc>& arcs, std::vector<Arc>& table) {
    if (states_.size() == 1) {
      table = arcs;
    } else {
      // A few arcs are scanned anyway, and need no empty slots to end the search.
      const auto slots = static_cast<uint32_t>(arcs.size() <= 4 ? arcs.size() : arcs.size() * 3 / 2);
      table.assign(slots, Arc{kNoWord, 0, kNoHistory});
      for (const Arc& arc : arcs) *probe(table.data(), slots, arc.word) = arc;
    }
    for (const Arc& arc : table) arcs_.push_back(arc);
  }

  // Works out a probability that the file lacks in whole or in part, from the states before `state`.
  Arc completed(Arc arc, const StateRecord& state) {
    const bool is_missing = std::isnan(arc.log_probability);
    if (states_.size() == 1 || !(is_missing || arpa_.is_intermediate())) return arc;
    if (state.suffix + 1 >= states_.view().size()) {
      states_.map();
      arcs_.map();
    }
    State suffix = state.suffix;
    const float backed_off = state.backoff + follow(states_.view(), arcs_.view(), suffix, arc.word);
    arc.log_probability = is_missing
                              ? backed_off
                              : std::log10(std::pow(10.0, arc.log_probability) + std::pow(10.0, backed_off));
    return arc;
  }

  ArpaReader& arpa_;
  std::string scratch_, record_;
  std::vector<uint32_t> states_of_length_;
  DiskArray<StateRecord> states_;
  DiskArray<Arc> arcs_;
};

}  // namespace

void compile_arpa(LineReader lines, const std::string& scratch, const Sink& sink, bool needs_end) {
  ArpaReader arpa(std::move(lines), needs_end);
  Compiler(arpa, scratch).write(sink);
}

}  // namespace tartib::lm
