"""Scoring any number of systems against one set of references."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import fsum

from moses_ext.errors import TartibError
from moses_ext.resources import thread_count

Statistics = Mapping[str, Sequence[Sequence[float]]]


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

    `lowercase` makes BLEU and chrF ignore case, as TER and METEOR always do.
    """

    def __init__(
        self,
        references: Sequence[Sequence[str]],
        *,
        tokenized: bool = False,
        lowercase: bool = False,
        threads: int | None = None,
    ) -> None:
        from moses_ext.metrics.measures import build_measures

        if any(isinstance(texts, str) for texts in references):
            raise TypeError("each sentence needs a sequence of references, not a string")
        given = [[text for text in texts if text.strip()] or [""] for texts in references]
        if not any(texts[0] for texts in given):
            raise TartibError("the references hold no words; give at least one that does")
        self._sentences = len(given)
        self._measures = build_measures(given, tokenized, lowercase, thread_count(threads))

    def score(self, hypotheses: Sequence[str]) -> Scores:
        return self.combine(self.statistics(hypotheses))

    def statistics(self, hypotheses: Sequence[str]) -> dict[str, list[list[float]]]:
        """For each metric, a row of numbers for each sentence. This is the costly half of `score`."""
        if len(hypotheses) != self._sentences:
            raise TartibError(
                f"{len(hypotheses)} hypotheses for {self._sentences} sentences; give one for each sentence"
            )
        return {name: measure.statistics(hypotheses) for name, measure in self._measures.items()}

    def combine(self, statistics: Statistics) -> Scores:
        """The scores of one or more rows of `statistics`, which may be resampled or from several systems."""
        scores = {
            name: measure.score([fsum(column) for column in zip(*statistics[name], strict=True)])
            for name, measure in self._measures.items()
        }
        signatures = {name: measure.signature for name, measure in self._measures.items()}
        return Scores(**scores, signatures=signatures)
