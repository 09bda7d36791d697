#include "ordering/rows.hpp"

#include <algorithm>

namespace tartib::ordering {
namespace {

constexpr size_t kStepsPerNode = 3;  // recombination seldom merges more
constexpr auto is_better = [](const Rows::Step& a, const Rows::Step& b) { return a.priority > b.priority; };

}  // namespace

void Rows::offer(int number, const Step& step) {
  Row& row = rows_[number];
  if (step.priority < row.threshold) return;
  if (number >= pruning_.first_row) row.threshold = std::max(row.threshold, step.priority - pruning_.width);
  row.steps.push_back(step);
  if (row.steps.size() == 2 * kStepsPerNode * pruning_.beam) keep_best(row);
}

void Rows::keep_best(Row& row) const {
  const size_t most = kStepsPerNode * pruning_.beam;
  if (most == 0 || row.steps.size() <= most) return;
  std::nth_element(row.steps.begin(), row.steps.begin() + most - 1, row.steps.end(), is_better);
  row.steps.resize(most);
  row.threshold = std::max(row.threshold, row.steps.back().priority);
}

Span<Rows::Step> Rows::close(int number) {
  Row row = std::move(rows_[number]);
  keep_best(row);
  std::sort(row.steps.begin(), row.steps.end(), is_better);
  entries_.clear();
  nodes_.clear();
  const size_t first_arc = arcs_.size();
  for (const Step& step : row.steps) {
    if (step.priority < row.threshold) break;
    auto node = nodes_.find(step.signature);
    if (node == nodes_.end()) {
      if (pruning_.beam > 0 && entries_.size() == pruning_.beam) continue;
      node = nodes_.emplace(step.signature, node_count_++).first;
      entries_.push_back(step);
    }
    arcs_.push_back({step.from, node->second, step.label, step.score});
  }
  std::stable_sort(arcs_.begin() + first_arc, arcs_.end(), [](Arc a, Arc b) { return a.to < b.to; });
  return entries_;
}

lattice::Lattice Rows::lattice(const std::function<std::string(int)>& text_of) const {
  lattice::Lattice result;
  if (entries_.empty()) return result;
  std::vector<bool> leads_on(node_count_);
  leads_on.back() = true;
  for (auto arc = arcs_.rbegin(); arc != arcs_.rend(); ++arc) {
    if (leads_on[arc->to]) leads_on[arc->from] = true;
  }
  std::vector<int> numbers(node_count_);
  for (int node = 1; node < node_count_; ++node) numbers[node] = numbers[node - 1] + leads_on[node];
  for (const Arc& arc : arcs_) {
    if (leads_on[arc.to]) {
      result.arcs.push_back({numbers[arc.from], numbers[arc.to], arc.score, text_of(arc.label), 0, 0});
    }
  }
  return result;
}

}  // namespace tartib::ordering
