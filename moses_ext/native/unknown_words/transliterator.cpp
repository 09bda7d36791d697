#include "unknown_words/transliterator.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace tartib::unknown_words {

Transliterator::Transliterator(std::shared_ptr<lm::Model> model, const std::vector<std::string>& units)
    : model_(std::move(model)) {
  for (const std::string& unit : units) {
    const size_t colon = unit.find(':');
    if (colon != unit.npos)
      units_[unit.substr(0, colon)].push_back({model_->id(unit), unit.substr(colon + 1)});
  }
}

std::vector<std::pair<std::string, float>> Transliterator::spell(const std::vector<std::string>& letters,
                                                                 size_t width) const {
  struct Path {
    double score;
    lm::State state;
    size_t previous;
    const Unit* unit;
  };
  const std::unique_ptr<lm::Scorer> scorer = model_->scorer();
  std::vector<Path> paths{{0, scorer->sentence_start(), 0, nullptr}};
  size_t first = 0;
  for (const std::string& letter : letters) {
    const auto units = units_.find(letter);
    if (units == units_.end()) return {};
    const size_t end = paths.size();
    for (size_t from = first; from < end; ++from) {
      for (const Unit& unit : units->second) {
        lm::State state = paths[from].state;
        const double score = paths[from].score + scorer->advance(state, unit.id);
        paths.push_back({score, state, from, &unit});
      }
    }
    if (paths.size() - end > width) {
      std::nth_element(paths.begin() + end, paths.begin() + end + width, paths.end(),
                       [](const Path& a, const Path& b) {
                         return std::tie(b.score, a.previous, a.unit) < std::tie(a.score, b.previous, b.unit);
                       });
      paths.resize(end + width);
    }
    first = end;
  }

  std::map<std::string, double> sums;
  double total = 0;
  for (size_t last = first; last < paths.size(); ++last) {
    std::string text;
    for (size_t i = last; i > 0; i = paths[i].previous) text.insert(0, paths[i].unit->target);
    const double probability =
        std::pow(10., paths[last].score + scorer->advance(paths[last].state, model_->id("</s>")));
    if (text.empty() || probability == 0) continue;
    sums[text] += probability;
    total += probability;
  }
  std::vector<std::pair<std::string, float>> spellings;
  for (const auto& [text, sum] : sums) spellings.emplace_back(text, std::log(sum / total));
  std::stable_sort(spellings.begin(), spellings.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  return spellings;
}

}  // namespace tartib::unknown_words
