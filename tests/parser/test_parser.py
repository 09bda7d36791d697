"""The English model, on model-written text."""

import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import Corpus, TextFile
from moses_ext.workers import Workers
from reorder.ccg import read_auto
from reorder.parser import Parser
from reorder.parser.corpus import parse_corpus, shared_parser
from reorder.parser.model import ENGLISH
from reorder.parser.parser import ParseCounts
from reorder.parser.splitting import MAX_LENGTH, split_line

SENTENCE = "the minister did n't sign the treaty ."


@pytest.fixture(scope="module")
def parser():
    return Parser(threads=1)


def parse(parser, line):
    [result] = parser.parse([line.split()])
    return result


def test_supertags_are_ccgbanks(parser):
    auxiliary, adverb, verb = r"(S[dcl]\NP)/(S[b]\NP)", r"(S\NP)\(S\NP)", r"(S[b]\NP)/NP"
    expected = ["NP[nb]/N", "N", auxiliary, adverb, verb, "NP[nb]/N", "N", "."]
    assert parser.supertag([SENTENCE.split(), []]) == [expected, []]
    derivation, spanning = parse(parser, SENTENCE)
    assert spanning
    assert (str(derivation.category), list(map(str, derivation.supertags))) == ("S[dcl]", expected)


@pytest.mark.parametrize(
    ("plain", "other"),
    [
        (SENTENCE, "THE Minister did n&apos;t sign the treaty ."),
        ('he said ( twice ) " no " .', "he said &#91; twice -RRB- &quot; no &quot; ."),
        ("he comes to your house and has 12 sheep .", "he cometh unto thy house and hath 70 sheep ."),
    ],
)
def test_spelling_changes_the_leaves_only(parser, plain, other):
    derivation = parse(parser, other).derivation
    assert derivation.words == other.split()
    assert derivation.supertags == parse(parser, plain).derivation.supertags


@pytest.mark.parametrize(
    ("word", "tags"),
    [
        ("ribbon", {"N"}),
        ("glumness", {"N"}),
        ("enormous", {"N/N", r"S[adj]\NP"}),
        ("destroy", {r"(S[b]\NP)/NP"}),
        ("of", {r"(NP\NP)/NP", "PP/NP"}),
    ],
)
def test_dictionary_entries(parser, word, tags):
    assert str(parse(parser, word).derivation.supertags[0]) in tags


@pytest.mark.parametrize(
    ("line", "word", "tag"),
    [
        ("she said : where is the key ?", "where", "S[wq]/"),
        ("open the gate ; the guests are waiting .", "open", r"(S[b]\NP)/NP"),
        ("( the farmers ) sold ( their ) wheat .", "their", "NP[nb]/N"),
    ],
)
def test_speech_commands_and_brackets(parser, line, word, tag):
    derivation, spanning = parse(parser, line)
    assert spanning
    assert str(derivation.supertags[line.split().index(word)]).startswith(tag)


def test_a_paragraph_gets_a_tree_for_each_sentence(parser):
    derivation, spanning = parse(parser, " ".join([SENTENCE] * 800))
    assert spanning
    assert derivation.fragments == [parse(parser, SENTENCE).derivation] * 800


def test_a_sentence_without_end_is_cut_and_does_not_count_as_spanning(parser):
    line = "the dog saw the cat and " * 100 + "it ran"
    derivation, spanning = parse(parser, line)
    assert (derivation.words, spanning) == (line.split(), False)


@pytest.mark.parametrize(
    "pieces",
    [
        ["a b .", "c ? !", "d"],
        ['" a . "', '" b . "'],
        ["a ( b . c ) d ."],
        [". a . -"],
        ['" a ! " , b .'],
    ],
)
def test_splitting(pieces):
    words = " ".join(pieces).split()
    assert [" ".join(words[start:end]) for start, end, _ in split_line(words)] == pieces


@given(st.lists(st.sampled_from(["a", ".", "(", ")", '"', ","]), max_size=9), st.integers(1, 90))
def test_pieces_cover_the_line(words, repeats):
    pieces = list(split_line(words * repeats))
    assert [i for start, end, _ in pieces for i in range(start, end)] == list(range(len(words) * repeats))
    assert all(0 < end - start <= MAX_LENGTH for start, end, _ in pieces)


def test_corpus_keeps_every_line_and_word_on_any_number_of_threads(tmp_path, monkeypatch):
    monkeypatch.setattr("reorder.parser.corpus.BATCH_WORDS", 300)
    parser = shared_parser(None, Workers())
    lines = [SENTENCE, "", "| ||| [x] [] ((( < <s> &amp; NULL >) (<L", "of", "کتاب 书"] * 50
    (tmp_path / "text").write_text("\n".join(lines) + "\n")
    corpus = Corpus(TextFile(tmp_path / "text"), str(tmp_path))
    one, three, done = io.BytesIO(), io.BytesIO(), []
    counts = parse_corpus(parser, corpus, one, Workers(1), done.append)
    assert parse_corpus(parser, corpus, three, Workers(3)) == counts
    assert one.getvalue() == three.getvalue()
    assert counts == ParseCounts(counts.spanning, 200 - counts.spanning, 50)
    assert len(done) > 3 and done == sorted(done) and done[-1] == 250
    (tmp_path / "auto").write_bytes(one.getvalue())
    assert [" ".join(derivation.words) for derivation in read_auto(TextFile(tmp_path / "auto"))] == lines


def test_parse_command(cli, tmp_path):
    (tmp_path / "auto").write_text(cli("ccg", "parse", stdin="\ufeffShe can't swim.\r\n\nDogs"))
    words = [derivation.words for derivation in read_auto(TextFile(tmp_path / "auto"))]
    assert words == [["She", "ca", "n't", "swim", "."], [], ["Dogs"]]
    assert " swim. " in cli("ccg", "parse", "--tokenized", stdin="swim.\n")


def test_bad_models_are_named(tmp_path):
    whole = ENGLISH.read_bytes()
    middle = len(whole) // 2
    for content in (b"", b"text", whole[:middle], whole[:middle] + bytes(8) + whole[middle + 8 :]):
        (tmp_path / "model").write_bytes(content)
        with pytest.raises(TartibError, match="model: not a parser model, or damaged or cut short"):
            Parser(tmp_path / "model")
    header = json.dumps({"format": "tartib ccg parser", "version": 2}).encode()
    np.savez(tmp_path / "new.npz", header=np.frombuffer(header, np.uint8))
    with pytest.raises(TartibError, match=r"new\.npz: has format version 2; use a newer release"):
        Parser(tmp_path / "new.npz")
    with pytest.raises(TartibError, match="absent: no such file"):
        Parser(tmp_path / "absent")


def test_accuracy_on_the_gmb(shared):
    evaluation = tartib.ccg_evaluate(gmb=shared / "data/ccg/gmb-dev.auto.gz", threads=1)
    assert evaluation.tagger_accuracy > 90
    assert evaluation.coverage > 99
