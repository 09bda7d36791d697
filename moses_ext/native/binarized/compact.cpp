// Compact tables (Junczys-Dowmunt 2012): an index of keys, Huffman codes, and a string of bits for each key.
#include <array>
#include <unordered_map>

#include "base/workspaces.hpp"
#include "binarized/compact_parts.hpp"
#include "binarized/phrase_table.hpp"
#include "tables/entry_text.hpp"

namespace tartib::binarized {
namespace {

constexpr char kSeparator[] = " ||| ";  // which also ends a key

// What a symbol of a target phrase can stand for, besides a word.
enum class Encoding : uint32_t {
  kNone,
  kWordRank,    // the nth translation of one of the source's words
  kPhraseRank,  // the nth translation of a part of the source phrase
};

using Link = std::array<uint8_t, 2>;
constexpr Link kLastLink{255, 255};
constexpr size_t kLongestSource = 255;

// The translations of one source phrase. Each begins where the last ends.
struct Targets {
  struct End {
    size_t words = 0, links = 0;
  };
  std::vector<End> ends{End{}};
  std::vector<uint32_t> words;
  std::vector<std::pair<uint32_t, uint32_t>> links;
  std::vector<float> scores;

  size_t size() const { return ends.size() - 1; }
  size_t open_length() const { return words.size() - ends.back().words; }

  // To the open phrase. `other` may be this.
  void append(const Targets& other, size_t rank, uint32_t source_start) {
    const End first = other.ends[rank], last = other.ends[rank + 1];
    for (size_t i = first.links; i < last.links; ++i) {
      const auto [source, target] = other.links[i];
      links.emplace_back(source + source_start, target + open_length());
    }
    for (size_t i = first.words; i < last.words; ++i) words.push_back(uint32_t{other.words[i]});
  }

  // False if a link is outside the pair.
  bool close(size_t source_length) {
    const auto first = links.begin() + ends.back().links;
    std::sort(first, links.end());
    links.erase(std::unique(first, links.end()), links.end());
    for (size_t i = ends.back().links; i < links.size(); ++i) {
      if (links[i].first >= source_length || links[i].second >= open_length()) return false;
    }
    ends.push_back({words.size(), links.size()});
    return true;
  }
};

// The parts of source phrases that one thread has decoded, with as many translations as can be pointed to.
struct Parts {
  std::unordered_map<std::string, Targets> targets;
  size_t bytes = 0;

  size_t remembered_bytes() const { return 6 * bytes; }  // so that it is dropped at a sixth of the usual size
};

using Words = Span<std::string_view>;

class CompactPhraseTable final : public BinarizedPhraseTable {
 public:
  CompactPhraseTable(const std::string& path, Shape shape)
      : BinarizedPhraseTable(shape), file_(path), rest_(file_.bytes()), index_(rest_) {
    encoding_ = rest_.take<Encoding>();
    rest_.require(encoding_ <= Encoding::kPhraseRank);
    check_score_count(path, rest_.take<uint64_t>(), shape.scores);
    has_links_ = rest_.take<uint8_t>();
    highest_rank_ = rest_.take<uint64_t>();
    longest_source_ = std::min<uint64_t>(rest_.take<uint64_t>(), kLongestSource);
    if (encoding_ == Encoding::kWordRank) {
      uint32_t id = 0;
      for (std::string_view word : StringList(rest_, 4).all()) source_ids_.emplace(word, id++);
      lexicon_starts_ = rest_.take_list<uint64_t>(8);
      lexicon_ = rest_.take_list<uint64_t>(8);
    }
    target_words_ = StringList(rest_, 4).all();
    symbol_code_ = HuffmanCode<uint32_t>(rest_);
    score_codes_ = ScoreCodes(rest_, shape.scores);
    if (has_links_) link_code_ = HuffmanCode<Link>(rest_);
    streams_ = StringList(rest_, 8);
  }

  uint32_t longest_source() const override { return longest_source_; }

  void find(const PhraseKey& source, Entries& found) const override {
    found.clear();
    if (source.length() > longest_source_) return;
    std::vector<std::string_view> words;
    for_each_word(source.text(), [&](std::string_view word) { words.push_back(word); });
    std::unique_ptr<Parts> parts = workspaces_.borrow();
    const Targets targets = decode(words, SIZE_MAX, *parts);
    workspaces_.give_back(std::move(parts));

    Draft draft;
    for (size_t rank = 0; rank < targets.size(); ++rank) {
      const Targets::End first = targets.ends[rank], last = targets.ends[rank + 1];
      for (size_t i = first.words; i < last.words; ++i) {
        rest_.require(targets.words[i] < target_words_.size());
        draft.tokens.push_back(target_words_[targets.words[i]]);
      }
      for (size_t i = first.links; i < last.links; ++i) {
        add_link(draft.links, targets.links[i].first, targets.links[i].second);
      }
      const float* scores = &targets.scores[rank * shape_.scores];
      draft.scores.assign(scores, scores + shape_.scores);
      add(draft, source, rest_, found);
    }
  }

 private:
  static std::string key_of(Words source) {
    std::string key;
    for (std::string_view word : source) key.append(key.empty() ? "" : " ").append(word);
    return key + kSeparator;
  }

