#include "features/scores.hpp"

namespace tartib::features {

void Scores::add_sparse(std::string_view feature, std::initializer_list<std::string_view> key, float value) {
  if (!values_ && weights_.sparse.empty()) return;
  thread_local std::string name;  // so that a look-up allocates nothing
  name.assign(feature).append("_");
  for (std::string_view part : key) name.append(part);
  if (values_) {
    values_->sparse[name] += value;
  } else {
    sum_ += weights_.of_sparse(name) * value;
  }
}

}  // namespace tartib::features
