import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from oracles.dependencies import is_projective
from synth.dependency import DependencyParser, conllu_text
from synth.dependency.parser import ENGLISH


@pytest.fixture(scope="module")
def english():
    return DependencyParser()


@pytest.fixture(scope="module")
def treebanks(demo_corpus, tmp_path_factory):
    """The English model's parses of the demo corpus."""
    folder = tmp_path_factory.mktemp("treebank")
    for name in ("train", "test"):
        lines = (demo_corpus / f"{name}.en").read_text().splitlines()[:200]
        (folder / name).write_text("".join(map(conllu_text, tartib.dep_parse(lines, tokenized=True))))
    return folder / "train", folder / "test"


def test_parsing_raw_text(cli):
    rows = [
        line.split("\t") for line in cli("dep", "parse", stdin="The dog didn't see a cat.\n\n").split("\n")
    ]
    assert [(row[1], row[4], row[6], row[7]) for row in rows if len(row) == 10] == [
        ("The", "DT", "2", "det"),
        ("dog", "NN", "5", "nsubj"),
        ("did", "VBD", "5", "aux"),
        ("n't", "RB", "5", "advmod"),
        ("see", "VB", "0", "root"),
        ("a", "DT", "7", "det"),
        ("cat", "NN", "5", "obj"),
        (".", ".", "5", "punct"),
    ]


def test_case_and_escapes_make_no_difference(english):
    typed, escaped = (
        english.parse(["I", "do", "n't", "like", "AT&T"]),
        english.parse(["i", "do", "n&apos;t", "like", "at&amp;t"]),
    )
    assert (typed.tags, typed.heads, typed.labels) == (escaped.tags, escaped.heads, escaped.labels)


@given(
    st.lists(
        st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\t\n"), min_size=1), max_size=12
    )
)
def test_any_words_get_a_projective_tree(english, words):
    tree = english.parse(words)
    assert tree.words == words and is_projective(tree.heads)


def test_accuracy_on_the_english_web_treebank(shared):
    scores = tartib.dep_evaluate(shared / "data/ud/en_ewt-dev.conllu.gz")
    assert (scores.sentences, scores.words) == (2001, 25147) and scores.uas > 84


def test_training_learns_a_treebank_alike_on_any_threads(cli, treebanks, tmp_path):
    train, test = treebanks
    cli("dep", "train", "--treebank", train, "--out", tmp_path / "one", "--threads", 1, "--epochs", 3)
    report = tartib.dep_train(tmp_path / "three", treebank=train, dev=test, threads=3, epochs=3)
    assert (tmp_path / "one").read_bytes() == (tmp_path / "three").read_bytes()
    scores = json.loads(cli("dep", "evaluate", test, "--model", tmp_path / "one", "--json"))
    assert scores["las"] == report.dev.las > 80


def test_bad_files(tmp_path):
    (tmp_path / "empty").touch()
    with pytest.raises(TartibError, match="empty: holds no trees"):
        tartib.dep_train(tmp_path / "model", treebank=tmp_path / "empty")
    (tmp_path / "cut").write_bytes(ENGLISH.read_bytes()[:100_000])
    with pytest.raises(TartibError, match="cut: "):
        DependencyParser(tmp_path / "cut")
    assert not (tmp_path / "model").exists()
