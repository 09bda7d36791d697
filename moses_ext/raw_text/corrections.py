"""Sentences whose translation the user has given. Typed again in the same way, each gets just that."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from moses_ext.raw_text.terms import Rendering, Term
from moses_ext.raw_text.tokens import Token


class Corrections:
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Of two with the same source, the later counts."""
        self._targets = {_key(source): target.strip() for source, target in pairs}

    def __bool__(self) -> bool:
        return bool(self._targets)

    def of(self, text: str, terms: Iterable[Term]) -> tuple[Rendering, ...]:
        """The correction of `text`, if it has one with the translations of all the `terms` in it."""
        target = self._targets.get(_key(text))
        if target and all(any(each.text in target for each in term.renderings) for term in terms):
            return (Rendering(target),)
        return ()

    def find(
        self, line: str, tokens: Sequence[Token], starts: Iterable[int], terms: Sequence[Term]
    ) -> Iterator[Term]:
        """For the whole line, and for each of its sentences. The later ones begin at `starts`."""
        for first, last in [(0, len(tokens)), *pairwise([0, *starts, len(tokens)])] if tokens else ():
            start, end = tokens[first].start, tokens[last - 1].end
            inside = (term for term in terms if term.start < end and start < term.end)
            if corrected := self.of(line[start:end], inside):
                yield Term(start, end, corrected)


def _key(text: str) -> str:
    return " ".join(text.split())
