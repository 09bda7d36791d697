// An entry is packed as varints: the target's length, the numbers of its links and sparse scores, its scores
// (see score_codes.hpp) and its tokens. A block holds adjacent lines with one source phrase, and the index
// leads from that phrase to each of its blocks.
#include "tables/phrase_index.hpp"

#include "tables/score_codes.hpp"

namespace tartib::tables {
namespace {

// An index value is a block's first byte, then this many bits for its size.
constexpr unsigned kSizeBits = 16;
constexpr size_t kFullBlock = size_t{1} << (kSizeBits - 1);  // one more entry still fits
const std::string kMend = "mend the line, or train the table again";

class Compiler {
 public:
  Compiler(LineReader lines, PhraseShape shape, const std::string& delimiter, bool quantize,
           const std::string& scratch, const Sink& sink)
      : lines_(std::move(lines)),
        shape_(shape),
        delimiter_(delimiter),
        quantize_(quantize),
        codes_(shape.scores),
        writer_(kPhraseTableFormat, sink),
        index_(scratch) {}

  void run() {
    for (std::string_view line; lines_.next(line);) {
      if (!trimmed(line).empty()) add_line(line);
    }
    close_block();
    if (bytes_written_ == 0) throw input_error(lines_.name(), 0, "has no phrase pairs", "train it again");
    writer_.end_section();
    writer_.write_section<PhraseShape>({&shape_, 1});
    writer_.write_section<uint32_t>({&longest_source_, 1});
    tokens_.view().write(writer_);
    links_.view().write(writer_);
    writer_.write_section<Reach>(reaches_);
    sparse_scores_.view().write(writer_);
    index_.write(writer_);
    for (const ScoreCodes& codes : codes_) codes.write(writer_);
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
      longest_source_ = std::max(longest_source_, source_.length());
    }

    scores_.clear();
    read_scores(lines_, fields_[2], shape_.scores, scores_);
    target_.clear();
    for_each_word(with_bars(fields_[1]), [&](std::string_view token) {
      if (target_.size() == kLongestTarget) throw lines_.error("the target phrase is too long", kMend);
      target_.push_back(token_id(token));
    });

    put_varint(block_, target_.size());
    put_varint(block_, links_id(fields_.size() > 3 ? fields_[3] : "", source_.length(), target_.size()));
    put_varint(block_, sparse_scores_id(fields_.size() > 5 ? fields_[5] : ""));
    for (size_t i = 0; i < scores_.size(); ++i) {
      codes_[i].put(block_, quantize_ ? quantized(scores_[i]) : scores_[i]);
    }
    for (const WordId token : target_) put_varint(block_, token);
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
    for (uint32_t position = 0; id == known && position < shape_.target_factors; ++position) {
      if (factor_at(token, position).empty()) {
        throw lines_.error(
            quoted(token) + " has fewer than " + std::to_string(shape_.target_factors) + " factors",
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
    index_.add(source_.hash(), bytes_written_ << kSizeBits | block_.size());
    writer_.append(block_.data(), block_.size());
    bytes_written_ += block_.size();
    block_.clear();
  }

  LineReader lines_;
  PhraseShape shape_;
  std::string delimiter_, respelled_;
  bool quantize_;
  std::vector<ScoreCodes> codes_;
  BinaryWriter writer_;
  HashIndexWriter index_;
  Vocabulary tokens_, links_, sparse_scores_;
  std::vector<Reach> reaches_;
  std::string source_text_;
  PhraseKey source_;
  uint32_t longest_source_ = 0;
  std::string block_;
  uint64_t bytes_written_ = 0;
  std::vector<std::string_view> fields_;
  std::vector<float> scores_;
  std::vector<WordId> target_;
};

}  // namespace

void compile_phrase_table(LineReader lines, PhraseShape shape, const std::string& delimiter, bool quantize,
                          const std::string& scratch, const Sink& sink) {
  Compiler(std::move(lines), shape, delimiter, quantize, scratch, sink).run();
}

PhraseIndex::PhraseIndex(const std::string& path, PhraseShape shape, bool trusted)
    : PhraseTable(false),
      file_(kPhraseTableFormat, path, trusted),
      blocks_(file_.next_section()),
      shape_(file_.value_section<PhraseShape>()),
      longest_source_(file_.value_section<uint32_t>()),
      tokens_(VocabularyView::map(file_)),
      links_(VocabularyView::map(file_)),
      reaches_(file_.map_section<Reach>()),
      sparse_scores_(VocabularyView::map(file_)),
      index_(file_) {
  if (shape_.scores != shape.scores || shape_.target_factors < shape.target_factors)
    throw index_mismatch(path);
  if (longest_source_ > INT32_MAX || reaches_.size() != links_.size()) throw file_.damaged();
  while (listed_scores_.size() < shape_.scores) listed_scores_.push_back(file_.map_section<float>());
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
    char* bytes = found.arena.allocate<char>(size);
    file_.read(blocks_, block >> kSizeBits, bytes, size);
    add_entries({{bytes, size}, file_}, source.length(), found);
  });
}

void PhraseIndex::add_entries(Unpacker block, uint32_t source_length, Entries& found) const {
  while (!block.empty()) {
    const size_t length = block.varint(kLongestTarget + 1);
    const WordId links = block.varint(links_.size()), sparse_scores = block.varint(sparse_scores_.size());
    if (!reaches_[links].fits(source_length, length)) throw file_.damaged();

    float* scores = found.arena.allocate<float>(shape_.scores);
    for (size_t i = 0; i < shape_.scores; ++i) scores[i] = ScoreCodes::take(block, listed_scores_[i]);
    if (!std::all_of(scores, scores + shape_.scores, is_floored_log)) throw file_.damaged();
    std::string_view* tokens = found.arena.allocate<std::string_view>(length);
    for (size_t i = 0; i < length; ++i) tokens[i] = tokens_[block.varint(tokens_.size())];
    found.entries.push_back(
        {{scores, shape_.scores}, {tokens, length}, links_[links], sparse_scores_[sparse_scores]});
  }
}

}  // namespace tartib::tables
