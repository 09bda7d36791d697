"""How much of a translation is in the order of its reference (Isozaki et al. 2010)."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from nltk.translate.ribes_score import word_rank_alignment

_PRECISION_POWER, _BREVITY_POWER = 0.25, 0.10


@dataclass(frozen=True)
class WordOrder:
    """Percentages, as means over the sentences. Each is held against the reference with its best RIBES."""

    ribes: float
    kendall: float
    """The share of pairs of matched words that are in order: Kendall's tau, scaled so that 50 is chance.

    It leaves out sentences with fewer than two matched words, and is 0 if those are all.
    """


def word_order(
    hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[Sequence[str]]]
) -> WordOrder:
    """Of sentences as lists of words. `references` holds those of each sentence."""
    best = [
        max((_compare(hypothesis, words) for words in texts), key=lambda scores: scores[0])
        for hypothesis, texts in zip(hypotheses, references, strict=True)
    ]
    orders = [order for _, order in best if order is not None]
    return WordOrder(100 * fmean(ribes for ribes, _ in best), 100 * fmean(orders or [0]))


def _compare(hypothesis: Sequence[str], reference: Sequence[str]) -> tuple[float, float | None]:
    ranks = word_rank_alignment(reference, hypothesis)
    if len(ranks) < 2:
        return (1.0 if ranks and len(reference) == len(hypothesis) == 1 else 0.0), None
    # nltk's own tau counts only pairs within runs of consecutive ranks, which is not the paper's.
    earlier: list[int] = []
    ascending = 0
    for rank in ranks:
        ascending += bisect_left(earlier, rank)
        insort(earlier, rank)
    order = ascending / math.comb(len(ranks), 2)
    brevity = min(1, math.exp(1 - len(reference) / len(hypothesis)))
    return order * (len(ranks) / len(hypothesis)) ** _PRECISION_POWER * brevity**_BREVITY_POWER, order
