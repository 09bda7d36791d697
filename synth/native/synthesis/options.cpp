#include "synthesis/options.hpp"

#include <numeric>

#include "text/numbers.hpp"

namespace tartib::synthesis {
namespace {

using dependency::kRoot;
using tables::factor_at;
using tables::PhraseTable;

// Whether the heads are in range, there is one root, and the words between the ends of each arc all descend
// from its head.
bool is_projective_tree(Span<TargetWord> words) {
  const int size = words.size();
  int roots = 0;
  for (const TargetWord& word : words) {
    if (word.head < kRoot || word.head >= size) return false;
    roots += word.head == kRoot;
  }
  const auto descends = [&](int word, int from) {
    for (int steps = 0; steps < size && word != from && word != kRoot; ++steps) word = words[word].head;
    return word == from;
  };
  for (int word = 0; word < size; ++word) {
    const int head = words[word].head;
    if (!descends(word, kRoot)) return false;
    for (int between = std::min(word, head) + 1; head != kRoot && between < std::max(word, head); ++between) {
      if (!descends(between, head)) return false;
    }
  }
  return roots == 1;
}

class OptionMaker {
 public:
  OptionMaker(const Model& model, const Source& source, Arena& arena)
      : model_(model), source_(source), arena_(arena) {}

  const Option* from_entry(int start, int end, Symbol phrase, const PhraseTable::Entry& entry) {
    const size_t length = entry.tokens.size();
    TargetWord* words = arena_.allocate<TargetWord>(length);
    for (size_t i = 0; i < length; ++i) {
      const std::string_view token = entry.tokens[i];
      const std::string_view text = factor_at(token, 0), tag = factor_at(token, 1);
      int head;
      if (!parse_number(factor_at(token, 2), head) || head < 0) head = length + 1;
      words[i] = {text, tag, factor_at(token, 3), {symbol(text), symbol(tag)}, head - 1, kUnlinked};
    }
    if (!is_projective_tree({words, length})) {
      throw Error(model_.table.name + ": the heads in a translation of " +
                  quoted(source_.tree().words[start]) +
                  " are not a projective tree; give a plain table to tartib synth train --phrase-table");
    }
    return finish({start, end, {words, length}, 0, phrase, 0, {}, arena_.copy(entry.scores), entry.links},
                  words);
  }

  const Option* unknown(int position) {
    const std::string_view text = source_.tree().words[position], tag = "X";
    // To the target templates, all unknown words are one.
    TargetWord* word =
        arena_.make(TargetWord{text, tag, "dep", {symbol("<unk>"), symbol(tag)}, kRoot, kUnlinked});
    return finish({position, position + 1, {word, 1}, 0, symbol("<unk>"), 0, {}, {}, "0-0"}, word);
  }

  // Its last word is its head, as in most English terms, and its words are linked in order.
  const Option* from_term(const decoder::MarkedTranslation& term) {
    const decoder::Words texts = decoder::words_of(term);
    const int length = texts.size();
    TargetWord* words = arena_.allocate<TargetWord>(length);
    std::string links;
    for (int i = 0; i < length; ++i) {
      const std::string_view tag = "X";
      words[i] = {texts[i], tag, "dep", {symbol(texts[i]), symbol(tag)}, i + 1 < length ? length - 1 : kRoot,
                  kUnlinked};
      links += (i ? " " : "") + std::to_string(i * term.range.size() / length) + "-" + std::to_string(i);
    }
    const Span<char> kept = arena_.copy<char>({links.data(), links.size()});
    const size_t count = model_.table.score_count;
    const std::vector<float> scores(count, tables::floored_log(term.probability) / count);
    return finish({term.range.start,
                   term.range.end,
                   {words, texts.size()},
                   0,
                   symbol("<unk>"),
                   0,
                   {},
                   arena_.copy<float>(scores),
                   {kept.data(), kept.size()}},
                  words);
  }

 private:
  // Works out what follows from the links and the words.
  const Option* finish(Option option, TargetWord* words) {
    dropped_.resize(option.end - option.start);
    std::iota(dropped_.begin(), dropped_.end(), option.start);
    const auto higher = [&](int a, int b) { return source_.depth(a) < source_.depth(b); };
    option.source_head = *std::min_element(dropped_.begin(), dropped_.end(), higher);
    for_each_word(option.links, [&](std::string_view link) {
      int from = 0, to = 0;
      parse_link(link, from, to);
      from += option.start;
      if (words[to].link == kUnlinked || higher(from, words[to].link)) words[to].link = from;
      dropped_.erase(std::remove(dropped_.begin(), dropped_.end(), from), dropped_.end());
    });
    option.dropped = arena_.copy<int>(dropped_);
    for (const TargetWord& word : option.words) {
      if (word.head == kRoot && word.link != kUnlinked) option.source_head = word.link;
      option.target_phrase = hash_combine(option.target_phrase, word.token.word);
    }
    return arena_.make(option);
  }

  const Model& model_;
  const Source& source_;
  Arena& arena_;
  std::vector<int> dropped_;
};

void keep_best(const Model& model, std::vector<PhraseTable::Entry>& entries) {
  const auto is_empty = [](const PhraseTable::Entry& entry) { return entry.tokens.empty(); };
  entries.erase(std::remove_if(entries.begin(), entries.end(), is_empty),
                entries.end());  // a leaf needs a head
  const size_t limit = model.table.limit;
  if (limit == 0 || entries.size() <= limit) return;
  const auto score = [&](const PhraseTable::Entry& entry) {
    return std::inner_product(entry.scores.begin(), entry.scores.end(), &model.weights[model.table.first],
                              0.0f);
  };
  std::stable_sort(entries.begin(), entries.end(), [&](auto& a, auto& b) { return score(a) > score(b); });
  entries.resize(limit);
}

decoder::Words words_of(const Option& option) {
  decoder::Words words;
  for (const TargetWord& word : option.words) words.push_back(word.text);
  return words;
}

void obey_terms(Terms terms, OptionMaker& maker, std::vector<const Option*>& options) {
  const auto is_barred = [&](const Option* option) {
    return !decoder::keeps_terms(terms, {option->start, option->end}, words_of(*option));
  };
  options.erase(std::remove_if(options.begin(), options.end(), is_barred), options.end());
  for (const decoder::MarkedTranslation& term : terms) {
    const auto is_same = [&](const Option* option) {
      return option->start == term.range.start && option->end == term.range.end &&
             words_of(*option) == decoder::words_of(term);
    };
    if (std::none_of(options.begin(), options.end(), is_same)) options.push_back(maker.from_term(term));
  }
}

}  // namespace

std::vector<const Option*> look_up_options(const Model& model, const Source& source, Arena& arena) {
  const PhraseTable& table = *model.table.entries;
  OptionMaker maker(model, source, arena);
  PhraseTable::Entries found;
  std::vector<const Option*> options;
  for (int start = 0; start < source.size(); ++start) {
    tables::PhraseKey key = table.key();
    for (int end = start + 1; end <= source.size() && key.length() < table.longest_source(); ++end) {
      key.add(source.tree().words[end - 1]);
      table.find(key, found);
      keep_best(model, found.entries);
      for (const auto& entry : found.entries)
        options.push_back(maker.from_entry(start, end, key.hash(), entry));
      if (found.entries.empty() && end == start + 1) options.push_back(maker.unknown(start));
    }
  }
  if (!source.terms().empty()) obey_terms(source.terms(), maker, options);
  return options;
}

}  // namespace tartib::synthesis
