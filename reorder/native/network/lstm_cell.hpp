// One step of an LSTM, and its derivatives. Gates lie in the order input, forget, output, candidate.
//
// Networks have floats. Doubles are for checking the derivatives against finite differences.
#pragma once

#include <cstddef>

namespace tartib::network {

// For `size` cells. `gates` comes before its activation, and is left with that. `cells` may be
// `earlier_cells`.
template <class T>
void lstm_step(size_t size, T* gates, const T* earlier_cells, T* cells, T* state);

// From what that step left, and the loss's derivatives by its state and its cells, writes those by the gates
// before their activation. `d_cells` is left with those by the earlier cells.
template <class T>
void lstm_step_back(size_t size, const T* gates, const T* earlier_cells, const T* cells, const T* d_state,
                    T* d_cells, T* d_gates);

}  // namespace tartib::network
