#include "chart/labelling.hpp"

#include <unordered_map>

#include "ccg/unification.hpp"
#include "chart/labels.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

// Gives each failed parse a leaf for each word, and returns how many there were.
size_t supertag_failures(const DerivationBatch& batch, std::vector<Derivation>& derivations,
                         const Supertagger& supertagger) {
  std::vector<size_t> failures;
  Sentences sentences;
  for (size_t i = 0; i < derivations.size(); ++i) {
    if (!derivations[i].tokens().empty() || batch.sentences[i].empty()) continue;
    failures.push_back(i);
    sentences.emplace_back();
    for (const std::string_view word : batch.words(i)) sentences.back().push_back(restore(word));
  }
  const Sentences supertags = failures.empty() ? Sentences() : supertagger(sentences);
  for (size_t i = 0; i < failures.size(); ++i) {
    if (supertags.size() != sentences.size() || supertags[i].size() != sentences[i].size()) {
      throw input_error(batch.corpus_name, batch.entries[failures[i]].sentence + 1,
                        "the supertagger gave the wrong number of categories",
                        "it must give one for each word");
    }
    for (size_t word = 0; word < sentences[i].size(); ++word) {
      derivations[failures[i]].add_leaf(Category::parse(supertags[i][word]), sentences[i][word]);
    }
  }
  return failures.size();
}

}  // namespace

LabelledBatch label_batch(const DerivationBatch& batch, size_t max_length, const Supertagger& supertagger,
                          const FoldCase& fold_case) {
  LabelledBatch labelled;
  std::vector<Derivation> derivations;
  for (size_t i = 0; i < batch.entries.size(); ++i) {
    const size_t trees = derivations.emplace_back(batch.parse(i, fold_case)).roots().size();
    labelled.counts.spanning += trees == 1;
    labelled.counts.fragmented += trees > 1;
  }
  labelled.counts.failed = supertag_failures(batch, derivations, supertagger);

  std::unordered_map<Category, LabelId> ids;
  const auto id_of = [&](Category category) {
    if (!category) return kNoLabel;
    const auto [place, is_new] = ids.try_emplace(category, labelled.texts.size());
    // Moses gives the factor UNK to unknown words.
    if (is_new) labelled.texts.push_back(category.text() == "UNK" ? "(UNK)" : protect(category.text()));
    return place->second;
  };
  for (const Derivation& derivation : derivations) {
    const std::vector<Category> table = label_table(derivation, max_length);
    auto label = table.begin();
    for (const Category supertag : derivation.supertags()) {
      labelled.rows.push_back(id_of(plain(supertag)));
      for (size_t length = 1; length <= max_length; ++length) labelled.rows.push_back(id_of(*label++));
    }
  }
  return labelled;
}

}  // namespace tartib
