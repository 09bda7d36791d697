import numpy as np
import pytest

from oracles.gradients import assert_gradient
from reorder.network._native import Network, QuantizedNetwork
from reorder.network.layers import BiLstm, Parameter, Softmax
from reorder.parser.vectors import learn_vectors


def test_gradients_equal_finite_differences():
    random = np.random.default_rng(0)
    layer, output = BiLstm(3, 2, random), Softmax(4, 5)
    for parameter in (layer.input, layer.recurrent, layer.bias, output.weights, output.bias):
        parameter.value = random.standard_normal(parameter.value.shape)
    inputs, labels = random.standard_normal((4, 2, 3)), random.integers(5, size=8)

    def run():
        return output.loss(layer.forward(inputs).reshape(8, 4), labels)

    top = run()[1]
    bottom = layer.backward(top.inputs.reshape(4, 2, 4))
    pairs = [(parameter.value, gradient) for parameter, gradient in top.parameters + bottom.parameters]
    for values, gradient in [(inputs, bottom.inputs), *pairs]:
        assert_gradient(lambda: run()[0], values, gradient, step=1e-6, tolerance=1e-6)


def test_a_layer_follows_the_equations_of_an_lstm():
    random = np.random.default_rng(2)
    layer, inputs = BiLstm(5, 9, random), 3 * random.standard_normal((6, 2, 5), np.float32)

    def states(side, words):
        state = cell = np.zeros((2, 9))
        for word in words:
            gates = (
                word @ layer.input.value[side] + state @ layer.recurrent.value[side] + layer.bias.value[side]
            )
            keep_new, keep_old, show = np.split(1 / (1 + np.exp(-gates[:, :27])), 3, axis=1)
            cell = keep_old * cell + keep_new * np.tanh(gates[:, 27:])
            yield (state := show * np.tanh(cell))

    expected = np.concatenate([list(states(0, inputs)), list(states(1, inputs[::-1]))[::-1]], axis=-1)
    assert layer.forward(inputs) == pytest.approx(expected, abs=5e-4)


def test_the_largest_quantised_sums_do_not_overflow():
    """Every input and weight is as large as any other, and of one sign."""
    zeros = np.zeros((1, 4), np.float32)
    lstm = np.full((601, 4), 1 / 601, np.float32), zeros[0], zeros
    outputs = np.empty((2, 1, 1), np.float32)
    for kind, output in zip((Network, QuantizedNetwork), outputs, strict=True):
        network = kind([lstm, lstm], np.ones((2, 1), np.float32), np.zeros(1, np.float32))
        network.run(np.ones((1, 601), np.float32), [1], 1, output)
    assert outputs[1] == pytest.approx(outputs[0], rel=1e-3)
    assert outputs[0] > 0.5


def test_adam_first_moves_by_the_rate_whatever_the_gradient():
    parameter = Parameter(np.zeros(2, np.float32))
    parameter.update(np.array([300, -0.02], np.float32), 0.1)
    assert parameter.value == pytest.approx([-0.1, 0.1], rel=1e-3)


@pytest.mark.parametrize(("kind", "tolerance"), [(Network, 2e-3), (QuantizedNetwork, 5e-3)])
def test_native_network_equals_the_trained_one_however_sentences_are_grouped(kind, tolerance):
    random = np.random.default_rng(1)
    layers = [BiLstm(7, 10, random), BiLstm(20, 9, random)]
    weights, bias = random.standard_normal((18, 37), np.float32), random.standard_normal(37, np.float32)
    lstms = [(x.input.value[i], x.bias.value[i, 0], x.recurrent.value[i]) for x in layers for i in (0, 1)]
    network = kind(lstms, weights, bias)
    sentences = [3 * random.standard_normal((n, 7), np.float32) for n in random.integers(1, 40, size=40)]

    def run(batch, threads):
        outputs = np.empty((sum(map(len, batch)), 37), np.float32)
        network.run(np.concatenate(batch), list(map(len, batch)), threads, outputs)
        return outputs

    together = run(sentences, 3)
    assert np.array_equal(together, np.concatenate([run([sentence], 1) for sentence in sentences]))
    states = [layers[1].forward(layers[0].forward(sentence[:, None]))[:, 0] for sentence in sentences]
    scores = np.concatenate(states) @ weights + bias
    assert together == pytest.approx(scores, abs=tolerance)


def test_words_in_the_same_places_get_like_vectors():
    nouns, verbs = ["cat", "dog", "hen"], ["runs", "sits", "eats"]
    text = [["the", noun, verb, "."] for noun in nouns for verb in verbs]
    words, rows = learn_vectors([*text, ["once"]], np.random.default_rng(0))
    vectors = dict(zip(words, rows.astype(float), strict=True))
    assert "once" not in vectors
    assert vectors["cat"] @ vectors["dog"] > 2 * abs(vectors["cat"] @ vectors["runs"])
