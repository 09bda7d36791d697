"""How is this phrase translated and labelled?"""

import math
from dataclasses import dataclass

from moses_ext.errors import input_error
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.phrase_table import TableFeature
from moses_ext.tables.lines import TableLine, read_table
from moses_ext.text import StrPath, protect, split_words
from tartib.inspection.arguments import check_count, typed_tokens
from tartib.inspection.factors import target_factor
from tartib.inspection.system import Orientations, System, open_system, readable

_LEAST_SCORE = math.exp(-100)  # the decoder's floor


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A line of a phrase table."""

    target: str
    labels: dict[str, list[str]]
    """By label model."""
    scores: list[float]
    """As in the table, where the first four are p(f|e), lex(f|e), p(e|f) and lex(e|f)."""
    score: float
    """The weighted sum of their logarithms."""
    count: float | None
    """How often training saw the pair, with any labels."""
    orientations: dict[str, Orientations]
    """By reordering feature."""


@dataclass(frozen=True, kw_only=True)
class PhraseEntries:
    source: str
    """In the model's tokens."""
    entries: list[Entry]
    """The best, by `score`."""
    total: int
    parts: list[str]
    """If there are no entries: the longest parts of the phrase that have some."""


def inspect_phrase(model: StrPath, phrase: str, *, top: int = 10) -> PhraseEntries:
    """The `top` translations of a source phrase, which is raw or tokenised as the model's text was."""
    check_count(top, "--top")
    with open_system(model) as system:
        config = system.config
        words = split_words(
            protect(typed_tokens(phrase, "phrase", lambda text: system.processing.with_classes(text)[0]))
        )
        source, longest = " ".join(words), config.settings.max_phrase_length
        spans = {
            (start, end): " ".join(words[start:end])
            for start in range(len(words))
            for end in range(start + 1, min(start + longest, len(words)) + 1)
        }
        # The text is read, and not the index, which has no counts.
        wanted, known, found = {source, *spans.values()}, set(), []
        for table in config.tables:
            for line in read_table(config.open(table), wanted):
                known.add(line.source)
                if line.source == source:
                    found.append(_entry(system, table, line))
    found.sort(key=lambda entry: -entry.score)
    parts, reached = [], 0
    for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
        if not found and spans[start, end] in known and end > reached:
            parts.append(" ".join(readable(spans[start, end])))
            reached = end
    return PhraseEntries(
        source=" ".join(readable(source)), entries=found[:top], total=len(found), parts=parts
    )


def _entry(system: System, table: TableFeature, line: TableLine) -> Entry:
    config = system.config
    numbers, _, counts, *_ = map(split_words, [*line.rest.split("|||"), "", ""])
    try:
        factors = {factor: target_factor(system, table, line, factor) for factor in table.output_factors}
        scores = list(map(float, numbers[: len(table.weights)]))
        logarithms = (math.log(max(score, _LEAST_SCORE)) for score in scores)
        score = sum(weight * value for weight, value in zip(table.weights, logarithms, strict=True))
        count = float(counts[2]) if len(counts) > 2 else None
    except ValueError:
        problem = f"expected {len(table.weights)} scores, and then links and counts"
        raise input_error(table.path, line.number, problem, "mend the line") from None
    return Entry(
        target=" ".join(readable(" ".join(factors[min(factors)]))),
        labels=system.labels(factors),
        scores=scores,
        score=score,
        count=count,
        orientations={
            feature.name: system.orientations(feature, line.source, factors)
            for feature in config.of_type(ReorderingFeature)
        },
    )
