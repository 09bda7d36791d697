// The hypotheses of a search that lead to a complete translation, as a lattice.
#pragma once

#include "decoder/hypothesis.hpp"
#include "lattice/lattice.hpp"

namespace tartib::decoder {

lattice::Lattice search_graph(Span<const Hypothesis*> complete, Span<int> factors);

}  // namespace tartib::decoder
