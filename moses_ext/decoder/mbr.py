"""Minimum Bayes risk decoding, over the n-best list or over the whole search graph."""

from collections.abc import Sequence

from moses_ext.decoder import _native
from moses_ext.decoder.settings import Settings
from moses_ext.lattice import Lattice
from moses_ext.lattice._native import consensus_bleu, expected_bleu, expected_linear_bleu
from moses_ext.text import split_words

_BLEU_ORDER = 4


def linear_bleu_weights(p: float, r: float) -> list[float]:
    """Tromble et al. (2008): BLEU made linear around a precision `p` that falls by `r` with each order."""
    return [-1, *(1 / (_BLEU_ORDER * p * r**n) for n in range(_BLEU_ORDER))]


def least_risky(
    candidates: Sequence[_native.Translation], graph: Lattice, settings: Settings
) -> _native.Translation:
    """Of distinct `candidates`, best model score first. A tie goes to the earlier."""
    texts = [candidate.text for candidate in candidates]
    scores = [candidate.values.score for candidate in candidates]
    max_arcs = settings.lmbr_pruning_factor * len(split_words(texts[0]))
    if settings.lminimum_bayes_risk:
        thetas = settings.lmbr_thetas or linear_bleu_weights(settings.lmbr_p, settings.lmbr_r)
        gains = expected_linear_bleu(texts, graph, settings.mbr_scale, list(thetas), max_arcs)
    elif settings.consensus_decoding:
        gains = consensus_bleu(texts, graph, settings.mbr_scale, max_arcs)
    else:
        gains = expected_bleu(texts, scores, settings.mbr_scale)
    return candidates[gains.index(max(gains))]
