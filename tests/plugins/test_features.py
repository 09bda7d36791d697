"""Plug-ins in the search and in reranking, against scores worked out from each derivation."""

import random
import zlib
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder, RefusedLines
from moses_ext.errors import TartibError
from moses_ext.feed import PAUSE, Feed
from moses_ext.plugins import finding
from oracles.decoding import ToyModel
from tartib.plugins import JumpFeature, PhraseFeature, Reranker, WordPairFeature, register

TABLE = [
    (tuple(source), tuple(target.split()), (0.5, 0.25), [links])
    for source, target, links in [
        ("a", "x|N", "0-0"),
        ("a", "x|V", "0-0"),
        ("a", "y|N z|N", "0-1"),
        ("b", "w|N", "0-0"),
        ("ab", "z|N x|V", "0-1 1-0"),
        ("ba", "&#x7c;|N", "1-0"),
    ]
]


@pytest.fixture(autouse=True)
def forget_plugins(monkeypatch):
    monkeypatch.setattr(finding, "_registered", {})


def noise(*key):
    """Two numbers that depend on all of `key`."""
    code = zlib.crc32(repr(key).encode())
    return [code % 101 / 50 - 1, code % 103 / 50 - 1]


class Phrases(PhraseFeature):
    weights = (0, 0)

    def score(self, pairs):
        return [noise(*pair) for pair in pairs]

    @staticmethod
    def values(words, phrases):
        return [noise(words[p.start : p.end], p.words, p.links, words, p.start, p.end) for p in phrases]


class Jumps(JumpFeature):
    weights = (0, 0)

    def score(self, sentences):
        return [[[noise(s, i, j) for j in range(len(s))] for i in range(len(s) + 1)] for s in sentences]

    @staticmethod
    def values(words, phrases):
        return [
            noise(words, 0, phrases[0].start),
            *(noise(words, a.end, b.start) for a, b in pairwise(phrases)),
        ]


class WordPairs(WordPairFeature):
    weights = (0, 0)

    def score(self, sentences):
        return [[[noise(s, i, j) for j in range(len(s))] for i in range(len(s))] for s in sentences]

    @staticmethod
    def values(words, phrases):
        spans = [range(phrase.start, phrase.end) for phrase in phrases]
        return [[0, 0], *(noise(words, i, j) for a, b in combinations(spans, 2) for i in a for j in b)]


class Whole(Reranker):
    weights = (0, 0)
    list_size = 10_000

    def score(self, candidates):
        return [noise(source, target) for source, target, _ in candidates]

    @staticmethod
    def values(words, phrases):
        return [noise(words, tuple(word for phrase in phrases for word in phrase.words))]


KINDS = [Phrases, Jumps, WordPairs, Whole]


def decoder(folder, plugin=None, weights=(1, 1), arguments="", settings="[n-best-factor]\n0"):
    ini = ToyModel(TABLE, [], []).write(folder, f"[stack]\n0\n[beam-threshold]\n0\n{settings}")
    if plugin:
        line = f"Plugin name=P class={register(plugin).__name__} {arguments}"
        ini.write_text(f"{ini.read_text()}[feature]\n{line}\n[weight]\nP= {' '.join(map(str, weights))}\n")
    return Decoder(read_config(ini))


@pytest.mark.parametrize("plugin", KINDS)
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_the_best_is_that_of_rescoring_every_derivation(tmp_path_factory, plugin, seed):
    rng, folder = random.Random(seed), tmp_path_factory.mktemp("model")
    sentences = [tuple(rng.choices("aabb|", k=rng.randint(1, 4))) for _ in range(3)]
    lines, weights = list(map(" ".join, sentences)), [rng.uniform(-5, 5) for _ in range(2)]
    all_derivations = list(decoder(folder).translate(lines, nbest=10_000))
    lists = decoder(folder, plugin, weights).translate(lines, nbest=5)
    for words, derivations, found in zip(sentences, all_derivations, lists, strict=True):
        rescored = [t.score + np.sum(plugin.values(words, t.phrases), axis=0) @ weights for t in derivations]
        assert found[0].score == pytest.approx(max(rescored), abs=1e-3)
        assert len(found) <= 5
        for translation in found:
            expected = np.sum(plugin.values(words, translation.phrases), axis=0)
            assert translation.features["P"] == pytest.approx(expected, abs=1e-4)


def test_a_reranker_chooses_among_its_own_list_however_many_are_asked_for(tmp_path):
    class Contrary(Reranker):
        list_size = 3

        def score(self, candidates):
            return [-candidate.translation.score for candidate in candidates]

    (plain,) = decoder(tmp_path).translate(["a b a"], nbest=20, distinct=True)
    worst_first = sorted(plain[:3], key=lambda translation: translation.score)
    assert plain[-1].score < worst_first[0].score
    reranking = decoder(tmp_path, Contrary, weights=[2])
    for size in (1, 2, 20):
        (found,) = reranking.translate(["a b a"], nbest=size)
        assert [t.score for t in found] == pytest.approx([-t.score for t in worst_first[:size]])


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_called_once_a_batch_and_never_for_an_empty_line(tmp_path, kind):
    calls = []

    class Counted(kind):
        def score(self, items):
            calls.append(items)
            return super().score(items)

    found = list(decoder(tmp_path, Counted).translate(["a b", ""] * 16))
    assert [bool(translations[0].text) for translations in found] == [True, False] * 16
    assert len(calls) == 2
    assert next(decoder(tmp_path, Counted).translate([""]))[0].features["P"] == [0, 0]
    assert len(calls) == 2


