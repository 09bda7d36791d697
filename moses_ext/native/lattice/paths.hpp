// The best paths of a lattice.
#pragma once

#include <utility>

#include "lattice/lattice.hpp"

namespace tartib::lattice {

// The `count` best different texts with their scores, best first.
std::vector<std::pair<std::string, double>> best_paths(const Lattice& lattice, size_t count);

}  // namespace tartib::lattice
