import itertools
import random

import pytest

from moses_ext.text import TextFile
from oracles.equivalent_derivations import BruteForce, auto, random_tree
from oracles.trees import tree
from reorder.ccg import Category, Derivation, read_auto
from reorder.chart import Chart

VP, ADVERB = r"S[dcl]\NP", r"(S\NP)\(S\NP)"
HOPE, THAT, WILL, RAIN = (
    r"hope (S[dcl]\NP)/S[em]",
    "that S[em]/S[dcl]",
    r"will (S[dcl]\NP)/(S[b]\NP)",
    r"rain S[b]\NP",
)
IT_WILL_RAIN = ("S[dcl]", "it NP", (VP, WILL, RAIN))
FIGURE_4 = ("S[dcl]", "I NP", (VP, HOPE, ("S[em]", THAT, IT_WILL_RAIN)))


def spans(words):
    return itertools.combinations(range(words + 1), 2)


def labeller(derivation):
    """Gives the labels of a phrase, at its first place in the sentence."""
    derivation = tree(derivation) if isinstance(derivation, tuple) else derivation
    chart, words = Chart(derivation), derivation.words

    def labels(phrase):
        start, end = next((i, j) for i, j in spans(len(words)) if words[i:j] == phrase.split())
        return " ".join(str(label) for label, _ in chart.labels(start, end))

    return labels


def test_figure_4():
    """Every category in Mehay and Brew's chart for "I hope that it will rain"."""
    figure = {
        (0, 1): ["NP", r"S/(S\NP)"],
        (1, 2): [r"(S[dcl]\NP)/S[em]"],
        (2, 3): ["S[em]/S[dcl]"],
        (3, 4): ["NP", r"S/(S\NP)"],
        (4, 5): [r"(S[dcl]\NP)/(S[b]\NP)"],
        (5, 6): [r"S[b]\NP"],
        (0, 2): ["S[dcl]/S[em]"],
        (0, 3): ["S[dcl]/S[dcl]"],
        (2, 4): [r"S[em]/(S[dcl]\NP)"],
        (2, 5): [r"S[em]/(S[b]\NP)"],
        (1, 5): [r"(S[dcl]\NP)/(S[b]\NP)"],
        (3, 5): [r"S[dcl]/(S[b]\NP)"],
        (4, 6): [r"S[dcl]\NP"],
        (3, 6): ["S[dcl]"],
        (2, 6): ["S[em]"],
        (1, 6): [r"S[dcl]\NP"],
        (0, 6): ["S[dcl]"],
    }
    chart = Chart(tree(FIGURE_4))
    for (start, end), categories in figure.items():
        assert set(categories) <= set(map(str, chart.categories(start, end)))
        assert [(str(label), size) for label, size in chart.labels(start, end)] == [
            (categories[0], end - start)
        ]
    assert all(len(chart.labels(start, end)) == 1 for start, end in spans(6))


def test_equivalent_derivations_give_the_same_labels():
    """The two derivations of the paper's Figure 2."""
    i_hope = ("S[dcl]/S[em]", (r"S[dcl]/(S[dcl]\NP)", "I NP"), HOPE)
    incremental = Chart(tree(("S[dcl]", ("S[dcl]/S[dcl]", i_hope, THAT), IT_WILL_RAIN)))
    normal_form = Chart(tree(FIGURE_4))
    assert all(incremental.labels(*span) == normal_form.labels(*span) for span in spans(6))


def test_raising_an_argument_backwards():
    """Section 2.1."""
    assert list(map(str, Chart(tree(("X", "f X/Y", "a Y"))).categories(1, 2))) == ["Y", r"X\(X/Y)"]


def test_the_way_for_an():
    """Section 6.1."""
    resumption = ("NP", "an NP[nb]/N", ("N", "early N/N", "resumption N"))
    labels = labeller(("NP", ("NP", "the NP[nb]/N", "way N"), (r"NP\NP", r"for (NP\NP)/NP", resumption)))
    assert labels("the way for an") == labels("the way for an early") == "NP/N"
    assert labels("way for an") == r"N (NP\NP)/N"
    assert labels("way for an early resumption") == r"NP\(NP/N)"


def test_only_the_given_attachment_counts():
    soup, with_rice = ("NP", "soup N"), (r"NP\NP", r"with (NP\NP)/NP", "rice NP")
    labels = labeller(("S[dcl]", "we NP", (VP, r"eat (S[dcl]\NP)/NP", ("NP", soup, with_rice))))
    assert labels("we eat soup") == r"S[dcl]/(NP\NP)"
    assert labels("soup") == "NP"  # the topmost category


def test_labels_are_greedy_from_the_left():
    pets = ("NP", "cats NP", ("NP[conj]", "and conj", ("NP", "the NP/N", "dog N")))
    labels = labeller(("S[dcl]", "we NP", (VP, r"feed (S[dcl]\NP)/NP", pets)))
    assert labels("we feed cats and the") == "S[dcl]/NP NP conj NP/N"
    assert labels("cats and the dog") == "NP"
    assert labels("and the dog") == "NP[conj]"


