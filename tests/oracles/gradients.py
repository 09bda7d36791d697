"""Slopes by finite differences, to check gradients that were derived by hand."""

import numpy as np


def assert_gradient(loss, values, gradient, *, step, tolerance, name="the weights", directions=4):
    """`loss()` must depend on the array `values`, which is moved each way along random directions.

    In each, the entries move by about `step`. The slope is then about as large as the gradient's norm, and
    `tolerance` is a share of that norm.
    """
    gradient, start = np.asarray(gradient, float), values.copy()
    norm = np.linalg.norm(gradient)
    assert norm > 0, f"{name}: a gradient of 0 shows nothing"
    random = np.random.default_rng(0)
    for _ in range(directions):
        direction = random.standard_normal(values.shape)
        values[...] = start + step * direction
        above = loss()
        values[...] = start - step * direction
        below = loss()
        values[...] = start
        slope = (above - below) / (2 * step)
        error = abs((gradient * direction).sum() - slope) / norm
        assert error < tolerance, f"{name}: the gradient misses a slope of {slope:.4g}"


def gradient_of_adagrad_step(step, rate, inertia):
    """The first step of `learning::Learner::ascend` is rate * g / sqrt(inertia + g * g). Returns g."""
    share = np.asarray(step, float) / rate
    return share * np.sqrt(inertia / (1 - share * share))
