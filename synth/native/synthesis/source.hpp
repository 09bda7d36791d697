// A parsed source sentence, as the feature templates see it.
#pragma once

#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "decoder/terms.hpp"
#include "dependency/tree.hpp"

namespace tartib::synthesis {

// The hash of a word, tag or label. Where there is no such thing, templates take 0.
using Symbol = uint32_t;
inline Symbol symbol(std::string_view text) { return static_cast<Symbol>(hash_bytes(text)) | 1; }

struct Token {
  Symbol word = 0, tag = 0;
};

// The shortest way through the source tree from one word to another.
struct Path {
  int length = 0;
  Symbol labels = 0, labels_and_tags = 0;  // of its arcs with their directions, and of its nodes too
};

using Terms = Span<decoder::MarkedTranslation>;

class Source {
 public:
  // The arguments must outlive this. Time and memory are quadratic in its size.
  explicit Source(const dependency::Tree& tree, Terms terms = {});

  const dependency::Tree& tree() const { return tree_; }
  Terms terms() const { return terms_; }
  int size() const { return tree_.size(); }
  // These two also take the positions -1, which is that of the root's head, and size().
  Token operator[](int position) const { return tokens_[position + 1]; }
  Symbol label(int position) const { return labels_[position + 1]; }
  const Path& path(int from, int to) const { return paths_[from * size() + to]; }
  int depth(int position) const { return depths_[position]; }
  // How many words of [start, end) have their heads outside it.
  int roots(int start, int end) const;

 private:
  Path find_path(int from, int to) const;

  const dependency::Tree& tree_;
  Terms terms_;
  std::vector<Token> tokens_;
  std::vector<Symbol> labels_;
  std::vector<int> depths_;
  std::vector<Path> paths_;
};

}  // namespace tartib::synthesis
