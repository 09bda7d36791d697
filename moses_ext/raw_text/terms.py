"""Terms: stretches of a line whose translation is given."""

from collections.abc import Sequence
from typing import NamedTuple


class Rendering(NamedTuple):
    text: str  # as it is to be written
    probability: float = 1


class Term(NamedTuple):
    start: int  # offsets in the line
    end: int
    renderings: tuple[Rendering, ...]  # the decoder takes one


def without_overlaps(terms: Sequence[Term]) -> list[Term]:
    """In the order of the line. Of two that overlap, the one that is given first stays."""
    is_taken, kept = bytearray(max(term.end for term in terms)), []
    for term in terms:
        if is_taken.find(1, term.start, term.end) < 0:
            is_taken[term.start : term.end] = b"\1" * (term.end - term.start)
            kept.append(term)
    return sorted(kept)
