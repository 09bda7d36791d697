#include "features/feature.hpp"

namespace tartib::features {

const float* Feature::annotation(size_t size) const {
  const auto found = source_->annotations.find(name_);
  if (found == source_->annotations.end() || found->second.size() < size) {
    throw Error(name_ + " was given too few numbers for a sentence; mend its annotate method");
  }
  return found->second.data();
}

}  // namespace tartib::features
