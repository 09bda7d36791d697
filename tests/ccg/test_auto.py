import io
import pickle

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from oracles.trees import tree
from reorder.ccg import Category, Derivation, Rule, read_auto, write_auto

THE_END = "(<T NP 1 2> (<L NP/N DT DT the NP/N>) (<L N NN NN end N>) )"

words = st.sampled_from(
    ["a", ")", "(", ">", ">)", "(<L", "(<T", "ID=1", "#", "fail", "FAILED", "گھر", "a\xa0b"]
)
categories = st.sampled_from(["N", "NP", r"S[dcl]\NP", "NP[conj]", ","]).map(Category)
trees = st.recursive(
    st.builds(Derivation.leaf, categories, words),
    lambda parts: st.builds(Derivation.node, categories, st.lists(parts, min_size=1, max_size=2)),
    max_leaves=6,
)
derivations = st.lists(trees, max_size=3).map(Derivation.join)


def leaf(word):
    return f"(<L N XX XX {word} N>)"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("auto") / "parses.auto"

    def read(text):
        path.write_bytes(text.encode())
        return list(read_auto(TextFile(path)))

    return read


def test_walking():
    derivation = Derivation(THE_END)
    assert (derivation.category, derivation.head, derivation.rule) == (
        Category("NP"),
        1,
        Rule.FORWARD_APPLICATION,
    )
    assert (derivation.words, derivation.pos_tags, len(derivation)) == (["the", "end"], ["DT", "NN"], 2)
    assert derivation.supertags == [child.category for child in derivation.children]
    assert Derivation.node(derivation.category, derivation.children, head=1) == derivation
    assert str(derivation) == THE_END


def test_fragments_are_glued_into_one_tree():
    derivation = Derivation.join([Derivation(THE_END), tree("a N"), tree("b N")])
    assert str(derivation) == f"(<T GLUE 0 2> (<T GLUE 0 2> {THE_END} {leaf('a')} ) {leaf('b')} )"
    assert [len(fragment) for fragment in Derivation(str(derivation)).fragments] == [2, 1, 1]
    with pytest.raises(ValueError, match="not a single tree"):
        _ = derivation.category


@given(st.lists(derivations, max_size=5))
def test_round_trip(read, written):
    stream = io.BytesIO()
    write_auto(written, stream)
    assert stream.getvalue().count(b"\n") == 2 * len(written)
    assert read(stream.getvalue().decode()) == written


@pytest.mark.parametrize(
    "line",
    [
        "(<T NP fa 1 2> (<L NP/N the the DT O I-NP NP/N>) (<L N end end NN O I-NP N>) ) ",
        "(<T NP 1 2> (<L NP/N DT DT the NP_7/N_7>) (<L N NN NN end N>))",
        "(<T NP 1 2>(<L NP/N DT DT the (NP{Y}/N{Y}<1>){_}>)(<L N NN NN end N>))",
    ],
)
def test_dialects(line):
    assert Derivation(line) == Derivation(THE_END)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["ID=1", "a", "ID=4", "b"], ["a", "", "", "b"]),
        (["ID=2, log probability=-0.5", "a"], ["", "a"]),
        (["ID=0", "a", "ID=2", "b"], ["a", "", "b"]),
        (["ID=1", "ID=2", "a", "", "ID=3"], ["", "a", ""]),
        (["ID=1", "a", "ID=1", "a", "ID=2", "a"], ["a", "a"]),  # an n-best list
        (["ID=1", "a", "ID=1", "b"], ["a", "b"]),  # a parser that was run once for each sentence
        (["ID=1", "a", "ID=3", "b", "ID=2", "c"], ["a", "", "b", "", "c"]),  # two files in one
        (["ID=doc.7 PARSER=GOLD", "a", "ID=doc.9 PARSER=GOLD", "b"], ["a", "b"]),
        (["a", "", "a"], ["a", "", "a"]),
        (["# made by a parser", "", "ID=1", "a"], ["a"]),
        (
            ["ID=1", "(<L NP NN NN fail N>)", "ID=2", "(<L NP POS POS FAILED NP>) ", "ID=3", "fail"],
            ["", "", "fail"],
        ),
    ],
)
def test_sentences_keep_their_places(read, lines, expected):
    text = "\n".join(leaf(line) if line.isalpha() else line for line in lines)
    assert [" ".join(derivation.words) for derivation in read(text)] == expected


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("the end", "expected a node"),
        (THE_END[:-2], "cut short"),
        (THE_END + " )", "after the end"),
        (THE_END.replace("1 2", "1 1"), "announces 1 children but has 2"),
        (THE_END.replace("1 2", "2 2"), "cannot have 2 children with head 2"),
        (THE_END.replace("1 2>", "x y>"), "no head"),
        (THE_END.replace("<L NP/N", "<L NP/"), "not a category"),
        ("(<T N 0 0> )", "cannot have 0 children"),
        ("(<L N NN end N>)", "5 or 7 fields"),
    ],
)
def test_errors_name_the_line(read, line, problem):
    with pytest.raises(TartibError, match=f"parses.auto:4: .*{problem}.*; "):
        read(f"ID=1\n{THE_END}\nID=2\n{line}\n")


@given(st.integers(0, len(THE_END)), st.integers(0, 9), st.text("()<>LT 012/[]", max_size=3))
def test_damage_gives_an_error_or_a_derivation(start, length, inserted):
    try:
        derivation = Derivation(THE_END[:start] + inserted + THE_END[start + length :])
    except TartibError:
        return
    assert Derivation(str(derivation)) == derivation


@given(derivations)
@example(Derivation.leaf(Category("NP"), "FAILED", pos="POS"))  # which AUTO would read as a failed parse
def test_pickling(derivation):
    assert pickle.loads(pickle.dumps(derivation)) == derivation
    assert pickle.loads(pickle.dumps(derivation.supertags)) == derivation.supertags


def test_deep_nesting():
    line = "(<T N 0 1> " * 200_000 + leaf("a") + " )" * 200_000
    assert str(Derivation(line)) == line


def test_real_parsers_and_treebanks(shared):
    folder = shared / "data/ccg"
    parses = [
        list(read_auto(TextFile(path))) for path in folder.glob("formats/*ccg*.auto") if "ud" not in path.name
    ]
    assert len(parses) == 4
    for derivations in parses:
        assert [number for number, d in enumerate(derivations, 1) if not d] == [8, 19, 40]
        assert [d.words for d in derivations] == [d.words for d in parses[0]]
    for name, count in ("gmb-dev", 394), ("ewt-dev", 1864):
        derivations = list(read_auto(TextFile(folder / f"{name}.auto.gz")))
        assert len(derivations) == count
        assert all(d.is_tree and Derivation(str(d)) == d for d in derivations)
