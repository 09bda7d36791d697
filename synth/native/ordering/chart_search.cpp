#include "ordering/chart_search.hpp"

#include <chrono>
#include <optional>

#include "ordering/joining.hpp"
#include "search/best_first.hpp"

namespace tartib::ordering::ccg {
namespace {

constexpr size_t kMostMistakes = 24;  // of one sentence

class Grammar {
 public:
  using Candidate = ccg::Candidate;
  using Edge = const ccg::Edge*;

  // With `merge`, only the first edge with the same category, words and head is expanded.
  Grammar(Edges& edges, const Rules& rules, bool merge) : edges_(edges), rules_(rules), merge_(merge) {}

  Edge build(const Candidate& candidate) { return edges_.build(candidate); }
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

void push_leaves(const Bag& bag, Edges& edges, Search& search) {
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
  if (limits.beam > 0 && !model.language_models.empty()) {
    goals = join_by_beam(pieces_of(bag, edges, search), edges, model.language_models, limits.beam);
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

std::vector<Mistake> find_mistakes(const Bag& bag, const Model& model, const learning::Weights& weights,
                                   const Derivation& reference, bool whole) {
  Edges edges(bag, model, weights);
  std::unordered_set<uint64_t> gold;
  for (const Edge* edge : build_all(reference, edges)) gold.insert(edge->derivation_hash);
  const auto is_gold = [&](const Candidate& made) { return gold.count(Edges::derivation_hash(made)); };

  Grammar grammar(edges, *model.rules, false);
  Search search(grammar, SIZE_MAX);
  push_leaves(bag, edges, search);
  std::vector<std::pair<Candidate, Candidate>> pairs;
  while (true) {
    std::optional<Candidate> worst;
    for (const Candidate& made : search.agenda()) {
      if ((!worst || made.priority < worst->priority) && is_gold(made)) worst = made;
    }
    if (!worst) break;
    Candidate best = search.pop();
    for (; !is_gold(best); best = search.pop()) pairs.push_back({*worst, best});
    search.expand(best);
  }

  std::vector<Mistake> mistakes(std::min(pairs.size(), kMostMistakes));
  for (size_t i = 0; i < mistakes.size(); ++i) {
    const auto& [right, wrong] = pairs[(2 * i + 1) * pairs.size() / (2 * mistakes.size())];
    edges.describe(right, whole, 1, mistakes[i]);
    edges.describe(wrong, whole, -1, mistakes[i]);
  }
  return mistakes;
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
