#include "metrics/edit_distance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tartib {
namespace {

constexpr int kHalfBand = 25;
constexpr int kUnreachable = 1 << 30;

}  // namespace

EditDistance::EditDistance(const Words& reference, int hypothesis_length) : reference_(reference) {
  const int columns = reference.size() + 1;
  const double slope = static_cast<double>(reference.size()) / hypothesis_length;
  // On a steep diagonal the band widens, so that neighbouring rows still overlap.
  const int half = slope / 2 > kHalfBand ? std::ceil(slope / 2 + kHalfBand) : kHalfBand;
  size_t cells = 0;
  for (int i = 0; i <= hypothesis_length; ++i) {
    const int diagonal = i * slope;
    const int end = i == 0 || i == hypothesis_length ? columns : std::min(columns, diagonal + half);
    rows_.push_back({std::max(0, diagonal - half), end, cells});
    cells += end - rows_.back().begin;
  }
  costs_.resize(cells);
  std::iota(costs_.begin(), costs_.begin() + columns, 0);
}

int EditDistance::cost(int i, int j) const {
  const Row& row = rows_[i];
  return j >= row.begin && j < row.end ? costs_[row.offset + (j - row.begin)] : kUnreachable;
}

int EditDistance::operator()(const Words& hypothesis) {
  for (size_t i = 1; i < rows_.size(); ++i) {
    const Row row = rows_[i];
    int left = kUnreachable, diagonal = cost(i - 1, row.begin - 1);
    for (int j = row.begin; j < row.end; ++j) {
      const int above = cost(i - 1, j);
      const bool same = j > 0 && hypothesis[i - 1] == reference_[j - 1];
      costs_[row.offset + (j - row.begin)] = left = std::min({diagonal + !same, above + 1, left + 1});
      diagonal = above;
    }
  }
  return costs_.back();
}

EditPath EditDistance::path(const Words& hypothesis) const {
  int i = hypothesis.size(), j = reference_.size();
  EditPath path{std::vector<bool>(i), std::vector<bool>(j), std::vector<int>(j + 1)};
  while (i > 0 && j > 0) {
    const bool same = hypothesis[i - 1] == reference_[j - 1];
    if (cost(i, j) == cost(i - 1, j - 1) + !same) {
      path.consumed[j] = i;
      path.hypothesis_matched[--i] = same;
      path.reference_matched[--j] = same;
    } else if (cost(i, j) == cost(i - 1, j) + 1) {
      --i;
    } else {
      path.consumed[j--] = i;
    }
  }
  return path;
}

}  // namespace tartib