@pytest.mark.parametrize("kind", KINDS)
def test_it_may_yield_its_scores_even_from_one_buffer(tmp_path, kind):
    class Yielding(kind):
        def score(self, items):
            scores = np.array(super().score(items))
            buffer = np.empty_like(scores[0])
            for part in scores:
                buffer[:] = part
                yield buffer

    def values(plugin):
        return [found[0].features["P"] for found in decoder(tmp_path, plugin).translate(["a b", "b a"])]

    assert values(Yielding) == values(kind)


@pytest.mark.parametrize("kind", KINDS)
def test_it_cannot_sort_its_batch_and_so_score_the_wrong_items(tmp_path, kind):
    class Sorting(kind):
        def score(self, items):
            items.sort(key=repr)
            return super().score(items)

    with pytest.raises(TartibError, match="Sorting raised AttributeError"):
        next(decoder(tmp_path, Sorting).translate(["b a", "a b"]))


def test_a_batch_does_not_wait_for_a_line_that_has_not_come(tmp_path):
    answers = []

    def dialogue():
        for turn in range(3):
            assert len(answers) == turn
            yield from ("a b", PAUSE)

    for found in decoder(tmp_path, Jumps).translate(Feed(dialogue())):
        answers.append(found)
    assert len(answers) == 3


def test_a_refused_line_does_not_cost_the_rest_of_its_batch(tmp_path):
    texts = []
    with pytest.raises(RefusedLines, match=r"input:2: .*1 line"):
        for found in decoder(tmp_path, Whole, settings="[max-sentence-length]\n2").translate(
            ["b", "b b b", "b"]
        ):
            texts += [found[0].text]
    assert texts == ["w|N", "", "w|N"]


def broken(scores):
    raise KeyError("lost")


FAULTS = {
    r"raised KeyError: 'lost' \(.*test_features.py:\d+\)": broken,
    "raised SystemExit": lambda scores: exit(3),
    "returned NaN": lambda scores: [np.array(part) * np.nan for part in scores],
    "returned NaN, or a number beyond": lambda scores: [np.array(part) + 1e300 for part in scores],
    "returned the shape": lambda scores: [np.array(part)[..., :1] for part in scores],
    r"returned (the shape|0 tables)": lambda scores: [],
    "returned no array of numbers": lambda scores: [np.full(np.shape(part), "x") for part in scores],
    r"(returned the shape \(\)|raised TypeError)": lambda scores: None,
}


@pytest.mark.parametrize("problem", FAULTS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_fault_ends_the_run_with_an_error_that_names_the_plugin(tmp_path, kind, problem):
    class Faulty(kind):
        def score(self, items):
            return FAULTS[problem](super().score(items))

    with pytest.raises(TartibError, match=f"^the plug-in Faulty {problem}"):
        next(decoder(tmp_path, Faulty).translate(["a b"]))


@pytest.mark.parametrize(
    "body, arguments, problem",
    [
        ({"weights": []}, "", "Odd needs `weights`"),
        ({"weights": 0.5}, "", "Odd needs `weights`"),
        ({"weights": [1, float("nan")]}, "", "Odd needs `weights`"),
        ({"weights": [1]}, "", r"P has 2 weight\(s\); give 1"),
        ({"list_size": 0}, "", "Odd needs `list_size`"),
        ({}, "colour=red", "Odd raised TypeError"),
        ({"load": lambda self, path: 1 / 0}, "path=pt", "Odd raised ZeroDivisionError"),
        ({"load": lambda self, path: None}, "", r"ini:\d+: Odd has a method load, but no file; add path="),
        ({"score": Reranker.score}, "", "Odd raised NotImplementedError: it has no method score"),
    ],
)
def test_a_badly_declared_plugin(tmp_path, body, arguments, problem):
    with pytest.raises(TartibError, match=problem):
        next(decoder(tmp_path, type("Odd", (Whole,), body), arguments=arguments).translate(["a"]))


@pytest.mark.parametrize("name", ["Absent", "os:system", "tartib.plugins:Reranker"])
def test_a_model_can_name_only_an_installed_plugin(tmp_path, name):
    ini = ToyModel(TABLE, [], []).write(tmp_path, f"[feature]\nPlugin class={name}")
    with pytest.raises(
        TartibError, match=rf"moses.ini:\d+: the plug-in {name} is not installed; install the"
    ):
        read_config(ini)
