#include "features/operation_sequence/operations.hpp"

#include <algorithm>

namespace tartib::features::operation_sequence {
namespace {

constexpr int kUnlinked = -1;

// The cept of each word, which goes by the position of its first target word.
struct Cepts {
  std::vector<int> source, target;
};

Cepts find_cepts(size_t source_size, size_t target_size, Span<WordLink> links) {
  Cepts cepts{std::vector(source_size, kUnlinked), std::vector(target_size, kUnlinked)};
  for (const WordLink& link : links) cepts.source[link.source] = cepts.target[link.target] = link.target;
  for (bool changed = true; changed;) {
    changed = false;
    for (const WordLink& link : links) {
      int &source = cepts.source[link.source], &target = cepts.target[link.target];
      changed |= source != target;
      source = target = std::min(source, target);
    }
  }
  return cepts;
}

std::string joined(Span<std::string_view> words, const std::vector<int>& cepts, int cept) {
  std::string text;
  for (size_t i = 0; i < words.size(); ++i) {
    if (cepts[i] == cept) text.append(text.empty() ? "" : "^_^").append(words[i]);
  }
  return text;
}

}  // namespace

std::vector<LexicalOperation> lexical_operations(Span<std::string_view> source, Span<std::string_view> target,
                                                 Span<WordLink> links) {
  const Cepts cepts = find_cepts(source.size(), target.size(), links);
  const int source_size = static_cast<int>(source.size());
  std::vector<LexicalOperation> operations;
  // An unlinked source word is generated right after the word before it.
  const auto add_unlinked_from = [&](int i) {
    for (; i < source_size && cepts.source[i] == kUnlinked; ++i) {
      operations.push_back({Kind::kSourceOnly, i, std::string("_INS_").append(source[i])});
    }
  };

  add_unlinked_from(0);
  for (int j = 0; j < static_cast<int>(target.size()); ++j) {
    if (cepts.target[j] == kUnlinked) {
      operations.push_back({Kind::kTargetOnly, 0, std::string("_DEL_").append(target[j])});
    }
    if (cepts.target[j] != j) continue;
    const std::string words = joined(target, cepts.target, j);
    Kind kind = Kind::kCept;
    std::string name =
        words == kIdentical ? words : "_TRANS_" + words + "_TO_" + joined(source, cepts.source, j);
    for (int i = 0; i < source_size; ++i) {
      if (cepts.source[i] != j) continue;
      operations.push_back({kind, i, name});
      add_unlinked_from(i + 1);
      kind = Kind::kContinueCept;
      name = "_CONT_CEPT_";
    }
  }
  return operations;
}

void Cursor::reset(int position, Span<Range> left, int length) {
  left_.assign(left.begin(), left.end());
  position_ = position;
  length_ = length;
  end_ = !left_.empty() && left_.back().end == length ? left_.back().start : length;
}

Move Cursor::generate(int word) {
  int run = 0;
  while (left_[run].end <= word) ++run;

  Move move;
  if (position_ == end_ && word > end_) {
    move.leaves_gap = true;
  } else if (word != position_) {
    move.leaves_gap = position_ < end_ && is_at_run();
    move.jumps_forward = word > position_;
    move.jumps_back = runs_before_end() - run;
    move.skips = word > left_[run].start;
  }

  remove(run, word);
  position_ = word + 1;
  end_ = std::max(end_, position_);
  return move;
}

bool Cursor::is_at_run() const {
  return std::any_of(left_.begin(), left_.end(), [&](Range run) { return run.start == position_; });
}

void Cursor::remove(int run, int word) {
  const Range before{left_[run].start, word}, after{word + 1, left_[run].end};
  if (before.size() > 0 && after.size() > 0) {
    left_[run] = after;
    left_.insert(left_.begin() + run, before);
  } else if (before.size() > 0 || after.size() > 0) {
    left_[run] = before.size() > 0 ? before : after;
  } else {
    left_.erase(left_.begin() + run);
  }
}

}  // namespace tartib::features::operation_sequence
