#include "ordering/grid.hpp"

#include <unordered_set>

#include "base/interrupt.hpp"
#include "ordering/multiset.hpp"

namespace tartib::ordering {
namespace {

struct Cell {
  Multiset units;
  uint64_t hash;
};

struct Rule {
  Cell cell;
  Span<WordId> words;
  float unigrams;  // its score with no context: what it counts for in the future cost
};

class Grid {
 public:
  Grid(const std::vector<Kind>& bag, const std::vector<Phrase>& phrases, const lm::Model& model)
      : scorer_(model.scorer()), sentence_end_(model.id("</s>")), multisets_(bag) {
    for (const Kind& kind : bag) size_ += kind.copies * kind.words.size();
    for (const Phrase& phrase : phrases) {
      Rule rule{{multisets_.of(phrase, arena_), 0}, {}, 0};
      std::vector<WordId> words;
      for (const int kind : phrase) {
        rule.cell.hash += Multisets::hash(kind);
        for (const std::string& word : bag[kind].words) {
          lm::State none = lm::kNoHistory;
          rule.unigrams += lm::kLn10 * scorer_->advance(none, words.emplace_back(model.id(word)));
        }
      }
      rule.words = arena_.copy<WordId>(words);
      rules_.push_back(rule);
    }
  }

  int size() const { return size_; }

  // The hashes of the cells on some derivation of the whole bag.
  std::unordered_set<uint64_t> parse() {
    std::vector<std::vector<Cell>> rows(size_ + 1);
    rows[0].push_back(empty_cell());
    std::unordered_set<uint64_t> reached, useful;
    for (int row = 0; row < size_; ++row) {
      for (const Cell& cell : rows[row]) {
        check_interrupt();
        for (const Rule& rule : rules_) {
          if (fits(cell, rule) && reached.insert(cell.hash + rule.cell.hash).second) {
            rows[row + rule.words.size()].push_back(join(cell, rule));
          }
        }
      }
    }
    for (int row = size_; row >= 0; --row) {
      for (const Cell& cell : rows[row]) {
        const auto leads_on = [&](const Rule& rule) {
          return fits(cell, rule) && useful.count(cell.hash + rule.cell.hash);
        };
        if (row == size_ || std::any_of(rules_.begin(), rules_.end(), leads_on)) useful.insert(cell.hash);
      }
    }
    return useful;
  }

  // A node is a cell with a state of the language model. The labels of `rows` are numbers of rules.
  void expand(const GridOptions& options, Rows& rows) {
    const std::unordered_set<uint64_t> useful =
        options.parse_first ? parse() : std::unordered_set<uint64_t>();
    struct Node {
      Cell cell;
      lm::State state;
      float priority;
    };
    std::vector<Node> nodes{
        {empty_cell(), options.starts_sentence ? scorer_->sentence_start() : lm::kNoHistory, 0}};
    for (int row = 0, from = 0; row < size_;) {
      for (; from < static_cast<int>(nodes.size()); ++from) {
        check_interrupt(from);
        const Node& node = nodes[from];
        for (const Rule& rule : rules_) {
          const uint64_t hash = node.cell.hash + rule.cell.hash;
          if (!fits(node.cell, rule) || (options.parse_first && !useful.count(hash))) continue;
          const int next_row = row + rule.words.size();
          lm::State state = node.state;
          float score = 0;
          for (const WordId word : rule.words) score += lm::kLn10 * scorer_->advance(state, word);
          if (next_row == size_) {
            if (options.ends_sentence) score += lm::kLn10 * scorer_->advance(state, sentence_end_);
            state = lm::kNoHistory;
          }
          const float priority = node.priority + score - (options.future_cost ? rule.unigrams : 0);
          if (priority < rows.threshold(next_row)) continue;
          const int label = &rule - rules_.data();
          rows.offer(next_row, {priority, score, from, label, state, hash_combine(hash, state)});
        }
      }
      for (const Rows::Step& step : rows.close(++row)) {
        nodes.push_back({join(nodes[step.from].cell, rules_[step.label]), step.state, step.priority});
      }
    }
  }

 private:
  Cell empty_cell() { return {multisets_.of({}, arena_), 0}; }
  bool fits(Cell cell, const Rule& rule) const {
    return multisets_.fit_together(cell.units, rule.cell.units);
  }
  Cell join(Cell cell, const Rule& rule) {
    return {multisets_.sum(cell.units, rule.cell.units, arena_), cell.hash + rule.cell.hash};
  }

  std::unique_ptr<lm::Scorer> scorer_;
  WordId sentence_end_;
  Multisets multisets_;
  Arena arena_;
  std::vector<Rule> rules_;
  int size_ = 0;
};

}  // namespace

lattice::Lattice expand_grid(const std::vector<Kind>& bag, const std::vector<Phrase>& phrases,
                             const lm::Model& model, const GridOptions& options) {
  Grid grid(bag, phrases, model);
  Rows rows(grid.size(), options.pruning);
  grid.expand(options, rows);
  return rows.lattice([&](int label) {
    std::string text;
    for (const int kind : phrases[label]) {
      for (const std::string& word : bag[kind].words) text.append(text.empty() ? "" : " ").append(word);
    }
    return text;
  });
}

}  // namespace tartib::ordering
