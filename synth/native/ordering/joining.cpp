#include "ordering/joining.hpp"

#include <unordered_set>

#include "base/interrupt.hpp"
#include "ordering/rows.hpp"

namespace tartib::ordering::ccg {
namespace {

constexpr int kPhrasesPerUnit = 4;

struct Piece {
  const Edge* edge;
  std::vector<const Word*> words;
  uint64_t units = 0;  // a hash of the multiset
};

void spell(const Edge* edge, Piece& piece) {
  if (!edge) return;
  spell(edge->left, piece), spell(edge->right, piece);
  if (edge->left) return;
  piece.units += Multisets::hash(edge->head);
  for (int i = 0; i < edge->size; ++i) piece.words.push_back(edge->first[0] + i);
}

// The best edge of each unit, and of each of the best phrases.
std::vector<Piece> choose(std::vector<const Edge*> all, int phrases) {
  std::stable_sort(all.begin(), all.end(),
                   [](const Edge* a, const Edge* b) { return a->priority > b->priority; });
  std::vector<Piece> pieces;
  std::unordered_set<uint64_t> seen;
  for (const Edge* edge : all) {
    if (edge->leaves > 1 && phrases == 0) continue;
    Piece piece{edge, {}};
    spell(edge, piece);
    if (!seen.insert(hash_combine(piece.units, edge->text_hash)).second) continue;
    phrases -= edge->leaves > 1;
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace

const Edge* join_greedily(std::vector<const Edge*> pieces, Edges& edges) {
  std::stable_sort(pieces.begin(), pieces.end(), [](const Edge* a, const Edge* b) {
    return std::pair(a->leaves, a->priority) > std::pair(b->leaves, b->priority);
  });
  const Edge* whole = pieces[0];
  for (const Edge* piece : pieces) {
    while (edges.fit_together(*whole, *piece)) {
      const Candidate after = edges.scored({whole, piece, kNone, 0}),
                      before = edges.scored({piece, whole, kNone, 1});
      whole = edges.build(after.score >= before.score ? after : before);
    }
  }
  return whole;
}

std::vector<Candidate> join_by_beam(std::vector<const Edge*> all, Edges& edges, const LanguageModels& models,
                                    Joining joining) {
  const int size = edges.leaf_count();
  const std::vector<Piece> pieces = choose(std::move(all), kPhrasesPerUnit * size);
  Mixture mixture(models);
  const Mixture::Word sentence_end = mixture.word("</s>");
  struct Node {
    const Edge* edge;
    uint64_t units;
    Mixture::State state;
    float score;
  };
  const auto extended = [&](Node node, const Piece& piece) {
    node.units += piece.units;
    node.score += joining.edge_weight * piece.edge->score - joining.piece_penalty;
    for (const Word* word : piece.words) {
      node.score += lm::kLn10 * (mixture.advance(node.state, word->ids).mean - word->unigram);
    }
    return node;
  };

  Rows rows(size, {joining.beam});
  std::vector<Node> nodes{{nullptr, 0, mixture.sentence_start(), 0}};
  int from = 0;
  for (int row = 0; row < size;) {
    for (; from < static_cast<int>(nodes.size()); ++from) {
      check_interrupt(from);
      const Edge* before = nodes[from].edge;
      for (const Piece& piece : pieces) {
        if (before && !edges.fit_together(*before, *piece.edge)) continue;
        Node next = extended(nodes[from], piece);
        uint64_t signature = learning::feature(next.units, next.state[0], next.state[1]);
        if (row + piece.edge->leaves == size) {
          next.score += lm::kLn10 * mixture.advance(next.state, sentence_end).mean;
          signature = (before ? before->text_hash * piece.edge->text_base : 0) + piece.edge->text_hash;
        }
        const int label = &piece - pieces.data();
        rows.offer(row + piece.edge->leaves, {next.score, 0, from, label, 0, signature});
      }
    }
    for (const Rows::Step& step : rows.close(++row)) {
      const Piece& piece = pieces[step.label];
      Node next = extended(nodes[step.from], piece);
      next.edge = next.edge ? edges.build({next.edge, piece.edge, kNone, 0}) : piece.edge;
      next.score = step.priority;
      nodes.push_back(next);
    }
  }
  std::vector<Candidate> sentences;
  for (; from < static_cast<int>(nodes.size()); ++from)
    sentences.emplace_back(*nodes[from].edge).score = nodes[from].score;
  return sentences;
}

}  // namespace tartib::ordering::ccg
