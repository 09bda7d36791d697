// Entries are stored as 32-bit cells: target length, links, sparse scores, scores, target tokens. A block
// holds adjacent lines with one source phrase, and the index leads from that phrase to each of its blocks.
#include "tables/phrase_index.hpp"

#include <cstring>

namespace tartib::tables {
namespace {

// An index value is a block's first cell, then this many bits for its number of cells.
constexpr unsigned kSizeBits = 22;
constexpr size_t kFullBlock = size_t{1} << (kSizeBits - 1);
constexpr size_t kHeaderCells = 3;
const std::string kMend = "mend the line, or train the table again";

class Compiler {
 public:
  Compiler(LineReader lines, uint32_t scores, uint32_t target_factors, const std::string& delimiter,
           const std::string& scratch, const Sink& sink)
      : lines_(std::move(lines)),
        target_factors_(target_factors),
        delimiter_(delimiter),
        shape_{scores, 0},
        writer_(kPhraseTableFormat, sink),
        index_(scratch) {}

  void run() {
    for (std::string_view line; lines_.next(line);) {
      if (!trimmed(line).empty()) add_line(line);
    }
    close_block();
    if (cells_written_ == 0) throw input_error(lines_.name(), 0, "has no phrase pairs", "train it again");
    writer_.end_section();
    writer_.write_section<PhraseIndex::Shape>({&shape_, 1});
    tokens_.view().write(writer_);
    links_.view().write(writer_);
    writer_.write_section<Reach>(reaches_);
    sparse_scores_.view().write(writer_);
    index_.write(writer_);
    writer_.finish();
  }

 private:
  void add_line(std::string_view line) {
    split_fields(line, fields_);
    if (fields_.size() < 3) throw lines_.error("expected 'source ||| target ||| scores'", kMend);
    if (fields_[0] != source_text_ || block_.size() >= kFullBlock) {
      close_block();
      source_text_ = fields_[0];
      source_ = PhraseKey(with_bars(source_text_));
      shape_.longest_source = std::max(shape_.longest_source, source_.length());
    }

    scores_.clear();
    read_scores(lines_, fields_[2], shape_.scores, scores_);
    const size_t entry = block_.size();
    block_.resize(entry + kHeaderCells + scores_.size());
    std::memcpy(block_.data() + entry + kHeaderCells, scores_.data(), scores_.size() * sizeof(float));
    for_each_word(with_bars(fields_[1]), [&](std::string_view token) {
      if (++block_[entry] > kLongestTarget) throw lines_.error("the target phrase is too long", kMend);
      block_.push_back(token_id(token));
    });
    block_[entry + 1] = links_id(fields_.size() > 3 ? fields_[3] : "", source_.length(), block_[entry]);
    block_[entry + 2] = sparse_scores_id(fields_.size() > 5 ? fields_[5] : "");
  }

  // The result is valid until the next call.
  std::string_view with_bars(std::string_view phrase) {
    if (delimiter_ == "|") return phrase;
    respelled_.clear();
    for (size_t end; (end = phrase.find(delimiter_)) != phrase.npos;
         phrase.remove_prefix(end + delimiter_.size())) {
      respelled_ += protect(phrase.substr(0, end)) + "|";
    }
    return respelled_ += protect(phrase);
  }

  uint32_t sparse_scores_id(std::string_view field) {
    if (const std::string_view key = key_without_value(field); !key.empty()) {
      throw lines_.error("the sparse feature " + quoted(key) + " has no value", kMend);
    }
    return sparse_scores_.add(field);
  }

  WordId token_id(std::string_view token) {
    const size_t known = tokens_.size();
    const WordId id = tokens_.add(token);
    for (uint32_t position = 0; id == known && position < target_factors_; ++position) {
      if (factor_at(token, position).empty()) {
        throw lines_.error(quoted(token) + " has fewer than " + std::to_string(target_factors_) + " factors",
                           "check the table's output-factor in the configuration");
      }
    }
    return id;
  }

  uint32_t links_id(std::string_view links, uint32_t source_length, uint32_t target_length) {
    const uint32_t id = links_.add(links);
    if (id == reaches_.size()) {
      const std::optional<Reach> reach = reach_of(links);
      if (!reach) throw lines_.error(quoted(links) + " are not links like 0-1 2-0", kMend);
      reaches_.push_back(*reach);
    }
    if (!reaches_[id].fits(source_length, target_length)) {
      throw lines_.error("the links " + quoted(links) + " reach outside the phrase pair", kMend);
    }
    return id;
  }

