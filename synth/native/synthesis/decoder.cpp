#include "synthesis/decoder.hpp"

#include <numeric>

#include "synthesis/agenda_search.hpp"
#include "synthesis/cube_search.hpp"

namespace tartib::synthesis {
namespace {

using decoder::TranslatedPhrase;
using dependency::kRoot;

// The translation of a piece, which owns its text.
struct Piece {
  struct Word {
    std::string text, tag, label;
    int head;
  };
  std::vector<Word> words;
  std::vector<TranslatedPhrase> phrases;  // with no text yet
  std::vector<int> lengths;               // of the phrases
  std::vector<float> values;
  float rank;
};

Piece make_piece(Synthesizer& synthesizer, const Goal& goal, float rank, int source_offset) {
  const Derivation derivation(*goal.hypothesis);
  Piece piece{{}, {}, {}, synthesizer.dense_values(*goal.hypothesis), rank};
  std::vector<int> head_words;
  for (const Option* leaf : derivation.leaves) {
    const int first = piece.words.size();
    for (const TargetWord& word : leaf->words) {
      if (word.head == kRoot) head_words.push_back(piece.words.size());
      piece.words.push_back(
          {std::string(word.text), std::string(word.tag), std::string(word.label), first + word.head});
    }
    piece.phrases.push_back({source_offset + leaf->start,
                             source_offset + leaf->end,
                             {},
                             "",
                             {0, 1, 2, 3},
                             std::string(leaf->links),
                             leaf->unknown(),
                             {}});
    piece.lengths.push_back(leaf->words.size());
  }
  for (size_t leaf = 0; leaf < head_words.size(); ++leaf) {
    const int head = derivation.heads[leaf];
    piece.words[head_words[leaf]].head = head == kRoot ? kRoot : head_words[head];
  }
  return piece;
}

// A choice of translation for each piece so far.
struct Choice {
  std::shared_ptr<const Choice> previous;
  std::shared_ptr<const Piece> piece;
  float rank;
};
using Choices = std::vector<std::shared_ptr<const Choice>>;

// The best `size` ways to go on. Both lists are best first, so the pair (i, j) has (i+1)(j+1) - 1 before it.
Choices extend(const Choices& choices, const std::vector<std::shared_ptr<const Piece>>& pieces, size_t size) {
  Choices longer;
  for (size_t i = 0; i < choices.size(); ++i) {
    for (size_t j = 0; j < pieces.size() && (i + 1) * (j + 1) <= size; ++j) {
      const float rank = (choices[i] ? choices[i]->rank : 0) + pieces[j]->rank;
      longer.push_back(std::make_shared<Choice>(Choice{choices[i], pieces[j], rank}));
    }
  }
  std::stable_sort(longer.begin(), longer.end(),
                   [](const auto& a, const auto& b) { return a->rank > b->rank; });
  longer.resize(std::min(longer.size(), size));
  return longer;
}

decoder::Translation make_translation(const Model& model, const Choice* last, Span<int> printed_factors) {
  std::vector<const Piece*> pieces;
  for (; last; last = last->previous.get()) pieces.push_back(last->piece.get());
  std::reverse(pieces.begin(), pieces.end());

  decoder::Translation translation;
  std::vector<float>& values = translation.values.dense;
  values.resize(model.weights.size());
  features::Range before{0, 0};
  int offset = 0, root = 0;  // counted from 1
  for (const Piece* piece : pieces) {
    std::transform(values.begin(), values.end(), piece->values.begin(), values.begin(), std::plus());
    for (size_t index = 0, position = 0; index < piece->phrases.size(); ++index) {
      TranslatedPhrase& phrase = translation.phrases.emplace_back(piece->phrases[index]);
      phrase.orientation = features::orientation(before, {phrase.start, phrase.end});
      before = {phrase.start, phrase.end};
      for (const size_t end = position + piece->lengths[index]; position < end; ++position) {
        const Piece::Word& word = piece->words[position];
        const int head = word.head == kRoot ? root : offset + word.head + 1;
        if (head == 0) root = position + 1;
        const std::string factors[] = {word.text, word.tag, std::to_string(head),
                                       head == 0              ? "root"
                                       : word.label == "root" ? "dep"
                                                              : word.label};
        const auto append = [&](std::string& text, Span<int> which) {
          const char* separator = text.empty() ? "" : " ";
          for (const int factor : which) text.append(std::exchange(separator, "|")).append(factors[factor]);
        };
        append(phrase.text, phrase.factors);
        append(translation.text, printed_factors);
      }
    }
    offset += piece->words.size();
  }
  translation.values.score = std::inner_product(values.begin(), values.end(), model.weights.begin(), 0.0);
  return translation;
}

}  // namespace

std::vector<Goal> Decoder::search(Synthesizer& synthesizer, size_t count) {
  if (!options_.best_first) return cube_search(synthesizer, options_, count);
  AgendaResult found = agenda_search(synthesizer, options_);
  pieces_without_goal_ += found.is_joined_greedily;
  return std::move(found.goals);
}

decoder::Output Decoder::translate(const std::vector<dependency::Tree>& pieces,
                                   const std::vector<std::vector<decoder::MarkedTranslation>>& terms,
                                   const decoder::OutputOptions& wanted) {
  size_t most = 0;
  for (const auto& list : wanted.lists) most = std::max(most, list.size);
  const auto rank = [&](const Goal& goal) { return options_.best_first ? scaled(goal) : goal.score; };

  std::unique_ptr<Synthesizer> synthesizer = synthesizers_.borrow(model_);
  std::vector<Choices> choices(wanted.lists.size(), {nullptr});
  int source_offset = 0;
  for (size_t number = 0; number < pieces.size(); ++number) {
    const dependency::Tree& source = pieces[number];
    synthesizer->start(source, nullptr, terms.at(number));
    std::vector<Goal> goals = search(*synthesizer, most);
    std::stable_sort(goals.begin(), goals.end(),
                     [&](const Goal& a, const Goal& b) { return rank(a) > rank(b); });
    for (size_t index = 0; index < choices.size(); ++index) {
      const decoder::ListOptions& list = wanted.lists[index];
      std::vector<std::shared_ptr<const Piece>> best;
      std::unordered_set<std::string> seen;
      for (auto goal = goals.begin(); goal != goals.end() && best.size() < list.size; ++goal) {
        if (list.distinct && !seen.insert(Derivation(*goal->hypothesis).text()).second) continue;
        best.push_back(std::make_shared<Piece>(make_piece(*synthesizer, *goal, rank(*goal), source_offset)));
      }
      choices[index] = extend(choices[index], best, list.size);
    }
    source_offset += source.size();
  }
  synthesizers_.give_back(std::move(synthesizer));

  decoder::Output output;
  for (size_t index = 0; index < choices.size(); ++index) {
    std::vector<decoder::Translation>& found = output.lists.emplace_back();
    std::unordered_set<std::string> seen;
    for (const auto& choice : choices[index]) {
      decoder::Translation translation = make_translation(model_, choice.get(), wanted.factors);
      if (!wanted.lists[index].distinct || seen.insert(translation.text).second)
        found.push_back(std::move(translation));
    }
  }
  return output;
}

}  // namespace tartib::synthesis
