#include "binarized/phrase_table.hpp"

#include "binarized/latin1.hpp"
#include "tables/entry_text.hpp"
#include "text/utf8.hpp"

namespace tartib::binarized {

using namespace tables;

void check_score_count(const std::string& file, uint64_t found, uint32_t expected) {
  if (found == expected) return;
  throw input_error(
      file, 0, std::to_string(found) + " scores, but the configuration expects " + std::to_string(expected),
      "check its num-features and type, and that the table is whole");
}

void add_link(std::string& links, uint64_t source, uint64_t target) {
  links.append(links.empty() ? "" : " ")
      .append(std::to_string(source))
      .append("-")
      .append(std::to_string(target));
}

void BinarizedPhraseTable::add(Draft& draft, const PhraseKey& source, Bytes origin, Entries& found) const {
  auto& [scores, tokens, links, sparse_scores] = draft;
  check_score_count(origin.name(), scores.size(), shape_.scores);
  const std::optional<Reach> reach = reach_of(links);
  origin.require(reach && reach->fits(source.length(), tokens.size()) && tokens.size() <= kLongestTarget);
  origin.require(std::all_of(scores.begin(), scores.end(), is_floored_log));
  origin.require(key_without_value(sparse_scores).empty() && is_utf8(sparse_scores));
  for (std::string_view& token : tokens) {
    if (shape_.is_latin1) token = kept(latin1_to_utf8(token));
    if (!is_utf8(token)) {
      throw input_error(origin.name(), 0, "a translation of " + quoted(source.text()) + " is not UTF-8",
                        "give -model-encoding latin-1, or convert the text table and binarise it again");
    }
    origin.require(std::none_of(token.begin(), token.end(), [](char c) { return is_space(c) || c == '\n'; }));
    for (uint32_t position = 0; position < shape_.target_factors; ++position) {
      if (!factor_at(token, position).empty()) continue;
      throw input_error(
          origin.name(), 0,
          quoted(token) + " has fewer than " + std::to_string(shape_.target_factors) + " factors",
          "check the table's output-factor in the configuration");
    }
  }
  found.entries.push_back({found.arena.copy<float>(scores), found.arena.copy<std::string_view>(tokens),
                           kept(links), kept(sparse_scores)});
  scores.clear();
  tokens.clear();
  links.clear();
  sparse_scores.clear();
}

std::string_view BinarizedPhraseTable::kept(const std::string& text) const {
  if (text.empty()) return "";
  const std::lock_guard lock(mutex_);
  return *kept_.insert(text).first;
}

}  // namespace tartib::binarized
