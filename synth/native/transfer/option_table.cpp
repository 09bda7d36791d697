#include "transfer/option_table.hpp"

#include <cmath>

#include "tables/table_text.hpp"
#include "text/numbers.hpp"

namespace tartib::transfer {
namespace {

using dependency::kRoot;
using dependency::Tree;

int depth_of(const Tree& tree, int word) {
  int depth = 0;
  while ((word = tree.heads[word]) != kRoot) ++depth;
  return depth;
}

// The instances of a pair that agree on the position and the tag of the head.
struct Variant {
  const TableEntry* entry;
  std::string_view key, factors;
  uint64_t count, factors_count;
  double share;  // of the pair's instances
  double probability;
};

void add_variants(const TableEntry& entry, std::vector<Variant>& variants) {
  const size_t first = variants.size();
  uint64_t instances = 0;
  for (auto [note, count] : entry.notes) {  // they are sorted, so those with one key are adjacent
    instances += count;
    if (note.empty()) continue;
    const std::string_view key = take_word(note);
    if (variants.size() == first || variants.back().key != key)
      variants.push_back({&entry, key, {}, 0, 0, 0, 0});
    Variant& variant = variants.back();
    variant.count += count;
    if (count > variant.factors_count) variant.factors = note, variant.factors_count = count;
  }
  for (size_t i = first; i < variants.size(); ++i) variants[i].share = 1.0 * variants[i].count / instances;
}

// The fields of the plain table's line that follow the target.
struct PlainFields {
  explicit PlainFields(const TableEntry& entry) {
    std::vector<std::string_view> fields;
    tables::split_fields(entry.scores, fields);
    for (double& score : scores) parse_number(take_word(fields[1]), score);
    links = fields[2];
    for (double& count : counts) parse_number(take_word(fields[3]), count);
  }

  double scores[4] = {}, counts[3] = {};
  std::string_view links;
};

}  // namespace

Analysis analyse(const Tree& tree, Interval span) {
  const auto inside = [&](int word) { return span.first <= word && word <= span.last; };
  // Among siblings, the one nearest to their own head.
  const auto rank = [&](int word) {
    return std::pair(depth_of(tree, word), std::abs(word - tree.heads[word]));
  };
  int head = kRoot, roots = 0;
  for (int word = span.first; word <= span.last; ++word) {
    if (!inside(tree.heads[word]) && (++roots == 1 || rank(word) < rank(head))) head = word;
  }
  Analysis analysis{"", head - span.first, roots == 1};
  for (int word = 0; word < tree.size(); ++word) {
    const int its_head = tree.heads[word];
    if (!inside(word)) {
      if (inside(its_head) && its_head != head) analysis.cohesive = false;
      continue;
    }
    const bool is_moved = word != head && !inside(its_head);
    const int position = word == head ? 0 : (is_moved ? head : its_head) - span.first + 1;
    analysis.factors += (word == span.first ? "|" : " |") + protect(tree.tags[word]) + "|" +
                        std::to_string(position) + "|" + (is_moved ? "dep" : protect(tree.labels[word]));
  }
  return analysis;
}

void OptionTable::take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note, unsigned) {
  const Tree& tree = *trees_[grid.sentence()];
  const Analysis analysis = analyse(tree, pair.target);
  if (options_.cohesive && !analysis.cohesive) return;
  note.append(std::to_string(analysis.head)).append("|").append(tree.tags[pair.target.first + analysis.head]);
  note.append(" ").append(analysis.factors);
}

void OptionTable::write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned) {
  std::vector<Variant> variants;
  for (const TableEntry& entry : entries) add_variants(entry, variants);
  uint64_t kept = 0;
  for (const Variant& variant : variants) kept += variant.count;
  double best = 0;
  for (Variant& variant : variants) {
    // Without smoothing, this is the variant's count over that of all that are kept.
    const PlainFields plain(*variant.entry);
    variant.probability = plain.scores[2] * variant.share * plain.counts[1] / kept;
    best = std::max(best, variant.probability);
  }
  for (Variant& variant : variants) {
    if (variant.probability < options_.filter * best * (1 - 1e-5)) continue;  // the plain scores are rounded
    const PlainFields plain(*variant.entry);
    text.append(source).append(" |||");
    for_each_word(variant.entry->target, [&](std::string_view word) {
      (text += ' ').append(word).append(take_word(variant.factors));
    });
    const auto append = [&](std::initializer_list<double> numbers) {
      text += " |||";
      for (const double number : numbers) append_general(text += ' ', number);
    };
    if (options_.all_scores) {
      append({plain.scores[0], plain.scores[1], variant.probability, plain.scores[3],
              std::exp(-1 / plain.counts[2])});
    } else {
      append({variant.probability});
    }
    text.append(" ||| ").append(plain.links);
    append({plain.counts[0], 1.0 * kept, 1.0 * variant.count});
    text += " ||| |||\n";
  }
}

}  // namespace tartib::transfer
