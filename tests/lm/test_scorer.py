import gzip
import itertools
import math
import shutil
import tarfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.lm import LanguageModel
from moses_ext.lm.model import load_native
from moses_ext.text import TextFile
from oracles.backoff import arpa_text, log_probability

SMALL = {
    ("<unk>",): (-2.0, 0),
    ("<s>",): (-99.0, -0.5),
    ("</s>",): (-1.0, 0),
    ("a",): (-0.75, -0.25),
    ("b",): (-1.5, -0.125),
    ("<s>", "a"): (-0.25, 0),
    ("a", "b"): (-0.5, 0),
}
ARPA = arpa_text(SMALL)


@pytest.fixture
def kenlm():
    return pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")


def load(folder, text, **options):
    (folder / "lm.arpa").write_text(text)
    return LanguageModel(folder / "lm.arpa", **options)


def test_scores_are_probabilities_plus_backoffs(tmp_path):
    lm = load(tmp_path, ARPA)
    assert lm.order == 2
    assert lm.score("a b") == -0.25 + -0.5 + (-0.125 + -1.0)
    assert lm.score("z") == (-0.5 + -2.0) + -1.0
    assert lm.score("") == -0.5 + -1.0
    assert lm.perplexity(["z"]) == pytest.approx(10 ** (3.5 / 2))
    assert lm.perplexity(["z"], unknown_words=False) == pytest.approx(10)


def test_boundary_marks_in_text_are_ordinary_words(tmp_path):
    lm = load(tmp_path, ARPA)
    assert lm.score("<s> a </s>") == lm.score("y a z")


weights = st.tuples(st.integers(-40, -1), st.integers(-8, 2)).map(lambda pair: (pair[0] / 8, pair[1] / 8))
words = st.sampled_from("abcdefg")
longer = st.tuples(st.sampled_from(["<s>", *"ab"]), st.lists(words, min_size=1, max_size=3))


@given(st.dictionaries(longer.map(lambda pair: (pair[0], *pair[1])), weights, max_size=40), st.data())
def test_any_set_of_ngrams_scores_by_the_backoff_rule(tmp_path_factory, ngrams, data):
    """Pruned models may lack an n-gram's context or its suffix."""
    ngrams |= {(word,): data.draw(weights) for word in ["<unk>", "<s>", "</s>", *"abcdefg"]}
    lm = load(tmp_path_factory.mktemp("lm"), arpa_text(ngrams))
    for first, second in itertools.product(list(ngrams)[:12], repeat=2):
        sentence = [word for word in first + second if word[0] != "<"]
        assert lm.score(" ".join(sentence)) == log_probability(ngrams, sentence)


@pytest.mark.parametrize("kind", ["probing", "trie", "-a 8 trie", "-q 8 -b 8 trie"])
def test_kenlm_binaries_score_as_the_arpa_file(request, stock, demo_corpus, tmp_path, kind):
    text = "".join((demo_corpus / "train.en").read_text().splitlines(keepends=True)[:40])
    options = ["-o", "3", "-S", "50M", "-T", ".", "--discount_fallback"]
    arpa = load(tmp_path, stock("bin/lmplz", *options, stdin=text))
    stock("bin/build_binary", *kind.split(), "lm.arpa", "lm.bin", cwd=tmp_path, writes=["lm.bin"])
    binary = LanguageModel(tmp_path / "lm.bin")
    assert binary.order == 3
    # -q rounds the scores.
    expected = request.getfixturevalue("kenlm").Model(str(tmp_path / "lm.bin")) if "-q" in kind else arpa
    for line in ["", "unheard of", *(demo_corpus / "test.en").read_text().splitlines()]:
        assert binary.score(line) == pytest.approx(expected.score(line), abs=1e-4)

    if (maps := Path("/proc/self/maps")).exists():
        for method, is_mapped in ("lazy", True), ("read", False):
            copy = shutil.copy(tmp_path / "lm.bin", tmp_path / method)
            model = load_native(TextFile(copy), None, method)
            assert (model.order, str(copy) in maps.read_text()) == (3, is_mapped)


