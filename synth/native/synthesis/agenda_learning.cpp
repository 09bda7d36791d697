#include "synthesis/agenda_learning.hpp"

#include <cmath>
#include <unordered_map>

#include "search/best_first_learning.hpp"
#include "synthesis/agenda_search.hpp"

namespace tartib::synthesis {
namespace {

class Teacher {
 public:
  Teacher(Synthesizer& synthesizer, const Derivation& oracle, learning::Learner& learner,
          std::vector<float>& dense)
      : synthesizer_(synthesizer),
        oracle_(oracle),
        learner_(learner),
        dense_(dense),
        sizes_(oracle.leaves.size()) {
    for (size_t leaf = 0; leaf < oracle.leaves.size(); ++leaf) {
      places_[oracle.leaves[leaf]] = leaf;
      for (int above = leaf; above != dependency::kRoot; above = oracle.heads[above]) ++sizes_[above];
    }
  }

  bool is_gold(const Candidate& made) const {
    return made.is_leaf() ? is_gold(made.join.left()) : is_gold(made.join);
  }

  void update(const Candidate& gold, const Candidate& wrong) {
    prefer(*synthesizer_.build(gold), *synthesizer_.build(wrong), false);
  }
  // Returns whether the weights changed.
  bool prefer(const Hypothesis& better, const Hypothesis& worse, bool are_goals) {
    const Scaled pair[] = {{&better, 1.0f / better.leaves}, {&worse, -1.0f / worse.leaves}};
    const bool changed =
        learner_.enforce_margin(synthesizer_.sum_features({pair, 2}, are_goals), 1, INFINITY);
    std::copy_n(&learner_.weights()[0], dense_.size(), dense_.begin());
    return changed;
  }

 private:
  bool is_gold(const Hypothesis& made) const {
    return made.leaves == 1 ? places_.count(made.first) : is_gold(made.join);
  }
  // Its parts are gold and stand side by side, and the modifier is complete and has its own head.
  bool is_gold(const Join& join) const {
    if (!is_gold(join.left()) || !is_gold(join.right())) return false;
    const int modifier = places_.at(join.modifier().head_option);
    return places_.at(join.left().last) + 1 == places_.at(join.right().first) &&
           oracle_.heads[modifier] == places_.at(join.head().head_option) &&
           join.modifier().leaves == sizes_[modifier];
  }

  Synthesizer& synthesizer_;
  const Derivation& oracle_;
  learning::Learner& learner_;
  std::vector<float>& dense_;
  std::unordered_map<const Option*, int> places_;
  std::vector<int> sizes_;  // the leaves under each
};

}  // namespace

size_t learn_from_agenda(Synthesizer& synthesizer, const SearchOptions& options, const Derivation& oracle,
                         learning::Learner& learner, std::vector<float>& dense) {
  AgendaGrammar grammar(synthesizer, true);
  Teacher teacher(synthesizer, oracle, learner, dense);
  search::BestFirstLearning learning(grammar, teacher, true);
  for (const Candidate& leaf : synthesizer.leaves()) learning.push(grammar.ranked(leaf));
  size_t updates = learning.run(options.expansions ? options.expansions : SIZE_MAX);

  // The output is chosen with the features of a whole sentence, which nothing on the agenda has. They are
  // learned by setting the oracle against the best other goal on the chart.
  std::vector<Goal> goals;
  for (const Hypothesis* made : learning.chart()) {
    if (is_goal(*made, synthesizer.source(), options)) goals.push_back(synthesizer.finish(*made));
  }
  const Hypothesis& whole = *synthesizer.build(oracle);
  const Goal* rival = nullptr;
  for (const Goal& goal : goals) {
    if (goal.hypothesis->text_hash() == whole.text_hash()) continue;
    if (!rival || scaled(goal) > scaled(*rival)) rival = &goal;
  }
  if (rival) updates += teacher.prefer(whole, *rival->hypothesis, true);
  return updates;
}

}  // namespace tartib::synthesis
