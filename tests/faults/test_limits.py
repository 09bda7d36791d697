"""The rows of docs/limits.md. Some inputs are so large that quadratic time would take minutes."""

import pytest

import tartib
from moses_ext.corpora.languages import Languages
from moses_ext.corpora.tmx import read_tmx
from moses_ext.decoder.markup import read_markup
from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.text import TextFile
from reorder.ccg import read_auto
from reorder.parser.treebank import read_treebank
from synth.dependency import Tree, conllu_text
from synth.dependency.conllu import read_conllu


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file").write_text(text)
        return TextFile(tmp_path / "file")

    return write


def test_a_line_without_end_is_refused_but_xml_needs_none(file, monkeypatch):
    monkeypatch.setattr("moses_ext.text.reading._LONGEST_LINE", 2 << 20)
    assert len(list(file(("a" * 2_000_000 + "\n") * 3).lines())) == 3
    with pytest.raises(TartibError, match="file:2: the line is longer than 2 MB"):
        list(file("a\n" + "b" * 2_100_000).lines())
    assert len(list(file("<tmx>" + "<tu/>" * 500_000 + "</tmx>").lines())) == 1


def jigg(depth):
    spans = "".join(
        f'<span id="s{n}" category="{("N", "NP")[n % 2]}" child="s{n + 1}"/>' for n in range(depth)
    )
    return f'<root><sentence><token id="s{depth}" surf="a"/><ccg root="s0">{spans}</ccg></sentence></root>'


NESTED = {
    "candc": lambda n: (
        "<candc><ccg>"
        + '<rule cat="N"><lf cat="N/N" word="a"/>' * n
        + '<lf cat="N" word="a"/>'
        + "</rule>" * n
        + "</ccg></candc>"
    ),
    "jigg": jigg,
    "prolog": lambda n: "ccg(1," + "fa(n, t(n/n,'a','a','X')," * n + "t(n,'a','a','X')" + ")" * n + ").",
}


@pytest.mark.parametrize("form", NESTED)
def test_derivations_are_read_to_their_limit_and_refused_past_it(file, form):
    assert next(read_auto(file(NESTED[form](990)))).is_tree
    with pytest.raises(TartibError, match=r"file:1: .*nested more than 1000 deep"):
        list(read_auto(file(NESTED[form](100_000))))


def test_auto_and_conllu_have_no_limit_on_depth_or_numbers(file):
    depth, leaf = 20_000, "(<L N X X a N>)"
    deep = "(<T N 0 2> (<L N/N X X a N/N>) " * depth + leaf + " )" * depth
    assert len(next(read_auto(file(f"ID=1\n{deep}\n"))).words) == depth + 1
    assert len(read_treebank(file(f"ID=1\n{leaf}\nID=2\n{deep}\nID=999999999\n{leaf}\n"))) == 2
    chain = Tree(["a"] * depth, ["X"] * depth, [*range(1, depth), -1], ["dep"] * depth)
    assert next(read_conllu(file(conllu_text(chain)))).heads == chain.heads


@pytest.mark.parametrize(
    ("opening", "piece", "problem"),
    [("", "<hi>", "nested more than 1000"), ('<hi a="', "a", "over a million")],
)
def test_endless_xml_is_refused(file, opening, piece, problem):
    with pytest.raises(TartibError, match=f"file:2: .*{problem}"):
        list(read_tmx(file(f"<tmx>\n{opening}{piece * 2_000_000}"), Languages("file", "ur", "en")))


def test_markup_in_the_input():
    word = "a" * 500_000
    assert read_markup(Value(f"<x {word}>b</x> <{word}", "input", 1)).tokens == ["b", f"<{word}"]
    with pytest.raises(TartibError, match="input:7: tags are nested more than 100 deep"):
        read_markup(Value("<wall>a " * 101, "input", 7))


@pytest.mark.parametrize("piece", ["\u0301\u0323", ".."], ids=["accents", "dots"])
def test_a_long_run_of_marks_is_cut(piece):
    (line,) = tartib.tokenize([piece * 100_000], lang="de")
    assert len(line.replace(" ", "")) == 200_000 and max(map(len, line.split())) <= 500


@pytest.mark.parametrize("kind", ["default", "synthesis"])
def test_a_paragraph_is_translated_and_a_longer_line_stops_no_other(trained, texts, kind):
    paragraph = " ".join((texts / "ur").read_text().split())
    lines, found = [paragraph, "کتاب " * 10_001, "b"], []
    with pytest.raises(TartibError, match="input:2: 10001 words, and the limit is 10000"):
        for translation in tartib.translate(trained(kind), lines, pop_limit=10):
            found.append(translation.text)
    assert len(found[0].split()) > 100 and [text.lower() for text in found[1:]] == ["", "b"]


@pytest.mark.parametrize("system", ["ngram", "phrase", "ccg", "transition"])
def test_a_bag_of_200_words_is_ordered_and_one_of_401_stops_no_other(trained, texts, system):
    words, found = ((texts / "en").read_text().split() * 3)[:401], []
    with pytest.raises(TartibError, match="input:2: the bag has over 400 words"):
        for ordering in tartib.order(
            trained(f"order-{system}"), [" ".join(words[:n]) for n in (200, 401, 1)], beam=4
        ):
            found.append(sorted(ordering.words))
    assert found == [sorted(words[:200]), [], words[:1]]


def test_cutting_the_queue_of_a_very_long_line_loses_no_entry_of_its_list(demo_model, demo_corpus):
    line = " ".join((demo_corpus / "train.ur").read_text().split()[:4000])
    translator = tartib.Translator(demo_model, pop_limit=20, threads=1)
    short, long = ([each.score for each in next(translator.translate_nbest([line], n))] for n in (300, 500))
    assert short == pytest.approx(long[:300], abs=0.02)
