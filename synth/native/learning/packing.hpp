// Finished weights in about two bytes each, for models that are kept or shipped.
#pragma once

#include "learning/weights.hpp"

namespace tartib::learning {

// Rounds the weights to 255 evenly spaced values. Only the largest are kept, and at most `most` of them.
void write_packed(const Weights& weights, size_t most, BinaryWriter& file);
// `bits` is what the weights were made with.
Weights read_packed(unsigned bits, BinaryReader& file);

}  // namespace tartib::learning
