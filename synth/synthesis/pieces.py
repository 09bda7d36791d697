"""Search takes time cubic in the length of a sentence, so a long line is translated in pieces."""

from collections.abc import Container, Iterator, Sequence

from synth.dependency import DependencyParser, Tree

LONGEST_PIECE = 40

_SENTENCE_ENDS = frozenset(".!?。！？۔؟")
_CLAUSE_ENDS = frozenset(",;:，；：、،؛")


def pieces(words: Sequence[str], bound: Container[int] = ()) -> Iterator[slice]:
    """Each is cut after a sentence if it can be, else after a clause, and as late as it can be.

    None begins at a word that is `bound` to the one before it.
    """
    start = 0
    while len(words) - start > LONGEST_PIECE:
        ends = range(start + LONGEST_PIECE // 4, min(start + LONGEST_PIECE, len(words) - 2) + 1)
        end = max(
            ends,
            key=lambda e: (e not in bound, words[e - 1] in _SENTENCE_ENDS, words[e - 1] in _CLAUSE_ENDS, e),
        )
        yield slice(start, end)
        start = end
    if words:
        yield slice(start, len(words))


def parse_pieces(parser: DependencyParser, words: Sequence[str], bound: Container[int] = ()) -> list[Tree]:
    return [parser.parse(words[piece]) for piece in pieces(words, bound)]


def cut_pieces(tree: Tree, bound: Container[int] = ()) -> list[Tree]:
    """In each piece, the words whose heads are outside it depend on the first of them."""
    trees = []
    words, tags, heads, labels = tree.words, tree.tags, tree.heads, tree.labels
    for piece in pieces(words, bound):
        inside = [head - piece.start if piece.start <= head < piece.stop else -1 for head in heads[piece]]
        root = inside.index(-1)
        inside = [root if head < 0 and word != root else head for word, head in enumerate(inside)]
        trees.append(Tree(words[piece], tags[piece], inside, labels[piece]))
    return trees
