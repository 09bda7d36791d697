import json
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.metrics.word_order import WordOrder, word_order


def test_the_example_of_the_paper():
    reference = "he was interested in world history because he read the book"
    hypothesis = "he read the book because he was interested in world history"
    scores = word_order([hypothesis.split()], [[reference.split()]])
    assert scores.kendall == scores.ribes == pytest.approx(100 * 21 / 55)


@given(st.permutations("abcdefg"))
def test_tau_counts_all_pairs(words):
    ascending = sum(a < b for a, b in combinations(words, 2))
    assert word_order([words], [[sorted(words)]]).kendall == pytest.approx(100 * ascending / 21)


def test_ribes_pays_for_unmatched_and_missing_words():
    assert word_order([list("abxy")], [[list("abcd")]]).ribes == pytest.approx(100 * 0.5**0.25)
    assert word_order([list("ab")], [[list("abcd")]]).ribes == pytest.approx(90.4837, abs=1e-4)


def test_sentences_without_a_pair_of_words():
    assert word_order([[], ["a"]], [[["a"]], [[], ["a"]]]) == WordOrder(ribes=50, kendall=0)


def test_the_command_takes_the_closest_reference(cli, tmp_path):
    (tmp_path / "1").write_text("c b a.\n")
    (tmp_path / "2").write_text("a b c.\n")
    flags = ["inspect", "order", "-", "--reference", tmp_path / "1", "--reference", tmp_path / "2"]
    assert json.loads(cli(*flags, "--json", stdin="A b c .\n")) == {"ribes": 100, "kendall": 100}
    assert "more than 1000 words" in cli(*flags, stdin="a " * 1001, fails=True)
