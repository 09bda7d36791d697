#include "chart/matching.hpp"

#include <algorithm>
#include <utility>

#include "text/words.hpp"

namespace tartib {
namespace {

constexpr uint64_t kBatchSize = 10000;  // words and sentences

}  // namespace

std::optional<DerivationBatch> MatchedDerivations::next_batch() {
  DerivationBatch batch{corpus_.name(), reader_.name(), {}, {}};
  for (uint64_t size = 0; size < kBatchSize && sentence_ < corpus_.size(); ++sentence_) {
    if (!look_ahead() && !batch.entries.empty()) break;  // take() may throw
    batch.entries.push_back(take());
    std::string& words = batch.sentences.emplace_back();
    for (const WordId word : corpus_[sentence_]) words.append(corpus_.vocabulary()[word]) += ' ';
    size += 1 + corpus_[sentence_].size();
  }
  if (!batch.entries.empty()) return batch;
  for (; look_ahead(); ahead_.reset()) {
    if (is_empty_auto(ahead_->text)) continue;
    throw input_error(reader_.name(), ahead_->line,
                      "a derivation for sentence " + std::to_string(ahead_->sentence + uncounted_ + 1) +
                          ", but " + corpus_.name() + " has " + std::to_string(corpus_.size()) + " lines",
                      "give the derivations of exactly that text");
  }
  return std::nullopt;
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

std::vector<std::string_view> DerivationBatch::words(size_t index) const {
  std::vector<std::string_view> found;
  for_each_word(sentences[index], [&](std::string_view word) { found.push_back(word); });
  return found;
}

Derivation DerivationBatch::parse(size_t index, const FoldCase& fold_case) const {
  const AutoEntry& entry = entries[index];
  Derivation derivation = parse_auto_entry(entry, file_name);
  const std::vector<Derivation::Token>& leaves = derivation.tokens();
  const std::vector<std::string_view> words = this->words(index);
  const auto [leaf, word] = std::mismatch(
      leaves.begin(), leaves.end(), words.begin(), words.end(),
      [&](const auto& token, std::string_view text) { return same_word(token.word, text, fold_case); });
  if (leaves.empty() || (leaf == leaves.end() && word == words.end())) return derivation;
  throw input_error(file_name, entry.line,
                    "the derivation is out of step with line " + std::to_string(entry.sentence + 1) + " of " +
                        corpus_name + ": word " + std::to_string(leaf - leaves.begin() + 1) + " is " +
                        (leaf == leaves.end() ? "missing" : quoted(leaf->word)) + " here and " +
                        (word == words.end() ? "missing" : quoted(restore(*word))) + " there",
                    "give one derivation for each line, with the same tokenisation");
}

}  // namespace tartib
