"""The last step of each metric, from summed statistics to a score, for many resampled test sets at once.

Each function takes the sums along the last axis, and agrees with `Scorer.combine`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_CHRF_BETA = 2


def _ratio(numerator: Array, denominator: Array) -> Array:
    """0 where the denominator is."""
    result: Array = np.divide(numerator, denominator, out=np.zeros(numerator.shape), where=denominator > 0)
    return result


def _bleu(sums: Array) -> Array:
    length, reference_length, matches, ngrams = sums[..., 0], sums[..., 1], sums[..., 2:6], sums[..., 6:10]
    smoothed = np.where(matches > 0, matches, 0.5 ** np.cumsum(matches == 0, axis=-1))
    logs = np.log(np.where(ngrams > 0, _ratio(smoothed, ngrams), 1))
    brevity = np.minimum(0, 1 - _ratio(reference_length, length))
    return np.where(
        matches[..., 0] > 0, 100 * np.exp(brevity + _ratio(logs.sum(-1), (ngrams > 0).sum(-1))), 0
    )


def _chrf(sums: Array) -> Array:
    hypothesis, reference, matches = sums[..., 0::3], sums[..., 1::3], sums[..., 2::3]
    orders = ((hypothesis > 0) & (reference > 0)).sum(-1)
    precision = _ratio(_ratio(matches, hypothesis).sum(-1), orders)
    recall = _ratio(_ratio(matches, reference).sum(-1), orders)
    return 100 * _ratio((1 + _CHRF_BETA**2) * precision * recall, _CHRF_BETA**2 * precision + recall)


def _ter(sums: Array) -> Array:
    edits, reference_length = sums[..., 0], sums[..., 1]
    return 100 * np.where(reference_length > 0, _ratio(edits, reference_length), edits > 0)


def _meteor(sums: Array) -> Array:
    return 100 * _ratio(sums[..., 0], sums[..., 1])


def _length(sums: Array) -> Array:
    return _ratio(sums[..., 0], sums[..., 1])


FORMULAS: dict[str, Callable[[Array], Array]] = {
    "bleu": _bleu,
    "chrf": _chrf,
    "ter": _ter,
    "meteor": _meteor,
    "length": _length,
}