def test_argument_clusters_and_adjuncts():
    gave = (VP, (r"(S[dcl]\NP)/NP", r"gave ((S[dcl]\NP)/NP)/NP", "Ali NP"), "tea NP")
    labels = labeller(("S[dcl]", "she NP", (VP, gave, f"today {ADVERB}")))
    assert labels("Ali tea") == labels("Ali tea today") == r"(S\NP)\(((S\NP)/NP)/NP)"
    assert labels("she gave Ali tea") == f"S[dcl]/({ADVERB})"


def test_crossed_composition():
    will_not = (r"(S[dcl]\NP)/(S[b]\NP)", WILL, f"not {ADVERB}")
    labels = labeller(("S[dcl]", "it NP", (VP, will_not, RAIN)))
    assert labels("it will not") == r"S[dcl]/(S[b]\NP)"
    assert labels("it will") == r"NP (S[dcl]\NP)/(S[b]\NP)"


def test_punctuation_attaches_anywhere():
    labels = labeller(("S[dcl]", ("S[dcl]", "yes S/S", ("S[dcl]", ", ,", IT_WILL_RAIN)), ". ."))
    assert [labels(phrase) for phrase in ("rain .", "yes ,", ", it", ",")] == [r"S[b]\NP", "S/S", "NP", ","]


def test_fragments_stay_apart():
    labels = labeller(Derivation.join([tree(THAT), tree(IT_WILL_RAIN)]))
    assert labels("that it will") == r"S[em]/S[dcl] S[dcl]/(S[b]\NP)"


def test_spans_past_the_limit_are_split():
    chart = Chart(tree(FIGURE_4), max_length=4)
    assert [size for _, size in chart.labels(0, 6)] == [4, 2]
    for start, end in (0, 5), (2, 2), (5, 7):
        with pytest.raises(IndexError):
            chart.categories(start, end)


@pytest.mark.parametrize("words", [3, 4, 5, 6])
def test_against_brute_force(words):
    for seed in range(100):
        given = random_tree(random.Random(seed), "S", words, crossed=False)
        chart, expected = Chart(Derivation(auto(given))), BruteForce(given).categories()
        for span in spans(words):
            assert set(map(str, chart.categories(*span))) == expected[span], (seed, span)


@pytest.mark.parametrize("words", [3, 4, 5, 6])
def test_labels_against_brute_force_with_crossed_composition(words):
    for seed in range(100):
        given = random_tree(random.Random(seed), "S", words)
        chart, expected = Chart(Derivation(auto(given))), BruteForce(given).categories()
        for span in spans(words):
            (label, _), *others = chart.labels(*span)
            assert not expected[span] if others else str(label) in expected[span], (seed, span)


def test_any_use_of_the_rules_is_accepted():
    """Functors and raised categories are raised too, and the slashes may be neutral."""

    def grow(rng, category, words):
        if category.is_raised and rng.random() < 0.7:
            return Derivation.node(category, [grow(rng, category.argument.argument, words)])
        if words == 1:
            return Derivation.leaf(category, "w")
        slash, other = rng.choice(["/\\", "\\/", "|/"])
        passes = category.is_functor and rng.random() < 0.5
        result = category.result if passes else category
        core = rng.choice([Category("A"), result, Category.functor(result, other, category)])
        secondary = Category.functor(core, category.slash, category.argument) if passes else core
        split = rng.randint(1, words - 1)
        children = [
            grow(rng, Category.functor(result, slash, core), split),
            grow(rng, secondary, words - split),
        ]
        return Derivation.node(category, children[::-1] if slash == "\\" else children)

    for seed in range(1000):
        chart = Chart(grow(random.Random(seed), Category("S"), 6))
        assert chart.labels(0, 6) == [(Category("S"), 6)]


def test_a_very_long_sentence():
    words = 50_000
    line = "(<T N 0 2> (<L N/N XX XX very N/N>) " * words + "(<L N XX XX long N>)" + " )" * words
    chart = Chart(Derivation(line))
    assert [str(label) for label, _ in chart.labels(words - 13, words + 1)] == ["N/N", "N"]


@pytest.mark.parametrize("name", ["gmb-dev", "ewt-dev"])
def test_the_limit_changes_no_label(shared, name):
    for derivation in itertools.islice(read_auto(TextFile(shared / f"data/ccg/{name}.auto.gz")), 200):
        short, whole = Chart(derivation, max_length=4), Chart(derivation, max_length=len(derivation))
        assert len(whole.labels(0, len(derivation))) == 1
        for start, end in spans(len(derivation)):
            assert end - start > 4 or short.labels(start, end) == whole.labels(start, end)
