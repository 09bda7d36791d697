// Limited-memory BFGS (Nocedal 1980), for smooth convex functions.
#pragma once

#include <functional>
#include <vector>

namespace tartib::tuning {

using Vector = std::vector<double>;

// Returns its value at `point`, and sets `gradient`, which has the same size.
using Objective = std::function<double(const Vector& point, Vector& gradient)>;

Vector minimize(const Objective& objective, Vector start);

}  // namespace tartib::tuning
