"""The native learners. Those that learn online show their gradient in their first step."""

import math

import numpy as np
import pytest

from moses_ext.tuning._native import RankedPair, pairwise_loss
from oracles.gradients import assert_gradient, gradient_of_adagrad_step
from oracles.ordering import LEFT_ARC, SHIFT, transition_sequences
from synth.ordering import _native as ordering

BITS, SLOTS = 12, 256 + 2**12 + 256

each_margin_update = pytest.mark.parametrize("update", [ordering.Update.PERCEPTRON, ordering.Update.MARGIN])


def test_pro():
    random = np.random.default_rng(0)
    pairs = [
        RankedPair([(i, random.normal()) for i in random.choice(5, 3).tolist()], random.normal())
        for _ in range(30)
    ]
    weights = random.standard_normal(6)  # the last is in no pair
    _, gradient = pairwise_loss(pairs, weights.tolist())
    assert_gradient(
        lambda: pairwise_loss(pairs, weights.tolist())[0], weights, gradient, step=1e-6, tolerance=1e-6
    )


def bag(*words):
    """Each has a tag of its own, and may take any head."""
    return [ordering.Token(word, word, word, [], [ord(word) - 96], -2, "", False, -1) for word in words]


def shift(token, word):
    return SHIFT, token, ord(word) - 96


def first_step(model, example, *options):
    """Random weights, and how one example moves them."""
    values = np.random.default_rng(0).normal(0, 0.03, SLOTS).astype(np.float32)
    trainer = ordering.Trainer(BITS, values.tolist())
    model.learn(trainer, [example], *options)
    return values, trainer.averaged().values() - values


def assert_ordering_gradient(objective, values, gradient):
    def at_values():
        return objective(as_weights(values))

    assert_gradient(at_values, values, gradient, step=1e-3, tolerance=0.01)


def as_weights(values):
    return ordering.Trainer(BITS, values.tolist()).averaged()


def check_likelihood(model, tokens, reference, log_likelihood):
    values, step = first_step(model, (tokens, reference), 0, ordering.Update.LIKELIHOOD, 1)
    assert_ordering_gradient(log_likelihood, values, gradient_of_adagrad_step(step, rate=0.035, inertia=0.5))


def check_lead(lead, update, values, step):
    """`lead` is the reference's score less its rival's.

    The perceptron's step is the gradient of that. The other is the multiple of it that gives a lead of 1.
    """
    before = lead(as_weights(values))
    assert before < 0
    if update == ordering.Update.MARGIN:
        step = step * (1 - before) / (step @ step)
    assert_ordering_gradient(lead, values, step)


@each_margin_update
def test_the_lead_of_a_word_order_over_the_best_in_the_beam(update):
    model, tokens = ordering.TransitionModel([], False, False, True), bag("a", "b")
    gold = [shift(1, "b"), shift(0, "a"), (LEFT_ARC, -1, 0)]
    example = tokens, ordering.Linearization([1, 0], [2, 1], [1, -1])

    def lead(weights):
        return model.score(weights, tokens, gold) - model.linearize(weights, tokens, 0, 1)[0].score

    check_lead(lead, update, *first_step(model, example, 0, update, 1))


@each_margin_update
@pytest.mark.parametrize("scaled", [False, True])
def test_the_lead_of_a_ccg_derivation_over_the_best_on_the_agenda(update, scaled):
    rules = ordering.Rules([ordering.Rule(0, 1, 2, 0), ordering.Rule(1, 0, 2, 0)])
    model = ordering.CcgModel(rules, [], [0, 0, 0], scaled)
    leaves = [ordering.Leaf([word], [word], [word], [i], 1) for i, word in enumerate("ab")]
    nodes = [ordering.Node(0, 0, 0), ordering.Node(0, 1, 1)]
    gold, rival = (ordering.Derivation([*two, ordering.Node(2, 2, 0)]) for two in (nodes[::-1], nodes))

    def lead(weights):
        """Scaled scores are divided by the 3 nodes."""
        return (model.score(weights, leaves, gold) - model.score(weights, leaves, rival)) / (
            3 if scaled else 1
        )

    check_lead(lead, update, *first_step(model, (leaves, gold), update, True))


def test_the_likelihood_of_a_word_order_among_all_in_the_beam():
    model, tokens = ordering.TransitionModel([], False, False, True), bag("a", "b")
    gold = [shift(1, "b"), shift(0, "a"), (LEFT_ARC, -1, 0)]

    def log_likelihood(weights):
        scores = [model.score(weights, tokens, actions) for actions, *_ in transition_sequences([[1], [2]])]
        return model.score(weights, tokens, gold) - np.logaddexp.reduce(scores)

    check_likelihood(model, tokens, ordering.Linearization([1, 0], [2, 1], [1, -1]), log_likelihood)


def test_the_likelihood_of_moves_and_of_words_against_noise():
    """The bag's one noise word, `z`, is drawn 8 times for each shift."""
    model = ordering.TransitionModel([], False, True, True)
    # This one scores the moves alone, since it leaves the words to a network of zeros.
    shapes = (27, 1), (1, 64 * ordering.WINDOW), (ordering.SITUATIONS, 64), (1, 65)
    silent = ordering.ShiftNetwork(*(np.zeros(shape, np.float32) for shape in shapes))
    moves = ordering.TransitionModel([], False, True, True, network=silent, template_share=0)
    gold = [shift(0, "a"), shift(1, "b"), (LEFT_ARC, -1, 0), shift(2, "c"), (LEFT_ARC, -1, 0)]

    def log_odds(weights, before, token, word):
        tokens = bag(*"abc"[:token], word, *"abc"[token + 1 :])

        def words_score(actions):
            return model.score(weights, tokens, actions) - moves.score(weights, tokens, actions)

        return words_score([*before, shift(token, word)]) - words_score(before) - math.log(8)

    def log_likelihood(weights):
        total = moves.score(weights, bag(*"abc"), gold)
        for place, (move, token, _) in enumerate(gold):
            if move == SHIFT:
                total -= np.logaddexp(0, -log_odds(weights, gold[:place], token, "abc"[token]))
                total -= 8 * np.logaddexp(0, log_odds(weights, gold[:place], token, "z"))
        return total

    check_likelihood(
        model, bag(*"abcz"), ordering.Linearization([0, 1, 2], [1, 2, 3], [1, 2, -1]), log_likelihood
    )
