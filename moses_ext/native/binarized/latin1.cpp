#include "binarized/latin1.hpp"

#include <optional>

namespace tartib::binarized {
namespace {

// Nothing if Latin-1 lacks one of its characters.
std::optional<PhraseKey> in_latin1(const PhraseKey& phrase, const tables::Table& table) {
  const std::string_view text = phrase.text();
  std::string bytes;
  for (size_t i = 0; i < text.size(); ++i) {
    const unsigned char first = text[i];
    if (first > 0xC3 || (first >= 0x80 && i + 1 == text.size())) return std::nullopt;
    bytes += static_cast<char>(first < 0x80 ? first : first << 6 | (text[++i] & 0x3F));
  }
  return table.key(protect(bytes));
}

class Latin1PhraseTable final : public PhraseTable {
 public:
  explicit Latin1PhraseTable(std::shared_ptr<PhraseTable> table)
      : PhraseTable(true), table_(std::move(table)) {}

  uint32_t longest_source() const override { return table_->longest_source(); }
  void find(const PhraseKey& source, Entries& found) const override {
    const std::optional<PhraseKey> key = in_latin1(source, *table_);
    key ? table_->find(*key, found) : found.clear();
  }

 private:
  std::shared_ptr<PhraseTable> table_;
};

class Latin1ReorderingTable final : public ReorderingTable {
 public:
  explicit Latin1ReorderingTable(std::shared_ptr<ReorderingTable> table)
      : ReorderingTable(true, table->columns()), table_(std::move(table)) {}

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena& arena) const override {
    const std::optional<PhraseKey> from = in_latin1(source, *table_), to = in_latin1(target, *table_);
    return from && to ? table_->find(*from, *to, arena) : nullptr;
  }

 private:
  std::shared_ptr<ReorderingTable> table_;
};

}  // namespace

std::string latin1_to_utf8(std::string_view text) {
  std::string converted;
  for (const unsigned char byte : text) {
    if (byte >= 0x80) converted += static_cast<char>(0xC0 | byte >> 6);
    converted += static_cast<char>(byte < 0x80 ? byte : 0x80 | (byte & 0x3F));
  }
  return converted;
}

std::shared_ptr<PhraseTable> with_latin1_keys(std::shared_ptr<PhraseTable> table) {
  return std::make_shared<Latin1PhraseTable>(std::move(table));
}

std::shared_ptr<ReorderingTable> with_latin1_keys(std::shared_ptr<ReorderingTable> table) {
  return std::make_shared<Latin1ReorderingTable>(std::move(table));
}

}  // namespace tartib::binarized
