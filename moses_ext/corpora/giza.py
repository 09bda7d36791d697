"""The word alignments of GIZA++ and MGIZA, as in `en-de.A3.final`.

A pair has three lines: a heading, the words of one side, and those of the other, each with its links.
Either side may be the corpus' source, so the direction is told from the words.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from moses_ext.errors import input_error
from moses_ext.text import TextFile, split_words, unescape

_log = logging.getLogger(__name__)

_HEADING = re.compile(r"# Sentence pair \((\d{1,12})\) source length (\d{1,9}) target length (\d{1,9})\b")
_WORD = re.compile(r"[ \t]*+([^ \t]++) \(\{((?: ++\d{1,9}+)*+) *+\}\)")
_SAMPLE_PAIRS = 1000
_AGAIN = "copy or make the file again"


class _Entry(NamedTuple):
    line: int
    number: int
    sides: tuple[list[str], list[str]]
    links: list[tuple[int, int]]


def is_giza(file: TextFile) -> bool:
    return bool(_HEADING.match(next(filter(str.strip, file.lines()), "")))


class GizaAlignment:
    """`is_reversed` if the words that carry the links are the target's. `file` is read more than once."""

    def __init__(self, file: TextFile, *, is_reversed: bool) -> None:
        self.file, self.is_reversed = file, is_reversed

    @classmethod
    def of_corpus(cls, file: TextFile, source: TextFile, target: TextFile) -> "GizaAlignment":
        pairs = zip(source.lines(), target.lines(), strict=False)
        sample = list(islice(cls(file, is_reversed=False)._beside(pairs), _SAMPLE_PAIRS))
        straight = sum(_likeness(entry.sides, pair) for entry, pair in sample)
        crossed = sum(_likeness(entry.sides, pair[::-1]) for entry, pair in sample)
        if straight == crossed:
            problem = f"its words do not show which side is {source.name} and which {target.name}"
            raise input_error(file.name, None, problem, "give the text that GIZA++ aligned")
        return cls(file, is_reversed=crossed > straight)

    def lines(self) -> Iterator[str]:
        """Like `0-0 2-1`, source first. A pair that the file leaves out has no links."""
        done = missing = 0
        for entry in self._entries():
            missing += entry.number - 1 - done
            yield from ("" for _ in range(done, entry.number - 1))
            yield " ".join(f"{source}-{target}" for source, target in sorted(entry.links))
            done = entry.number
        if missing:
            _log.warning("%s leaves out %d sentence pairs, which get no links", self.file.name, missing)

    def check_words(self, pairs: Iterable[tuple[str, str]]) -> None:
        """That it counts the tokens of `pairs`. GIZA++ cuts a long sentence short, which does no harm."""
        for entry, pair in self._beside(pairs):
            for side, words, tokens in zip(
                ("source", "target"), entry.sides, map(split_words, pair), strict=True
            ):
                if len(words) != len(tokens) and list(map(_plain, words)) != list(
                    map(_plain, tokens[: len(words)])
                ):
                    raise input_error(
                        self.file.name,
                        entry.line,
                        f"the {side} has {len(words)} words, but {len(tokens)} tokens in the corpus",
                        "give the text that GIZA++ aligned, with --tokenized",
                    )

    def _beside(self, pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[_Entry, tuple[str, str]]]:
        numbered = enumerate(pairs, 1)
        for entry in self._entries():
            if pair := next((pair for number, pair in numbered if number == entry.number), None):
                yield entry, pair

    def _entries(self) -> Iterator[_Entry]:
        lines, last = enumerate(self.file.lines(), 1), 0
        for number, line in lines:
            if not line.strip():
                continue
            entry = self._entry(number, line, [text for _, text in islice(lines, 2)])
            if not last < entry.number <= last + 10**6:
                remedy = "give the file of one corpus, and join MGIZA's parts with merge_alignment.py"
                raise input_error(self.file.name, number, f"pair {entry.number} follows pair {last}", remedy)
            last = entry.number
            yield entry

    def _entry(self, line: int, first: str, rest: list[str]) -> _Entry:
        if not (heading := _HEADING.match(first)):
            raise input_error(self.file.name, line, "expected a line like '# Sentence pair (1) ...'", _AGAIN)
        if len(rest) < 2:
            raise input_error(self.file.name, line, "this sentence pair is cut short", _AGAIN)
        plain, linked, at = split_words(rest[0]), [], 0
        while word := _WORD.match(rest[1], at):
            linked.append((word[1], list(map(int, word[2].split()))))
            at = word.end()
        if rest[1][at:].strip() or len(linked) != 1 + int(heading[2]):
            problem = f"expected NULL and {heading[2]} words, each with links like ({{ 1 2 }})"
            raise input_error(self.file.name, line + 2, problem, _AGAIN)
        words = [word for word, _ in linked[1:]]
        links = [(index, position - 1) for index, (_, found) in enumerate(linked[1:]) for position in found]
        if not all(0 <= position < len(plain) for _, position in links):
            problem = f"a link is outside the {len(plain)} words of the line above"
            raise input_error(self.file.name, line + 2, problem, _AGAIN)
        if self.is_reversed:
            return _Entry(line, int(heading[1]), (plain, words), [(j, i) for i, j in links])
        return _Entry(line, int(heading[1]), (words, plain), links)


def _likeness(sides: tuple[list[str], list[str]], pair: tuple[str, ...]) -> int:
    """The letters of the words that are found in their lines, which may be raw text."""
    lines = map(_plain, pair)
    return sum(
        len(word)
        for words, line in zip(sides, lines, strict=True)
        for word in words[:100]
        if _plain(word) in line
    )


def _plain(text: str) -> str:
    return unescape(text).casefold()
