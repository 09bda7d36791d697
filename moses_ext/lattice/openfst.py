"""Lattices in OpenFst's text format, for `fstcompile --acceptor --isymbols`."""

from collections.abc import Iterator

from moses_ext.lattice._native import Lattice
from moses_ext.text import split_words


def openfst_text(lattice: Lattice | None) -> tuple[str, str]:
    """The acceptor, whose weights are costs in the tropical semiring, and its table of symbols."""
    arcs = sorted(lattice.arcs()) if lattice else []  # the first line must leave the start
    ends = {arc[1] for arc in arcs} - {arc[0] for arc in arcs} or {0}
    symbols = {"<eps>": 0}

    def lines() -> Iterator[str]:
        spare = max(ends)
        for start, end, score, text, _, _ in arcs:
            words = split_words(text) or ["<eps>"]
            for number, word in enumerate(words, 1):
                symbols.setdefault(word, len(symbols))
                to = end if number == len(words) else (spare := spare + 1)
                yield f"{start}\t{to}\t{word}\t{-score if number == 1 else 0:.6g}\n"
                start = to
        yield from (f"{end}\n" for end in sorted(ends))

    return "".join(lines()), "".join(f"{word}\t{number}\n" for word, number in symbols.items())
