"""With pruning off, each system equals brute force."""

import math
from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tartib
from oracles import ordering as oracle
from synth.ordering import Unit, _native, transition
from synth.ordering.bags import Bag
from synth.ordering.ccg_grammar import kinds_of
from synth.ordering.system import Search
from tartib.model.word_ordering import open_systems

kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")

WORDS = st.sampled_from(["the", "the", "old", "man", "is", "drinking", "water", "on", "roof", ".", "zzz"])
ALL = 10**5


def scores_by_text(model, words, **search):
    (found,) = tartib.order_nbest(model, [" ".join(words)], ALL, **search)
    assert [o.score for o in found] == pytest.approx(sorted((o.score for o in found), reverse=True))
    scores = {ordering.text: ordering.score for ordering in found}
    assert len(scores) == len(found)
    return scores


@pytest.fixture(scope="module")
def kenlms(models):
    return {name: kenlm.Model(str(models[name] / "lm.arpa.gz")) for name in ("ngram", "phrase")}


@given(st.lists(WORDS, min_size=1, max_size=5))
def test_ngram_scores_every_permutation_as_kenlm_does(models, kenlms, words):
    expected = {" ".join(o): math.log(10) * kenlms["ngram"].score(" ".join(o)) for o in permutations(words)}
    assert scores_by_text(models["ngram"], words, beam=0) == pytest.approx(expected, abs=1e-3)


@given(st.lists(WORDS, min_size=1, max_size=6))
def test_a_beam_of_one_with_no_future_cost_takes_the_likeliest_next_word(treebanks, tmp_path_factory, words):
    folder = tmp_path_factory.getbasetemp() / "no-future-cost"
    if not folder.exists():
        tartib.order_train(system="ngram", preset="paper", treebank=treebanks / "train", out=folder)
    lm, (found,) = kenlm.Model(str(folder / "lm.arpa.gz")), tartib.order(folder, [" ".join(words)], beam=1)
    for end in range(len(words) - 1):
        scores = [lm.score(" ".join([*found.words[:end], word]), eos=False) for word in found.words[end:]]
        assert scores[0] == pytest.approx(max(scores), abs=1e-4)


@given(
    st.lists(WORDS, min_size=1, max_size=5),
    st.integers(1, 3),
    st.sampled_from(["exact", "pruned-expansion", "pruned-parsing"]),
)
def test_phrase_makes_and_rescores_what_its_rules_allow(
    models, kenlms, sentences, words, shortest, algorithm
):
    counts = oracle.ngram_counts(sentences)

    def score(order):
        padded = ("<s>", *order, "</s>")
        ngrams = (padded[max(0, end - 5) : end] for end in range(2, len(padded) + 1))
        backoff = sum(math.log(oracle.stupid_backoff(counts, ngram)) for ngram in ngrams)
        return 0.75 * math.log(10) * kenlms["phrase"].score(" ".join(order)) + 0.25 * backoff

    orders = sorted(oracle.phrase_orders(words, counts, shortest))
    found = scores_by_text(
        models["phrase"], words, beam=0, width=0, shortest_rule=shortest, algorithm=algorithm
    )
    assert set(found) == set(map(" ".join, orders))
    assert [found[" ".join(order)] for order in orders[:3]] == pytest.approx(
        list(map(score, orders[:3])), abs=1e-3
    )


def test_the_example_of_de_gispert_et_al(models):
    system = open_systems(models["ngram"], (), Search())
    bag = [_native.Kind([word], 1) for word in "abcde"]
    options = _native.GridOptions(_native.Pruning(0, math.inf, 0), True, True, True)
    lattice = _native.expand_grid(bag, [[0, 1], [1, 0], [3, 4, 2]], system._model, options)
    assert {text for text, _ in lattice.best_paths(9)} == {"a b d e c", "b a d e c", "d e c a b", "d e c b a"}


@st.composite
def constrained_bags(draw, most):
    """Each unit may have a head among those before it, so there is no cycle."""
    units = []
    for place in range(draw(st.integers(1, most))):
        head = draw(st.none() | st.integers(-1 if place == 0 else 0, place - 1))
        units.append(Unit(draw(WORDS), "NN", head, None if head is None else draw(st.sampled_from("ab"))))
    if len(units) < most and draw(st.booleans()):
        units[-1] = Unit(f"old {units[-1].text}", "NN", units[-1].head)
    return units


@pytest.fixture(scope="module")
def transition_systems(models):
    return [open_systems(models[name], (), Search(beam=0)) for name in ("transition", "perceptron", "paper")]


@pytest.fixture(scope="module")
def network(models):
    return {
        name: array.astype(float) for name, array in np.load(models["transition"] / "network.npz").items()
    }


