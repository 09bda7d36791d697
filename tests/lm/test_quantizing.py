import pytest

from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm import LanguageModel
from moses_ext.lm.model import is_kenlm_binary, write_lm_index
from moses_ext.text import Corpus, TextFile
from oracles.backoff import arpa_text

MARKS = dict.fromkeys([("<unk>",), ("<s>",), ("</s>",), ("a",), ("b",)], (-1.0, 0))


def quantized(arpa):
    with (path := arpa.with_suffix(".index")).open("wb") as stream:
        write_lm_index(TextFile(arpa), stream, quantize=True)
    return path


@pytest.fixture(scope="module", params=[(2, None), (3, None), (5, "0,0,1")], ids=str)
def models(request, demo_corpus, tmp_path_factory):
    folder, (order, prune) = tmp_path_factory.mktemp("quantized"), request.param
    corpus = Corpus(TextFile(demo_corpus / "train.en"), str(folder))
    estimate_lm(corpus, folder / "lm.arpa", order=order, prune=prune)
    lines = (demo_corpus / "test.en").read_text().splitlines()[:50]
    lines += [" ".join(["zebra", *reversed(line.split())]) for line in lines]
    return folder / "lm.arpa", quantized(folder / "lm.arpa"), lines


def test_scores_stay_near_those_of_the_text(models):
    arpa, index, lines = models
    exact, rounded = LanguageModel(arpa), LanguageModel(index)
    for line in lines:
        assert rounded.score(line) == pytest.approx(exact.score(line), abs=0.01 * (len(line.split()) + 1))
    assert index.stat().st_size < arpa.stat().st_size


def test_kenlm_reads_it_and_agrees(models):
    kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")
    _, index, lines = models
    assert is_kenlm_binary(index)
    theirs, ours = kenlm.Model(str(index)), LanguageModel(index)
    assert list(map(ours.score, lines)) == pytest.approx(list(map(theirs.score, lines)), abs=1e-4)


def test_a_context_with_no_backoff_weight_is_still_extended(tmp_path):
    (tmp_path / "lm.arpa").write_text(arpa_text(MARKS | {("a", "b"): (-0.25, 0)}))
    assert LanguageModel(quantized(tmp_path / "lm.arpa")).score("a b") == pytest.approx(-2.25, abs=0.01)


@pytest.mark.parametrize(
    "longer", [[], [("a", "b"), ("a", "b", "a")], [("b", "a"), ("a", "b", "a")]], ids=str
)
def test_what_a_trie_cannot_hold_is_kept_exactly(tmp_path, longer):
    """Order 1, a missing suffix, and a missing context."""
    (arpa := tmp_path / "lm.arpa").write_text(arpa_text(MARKS | dict.fromkeys(longer, (-0.3, 0))))
    assert not is_kenlm_binary(index := quantized(arpa))
    assert LanguageModel(index).score("a b a") == LanguageModel(arpa).score("a b a")
