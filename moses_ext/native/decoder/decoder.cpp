#include "decoder/decoder.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/interrupt.hpp"
#include "decoder/search_graph.hpp"

namespace tartib::decoder {

void Output::keep(const std::vector<size_t>& places) {
  std::vector<Translation> kept;
  for (size_t place : places) kept.push_back(lists.at(0).at(place));
  lists[0] = std::move(kept);
}

void Output::cut(const std::vector<size_t>& sizes) {
  const std::vector<Translation> all = std::move(lists.at(0));
  lists.clear();
  for (size_t size : sizes) lists.emplace_back(all.begin(), all.begin() + std::min(size, all.size()));
}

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
    Derivations derivations(complete, list.derivations);
    Derivation derivation;
    for (size_t tried = 0;
         found.size() < list.size && tried < list.derivations && derivations.next(derivation); ++tried) {
      check_interrupt();
      if (list.distinct && !seen.insert(text_of(derivation, wanted.factors)).second) continue;
      found.push_back(
          make_translation(search->features(), derivation, wanted.factors, wanted.detail, search->scratch()));
    }
  }
  if (wanted.search_graph) output.search_graph = search_graph(complete, wanted.factors);
  searches_.give_back(std::move(search));
  return output;
}

std::vector<TranslatedPhrase> Decoder::phrase_pairs(const Sentence& sentence) {
  std::unique_ptr<Search> search = searches_.borrow(model_, options_);
  std::vector<TranslatedPhrase> pairs;
  search->collect(sentence).for_each([&](Range range, const Option& option) {
    pairs.push_back(make_phrase(*option.target, range, {0, 0}));
  });
  searches_.give_back(std::move(search));
  return pairs;
}

std::vector<uint32_t> Decoder::entries_within_limit(size_t path, const std::vector<SourceWord>& source) {
  std::unique_ptr<Search> search = searches_.borrow(model_, options_);
  std::vector<uint32_t> entries =
      search->option_source().entries_within_limit(model_.paths.at(path).first_table(), source);
  searches_.give_back(std::move(search));
  return entries;
}

}  // namespace tartib::decoder
