"""Scoring any number of systems against one set of references."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from math import fsum
from typing import TYPE_CHECKING

from moses_ext.errors import TartibError
from moses_ext.metrics.settings import Settings
from moses_ext.metrics.tokenizers import tell_language

if TYPE_CHECKING:
    from moses_ext.metrics.measures import Measures

Statistics = Mapping[str, Sequence[Sequence[float]]]

_BATCH_SENTENCES = 100


@dataclass(frozen=True, kw_only=True)
class Scores:
    """Percentages, apart from `length`, the plain ratio of hypothesis to reference words."""

    bleu: float
    chrf: float
    ter: float
    meteor: float
    length: float
    signatures: Mapping[str, str]
    """The settings behind each of the five, by its name."""


class Scorer:
    """`references` holds, for each sentence, all of its references. Empty ones among several are ignored.

    `tokenize` names one of sacrebleu's tokenisers. Without it, `tokenized` text is split at white space, and
    other text as sacrebleu does for `target_lang`, which is told from the references if it is not given.
    `lowercase` makes BLEU and chrF ignore case, as TER and METEOR always do. A `chrf_word_order` of 2 gives
    chrF++. With `wordnet`, METEOR matches English synonyms if nltk's WordNet is installed.
    """

    def __init__(
        self,
        references: Sequence[Sequence[str]],
        *,
        tokenized: bool = False,
        lowercase: bool = False,
        target_lang: str | None = None,
        tokenize: str | None = None,
        chrf_word_order: int = 0,
        wordnet: bool = True,
        threads: int | None = None,
    ) -> None:
        from moses_ext.metrics.measures import Measures

        settings = Settings(
            tokenized=tokenized,
            lowercase=lowercase,
            target_lang=target_lang,
            tokenize=tokenize,
            chrf_word_order=chrf_word_order,
            wordnet=wordnet,
            threads=threads,
        )
        if any(isinstance(texts, str) for texts in references):
            raise TypeError("each sentence needs a sequence of references, not a string")
        if not any(text.strip() for texts in references for text in texts):
            raise TartibError("the references hold no words; give at least one that does")
        self._sentences = len(references)
        self._measures = Measures(settings, settings.language() or tell_language(chain(*references)))
        self._references = self._measures.prepare(references)

    def score(self, hypotheses: Sequence[str]) -> Scores:
        return self.combine(self.statistics(hypotheses))

    def statistics(self, hypotheses: Sequence[str]) -> dict[str, list[list[float]]]:
        """For each metric, a row of numbers for each sentence. This is the costly half of `score`."""
        if len(hypotheses) != self._sentences:
            raise TartibError(
                f"{len(hypotheses)} hypotheses for {self._sentences} sentences; give one for each sentence"
            )
        return self._measures.statistics(hypotheses, self._references)

    def combine(self, statistics: Statistics) -> Scores:
        """The scores of one or more rows of `statistics`, which may be resampled or from several systems."""
        return _scores(self._measures, {name: _column_sums(rows) for name, rows in statistics.items()})


def score_stream(sentences: Iterable[Sequence[str]], settings: Settings, language: str | None) -> Scores:
    """As `Scorer.score`, in constant memory. Each sentence is a hypothesis and then its references."""
    from moses_ext.metrics.measures import Measures

    measures, unread = Measures(settings, language), iter(sentences)
    totals: dict[str, list[float]] = {}
    while batch := list(islice(unread, _BATCH_SENTENCES)):
        references = measures.prepare([texts[1:] for texts in batch])
        for name, rows in measures.statistics([texts[0] for texts in batch], references).items():
            totals[name] = _column_sums([totals[name], *rows] if name in totals else rows)
        measures.forget_lines()
    return _scores(measures, totals)


def _column_sums(rows: Iterable[Sequence[float]]) -> list[float]:
    return [fsum(column) for column in zip(*rows, strict=True)]


def _scores(measures: "Measures", totals: Mapping[str, list[float]]) -> Scores:
    return Scores(**measures.scores(totals), signatures=measures.signatures())
