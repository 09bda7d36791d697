"""With a dev set, several corpora are interpolated and not just joined."""

import gzip
import math
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.mixture.weights import fit_weights
from tartib.model.manifest import read_manifest

QUICK = {"tokenized": True, "reordering": "none", "reuse": [], "threads": 1}
# The French "avocat" is a lawyer in the larger corpus, and an avocado in the smaller.
LAW = [("un avocat", "a lawyer")] * 6 + [("un juge", "a judge"), ("un avocat parle", "a lawyer speaks")]
FOOD = [("un avocat", "an avocado"), ("un avocat mûr", "an avocado ripe"), ("un citron", "a lemon")]


def corpus_options(*corpora):
    def links(source):
        return " ".join(f"{i}-{i}" for i in range(len(source.split())))

    return {
        "source": [[source for source, _ in pairs] for pairs in corpora],
        "target": [[target for _, target in pairs] for pairs in corpora],
        "alignment": [[links(source) for source, _ in pairs] for pairs in corpora],
    }


def dev_options(pairs):
    if not pairs:
        return {}
    return {"dev_source": [source for source, _ in pairs], "dev_reference": [[target for _, target in pairs]]}


def table(model, name="phrase-table.gz"):
    lines = (
        line.split(" ||| ") for line in gzip.decompress(Path(model, name).read_bytes()).decode().splitlines()
    )
    return {(f, e): (list(map(float, scores.split())), rest) for f, e, scores, *rest in lines}


def weights_of(model):
    return read_manifest(model).steps["phrase and reordering tables"].report["weights"]


@pytest.mark.parametrize(
    "dev, expected", [([], "a lawyer"), (FOOD[1:], "an avocado"), (LAW[-2:], "a lawyer")], ids=str
)
def test_the_dev_set_chooses_the_sense(dev, expected, tmp_path):
    model = tartib.train(**corpus_options(LAW, FOOD), **dev_options(dev), out=tmp_path, **QUICK)
    assert [each.text for each in tartib.translate(model, ["un avocat"], threads=1)] == [expected]


@pytest.mark.parametrize("pruning", [{}, {"top_n": 1}], ids=str)
def test_the_tables_are_mixtures_of_those_of_each_corpus(pruning, demo_corpus, tmp_path):
    def lines(name):
        return (demo_corpus / name).read_text().splitlines()

    files = {"source": lines("train.ur"), "target": lines("train.en"), "alignment": lines("train.align")}
    cuts = slice(0, 30), slice(30, 50), slice(50, 120)
    several = {role: [text[cut] for cut in cuts] for role, text in files.items()}
    labelled = QUICK | pruning | {"reordering": "ccg", "extended_scores": True}
    dev = {"dev_source": files["source"][120:160], "dev_reference": [files["target"][120:160]]}
    mixed = tartib.train(**several, **dev, out=tmp_path / "mixed", **labelled)
    joined = tartib.train(**several, out=tmp_path / "joined", **labelled)

    weights, expected = weights_of(mixed), defaultdict(lambda: [0, 0])
    assert len(set(weights["direct"])) == 3
    for number, cut in enumerate(cuts):
        alone = tartib.train(
            **{role: text[cut] for role, text in files.items()}, out=tmp_path / "one", **QUICK
        )
        for pair, (scores, _) in table(alone).items():
            expected[pair][0] += weights["inverse"][number] * scores[0]
            expected[pair][1] += weights["direct"][number] * scores[2]
    for name in ("phrase-table.gz", "phrase-table.ccg.gz"):
        ours, before = table(mixed, name), table(joined, name)
        assert list(ours) == list(before)
        for (source, target), (scores, rest) in before.items():
            scores[0], scores[2] = expected[source, " ".join(word.split("|")[0] for word in target.split())]
            assert ours[source, target] == (pytest.approx(scores, rel=1e-5), rest)


def test_a_phrase_is_found_after_those_that_extend_it(tmp_path):
    """In a table, "un avocat |||" comes before "un |||"."""
    model = tartib.train(**corpus_options(LAW, FOOD), **dev_options(LAW + FOOD), out=tmp_path, **QUICK)
    law, food = weights_of(model)["direct"]
    assert table(model)["un", "a"][0][2] == pytest.approx(law + food / 3, rel=1e-5)


def test_the_weights_are_the_likeliest(tmp_path):
    """Dev has three pairs that only the first corpus has, and one that only the second has."""
    first, second = [("a", "x"), ("b", "y")], [("c", "z")]
    dev = dev_options([first[0], first[0], first[1], second[0], ("new", "unseen")])
    model = tartib.train(**corpus_options(first, second), **dev, out=tmp_path, **QUICK)
    assert weights_of(model) == {
        "inverse": pytest.approx([0.75, 0.25]),
        "direct": pytest.approx([0.75, 0.25]),
    }
    assert len(read_manifest(model).steps["interpolated language model"].report["weights"]) == 2


@given(st.lists(st.tuples(st.floats(0.01, 1), st.floats(0.01, 1)), min_size=1, max_size=8))
def test_no_other_weights_are_likelier(rows):
    def log_likelihood(weight):
        return sum(math.log(weight * first + (1 - weight) * second) for first, second in rows)

    best = max(map(log_likelihood, np.linspace(0, 1, 101)))
    assert log_likelihood(fit_weights(np.array(rows))[0]) > best - 0.005


def test_raw_text_with_numbers_can_be_weighed_and_updated(tmp_path):
    law = [("Il a 2 avocats.", "He has 2 lawyers."), ("Il a 3 juges.", "He has 3 judges.")] * 3
    food = [("Il a 2 avocats.", "He has 2 avocados."), ("Il a 5 citrons.", "He has 5 lemons.")] * 2
    options = corpus_options(law, food) | QUICK | {"tokenized": False, "alignment": None, "source_lang": "fr"}
    model = tartib.train(**options, **dev_options([("Il a 7 citrons.", "He has 7 lemons.")]), out=tmp_path)
    tartib.update(model, source=["Il a 4 poires."], target=["He has 4 pears."])
    translations = tartib.translate(model, ["Il a 9 avocats.", "Il a 6 poires."], threads=1)
    assert [each.text for each in translations] == ["He has 9 avocados.", "He has 6 pears."]


@pytest.mark.parametrize(
    "options, message",
    [
        (corpus_options(LAW) | dev_options(FOOD), "give two or more"),
        ({"dev_source": ["un citron"]}, "give --dev-source and --dev-reference"),
        ({"dev_source": ["un citron"], "dev_reference": [["a lemon", "a judge"]]}, "dev-source has 1"),
        (dev_options([("ein Hund", "one dog")]), "dev-source: has no phrase pair in common"),
        (dev_options([("un citron", ""), ("", "a lemon")]), "dev-source: has no phrase pair in common"),
    ],
)
def test_bad_dev_sets_are_refused(options, message, tmp_path):
    with pytest.raises(TartibError, match=message):
        tartib.train(**corpus_options(LAW, FOOD) | options, out=tmp_path / "model", **QUICK)
