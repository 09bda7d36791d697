// What a reordering model must remember of a hypothesis to tell the orientations of the next phrase.
#pragma once

#include "features/feature.hpp"
#include "features/orientation.hpp"

namespace tartib::features {

struct Placement {
  Range last = {0, 0};
  BlockStack blocks;  // kept only for models that look backward at blocks

  // Of the step's phrase to what precedes it.
  Orientation backward(Reference reference, const Step& step) const {
    return orientation(reference == kBlock ? blocks.top : last, step.range);
  }
  // Of the last phrase to the step's.
  Orientation forward(Reference reference, const Step& step) const {
    if (reference == kPhrase) return orientation(last, step.range);
    return forward_block_orientation(last, step.range, step.progress.coverage);
  }

  // That after the step. It may point to this one.
  Placement after(const Step& step, bool keeps_blocks) const {
    return {step.range, keeps_blocks ? blocks.pushed(step.range) : BlockStack{}};
  }
  // Extends `hash`, which has the end of the last phrase already.
  uint64_t combined(uint64_t hash) const {
    hash = hash_combine(hash, last.start);
    return blocks.below ? hash_combine(hash, blocks.hash) : hash;
  }
};

}  // namespace tartib::features
