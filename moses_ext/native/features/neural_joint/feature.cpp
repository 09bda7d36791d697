#include "features/neural_joint/feature.hpp"

namespace tartib::features::neural_joint {

void NeuralJoint::prepare(const PhrasePair& pair, Option& option, Arena& arena) {
  const std::vector<WordLink> links = pair.links();
  const int source_size = static_cast<int>(pair.source.size());
  std::vector<Word> words;
  for (const Affiliation& affiliation : affiliate(links, source_size, pair.target.size())) {
    const size_t position = words.size();
    const WordId label = network_.label_id(label_factor_ ? pair.target.word(position, label_factor_) : "");
    words.push_back({network_.word_id(pair.target.word(position, 0)), label, affiliation});
  }
  std::vector<int> link_counts(source_size, links.empty() && !words.empty());
  for (const WordLink& link : links) ++link_counts[link.source];

  size_t first_linked = 0;
  while (first_linked < words.size() && !words[first_linked].affiliation.is_linked) ++first_linked;
  const size_t edge = std::min(words.size(), std::max<size_t>(kHistory, first_linked + 1));
  *data<Phrase>(option) = {arena.copy<Word>(words), arena.copy<int>(link_counts), edge};
}

void NeuralJoint::start(void* state) {
  rows_ = annotation((source().words.size() + 2) * network_.source_width());
  estimates_.clear();
  new (state) State{History::of(kBoundary), -1};
}

void NeuralJoint::score_in_sentence(const PhrasePair&, Range range, const Option& option, Scores& scores) {
  const auto& [words, link_counts, edge] = *data<Phrase>(option);
  if (estimates_.size() <= option.number) estimates_.resize(option.number + 1);
  std::optional<Estimate>& estimate = estimates_[option.number];
  if (!estimate) {
    State state{History::of(kMissing), kNowhere};
    estimate = Estimate{score(words.subspan(0, edge), range.start, state),
                        score(words.subspan(edge, words.size() - edge), range.start, state)};
  }
  scores.add(first_ + kWords, estimate->edge.words + estimate->rest.words);
  scores.add(first_ + kJumps, estimate->edge.jumps + estimate->rest.jumps);
  for (int i = 0; i < range.size(); ++i) {
    scores.add(first_ + kFertility, network_.fertility_score(row(range.start + i), link_counts[i]));
  }
  for (const Word& word : words) scores.add(first_ + kRareWords, word.id == kRare);
}

void NeuralJoint::extend(const Step& step, Scores& scores) {
  const Phrase& phrase = *data<Phrase>(step.option);
  State state = *before<State>(step);
  const LogProbabilities edge = score(phrase.words.subspan(0, phrase.edge), step.range.start, state);
  const LogProbabilities& estimated = estimates_[step.option.number]->edge;
  scores.add(first_ + kWords, edge.words - estimated.words);
  scores.add(first_ + kJumps, edge.jumps - estimated.jumps);
  for (size_t i = phrase.edge; i < phrase.words.size(); ++i)
    advance(state, phrase.words[i], step.range.start);

  if (step.completes) {
    const Word end{kBoundary, kBoundary, {source().length(), true}};
    const LogProbabilities ending = score({&end, 1}, 0, state);
    scores.add(first_ + kWords, ending.words);
    scores.add(first_ + kJumps, ending.jumps);
    state.history = History::of(kBoundary);
  }
  *after<State>(step) = state;
}

uint64_t NeuralJoint::recombine(const Step& step, uint64_t hash) {
  const auto& [history, position] = *after<State>(step);
  hash = hash_combine(hash, uint64_t{history.words[0]} << 32 | history.words[1]);
  hash = hash_combine(hash, uint64_t{history.words[2]} << 32 | history.label);
  return hash_combine(hash, position);
}

void NeuralJoint::advance(State& state, const Word& word, int start) {
  state.history = state.history.then(word.id, word.label);
  if (word.affiliation.is_linked) state.position = start + word.affiliation.source;
}

NeuralJoint::LogProbabilities NeuralJoint::score(Span<Word> words, int start, State& state) const {
  LogProbabilities sum;
  for (const Word& word : words) {
    const int position = start + word.affiliation.source;
    sum.words += network_.word_score(state.history, row(position), word.id);
    if (word.affiliation.is_linked && state.position != kNowhere) {
      sum.jumps +=
          network_.jump_score(state.history, row(state.position), row(position), position - state.position);
    }
    advance(state, word, start);
  }
  return sum;
}

}  // namespace tartib::features::neural_joint
