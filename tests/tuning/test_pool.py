import math
from fractions import Fraction
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU

from moses_ext.errors import TartibError
from moses_ext.tuning import Candidate, Pool, _native, read_nbest
from moses_ext.tuning.checkpoint import Checkpoint

sentence = st.lists(st.sampled_from("abc"), max_size=7).map(" ".join)


@given(st.lists(st.tuples(sentence, st.lists(sentence, min_size=3, max_size=3)), min_size=1, max_size=4))
def test_bleu_is_sacrebleus_at_every_length(corpus):
    hypotheses, references = zip(*corpus, strict=True)
    given = [[text or None for text in texts] if any(texts) else texts for texts in references]
    expected = BLEU(tokenize="none", effective_order=True).corpus_score(
        hypotheses, list(zip(*given, strict=True))
    )
    bleu, length = Pool(references, {}).score(hypotheses)
    assert bleu == pytest.approx(expected.score)
    assert length == pytest.approx(expected.ratio) or expected.ref_len == 0


small = st.integers(-4, 4)  # so that lines are often parallel, equal, or cross at one point
candidate = st.tuples(sentence, st.tuples(small, small))


@given(st.lists(st.tuples(sentence, st.lists(candidate, min_size=1, max_size=14)), min_size=1, max_size=4))
def test_the_line_search_finds_what_trying_every_crossing_finds(corpus):
    pool = _native.Pool([[reference] for reference, _ in corpus], 2)
    crossings = {Fraction(-100), Fraction(100)}
    for number, (_, found) in enumerate(corpus):
        texts, values = zip(*found, strict=True)
        pool.add(number, texts, [value for pair in values for value in pair], [[]] * len(found))
        crossings |= {Fraction(a - c, d - b) for (a, b), (c, d) in combinations(values, 2) if b != d}

    def bleu_at(step):
        return pool.count([max(found, key=lambda c: c[1][0] + step * c[1][1])[0] for _, found in corpus]).bleu

    search = _native.LineSearch(pool)
    assert search.move_to([1, 0]) == bleu_at(0)
    step = search.best_step([0, 1], 1e-6)
    assert step.bleu == max(bleu_at((a + b) / 2) for a, b in pairwise(sorted(crossings)))
    assert step.bleu == bleu_at(Fraction(step.size))


def test_an_envelope_that_every_line_touches():
    pool, size = _native.Pool([["a b c d"]], 2), 2000
    values = [value for i in range(size) for value in (-i * i, 2 * i)]  # line i wins around step i
    pool.add(0, ["a b c d" if i == 1234 else "a b" for i in range(size)], values, [[]] * size)
    search = _native.LineSearch(pool)
    search.move_to([1, 0])
    step = search.best_step([0, 1], 1e-6)
    assert (step.size, step.bleu) == (1234, 1)


def test_duplicates_are_merged():
    pool = Pool([["a b"], ["a b"]], {"F": [True]})
    same = [
        Candidate("a x", {"F": [1], "F_p": [1], "F_q": [2]}),
        Candidate("a y", {"F_q": [2], "F_p": [1], "F": [1]}),
    ]
    pool.add(0, same)
    pool.add(0, same)
    assert len(pool) == 1
    pool.add(0, [Candidate("a x", {"F": [1]}), Candidate("a x", {"F": [2]}), Candidate("a b", {"F": [2]})])
    pool.add(1, same)
    assert len(pool) == 5


GOOD, BAD = Candidate("a b", {"F": [1]}), Candidate("a x", {"F": [2]})


@pytest.mark.parametrize("optimizer", ["mert", "mira", "pro"])
@pytest.mark.parametrize(
    ("candidates", "weights", "problem"),
    [
        ([], {"F": [1]}, "sentence 0 is empty"),
        ([GOOD], {"F": [1]}, "constant"),
        ([GOOD, Candidate("a x", GOOD.features)], {"F": [1]}, "constant"),
        ([GOOD, Candidate("a b", BAD.features)], {"F": [1]}, "constant"),
        ([Candidate("x", {"F": [1]}), Candidate("y z", {"F": [2]})], {"F": [1]}, "shares a word"),
        ([GOOD, Candidate("a", {"F": [math.nan]})], {"F": [1]}, "sentence 0 is NaN"),
        ([GOOD, Candidate("a", {"F": [1], "F_x": [math.inf]})], {"F": [1]}, "sentence 0 is NaN"),
        ([GOOD, Candidate("a", {"F": [1, 2]})], {"F": [1]}, "F has 2 number"),
        ([GOOD, BAD], {"F": [math.inf]}, "the weights"),
        ([GOOD, BAD], {}, "F has 0 number"),
        ([GOOD, BAD], {"F": [1], "G": [1]}, "there is no feature G"),
    ],
)
def test_bad_lists_and_weights(optimizer, candidates, weights, problem):
    pool = Pool([["a b"]], {"F": [True]})
    with pytest.raises(TartibError, match=problem):
        pool.add(0, candidates)
        pool.optimize(weights, optimizer=optimizer)


def test_references_of_the_wrong_length():
    pool = Pool([["a b"]], {"F": [True]})
    with pytest.raises(TartibError, match="references for only 1"):
        pool.add(1, [GOOD])
    with pytest.raises(TartibError, match="2 translations for 1"):
        pool.score(["a", "b"])


def test_nbest_lists_come_back_from_a_checkpoint(tmp_path):
    pool, checkpoint = Pool([["a"]] * 2, {"F": [True, True]}), Checkpoint(tmp_path, "")
    odd = Candidate("a ||| <b>\u2028 &amp; x=", {"F": [0.1, -1e9], "F_100%=": [2]})
    tables = [pool._tabulate([odd]), pool._tabulate([Candidate("", {"F": [0, 1]}), odd])]
    assert tables[1].sparse == {1: {"F_100%=": 2}}
    assert list(checkpoint.record(1, tables)) == list(checkpoint.replay(1)) == tables


def test_moses_nbest_lists_are_read(tmp_path):
    (tmp_path / "nbest").write_text("0 ||| a b  ||| F= 0.5 -1e9 F_x= 2 ||| 1\n1 |||  ||| \n")
    first = Candidate("a b", {"F": [0.5, -1e9], "F_x": [2]})
    assert list(read_nbest(tmp_path / "nbest")) == [[first], [Candidate("", {})]]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "nbest: the n-best list is empty"),
        ("0 ||| a  ||| F= 1 ||| 1\n2 ||| a  ||| F= 1 ||| 1", "nbest:2: sentence 2 comes where sentence 1"),
        ("0 ||| a  ||| F= 1 ||| 1\n0 ||| a", "nbest:2: this is not"),
        ("0 ||| a  ||| 1 2 ||| 1", "nbest:1: this is not"),
        ("0 ||| a  ||| F= one ||| 1", "nbest:1: this is not"),
    ],
)
def test_bad_nbest_files(tmp_path, text, problem):
    (tmp_path / "nbest").write_text(text)
    with pytest.raises(TartibError, match=problem):
        list(read_nbest(tmp_path / "nbest"))
