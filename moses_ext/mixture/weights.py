"""The weights of a linear mixture, by EM (Jelinek and Mercer 1980)."""

import numpy as np
from numpy.typing import NDArray

_LEAST_WEIGHT = 1e-4  # so that events which only one model knows stay possible
_TOLERANCE = 1e-7
_MOST_ITERATIONS = 2000


def fit_weights(probabilities: NDArray[np.float64]) -> NDArray[np.float64]:
    """Those that make the events likeliest. A row has what each model gives one event, and is not all 0."""
    models = probabilities.shape[1]
    weights = np.full(models, 1 / models)
    for _ in range(_MOST_ITERATIONS):
        shares = probabilities * weights
        posterior = np.maximum((shares / shares.sum(axis=1, keepdims=True)).mean(axis=0), _LEAST_WEIGHT)
        previous, weights = weights, posterior / posterior.sum()
        if np.abs(weights - previous).max() < _TOLERANCE:
            break
    return weights