@pytest.fixture(scope="module")
def binaries(tmp_path_factory):
    """What build_binary made of a 5-gram model of 25 lines of the demo, with the options in each name."""
    folder = tmp_path_factory.mktemp("binaries")
    with tarfile.open(Path(__file__).with_name("binaries.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


BINARIES = ["probing", "probing-p1.1", "trie", "trie-a3", "trie-a64", "trie-q5-b3", "trie-q7-b9-a22"]


@pytest.mark.parametrize("name", BINARIES)
def test_binaries_of_a_higher_order_score_as_in_kenlm(kenlm, binaries, demo_corpus, name):
    ours, theirs = LanguageModel(binaries / name), kenlm.Model(str(binaries / name))
    for line in (demo_corpus / "train.en").read_text().splitlines()[:60]:
        assert ours.score(line) == pytest.approx(theirs.score(line), abs=1e-4)


@pytest.mark.parametrize("name", ["probing", "trie-q7-b9-a22"])
@given(st.data())
def test_a_damaged_binary_scores_or_is_refused_by_name(binaries, demo_corpus, name, data):
    content = bytearray((binaries / name).read_bytes())
    places = st.integers(12, 200) | st.integers(12, len(content) - 1)
    for place in data.draw(st.lists(places, max_size=20)):
        content[place] = data.draw(st.integers(0, 255))
    (binaries / "damaged").unlink(missing_ok=True)
    (binaries / "damaged").write_bytes(content[: data.draw(places | st.none())])
    try:
        model = LanguageModel(binaries / "damaged")
        assert all(
            map(math.isfinite, map(model.score, (demo_corpus / "train.en").read_text().split("\n")[:20]))
        )
    except TartibError as error:
        assert "damaged: " in str(error)


def test_agrees_with_kenlm_on_real_text(kenlm, shared):
    path = shared / "reference/slice/lm3.arpa.gz"
    ours, theirs = LanguageModel(path), kenlm.Model(str(path))
    for name in ("reference/slice/train.en", "data/ur-en/dev.en.0"):
        for line in (shared / name).read_text().splitlines():
            assert ours.score(line) == pytest.approx(theirs.score(line), rel=1e-5)


@pytest.mark.parametrize(
    "text", ["made by hand\n\n" + ARPA, ARPA.replace("\t", "  "), ARPA.replace("\n", "\r\n").rstrip()]
)
def test_reads_leniently(tmp_path, text):
    assert load(tmp_path, text).score("a b") == -1.875


def test_the_last_of_a_repeated_ngram_counts(tmp_path):
    text = ARPA.replace("ngram 1=5", "ngram 1=6").replace("ngram 2=2", "ngram 2=3")
    text = text.replace("\\1-grams:\n", "\\1-grams:\n-9 b -3\n").replace(
        "\\2-grams:\n", "\\2-grams:\n-9 a b\n"
    )
    assert text.count("-9 ") == 2
    assert load(tmp_path, text).score("a b") == -1.875


def test_a_missing_unk_scores_as_in_kenlm(kenlm, tmp_path):
    lm = load(tmp_path, arpa_text({ngram: value for ngram, value in SMALL.items() if ngram != ("<unk>",)}))
    assert lm.score("z") == kenlm.Model(str(tmp_path / "lm.arpa")).score("z") == -101.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello\n", r"lm.arpa: there is no \\data"),
        (ARPA[: ARPA.index("-0.5\ta b")], r"lm.arpa:13: .* cut short"),
        (ARPA.replace("ngram 2=2", "ngram 2=3"), "found 2 2-grams, but the header promises 3"),
        (ARPA.replace("a b", "a q"), "lm.arpa:14: 'q' is not among the 1-grams"),
        (ARPA.replace("-0.75", "nan"), "lm.arpa:9: expected a log probability"),
        (ARPA.replace("</s>", "end"), "no 1-gram </s>"),
        ("mmap lm http://kheafield.com/code format version 5\n", "damaged or cut short"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, message):
    with pytest.raises(TartibError, match=message):
        load(tmp_path, text)


def test_the_cache_follows_the_text_and_mends_itself(tmp_path):
    path, cache = tmp_path / "lm.arpa.gz", tmp_path / "cache"
    path.write_bytes(gzip.compress(ARPA.encode()))
    LanguageModel(path, cache=cache)
    (binary,) = cache.glob("*.bin")
    made = binary.stat().st_ino
    assert LanguageModel(path, cache=cache).score("a b") == -1.875
    assert binary.stat().st_ino == made

    binary.write_bytes(binary.read_bytes()[:-9])
    assert LanguageModel(path, cache=cache).score("a b") == -1.875

    path.write_bytes(gzip.compress(ARPA.replace("-0.5\ta b", "-1.5\ta b").encode()))
    assert LanguageModel(path, cache=cache).score("a b") == -2.875
    assert len(list(cache.glob("*.bin"))) == 1
