"""Makes translation options of a phrase table that the user already has."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import IO, NamedTuple

from moses_ext.errors import input_error
from moses_ext.tables.lines import TableLine, read_table
from moses_ext.text import TextFile, split_words
from synth.dependency import Tree
from synth.transfer._native import analyse
from synth.transfer.extraction import TransferOptions

_Analysis = tuple[str, bool]
"""The factors of each word, like `|DT|2|det |NN|0|obj`, and whether the phrase is cohesive."""


class _Entry(NamedTuple):
    source: str
    target: str
    scores: list[float]
    links: str
    instances: float


def convert_table(
    table: TextFile,
    trees: Sequence[Tree],
    parse: Callable[[list[str]], Tree],
    options: TransferOptions,
    out: IO[bytes],
) -> int:
    """Writes the options in the form that `write_options` gives them, and returns their number.

    `table` has Moses' four standard scores first, and the lines of each source phrase together. A target
    phrase gets its commonest analysis in `trees`, or if they lack it, what `parse` makes of it alone.
    """
    longest = options.tables.max_length
    analyses = _commonest_analyses({entry.target for entry in _entries(table, longest)}, trees, longest)
    written = 0
    for _, group in groupby(_entries(table, longest), attrgetter("source")):
        entries = list(group)
        for entry in entries:
            if entry.target not in analyses:
                tree = parse(split_words(entry.target))
                analyses[entry.target] = analyse(tree, 0, len(tree))
        entries = [entry for entry in entries if analyses[entry.target][1] or not options.cohesive]
        best = max((entry.scores[2] for entry in entries), default=0)
        for source, target, scores, links, count in entries:
            if scores[2] >= options.filter * best:
                factors = split_words(analyses[target][0])
                words = " ".join(map("".join, zip(split_words(target), factors, strict=True)))
                kept = [*scores, math.exp(-1 / count)] if options.all_scores else [scores[2]]
                out.write(
                    f"{source} ||| {words} ||| {' '.join(f'{s:g}' for s in kept)} ||| {links}\n".encode()
                )
                written += 1
    if not written:
        raise input_error(table.name, None, f"has no usable pair of up to {longest} words", "check the file")
    return written


def _entries(table: TextFile, longest: int) -> Iterator[_Entry]:
    for line in read_table(table):
        if all(0 < len(split_words(side)) <= longest for side in (line.source, line.target)):
            yield _entry(line, table.name)


def _entry(line: TableLine, name: str) -> _Entry:
    """Where the table has no counts, a pair is taken to be neither rare nor common."""
    scores, links, counts, *_ = map(split_words, [*line.rest.split("|||"), "", ""])
    if "|" in line.source + line.target:
        raise input_error(name, line.number, "the words have factors", "give a table of plain words")
    try:
        numbers, count = list(map(float, scores[:4])), float(counts[2]) if len(counts) > 2 else 2
    except ValueError:
        numbers, count = [], 0
    if len(numbers) < 4 or not all(0 <= number < math.inf for number in (*numbers, count)):
        raise input_error(
            name, line.number, "expected four probabilities", "give a table with Moses' standard scores"
        )
    sizes = len(split_words(line.source)), len(split_words(line.target))
    if not set(links) <= {f"{i}-{j}" for i in range(sizes[0]) for j in range(sizes[1])}:
        raise input_error(name, line.number, "a link is outside the phrase pair", "mend the line")
    links = links or [f"{j * sizes[0] // sizes[1]}-{j}" for j in range(sizes[1])]
    return _Entry(line.source, line.target, numbers, " ".join(links), max(count, 1))


def _commonest_analyses(phrases: set[str], trees: Sequence[Tree], longest: int) -> dict[str, _Analysis]:
    counts: defaultdict[str, Counter[_Analysis]] = defaultdict(Counter)
    for tree in trees:
        words = tree.words
        for start in range(len(words)):
            for end in range(start + 1, min(start + longest, len(words)) + 1):
                if (phrase := " ".join(words[start:end])) in phrases:
                    counts[phrase][analyse(tree, start, end)] += 1
    return {phrase: found.most_common(1)[0][0] for phrase, found in counts.items()}
