// Makes a sentence of a chart's edges, by joining them without rules.
#pragma once

#include "ordering/edges.hpp"

namespace tartib::ordering::ccg {

struct Joining {
  size_t beam;  // 0 for the paper's method
  // Against the language models, in nats: of a piece's score, and for each piece.
  float edge_weight, piece_penalty;
};

// For both, `pieces` must have a leaf of each kind, and joins have the category kNone.

// The paper's: takes the largest edges that fit together, and adds each at the end where it scores best.
const Edge* join_greedily(std::vector<const Edge*> pieces, Edges& edges);

// Ours: lays the best edges end to end, by beam search under the language models and the edges' own scores.
// Returns different sentences, best first.
std::vector<Candidate> join_by_beam(std::vector<const Edge*> pieces, Edges& edges,
                                    const LanguageModels& models, Joining joining);

}  // namespace tartib::ordering::ccg
