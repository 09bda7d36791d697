#include "phrases/scoring.hpp"

#include <algorithm>
#include <cmath>

#include "phrases/pair_links.hpp"
#include "text/numbers.hpp"

namespace tartib {
namespace {

void append_words(std::string& text, Span<WordId> phrase, const Corpus& corpus) {
  for (const WordId word : phrase) text.append(corpus.vocabulary()[word]) += ' ';
  text.pop_back();
}

void append_numbers(std::string& text, std::initializer_list<float> numbers) {
  for (const float number : numbers) append_general(text += ' ', number);
}

}  // namespace

size_t GroupScorer::write(GroupReader& group, std::vector<std::string>& texts) {
  model_.source_code.decode(group.phrase(), source_);
  fields_.resize(group.tails().size());
  pairs_.clear();
  links_.clear();
  for (const auto& partner : group.partners()) add_pair(group, partner);
  model_.pruning.mark(pairs_, source_.size());
  const size_t kept = std::count_if(pairs_.begin(), pairs_.end(), [](auto& pair) { return pair.is_kept; });
  if (kept == 0) return 0;

  source_text_.clear();
  append_words(source_text_, source_, model_.corpus.source());
  extended_.clear();
  lines_.assign(pairs_.size(), {});
  for (size_t i = 0; i < pairs_.size(); ++i) {
    if (pairs_[i].is_kept) lines_[i] = write_line(group.partners()[i].code, pairs_[i], links_[i], texts[0]);
  }

  const std::string_view text = texts[0];
  for (size_t table = 0; table < model_.tables.size(); ++table) {
    entries_.clear();
    for (size_t i = 0; i < lines_.size(); ++i) {
      const auto [target, scores, end, extended, extended_end] = lines_[i];
      entries_.push_back({text.substr(target, scores - target),
                          model_.extended
                              ? std::string_view(extended_).substr(extended, extended_end - extended)
                              : text.substr(scores, end - scores),
                          take_fields(group, group.partners()[i]), pairs_[i].is_kept});
    }
    model_.tables[table]->write(source_text_, entries_, texts[1 + table], thread_);
  }
  return kept;
}

// Scores it, unless its counts show that it will be pruned.
void GroupScorer::add_pair(GroupReader& group, const GroupReader::Partner& partner) {
  const Marginal of_source = group.marginal();
  Marginal of_target;
  for (size_t i = partner.begin; i < partner.end; ++i) {
    std::string_view& tail = group.tails()[i].bytes;
    of_target = {take_varint(tail), take_varint(tail)};
  }
  const Span<CountedBytes> seen_links = take_fields(group, partner);
  ScoredPair& pair = pairs_.emplace_back(ScoredPair{{}, partner.count, of_source.count, of_target.count});
  links_.emplace_back();
  pair.is_kept = model_.pruning.may_keep(pair, source_.size());
  if (!pair.is_kept) return;

  model_.target_code.decode(partner.code, target_);
  const ChosenLinks links = choose_links(seen_links, source_.size());
  const auto direct = lexical_weights(model_.lexicon, source_, target_, links.direct);
  const auto inverse = links.inverse == links.direct
                           ? direct
                           : lexical_weights(model_.lexicon, source_, target_, links.inverse);
  pair.scores = {model_.probability(partner.count, of_source, of_target), float(inverse.source_given_target),
                 model_.probability(partner.count, of_target, of_source), float(direct.target_given_source)};
  links_.back() = links.direct;
}

// f ||| e ||| p(f|e) lex(f|e) p(e|f) lex(e|f) ||| links ||| c(e) c(f) c(f,e) ||| |||
GroupScorer::Line GroupScorer::write_line(std::string_view target_code, const ScoredPair& pair,
                                          std::string_view links, std::string& text) {
  model_.target_code.decode(target_code, target_);
  const std::array<float, 4>& scores = pair.scores;
  Line line;
  line.target = text.append(source_text_).append(" ||| ").size();
  append_words(text, target_, model_.corpus.target());
  line.scores = text.size();
  append_numbers(text += " |||", {scores[0], scores[1], scores[2], scores[3]});
  const size_t after_scores = text.size();
  append_links(text += " |||", links);
  append_numbers(text += " |||", {float(pair.target_count), float(pair.source_count), float(pair.count)});
  line.end = text.append(" ||| |||\n").size();

  line.extended = extended_.size();
  if (model_.extended) {
    // A decoder takes logarithms, so these are -1/count and minus the number of words with no link.
    const auto [bare_source, bare_target] = count_unlinked(links, source_.size());
    extended_.append(text, line.scores, after_scores - line.scores);
    append_numbers(extended_, {std::exp(-1.f / pair.count), std::exp(-1.f / pair.target_count),
                               std::exp(-1.f / pair.source_count), std::exp(-1.f * bare_source),
                               std::exp(-1.f * bare_target)});
    extended_.append(text, after_scores);
  }
  line.extended_end = extended_.size();
  return line;
}

// Takes the next field off each of a pair's records, and returns the distinct ones with their counts.
Span<CountedBytes> GroupScorer::take_fields(GroupReader& group, const GroupReader::Partner& partner) {
  for (size_t i = partner.begin; i < partner.end; ++i) {
    fields_[i] = {take_field(group.tails()[i].bytes), group.tails()[i].count};
  }
  CountedBytes *const first = fields_.data() + partner.begin, *const end = fields_.data() + partner.end;
  if (end - first == 1) return {first, 1};
  std::sort(first, end, [](const CountedBytes& a, const CountedBytes& b) { return a.bytes < b.bytes; });
  CountedBytes* last = first;
  for (const CountedBytes* field = first + 1; field != end; ++field) {
    if (field->bytes == last->bytes) {
      last->count += field->count;
    } else {
      *++last = *field;
    }
  }
  return {first, static_cast<size_t>(last - first + 1)};
}

}  // namespace tartib
