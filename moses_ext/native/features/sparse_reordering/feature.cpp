#include "features/sparse_reordering/feature.hpp"

#include <algorithm>

namespace tartib::features::sparse_reordering {
namespace {

constexpr std::string_view kEdgeNames[] = {"-src-first-", "-src-last-", "-tgt-first-", "-tgt-last-"};
constexpr std::string_view kColumnNames[kOrientations] = {"0", "1", "2", "3"};
constexpr int kFirstDiscontinuous = 2;  // the column, in the models that tell it from a swap

const std::vector<std::string>* labels_of(const WordLabels& listed, std::string_view word) {
  const auto found = listed.find(std::string(word));
  return found == listed.end() ? nullptr : &found->second;
}

}  // namespace

void SparseReordering::add_word(std::string_view kind, std::string_view edge, const Labels* labels,
                                Orientation orientation, Scores& scores) const {
  if (!labels) return;
  const std::string_view column = kColumnNames[templates_.columns[orientation]];
  for (const std::string& label : *labels) {
    if (!templates_.fixed_weights) {
      scores.add_sparse(name_, {kind, edge, label, "-", column});
      continue;
    }
    std::string name = name_ + "_";
    name.append(kind).append(edge).append(label).append("-").append(column);
    const auto found = templates_.fixed_weights->find(name);
    if (found != templates_.fixed_weights->end()) scores.add_sparse(name_, {column}, found->second);
  }
}

void SparseReordering::add_edges(const Edges& edges, Direction direction, Orientation orientation,
                                 Scores& scores) const {
  if (!(direction == kBackward ? templates_.phrase : templates_.stack)) return;
  for (int edge = 0; edge < 4; ++edge) {
    add_word(direction == kBackward ? "phr" : "stk", kEdgeNames[edge], edges.labels[edge], orientation,
             scores);
  }
}

void SparseReordering::add_between(Range words, Orientation orientation, Scores& scores) const {
  if (!templates_.between || templates_.columns[orientation] < kFirstDiscontinuous) return;
  for (int i = words.start; i < words.end; ++i) {
    add_word("btn", kEdgeNames[0], labels_of(templates_.source, source().words[i][0]), orientation, scores);
  }
}

void SparseReordering::prepare(const PhrasePair& pair, Option& option, Arena&) {
  Edges& edges = *data<Edges>(option) = no_edges_;
  edges.labels[0] = labels_of(templates_.source, pair.source[0][0]);
  edges.labels[1] = labels_of(templates_.source, pair.source[pair.source.size() - 1][0]);
  if (pair.target.size() > 0) {
    edges.labels[2] = labels_of(templates_.target, pair.target.word(0, 0));
    edges.labels[3] = labels_of(templates_.target, pair.target.word(pair.target.size() - 1, 0));
  }
  for (const Direction direction : {kBackward, kForward}) {
    float* sums = edges.sums[direction];
    for (int orientation = 0; orientation < kOrientations; ++orientation) {
      Scores scores(weights_);
      add_edges(edges, direction, static_cast<Orientation>(orientation), scores);
      sums[orientation] = scores.sum();
    }
    const float best = *std::max_element(sums, sums + kOrientations);
    option.estimate += best;
    if (direction == kForward) option.deferred += best;
  }
  const auto& forward = edges.sums[kForward];
  edges.forward_hash = hash_bytes({reinterpret_cast<const char*>(forward), sizeof forward});
}

void SparseReordering::start(void* state) {
  new (state) State{&no_edges_, {}};
  for (int orientation = 0; orientation < kOrientations; ++orientation) {
    Scores scores(weights_);
    sums_between_[orientation].assign(1, 0);
    for (int i = 0; i < source().length(); ++i) {
      add_between({i, i + 1}, static_cast<Orientation>(orientation), scores);
      sums_between_[orientation].push_back(scores.sum());
    }
  }
}

void SparseReordering::extend(const Step& step, Scores& scores) {
  const Edges &next = *data<Edges>(step.option), &last = *before<State>(step)->last;
  const Placement& placement = before<State>(step)->placement;
  const Orientation backward = placement.backward(templates_.reference, step);
  const Orientation forward = placement.forward(templates_.reference, step);
  const Range between{std::min(placement.last.end, step.range.end),
                      std::max(placement.last.start, step.range.start)};
  const std::vector<float>& up_to = sums_between_[backward];
  const float edges = next.sums[kBackward][backward] + last.sums[kForward][forward];
  scores.add_summed(edges + up_to[between.end] - up_to[between.start], [&] {
    add_edges(next, kBackward, backward, scores);
    add_edges(last, kForward, forward, scores);
    add_between(between, backward, scores);
  });
}

uint64_t SparseReordering::recombine(const Step& step, uint64_t hash) {
  State& state = *after<State>(step);
  state.last = data<Edges>(step.option);
  state.placement = before<State>(step)->placement.after(step, templates_.reference == kBlock);
  return state.placement.combined(hash ^ state.last->forward_hash);
}

}  // namespace tartib::features::sparse_reordering
