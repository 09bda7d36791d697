#include "recasing/viterbi.hpp"

#include <algorithm>

namespace tartib {

std::vector<std::string> likeliest_sentence(const lm::Model& model,
                                            const std::vector<std::vector<std::string>>& choices) {
  struct Path {
    lm::State state;
    double score;
    size_t previous;
    const std::string* word;
  };
  // The paths that end at each position follow one another, one for each state of the model.
  const std::unique_ptr<lm::Scorer> scorer = model.scorer();
  std::vector<Path> paths{{scorer->sentence_start(), 0, 0, nullptr}};
  size_t first = 0;
  const auto extend = [&](size_t end, lm::State state, double score, size_t from, const std::string* word) {
    const auto rival =
        std::find_if(paths.begin() + end, paths.end(), [&](const Path& path) { return path.state == state; });
    if (rival == paths.end()) return paths.push_back({state, score, from, word});
    if (score > rival->score) *rival = {state, score, from, word};
  };
  for (const std::vector<std::string>& words : choices) {
    const size_t end = paths.size();
    for (const std::string& word : words) {
      const WordId id = model.id(word);
      for (size_t from = first; from < end; ++from) {
        lm::State state = paths[from].state;
        const double score = paths[from].score + scorer->advance(state, id);
        extend(end, state, score, from, &word);
      }
    }
    first = end;
  }

  size_t best = first;
  for (size_t i = first; i < paths.size(); ++i) {
    paths[i].score += scorer->advance(paths[i].state, model.id("</s>"));
    if (paths[i].score > paths[best].score) best = i;
  }
  std::vector<std::string> sentence(choices.size());
  for (size_t i = choices.size(); i-- > 0; best = paths[best].previous) sentence[i] = *paths[best].word;
  return sentence;
}

}  // namespace tartib
