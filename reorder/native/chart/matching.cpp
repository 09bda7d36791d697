#include "chart/matching.hpp"

#include <algorithm>
#include <utility>

#include "text/words.hpp"

namespace tartib {
namespace {

constexpr uint64_t kBatchSize = 50000;  // words and sentences

}  // namespace

bool MatchedDerivations::next_batch(std::vector<AutoEntry>& batch) {
  batch.clear();
  for (uint64_t size = 0; size < kBatchSize && sentence_ < corpus_.size(); ++sentence_) {
    if (!look_ahead() && !batch.empty()) break;  // take() may throw
    batch.push_back(take());
    size += 1 + corpus_[sentence_].size();
  }
  for (; batch.empty() && look_ahead(); ahead_.reset()) {
    if (is_empty_auto(ahead_->text)) continue;
    throw input_error(reader_.name(), ahead_->line,
                      "a derivation for sentence " + std::to_string(ahead_->sentence + uncounted_ + 1) +
                          ", but " + corpus_.name() + " has " + std::to_string(corpus_.size()) + " lines",
                      "give the derivations of exactly that text");
  }
  return !batch.empty();
}

bool MatchedDerivations::look_ahead() {
  if (AutoEntry entry; !ahead_ && !ended_) {
    ended_ = !reader_.next(entry);
    if (!ended_) ahead_ = std::move(entry);
  }
  return ahead_.has_value();
}

AutoEntry MatchedDerivations::take() {
  const bool has_words = !corpus_[sentence_].empty();
  if (ahead_ && ahead_->sentence + uncounted_ == sentence_) {
    if (has_words || (uncounted_ == 0 && is_empty_auto(ahead_->text))) {
      longest_gap_ = std::max(longest_gap_, std::exchange(gap_, 0));
      AutoEntry entry = *std::exchange(ahead_, std::nullopt);
      entry.sentence = sentence_;
      return entry;
    }
    ++uncounted_;
  }
  gap_ += has_words;
  // IDs left out at the very end look just like a file cut short. Believe in no more than were seen before.
  if (!ahead_ && gap_ > longest_gap_) {
    throw input_error(reader_.name(), 0,
                      "ends with no derivation for line " + std::to_string(sentence_ + 1) + " of " +
                          corpus_.name() + ", which has " + std::to_string(corpus_.size()) + " lines",
                      "parse the whole text, or if the last parses failed, end the file with a line ID=" +
                          std::to_string(corpus_.size() - uncounted_));
  }
  return {sentence_, 0, {}};
}

Derivation MatchedDerivations::parse(const AutoEntry& entry) const {
  Derivation derivation = reader_.parse(entry);
  const std::vector<Derivation::Token>& leaves = derivation.tokens();
  const Span<WordId> words = corpus_[entry.sentence];
  const auto [leaf, word] = std::mismatch(
      leaves.begin(), leaves.end(), words.begin(), words.end(), [&](const auto& token, WordId id) {
        return same_word(token.word, corpus_.vocabulary()[id], fold_case_);
      });
  if (leaves.empty() || (leaf == leaves.end() && word == words.end())) return derivation;
  throw input_error(reader_.name(), entry.line,
                    "the derivation is out of step with line " + std::to_string(entry.sentence + 1) + " of " +
                        corpus_.name() + ": word " + std::to_string(leaf - leaves.begin() + 1) + " is " +
                        (leaf == leaves.end() ? "missing" : quoted(leaf->word)) + " here and " +
                        (word == words.end() ? "missing" : quoted(restore(corpus_.vocabulary()[*word]))) +
                        " there",
                    "give one derivation for each line, with the same tokenisation");
}

}  // namespace tartib
