import pytest
from hypothesis import given

from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from oracles.dependencies import ancestors, is_projective, trees
from synth.dependency import Tree, conllu_text, read_conllu
from synth.dependency._native import projectivize, with_function_heads
from synth.dependency.matching import read_trees_of


def saved(folder, name, text):
    (folder / name).write_text(text)
    return TextFile(folder / name)


def conllu(*rows):
    """Each row is `id word head`, or empty."""
    return "".join(
        "{}\t{}\t_\tX\t_\t_\t{}\tdep\t_\t_\n".format(*row.split()) if row else "\n" for row in rows
    )


@given(trees())
def test_conllu_round_trip(tmp_path_factory, tree):
    file = saved(tmp_path_factory.mktemp("trees"), "trees", "# a comment\n" + conllu_text(tree) * 2)
    assert list(read_conllu(file)) == [tree, tree]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (conllu("1 a 2", "2 b 1"), "trees:1: word 1 is in a cycle"),
        (conllu("1 a 0", "2 b 0"), "trees:2: word 2 is a second root"),
        (conllu("1 a 0", "2 b 7"), "trees:2: word 2 has a head outside"),
        (conllu("1 a 0", "1 b 0"), "trees:2: expected word 2"),
        (conllu("1 a _"), "trees:1: the head '_' is not"),
        ("1 a _ X _ _ 0 root _ _\n", "trees:1: CoNLL-U has 10 fields"),
    ],
)
def test_bad_conllu(tmp_path, text, message):
    with pytest.raises(TartibError, match=message):
        list(read_conllu(saved(tmp_path, "trees", text)))


def test_another_tools_trees_are_fitted_to_the_text(tmp_path):
    text = saved(tmp_path, "text", "can&apos;t go\n\nyes ( no\n")
    rows = [
        "1-2 Can't _",
        "1 Ca 3",
        "2 n't 3",
        "3 go 0",
        "3.1 gone _",
        "",
        "1 Yes 0",
        "",
        "1 -LRB- 2",
        "2 no 0",
    ]
    found = list(read_trees_of(text, saved(tmp_path, "trees", conllu(*rows))))
    assert [(tree.words, tree.heads) for tree in found] == [
        (["can&apos;t", "go"], [1, -1]),
        ([], []),
        (["yes", "(", "no"], [-1, 2, 0]),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [("a\nb\n", r"trees: ends where \S+text:2 has 'b'"), ("\n", "trees:1: this sentence is left over")],
)
def test_too_few_or_too_many_trees(tmp_path, text, message):
    with pytest.raises(TartibError, match=message):
        list(read_trees_of(saved(tmp_path, "text", text), saved(tmp_path, "trees", conllu("1 a 0"))))


@given(trees())
def test_lifting_moves_words_up_until_no_arcs_cross(tree):
    lifted, count = projectivize(tree)
    moved = [word for word in range(len(tree)) if lifted.heads[word] != tree.heads[word]]
    assert is_projective(lifted.heads) and count == len(moved) and (count == 0) == is_projective(tree.heads)
    assert all(lifted.heads[word] in ancestors(tree.heads, word) for word in moved)


def test_function_words_become_heads():
    words = ["she", "has", "slept", "in", "the", "house", "."]
    labels = ["nsubj", "aux", "root", "case", "det", "obl", "punct"]
    tree = with_function_heads(Tree(words, ["X"] * 7, [2, 2, -1, 5, 5, 2, 2], labels))
    assert tree.heads == [1, -1, 1, 2, 5, 3, 1]
    assert tree.labels == ["nsubj", "root", "vc", "obl", "det", "pobj", "punct"]


@given(trees(["case", "aux", "cop", "mark", "nsubj", "punct", "obj"]))
def test_function_heads_give_a_projective_tree(tree):
    heads = with_function_heads(tree).heads
    assert heads.count(-1) == 1 and is_projective(heads)
    assert all(
        len(set(zip(range(len(heads)), ancestors(heads, w), strict=False))) < len(heads)
        for w in range(len(heads))
    )
