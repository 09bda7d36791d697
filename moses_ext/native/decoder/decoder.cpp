#include "decoder/decoder.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/interrupt.hpp"
#include "decoder/search_graph.hpp"

namespace tartib::decoder {

Output Decoder::translate(const Sentence& sentence, const OutputOptions& wanted) {
  const bool alternatives =
      wanted.search_graph || std::any_of(wanted.lists.begin(), wanted.lists.end(),
                                         [](const ListOptions& list) { return list.size > 1; });
  std::unique_ptr<Search> search = searches_.borrow(model_, options_);
  const Span<const Hypothesis*> complete = search->run(sentence, alternatives);

  Output output;
  for (const ListOptions& list : wanted.lists) {
    std::vector<Translation>& found = output.lists.emplace_back();
    std::unordered_set<std::string> seen;
    Derivations derivations(complete);
    Derivation derivation;
    for (size_t tried = 0;
         found.size() < list.size && tried < list.derivations && derivations.next(derivation); ++tried) {
      check_interrupt(tried);
      if (list.distinct && !seen.insert(text_of(derivation, wanted.factors)).second) continue;
      found.push_back(make_translation(model_, search->language_models(), sentence, derivation,
                                       wanted.factors, wanted.detail));
    }
  }
  if (wanted.search_graph) output.search_graph = search_graph(complete, wanted.factors);
  searches_.give_back(std::move(search));
  return output;
}

std::vector<uint32_t> Decoder::entries_within_limit(size_t table, std::string_view source) {
  std::unique_ptr<Search> search = searches_.borrow(model_, options_);
  std::vector<uint32_t> entries =
      search->option_source().entries_within_limit(model_.tables.at(table), PhraseKey(source));
  searches_.give_back(std::move(search));
  return entries;
}

}  // namespace tartib::decoder
