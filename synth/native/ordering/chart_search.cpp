#include "ordering/chart_search.hpp"

#include <chrono>

#include "search/best_first_learning.hpp"

namespace tartib::ordering::ccg {
namespace {

constexpr size_t kUpdatesPerLeaf = 10;  // in place of the paper's time limit

class Grammar {
 public:
  using Candidate = ccg::Candidate;
  using Edge = const ccg::Edge*;

  // With `merge`, only the first edge with the same category, words and head is expanded.
  Grammar(Edges& edges, const Rules& rules, bool merge) : edges_(edges), rules_(rules), merge_(merge) {}

  Edge build(const Candidate& candidate) { return edges_.build(candidate); }
  Candidate rescored(const Candidate& candidate) { return edges_.scored(candidate); }
  void refresh(Edge edge) { edges_.refresh(edge); }
  uint64_t signature(Edge edge) const {
    return merge_ ? learning::feature(edge->category, edge->text_hash, edge->head_word->form, edge->leaves)
                  : edge->derivation_hash;
  }
  template <class Push>
  void extend(Edge edge, Push&& push) {
    // Two unary rules in a row allow N to NP to S/(S\NP).
    if (!is_unary(edge) || !is_unary(edge->left)) apply(edge, nullptr, push);
    if (edges_.fit_together(*edge, *edge)) apply(edge, edge, push);
  }
  template <class Push>
  void combine(Edge a, Edge b, Push&& push) {
    if (edges_.fit_together(*a, *b)) apply(a, b, push), apply(b, a, push);
  }

 private:
  static bool is_unary(Edge edge) { return edge->left && !edge->right; }
  template <class Push>
  void apply(Edge left, Edge right, Push& push) {
    for (const Rule& rule : rules_.of(left->category, right ? right->category : kNone)) {
      push(edges_.scored({left, right, rule.parent, rule.head}));
    }
  }

  Edges& edges_;
  const Rules& rules_;
  bool merge_;
};
using Search = search::BestFirst<Grammar>;

template <class Agenda>
void push_leaves(const Bag& bag, Edges& edges, Agenda& search) {
  for (int kind = 0; kind < static_cast<int>(bag.size()); ++kind) {
    for (const int category : bag[kind].categories)
      search.push(edges.scored({nullptr, nullptr, category, kind}));
  }
}

// Returns the edges, with the root last.
std::vector<const Edge*> build_all(const Derivation& derivation, Edges& edges) {
  std::vector<const Edge*> all, stack;
  for (const auto [children, category, head] : derivation.nodes) {
    const Edge* const* first = stack.data() + stack.size() - children;
    all.push_back(edges.build(edges.scored(
        {children > 0 ? first[0] : nullptr, children > 1 ? first[1] : nullptr, category, head})));
    stack.resize(stack.size() - children);
    stack.push_back(all.back());
  }
  return all;
}

class Teacher {
 public:
  Teacher(const Derivation& reference, Edges& edges, Trainer& trainer, Update update)
      : edges_(edges), trainer_(trainer), update_(update) {
    for (const Edge* edge : build_all(reference, edges)) gold_.insert(edge->derivation_hash);
  }

  bool is_gold(const Candidate& made) const { return gold_.count(Edges::derivation_hash(made)); }
  void update(const Candidate& gold, const Candidate& wrong) {
    Mistake mistake;
    edges_.describe(gold, update_ == Update::kMargin, 1, mistake);
    edges_.describe(wrong, update_ == Update::kMargin, -1, mistake);
    learning::simplify(mistake.difference);
    trainer_.correct(mistake, update_);
  }

 private:
  Edges& edges_;
  Trainer& trainer_;
  Update update_;
  std::unordered_set<uint64_t> gold_;
};

void list_nodes(const Edge* edge, std::vector<Node>& nodes) {
  if (!edge) return;
  list_nodes(edge->left, nodes), list_nodes(edge->right, nodes);
  nodes.push_back({!!edge->left + !!edge->right, edge->category, edge->head});
}

std::vector<const Edge*> pieces_of(const Bag& bag, Edges& edges, const Search& search) {
  std::vector<const Edge*> pieces;
  for (const auto& accepted : search.chart()) pieces.push_back(accepted.edge);
  for (int kind = 0; kind < static_cast<int>(bag.size()); ++kind) {
    pieces.push_back(edges.build(edges.scored({nullptr, nullptr, bag[kind].categories[0], kind})));
  }
  return pieces;
}

}  // namespace

std::vector<Derivation> generate(const Bag& bag, const Model& model, const learning::Weights& weights,
                                 Limits limits, size_t count) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(limits.seconds);
  const bool exhaustive = limits.steps == 0 && limits.seconds == 0;
  Edges edges(bag, model, weights);
  Grammar grammar(edges, *model.rules, !exhaustive);
  Search search(grammar, SIZE_MAX);
  push_leaves(bag, edges, search);
  const auto is_goal = [&](const Candidate& made) { return edges.leaves(made) == edges.leaf_count(); };
  for (size_t left = limits.steps ? limits.steps : SIZE_MAX, goals = 0;
       left > 0 && !search.agenda().empty();) {
    const Candidate best = search.pop();
    if (!search.expand(best)) continue;
    --left, goals += is_goal(best);
    if ((!exhaustive && goals >= count) || (limits.seconds > 0 && Clock::now() > deadline)) break;
  }

  std::vector<Candidate> goals;
  for (const auto& accepted : search.chart()) {
    if (is_goal(*accepted.edge)) goals.push_back(*accepted.edge);
  }
  std::copy_if(search.agenda().begin(), search.agenda().end(), std::back_inserter(goals), is_goal);
  if (limits.joining.beam > 0 && !model.language_models.empty()) {
    goals = join_by_beam(pieces_of(bag, edges, search), edges, model.language_models, limits.joining);
  } else if (goals.empty()) {
    goals.push_back(*join_greedily(pieces_of(bag, edges, search), edges));
  }
  std::stable_sort(goals.begin(), goals.end(),
                   [](const auto& a, const auto& b) { return a.score > b.score; });
  std::vector<Derivation> best;
  std::unordered_set<uint64_t> texts;
  for (size_t i = 0; i < goals.size() && best.size() < count; ++i) {
    const Edge* goal = edges.build(goals[i]);
    if (!texts.insert(goal->text_hash).second) continue;
    best.emplace_back().score = goal->score;
    list_nodes(goal, best.back().nodes);
  }
  return best;
}

size_t learn(const Bag& bag, const Model& model, const Derivation& reference, Trainer& trainer, Update update,
             bool expands_wrong) {
  Edges edges(bag, model, trainer.weights());
  Grammar grammar(edges, *model.rules, true);
  Teacher teacher(reference, edges, trainer, update);
  search::BestFirstLearning learning(grammar, teacher, expands_wrong);
  push_leaves(bag, edges, learning);
  const size_t updates = learning.run(kUpdatesPerLeaf * edges.leaf_count());
  trainer.next_example();
  return updates;
}

float score(const Bag& bag, const Model& model, const learning::Weights& weights,
            const Derivation& derivation) {
  Edges edges(bag, model, weights);
  const Edge& root = *build_all(derivation, edges).back();
  Mistake features;
  edges.describe(root, true, model.scaled ? 2 * root.leaves - 1 : 1, features);
  double sum = features.fixed;
  for (const auto [slot, value] : features.difference) sum += weights[slot] * value;
  return sum;
}

}  // namespace tartib::ordering::ccg