  // The first `most` translations. There are none if they do not fit `source`, which the index has then taken
  // for another phrase.
  Targets decode(Words source, size_t most, Parts& parts) const {
    Targets targets;
    const std::optional<uint64_t> number = index_.find(key_of(source));
    if (!number || *number >= streams_.size()) return targets;
    BitStream bits(streams_[*number]);
    do {
      while (const uint32_t symbol = symbol_code_.take(bits)) {
        if (!bits.left() || !add_words(symbol, source, targets, parts)) return {};
        if (targets.open_length() > tables::kLongestTarget) return {};
      }
      targets.scores.resize(targets.scores.size() + shape_.scores);
      score_codes_.take(bits, &targets.scores[targets.size() * shape_.scores]);
      for (Link link; has_links_ && (link = link_code_.take(bits)) != kLastLink;) {
        if (!bits.left()) return {};
        targets.links.emplace_back(link[0], link[1]);
      }
      if (!targets.close(source.size())) return {};
    } while (bits.left() > 8 && targets.size() < most);  // up to a byte is padding
    return targets;
  }

  bool add_words(uint32_t symbol, Words source, Targets& targets, Parts& parts) const {
    if (encoding_ == Encoding::kWordRank && symbol >> 30) return add_ranked_word(symbol, source, targets);
    if (encoding_ == Encoding::kPhraseRank && symbol >> 31)
      return add_ranked_phrase(symbol, source, targets, parts);
    targets.words.push_back(symbol);
    return true;
  }

  // After the two bits of its kind come the source word's position, unless that is the target's, and the
  // rank.
  bool add_ranked_word(uint32_t symbol, Words source, Targets& targets) const {
    const bool has_position = symbol >> 30 == 1;
    const size_t position = has_position ? symbol >> 24 & 63 : targets.open_length();
    const uint32_t rank = symbol & (has_position ? 0xffffff : 0x3fffffff);
    const auto id = position < source.size() ? source_ids_.find(source[position]) : source_ids_.end();
    if (id == source_ids_.end()) return false;
    const uint64_t pair = lexicon_starts_.at<uint64_t>(id->second) + rank;
    if (pair >= lexicon_.size() / 8) return false;
    targets.links.emplace_back(position, targets.open_length());
    targets.words.push_back(lexicon_.at<uint32_t>(2 * pair + 1));
    return true;
  }

  // After the bit of its kind come the part's start, from the target's position, and its distance from the
  // source's end, each in six bits and 32 too high. The rest is the rank.
  bool add_ranked_phrase(uint32_t symbol, Words source, Targets& targets, Parts& parts) const {
    const int length = source.size();
    const int start = static_cast<int>(targets.open_length() + (symbol >> 25 & 63)) - 32;
    const int end = length - (static_cast<int>(symbol >> 19 & 63) - 32);
    const uint32_t rank = symbol & 0x7ffff;
    if (start < 0 || start >= end || end > length) return false;
    const Targets& ranked = end - start == length ? targets : part(source.subspan(start, end - start), parts);
    if (rank >= ranked.size()) return false;
    targets.append(ranked, rank, start);
    return true;
  }

  const Targets& part(Words source, Parts& parts) const {
    std::string key = key_of(source);
    if (const auto known = parts.targets.find(key); known != parts.targets.end()) return known->second;
    Targets targets = decode(source, highest_rank_ ? highest_rank_ : SIZE_MAX, parts);
    parts.bytes += 200 + 16 * (targets.words.size() + targets.scores.size());
    return parts.targets[std::move(key)] = std::move(targets);
  }

  File file_;
  Bytes rest_;  // what the members below have yet to take
  KeyIndex index_;
  Encoding encoding_;
  bool has_links_;
  uint64_t highest_rank_;  // 0 for no limit
  uint32_t longest_source_;
  std::unordered_map<std::string_view, uint32_t> source_ids_;
  Bytes lexicon_starts_, lexicon_;  // pairs of source and target ids, and each source word's first
  std::vector<std::string_view> target_words_;
  HuffmanCode<uint32_t> symbol_code_;
  ScoreCodes score_codes_;
  HuffmanCode<Link> link_code_;
  StringList streams_;
  mutable Workspaces<Parts> workspaces_;
};

class CompactReorderingTable final : public ReorderingTable {
 public:
  CompactReorderingTable(const std::string& path, uint32_t columns, bool has_target)
      : ReorderingTable(true, columns),
        file_(path),
        rest_(file_.bytes()),
        index_(rest_),
        has_target_(has_target) {
    check_score_count(path, rest_.take<uint64_t>(), columns);
    score_codes_ = ScoreCodes(rest_, columns);
    streams_ = StringList(rest_, 8);
  }

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena& arena) const override {
    std::string key(source.text());
    if (has_target_) key.append(key.empty() ? "" : kSeparator).append(target.text());
    const std::optional<uint64_t> number = index_.find(key + kSeparator);
    if (!number || *number >= streams_.size()) return nullptr;
    BitStream bits(streams_[*number]);
    float* scores = arena.allocate<float>(columns());
    score_codes_.take(bits, scores);
    rest_.require(std::all_of(scores, scores + columns(), tables::is_floored_log));
    return scores;
  }

 private:
  File file_;
  Bytes rest_;
  KeyIndex index_;
  bool has_target_;
  ScoreCodes score_codes_;
  StringList streams_;
};

}  // namespace

std::shared_ptr<PhraseTable> open_compact(const std::string& path, Shape shape) {
  return std::make_shared<CompactPhraseTable>(path, shape);
}

std::shared_ptr<ReorderingTable> open_compact_reordering(const std::string& path, uint32_t columns,
                                                         bool has_target) {
  return std::make_shared<CompactReorderingTable>(path, columns, has_target);
}

}  // namespace tartib::binarized
