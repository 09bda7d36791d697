// Most lines come from one or two counts and so share their numbers, which are stored once.
#include "tables/reordering_index.hpp"

#include "text/vocabulary.hpp"

namespace tartib::tables {
namespace {

constexpr size_t kRememberedTexts = 1 << 15;

uint64_t pair_hash(const PhraseKey& source, const PhraseKey& target) {
  return hash_combine(source.hash(), target.hash());
}

}  // namespace

void compile_reordering_table(LineReader lines, ReorderingShape shape, bool quantize,
                              const std::string& scratch, const Sink& sink) {
  const bool has_target = shape.has_target;
  HashIndexWriter index(scratch);
  Vocabulary rows;  // as the bytes of their floats
  std::vector<float> scores;
  const auto parse_row = [&](std::string_view text) {
    scores.clear();
    read_scores(lines, text, shape.columns, scores);
    if (quantize) std::transform(scores.begin(), scores.end(), scores.begin(), quantized);
    return rows.add({reinterpret_cast<const char*>(scores.data()), scores.size() * sizeof(float)});
  };
  Vocabulary texts;  // the first few distinct ones, which are then not parsed again
  std::vector<WordId> row_of_text;
  const auto row_of = [&](std::string_view text) {
    const WordId id = texts.size() < kRememberedTexts ? texts.add(text) : texts.find(text);
    if (id == row_of_text.size()) row_of_text.push_back(parse_row(text));
    return id == kNoWord ? parse_row(text) : row_of_text[id];
  };

  std::vector<std::string_view> fields;
  for (std::string_view line; lines.next(line);) {
    if (trimmed(line).empty()) continue;
    split_fields(line, fields);
    if (fields.size() != (has_target ? 3 : 2)) {
      throw lines.error(
          has_target ? "expected 'source ||| target ||| scores'" : "expected 'source ||| scores'",
          "check that the table is whole, and that only an fe table has an output-factor");
    }
    index.add(pair_hash(PhraseKey(fields[0]), PhraseKey(has_target ? fields[1] : "")), row_of(fields.back()));
  }
  if (rows.size() == 0) throw input_error(lines.name(), 0, "has no entries", "train it again");

  BinaryWriter writer(kReorderingTableFormat, sink);
  writer.write_section(rows.view().characters);
  index.write(writer);
  writer.write_section<ReorderingShape>({&shape, 1});
  writer.finish();
}

ReorderingIndex::ReorderingIndex(const std::string& path, ReorderingShape shape, bool trusted)
    : ReorderingTable(false, shape.columns),
      file_(kReorderingTableFormat, path, trusted),
      rows_(file_.map_section<float>()),
      index_(file_) {
  const auto [columns, has_target] = file_.value_section<ReorderingShape>();
  if (columns != shape.columns || has_target != shape.has_target) throw index_mismatch(path);
  file_.require([this] { return std::all_of(rows_.begin(), rows_.end(), is_floored_log); });
}

const float* ReorderingIndex::find(const PhraseKey& source, const PhraseKey& target, Arena&) const {
  const float* scores = nullptr;
  index_.for_each(pair_hash(source, target), [&](uint64_t row) {
    if (row >= rows_.size() / columns()) throw file_.damaged();
    scores = &rows_[row * columns()];
  });
  return scores;
}

}  // namespace tartib::tables
