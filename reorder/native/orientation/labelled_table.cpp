#include "orientation/labelled_table.hpp"

#include <algorithm>
#include <tuple>

#include "text/words.hpp"

namespace tartib {

void LabelledTable::take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note,
                              unsigned thread) {
  for (LabelModel* model : models_) model->observe(grid, pair, note, thread);
}

void LabelledTable::write(std::string_view source, Span<TableEntry> entries, std::string& text,
                          unsigned thread) {
  std::vector<Variant>& variants = workspaces_[thread].variants;
  for (const TableEntry& entry : entries) {
    if (!entry.is_kept) continue;
    uint64_t commonest = 0;
    for (const CountedBytes& note : entry.notes) commonest = std::max(commonest, note.count);
    variants.resize(std::max(variants.size(), entry.notes.size()));  // never smaller, to reuse the strings
    auto end = variants.begin();
    for (const auto& [note, count] : entry.notes) {
      if (static_cast<double>(count) / commonest < beta_) continue;
      end->count = count;
      end->target.clear();
      append_variant(end++->target, entry.target, note, thread);
    }
    std::sort(variants.begin(), end, [](const Variant& a, const Variant& b) {
      return std::tie(b.count, a.target) < std::tie(a.count, b.target);
    });
    for (auto variant = variants.begin(); variant != end; ++variant) {
      text.append(source).append(" |||").append(variant->target).append(entry.scores);
    }
  }
}

// Appends each word with a space before it and its factors after it, and has the models cover those factors.
void LabelledTable::append_variant(std::string& text, std::string_view target, std::string_view note,
                                   unsigned thread) {
  std::vector<Microtag>& microtags = workspaces_[thread].microtags;
  microtags.clear();
  for (LabelModel* model : models_) {
    const std::string_view code = model->code().front(note);
    note.remove_prefix(code.size());
    model->request(code, thread);
    model->code().for_each_microtag(
        code, [&](std::string_view label, std::string_view mark) { microtags.push_back({label, mark}); });
  }
  const size_t length = microtags.size() / models_.size();
  for (size_t word = 0; word < length; ++word) {
    (text += ' ') += take_word(target);
    for (size_t i = word; i < microtags.size(); i += length) {
      (text += '|').append(microtags[i].label).append(microtags[i].mark);
    }
  }
}

std::vector<SortedRecords> LabelledTable::finish() {
  std::vector<SortedRecords> events;
  for (LabelModel* model : models_) events.push_back(model->finish());
  return events;
}

}  // namespace tartib
