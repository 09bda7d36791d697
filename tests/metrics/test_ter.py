"""The native edit counts against sacrebleu's."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sacrebleu.metrics import TER

from moses_ext.metrics._native import count_ter_edits
from moses_ext.text import TextFile


def check(pairs):
    expected = [TER().sentence_score(hypothesis, [reference]).num_edits for hypothesis, reference in pairs]
    assert count_ter_edits(pairs, 1) == count_ter_edits(pairs, 3) == expected


def test_moving_a_block_is_one_edit():
    assert count_ter_edits([("d e f a b c", "a b c d e f"), ("d e x a b c", "a b c d e f")], 1) == [1, 2]


sentences = st.lists(st.sampled_from("abcde"), max_size=12).map(" ".join)


@settings(max_examples=200)
@given(sentences, sentences)
def test_short_sentences(hypothesis, reference):
    check([(hypothesis, reference)])


@pytest.mark.parametrize(
    ("hypothesis_length", "reference_length", "vocabulary"),
    [(1, 120, 9), (2, 130, 30), (120, 2, 9), (20, 70, 60), (70, 20, 60), (30, 30, 2)],
)
def test_the_band_and_the_limit_on_shifts(hypothesis_length, reference_length, vocabulary):
    words = [str(word) for word in range(vocabulary)]
    choose = random.Random(1).choices
    check([(" ".join(choose(words, k=hypothesis_length)), " ".join(choose(words, k=reference_length)))])


@pytest.mark.parametrize(("block", "rest"), [(10, 12), (11, 12), (2, 50), (2, 51)])
def test_the_limits_on_block_size_and_distance(block, rest):
    words = [str(word) for word in range(block + rest)]
    check([(" ".join(words[block:] + words[:block]), " ".join(words))])


def test_real_sentences(shared):
    first, second = (TextFile(shared / f"data/ur-en/dev.en.{number}").lines() for number in (0, 1))
    check(list(zip(first, second, strict=True))[:40])


def test_a_whole_document_on_one_line():
    words = [str(word) for word in range(50_000)]
    moved = words[:100] + words[103:110] + words[100:103] + words[110:]
    assert count_ter_edits([(" ".join(moved), " ".join(words))], 1) == [1]
