"""A list of sentences does what a file of them does."""

import shutil

import numpy as np
import pytest

import tartib

HYPOTHESES = ["the boy reads a book", "she went home"]
REFERENCES = [["the boy reads the book", "she goes home"], ["a boy reads a book", "she left"]]


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / name for name in ("hypothesis", "first", "second")]
    for path, sentences in zip(paths, [HYPOTHESES, *REFERENCES], strict=True):
        path.write_text("\n".join(sentences))
    return paths


def test_scores(files):
    hypothesis, first, second = files
    one, both = tartib.score(hypothesis, first), tartib.score(hypothesis, [str(first), str(second)])
    assert one != both
    assert tartib.score(HYPOTHESES, REFERENCES[0]) == tartib.score(iter(HYPOTHESES), str(first)) == one
    assert tartib.score(HYPOTHESES, REFERENCES) == tartib.score(HYPOTHESES, [first, second]) == both
    assert tartib.score(hypothesis, [REFERENCES[0], str(second)]) == both
    assert tartib.score(["\ufeff" + HYPOTHESES[0] + "\r\n", HYPOTHESES[1] + "\n"], REFERENCES) == both


@pytest.mark.parametrize(
    "hypotheses, references, problem",
    [
        (["a", "b\nc"], ["a", "b"], "^hypothesis:2: the sentence has a line break"),
        (["a"], [["a"], ["\0"]], r"^references\[1\]:1: '\\x00' is not text"),
        (["\udc80"], ["a"], r"^hypothesis:1: '\\udc80' is not text"),
        (["a", "b"], ["a"], "^hypothesis:2: has 2 lines, but references has 1"),
        (["a"], [], "nothing to score against"),
        (["a"], [__file__], "^references: .* all names of files; give files as pathlib.Path"),
    ],
)
def test_what_is_no_list_of_sentences_is_refused(hypotheses, references, problem):
    with pytest.raises(tartib.TartibError, match=problem):
        tartib.score(hypotheses, references)


def test_aligning(tmp_path):
    source, target = np.array(["a b", "a", "b"] * 5), ["y x", "x", "y"] * 5
    tartib.align(source=source, target=target, tokenized=True, out=tmp_path / "links")
    assert lines(tmp_path / "links") == ["1-0 0-1", "0-0", "0-0"] * 5


def test_tuning(stored_model, demo_corpus, tmp_path):
    dev = [demo_corpus / "test.ur", demo_corpus / "test.en"]
    models = [shutil.copytree(stored_model("phrase-raw"), tmp_path / name) for name in "ab"]
    options = {"nbest": 5, "max_iterations": 2, "threads": 1}
    assert tartib.tune(models[0], *dev, **options) == tartib.tune(models[1], *map(lines, dev), **options)
    assert lines(models[0] / "moses.ini") == lines(models[1] / "moses.ini")


def test_training(demo_corpus, tmp_path):
    source, target, text = (demo_corpus / name for name in ("train.ur", "train.en", "test.en"))
    options = {"reordering": "none", "reuse": [], "threads": 1}
    from_files = tartib.train(source=source, target=target, lm_text=text, out=tmp_path / "files", **options)
    from_lists = tartib.train(
        source=lines(source),
        target=np.array(lines(target)),
        lm_text=[lines(text)],
        encoding="cp1256",  # which is only for files
        out=tmp_path / "lists",
        **options,
    )
    for name in ("phrase-table.gz", "lm.arpa.gz", "moses.ini", "manifest.json"):
        assert (from_lists / name).read_bytes() == (from_files / name).read_bytes()


@pytest.mark.parametrize(
    "corpus, problem",
    [
        ({"source": ["a", "b"], "target": ["c"]}, "^target:2: has 1 lines, but source has 2"),
        ({"source": ["a"], "target": ["b"], "alignment": ["0-7"]}, "^alignment:1: "),
        ({"source": [__file__], "target": [__file__]}, "^source: .* all names of files"),
        ({"source": [], "target": []}, "^source"),
    ],
)
def test_a_bad_corpus_is_refused_by_its_name(corpus, problem, tmp_path):
    with pytest.raises(tartib.TartibError, match=problem):
        tartib.train(**corpus, tokenized=True, reordering="none", out=tmp_path / "model")
