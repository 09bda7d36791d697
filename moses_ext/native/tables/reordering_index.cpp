// Most lines come from one or two counts and so share their numbers, which are stored once.
#include "tables/reordering_index.hpp"

#include "text/vocabulary.hpp"

namespace tartib::tables {
namespace {

uint64_t pair_hash(const PhraseKey& source, const PhraseKey& target) {
  return hash_combine(source.hash(), target.hash());
}

}  // namespace

void compile_reordering_table(LineReader lines, uint32_t columns, bool has_target, const std::string& scratch,
                              const Sink& sink) {
  HashIndexWriter index(scratch);
  Vocabulary distinct;
  std::vector<float> rows;
  std::vector<std::string_view> fields;
  for (std::string_view line; lines.next(line);) {
    if (trimmed(line).empty()) continue;
    split_fields(line, fields);
    if (fields.size() != (has_target ? 3 : 2)) {
      throw lines.error(
          has_target ? "expected 'source ||| target ||| scores'" : "expected 'source ||| scores'",
          "check that the table is whole, and that only an fe table has an output-factor");
    }
    const uint64_t row = uint64_t{distinct.add(fields.back())} * columns;
    if (row == rows.size()) read_scores(lines, fields.back(), columns, rows);
    index.add(pair_hash(PhraseKey(fields[0]), PhraseKey(has_target ? fields[1] : "")), row);
  }
  if (rows.empty()) throw input_error(lines.name(), 0, "has no entries", "train it again");

  BinaryWriter writer(kReorderingTableFormat, sink);
  writer.write_section<float>(rows);
  index.write(writer);
  writer.finish();
}

ReorderingIndex::ReorderingIndex(const std::string& path, uint32_t columns, bool trusted)
    : ReorderingTable(false, columns),
      file_(kReorderingTableFormat, path, trusted),
      rows_(file_.map_section<float>()),
      index_(file_) {
  file_.require([this] { return std::all_of(rows_.begin(), rows_.end(), is_floored_log); });
}

const float* ReorderingIndex::find(const PhraseKey& source, const PhraseKey& target, Arena&) const {
  const float* scores = nullptr;
  index_.for_each(pair_hash(source, target), [&](uint64_t row) {
    if (row >= rows_.size() || rows_.size() - row < columns()) throw file_.damaged();
    scores = &rows_[row];
  });
  return scores;
}

}  // namespace tartib::tables
