"""Each network's whole training step, from the embeddings to the loss. Its updates are watched, not made."""

from collections import defaultdict

import numpy as np
import pytest

from oracles.gradients import assert_gradient
from reorder.ccg import Category
from reorder.network.layers import Parameter, Softmax
from reorder.network.learning import Embeddings
from reorder.parser import learner as supertagging
from reorder.parser.treebank import Sentence
from reorder.parser.words import Lexicon, frequent_features
from reorder.preordering import training as preordering
from reorder.preordering.examples import Example
from synth.dependency import Tree
from synth.ordering import network_training
from synth.ordering.transition import Encoder, learn_tags

WORDS = [line.split() for line in ("the old man sleeps", "a man sees water", "the water is old")]


def parameters_in(owner, path):
    """By name, so that one which gets no update is noticed."""
    if isinstance(owner, Parameter | Embeddings):
        yield path, owner
    elif isinstance(owner, list):
        for index, part in enumerate(owner):
            yield from parameters_in(part, f"{path}[{index}]")
    elif hasattr(owner, "__dict__"):
        for name, part in vars(owner).items():
            yield from parameters_in(part, f"{path}.{name}")


def use_doubles(owner):
    for _, parameter in parameters_in(owner, ""):
        field = "value" if isinstance(parameter, Parameter) else "rows"
        setattr(parameter, field, getattr(parameter, field).astype(float))


@pytest.fixture
def check(monkeypatch):
    """`step()` returns the loss. `scales` has the factors between some updates and the loss's gradients."""
    gradients = defaultdict(float)

    def update(parameter, gradient, rate):
        gradients[parameter] += gradient

    def update_rows(embeddings, features, d_words, rate):
        gradient = np.zeros_like(embeddings.rows)
        np.add.at(gradient, features, d_words[:, None])
        gradients[embeddings] += gradient

    monkeypatch.setattr(Parameter, "update", update)
    monkeypatch.setattr(Embeddings, "update", update_rows)

    def run(learner, random, step, scales=(), distance=3e-3):
        parameters = dict(parameters_in(learner, "learner"))
        arrays = {name: p.value if isinstance(p, Parameter) else p.rows for name, p in parameters.items()}
        for values in arrays.values():  # some start at 0, which would hide what lies below them
            values += 0.05 * random.standard_normal(values.shape)
        state = random.bit_generator.state

        def loss():
            random.bit_generator.state = state  # for the same dropout and noise
            return step()

        loss()
        found = {name: gradients.pop(p) * dict(scales).get(p, 1) for name, p in parameters.items()}
        assert not gradients
        for name, values in arrays.items():
            assert_gradient(loss, values, found[name], step=distance, tolerance=0.02, name=name)

    return run


@pytest.mark.parametrize("foreign", [0, 1])
def test_the_word_ordering_network(check, monkeypatch, foreign):
    """In double precision, so that the moves can be too short to cross a ReLU's corner."""
    trees = [Tree(words, list("DNVN"), [1, 2, -1, 2], ["dep"] * 4) for words in WORDS]
    encoder, random = Encoder(learn_tags(4 * trees)), np.random.default_rng(0)
    sentences = network_training._Sentences(trees, encoder)
    learner = network_training._Learner(encoder.row_count, random)
    monkeypatch.setattr(network_training, "scatter_add", np.add.at)
    use_doubles(learner)
    # The step returns the mean over 8 words, and descends the sum.
    check(learner, random, lambda: 8 * learner.step(sentences, np.array([2, 0]), foreign, 1), distance=1e-7)


def test_the_preordering_network(check):
    random = np.random.default_rng(0)
    places = np.array([[0, 1, 3, 2], [2, -1, 1, 0], [1, 1, 0, 3]], np.int32)
    learner = preordering._Learner(list(map(Example, WORDS, places.tolist())), 0.2, random)
    check(learner, random, lambda: learner._step(np.stack(learner._ids), places, 1)[0])


def test_the_supertagger(check, monkeypatch):
    monkeypatch.setattr(supertagging, "_LAYER_SIZES", (8, 6))
    random, tags = np.random.default_rng(0), list(map(Category, ["NP/N", "N", "S\\NP", "NP"]))
    batch = [
        Sentence(WORDS[0], tags, hints={"pos": ["DT", "JJ", "NN", "XX"]}),
        Sentence(WORDS[1], tags[::-1]),
        Sentence(WORDS[2], hints={"pos": ["DT", "NN", "VB", "JJ"], "role": list("abab")}),
    ]
    features = frequent_features(3 * WORDS[0] + WORDS[1])
    embeddings = np.zeros((len(features), supertagging.EMBEDDING_SIZE), np.float32)
    lexicon = Lexicon(WORDS[0], random.integers(-50, 50, (4, 5), np.int8), features, embeddings)
    learner = supertagging.Learner(lexicon, tags[:3], batch, random)
    use_doubles(learner._encoder)  # the lowest layer's slope is too small for a float's rounding
    losses, softmax_loss = [], Softmax.loss

    def watched_loss(*arguments):
        loss, gradients = softmax_loss(*arguments)
        losses.append(loss)
        return loss, gradients

    def step():
        losses.clear()
        learner._step(batch, 1)
        return losses[0] + supertagging._HINT_WEIGHT * sum(losses[1:])

    monkeypatch.setattr(Softmax, "loss", watched_loss)
    # Adam does not see a gradient's scale, so a hint's own layer is updated without the hint's weight.
    hints = [parameter for _, parameter in parameters_in(learner._outputs[1:], "")]
    check(learner, random, step, dict.fromkeys(hints, supertagging._HINT_WEIGHT))


def test_an_embedding_descends_the_sum_over_the_words_that_have_it():
    embeddings = Embeddings(np.zeros((4, 2), np.float32))
    embeddings.update(
        np.array([[0, 1], [1, 1], [3, 0]], np.int32), np.float32([[1, 2], [3, -4], [0, 5]]), 0.1
    )
    sums = np.array([[1, 7], [7, -6], [0, 5]])
    assert embeddings.rows[[0, 1, 3]] == pytest.approx(-0.1 * sums / np.sqrt((sums**2).mean(axis=1))[:, None])
    assert not embeddings.rows[2].any()