@given(constrained_bags(4), st.integers(0, 2), st.booleans())
def test_transition_finds_the_best_derivation_of_every_allowed_order(
    transition_systems, network, units, which, is_bare
):
    units = [Unit(unit.text, unit.tag) for unit in units] if is_bare else units
    system, bag = transition_systems[which], Bag(units)
    encoder, heads = system._encoder, {unit.head for unit in bag.units}
    words, tags, required, glued = [], [], {}, []
    for number, unit in enumerate(bag.units):
        last = len(words) + len(unit.words) - 1
        if len(unit.words) > 1:
            glued.append(last)
            tags.append(encoder._choices("old", None))
            if unit.head is not None or number in heads:
                required[last - 1] = last
        words += unit.words
        tags.append(encoder._choices(unit.forms[-1], unit.tag))
        if unit.head is not None:
            required[last] = sum(len(u.words) for u in bag.units[: unit.head + 1]) - 1

    tokens, expected = encoder.tokens(bag), {}
    for actions, order, found in oracle.transition_sequences(tags):
        if required.items() <= found.items() and all(order.index(t) == order.index(t - 1) + 1 for t in glued):
            text, score = (
                " ".join(words[t] for t in order),
                system._model.score(system._weights, tokens, actions),
            )
            if which == 0 and not required:
                rows = list(map(encoder._rows_of, words))
                score += transition._NETWORK_SHARE * oracle.network_score(network, rows, actions)
            expected[text] = max(score, expected.get(text, -math.inf))
    assert {o.text: o.score for o in system.order(bag, ALL)} == pytest.approx(expected, abs=1e-2)


def test_the_network_learns_from_the_windows_that_the_search_shows_it():
    taught = {}
    for actions, order, heads in oracle.transition_sequences([[0]] * 4):
        if order == (0, 1, 2, 3):
            seen = [
                -1 if shift is None else shift[1] for _, window in oracle.windows(actions) for shift in window
            ]
            moves = [move for move, *_ in actions]
            taught.setdefault(tuple(heads[token] for token in order), []).append((moves, seen))
    for heads, sequences in taught.items():
        assert _native.windows(heads) == max(sequences)[1]  # the one that makes each arc soonest


@given(constrained_bags(12), st.integers(1, 2))
@settings(max_examples=400)
def test_given_arcs_never_lead_a_beam_of_one_into_a_dead_end(transition_systems, units, which):
    system = transition_systems[which]
    units = [Unit(f"{u.text}{place}", u.tag, u.head, u.label) for place, u in enumerate(units)]
    bag = Bag(units)
    (found,) = system._model.linearize(system._weights, system._encoder.tokens(bag), 1, 1)
    words = [word for unit in bag.units for word in unit.words]
    heads = {
        words[t]: h if h < 0 else words[found.tokens[h]]
        for t, h in zip(found.tokens, found.heads, strict=True)
    }
    assert sorted(found.tokens) == list(range(len(words)))
    for unit in units:
        if unit.head is not None:
            assert heads[unit.words[-1]] == (-1 if unit.head < 0 else units[unit.head].words[-1])


@pytest.fixture(scope="module")
def ccg_system(models):
    return open_systems(models["ccg"], (), Search(steps=0, join="greedy")).generator


@given(st.lists(WORDS, min_size=1, max_size=3))
def test_ccg_finds_the_best_derivation_of_every_order(ccg_system, words):
    grammar, bag = ccg_system.grammar, Bag.of(" ".join(words))
    kinds = kinds_of(bag.units)
    forms, leaves = [form for (form,), _ in kinds], grammar.leaves(kinds, {})
    categories = [list(map(grammar.categories.index, grammar.dictionary[form])) for form in forms]
    expected = {}
    for nodes, order in oracle.ccg_derivations(list(map(forms.index, words)), categories, grammar.rules):
        derivation = _native.Derivation([_native.Node(*node) for node in nodes])
        text, score = (
            " ".join(forms[k] for k in order),
            ccg_system.model.score(ccg_system.weights, leaves, derivation),
        )
        expected[text] = max(score, expected.get(text, -math.inf))
    found = ccg_system.order(bag, ALL)
    if expected:
        assert {o.text: o.score for o in found} == pytest.approx(expected, abs=1e-2)
    else:
        assert len(found[0].derivation.fragments) > 1
    assert Counter(found[0].derivation.words) == Counter(words)


@given(st.lists(WORDS, min_size=1, max_size=4))
@settings(max_examples=25)
def test_joining_by_beam_finds_the_best_way_to_lay_single_words(models, ccg_system, words):
    """One step leaves no phrases, so orders differ only by the language model."""
    lm = kenlm.Model(str(models["ccg"] / "lm.treebank.arpa.gz"))
    kinds = kinds_of(Bag.of(" ".join(words)).units)
    leaves = ccg_system.grammar.leaves(kinds, {})
    best, *others = ccg_system.model.generate(
        ccg_system.weights, leaves, 1, 0, _native.Joining(ALL, 0.4, 0.3), ALL
    )
    texts = [
        " ".join(list(kinds)[node.head][0][0] for node in found.nodes if not node.children)
        for found in (best, *others)
    ]
    assert lm.score(texts[0]) == pytest.approx(
        max(lm.score(" ".join(o)) for o in permutations(words)), abs=1e-3
    )
    assert [best.score - found.score for found in others] == pytest.approx(
        [math.log(10) * (lm.score(texts[0]) - lm.score(text)) for text in texts[1:]], abs=1e-3
    )
