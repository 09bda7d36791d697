"""Search takes time cubic in the length of a sentence, so a long line is translated in pieces."""

from collections.abc import Iterator, Sequence

LONGEST_PIECE = 40

_SENTENCE_ENDS = frozenset(".!?。！？۔؟")
_CLAUSE_ENDS = frozenset(",;:，；：、،؛")


def pieces(words: Sequence[str]) -> Iterator[Sequence[str]]:
    """Each is cut after a sentence if it can be, else after a clause, and as late as it can be."""
    start = 0
    while len(words) - start > LONGEST_PIECE:
        ends = range(start + LONGEST_PIECE // 4, min(start + LONGEST_PIECE, len(words) - 2) + 1)
        end = max(ends, key=lambda e: (words[e - 1] in _SENTENCE_ENDS, words[e - 1] in _CLAUSE_ENDS, e))
        yield words[start:end]
        start = end
    if words:
        yield words[start:]