  void close_block() {
    if (block_.empty()) return;
    index_.add(source_.hash(), cells_written_ << kSizeBits | block_.size());
    writer_.append(block_.data(), block_.size() * sizeof(uint32_t));
    cells_written_ += block_.size();
    block_.clear();
  }

  LineReader lines_;
  uint32_t target_factors_;
  std::string delimiter_, respelled_;
  PhraseIndex::Shape shape_;
  BinaryWriter writer_;
  HashIndexWriter index_;
  Vocabulary tokens_, links_, sparse_scores_;
  std::vector<Reach> reaches_;
  std::string source_text_;
  PhraseKey source_;
  std::vector<uint32_t> block_;
  uint64_t cells_written_ = 0;
  std::vector<std::string_view> fields_;
  std::vector<float> scores_;
};

}  // namespace

void compile_phrase_table(LineReader lines, uint32_t scores, uint32_t target_factors,
                          const std::string& delimiter, const std::string& scratch, const Sink& sink) {
  Compiler(std::move(lines), scores, target_factors, delimiter, scratch, sink).run();
}

PhraseIndex::PhraseIndex(const std::string& path, uint32_t scores, bool trusted)
    : PhraseTable(false),
      file_(kPhraseTableFormat, path, trusted),
      cells_(file_.next_section()),
      shape_(file_.value_section<Shape>()),
      tokens_(VocabularyView::map(file_)),
      links_(VocabularyView::map(file_)),
      reaches_(file_.map_section<Reach>()),
      sparse_scores_(VocabularyView::map(file_)),
      index_(file_) {
  if (shape_.scores != scores || shape_.longest_source > INT32_MAX || reaches_.size() != links_.size())
    throw file_.damaged();
  file_.require([this] {
    for (uint32_t id = 0; id < links_.size(); ++id) {
      const std::optional<Reach> reach = reach_of(links_[id]);
      if (!reach || !reach->fits(reaches_[id].source, reaches_[id].target)) return false;
    }
    for (uint32_t id = 0; id < sparse_scores_.size(); ++id) {
      if (!key_without_value(sparse_scores_[id]).empty()) return false;
    }
    return true;
  });
}

void PhraseIndex::find(const PhraseKey& source, Entries& found) const {
  found.clear();
  index_.for_each(source.hash(), [&](uint64_t block) {
    const size_t size = block & ((uint64_t{1} << kSizeBits) - 1);
    uint32_t* cells = found.arena.allocate<uint32_t>(size);
    file_.read(cells_, (block >> kSizeBits) * sizeof(uint32_t), cells, size * sizeof(uint32_t));
    add_entries({cells, size}, source.length(), found);
  });
}

void PhraseIndex::add_entries(Span<uint32_t> cells, uint32_t source_length, Entries& found) const {
  for (size_t cell = 0; cell < cells.size();) {
    const size_t length = cells[cell], first_token = cell + kHeaderCells + shape_.scores;
    if (length > kLongestTarget || first_token + length > cells.size()) throw file_.damaged();
    const uint32_t links = cells[cell + 1], sparse_scores = cells[cell + 2];
    if (links >= links_.size() || !reaches_[links].fits(source_length, length)) throw file_.damaged();
    if (sparse_scores >= sparse_scores_.size()) throw file_.damaged();

    float* scores = found.arena.allocate<float>(shape_.scores);
    std::memcpy(scores, cells.data() + cell + kHeaderCells, shape_.scores * sizeof(float));
    if (!std::all_of(scores, scores + shape_.scores, is_floored_log)) throw file_.damaged();
    std::string_view* tokens = found.arena.allocate<std::string_view>(length);
    for (size_t i = 0; i < length; ++i) {
      if (cells[first_token + i] >= tokens_.size()) throw file_.damaged();
      tokens[i] = tokens_[cells[first_token + i]];
    }
    found.entries.push_back(
        {{scores, shape_.scores}, {tokens, length}, links_[links], sparse_scores_[sparse_scores]});
    cell = first_token + length;
  }
}

}  // namespace tartib::tables
