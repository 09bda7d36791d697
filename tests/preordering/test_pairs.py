from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles.gradients import assert_gradient
from reorder.preordering._native import OUTPUTS, WINDOW, add_loss, predict_swaps


def swap_probability(outputs, i, j):
    """By the definition in pairs.hpp."""
    left, right, left_bias, right_bias, height, vote = np.split(outputs, [24, 48, 56, 64, 68], axis=1)
    bucket = np.searchsorted([1, 2, 3, 4, 6, 9, 13], j - i)
    weights = np.exp(height[i + 1 : j + 1])
    odds = left[i] @ right[j] + left_bias[i, bucket] + right_bias[j, bucket]
    odds += ((weights * vote[i + 1 : j + 1]).sum(axis=0) / weights.sum(axis=0)).sum()
    return 1 / (1 + np.exp(-odds))


def pairs(length):
    return [(i, j) for i in range(length) for j in range(i + 1, min(length, i + WINDOW + 1))]


def cross_entropy(outputs, places):
    return -sum(
        np.log(abs((places[i] < places[j]) - swap_probability(outputs, i, j))) / (j - i) ** 0.5
        for i, j in pairs(len(places))
        if places[i] != places[j] and min(places[i], places[j]) >= 0
    )


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 5, WINDOW + 3]))
def test_probabilities_follow_the_definition(seed, length):
    outputs = 0.5 * np.random.default_rng(seed).standard_normal((length, OUTPUTS), np.float32)
    expected = np.zeros((length, WINDOW))
    for i, j in pairs(length):
        expected[i, j - i - 1] = swap_probability(outputs, i, j)
    assert np.allclose(predict_swaps(outputs), expected.ravel(), atol=1e-5)


@pytest.mark.parametrize("length", [4, 6, WINDOW + 3])
def test_gradients_equal_finite_differences(length):
    random = np.random.default_rng(length)
    outputs = 0.5 * random.standard_normal((2, length, OUTPUTS), np.float32)
    places = random.integers(-1, 6, (2, length), np.int32)
    gradients = np.zeros_like(outputs)
    nats, _ = add_loss(outputs, places, gradients)

    exact = outputs.astype(float)

    def loss():
        return sum(map(cross_entropy, exact, places))

    assert nats == pytest.approx(loss(), rel=1e-4)
    for start, end in pairwise([0, 24, 48, 56, 64, 68, OUTPUTS]):
        part = np.s_[..., start:end]
        assert_gradient(loss, exact[part], gradients[part], step=1e-5, tolerance=1e-3, directions=1)
