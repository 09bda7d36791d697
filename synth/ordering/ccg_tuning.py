"""Chooses the weights that the CCG system does not learn, by BLEU on held-out sentences."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from moses_ext.streaming import map_in_order
from moses_ext.text import split_words
from synth.ordering.bags import Bag, Unit
from synth.ordering.ccg import CcgSettings, Generator
from synth.ordering.evaluation import bleu
from synth.ordering.system import Search
from synth.ordering.treebanks import line_of

_log = logging.getLogger(__name__)

_LM_FACTORS = (1, 0.25, 0.5, 2, 4)
_EDGE_WEIGHTS = (0, 0.05, 0.1, 0.2, 0.4, 0.8)


def tune_ccg(generator: Generator, sentences: Sequence[Sequence[str]], threads: int) -> CcgSettings:
    """First the n-grams' weights, all by one factor, with the paper's join. Then that of the beam join."""
    bags = [Bag(list(map(Unit, words))) for words in sentences]
    references = [split_words(line_of(words)) for words in sentences]

    def score(settings: CcgSettings, search: Search) -> float:
        trial = replace(generator, settings=settings, search=search)
        found = map_in_order(lambda bag: trial.order(bag, 1)[0].words, bags, threads)
        return bleu([split_words(line_of(words)) for words in found], references)

    def best_of(candidates: Iterable[CcgSettings], search: Search) -> CcgSettings:
        scored = [(score(settings, search), settings) for settings in candidates]
        best_bleu, best = max(scored, key=lambda pair: pair[0])
        _log.info("  BLEU %.2f with --join %s", best_bleu, search.join)
        return best

    first = generator.settings
    two, three, four = first.lm_weights
    scaled = (replace(first, lm_weights=(two * by, three * by, four * by)) for by in _LM_FACTORS)
    best = best_of(scaled, Search(join="greedy"))
    return best_of((replace(best, edge_weight=weight) for weight in _EDGE_WEIGHTS), Search(join="beam"))
