import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU, CHRF, TER

from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer

sentences = st.lists(st.sampled_from(["The", "the", "cat", "sat,", "mat.", "کتاب"]), min_size=4, max_size=7)
sentences = sentences.map(" ".join)


def numbers(scores):
    return [scores.bleu, scores.chrf, scores.ter, scores.meteor, scores.length]


@given(
    st.lists(st.tuples(sentences, sentences, sentences), min_size=1, max_size=3), st.booleans(), st.booleans()
)
def test_scores_are_those_of_sacrebleu(rows, tokenized, lowercase):
    hypotheses, *streams = zip(*rows, strict=True)
    scores = Scorer([row[1:] for row in rows], tokenized=tokenized, lowercase=lowercase).score(hypotheses)
    bleu = BLEU(lowercase=lowercase, tokenize="none" if tokenized else None).corpus_score(hypotheses, streams)
    chrf = CHRF(lowercase=lowercase).corpus_score(hypotheses, streams)
    ter = TER().corpus_score(hypotheses, streams)
    assert [scores.bleu, scores.chrf, scores.ter, scores.length] == pytest.approx(
        [bleu.score, chrf.score, ter.score, bleu.ratio]
    )


def test_a_case_worked_by_hand():
    scores = Scorer([["a b c d e f"]]).score(["a b c d x"])
    assert scores.bleu == pytest.approx(100 * math.exp(1 - 6 / 5) * (4 / 5 * 3 / 4 * 2 / 3 * 1 / 2) ** 0.25)
    assert scores.ter == pytest.approx(100 * 2 / 6)
    assert scores.meteor == pytest.approx(100 * 4 / (0.9 * 6 + 0.1 * 5) * (1 - 0.5 * (1 / 4) ** 3))
    assert scores.length == pytest.approx(5 / 6)


def test_meteor_matches_stems_and_without_wordnet_no_synonyms():
    scorer = Scorer([["the car stopped"]], wordnet=False)
    assert scorer.score(["The cars stopping"]).meteor == scorer.score(["the car stopped"]).meteor
    assert scorer.score(["the auto stopped"]).meteor == scorer.score(["the zebra stopped"]).meteor
    assert "wordnet:no" in scorer.score([""]).signatures["meteor"]


@pytest.mark.parametrize("text", ["a", "a b", "a b c"])
def test_bleu_is_defined_below_four_words(text):
    assert Scorer([[text]]).score([text]).bleu == pytest.approx(100)


def test_an_empty_hypothesis():
    assert numbers(Scorer([["a b"]]).score([""])) == [0, 0, 100, 0, 0]


def test_an_empty_reference_among_several_is_ignored():
    # Were it counted, it would be the closest in length and the fewest edits away.
    alone = Scorer([["a b c d e f"]]).score(["a b"])
    assert numbers(Scorer([["", "a b c d e f", " \t"]]).score(["a b"])) == numbers(alone)


def test_words_for_a_sentence_with_no_reference_are_errors():
    scorer = Scorer([["a b c d", ""], ["", ""]])
    assert (scorer.score(["a b c d", ""]).ter, scorer.score(["a b c d", "x"]).ter) == (0, 25)


def test_statistics_can_be_resampled():
    references, hypotheses = [["a b c d e"], ["f g h", "f h"], ["i j"]], ["a b d c e", "f g", "j"]
    scorer, sample = Scorer(references), [2, 0, 0]
    resampled = {name: [rows[i] for i in sample] for name, rows in scorer.statistics(hypotheses).items()}
    direct = Scorer([references[i] for i in sample]).score([hypotheses[i] for i in sample])
    assert numbers(scorer.combine(resampled)) == numbers(direct)


def test_misuse_is_refused():
    with pytest.raises(TartibError, match="2 hypotheses for 1 sentences"):
        Scorer([["a"]]).score(["a", "b"])
    with pytest.raises(TartibError, match="no words"):
        Scorer([[""]])
    with pytest.raises(TypeError):
        Scorer(["a b"])
