"""The sentences are model-written, in the notation of the two banks."""

import pytest

from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from reorder.ccg import Category, Derivation, Rule, combine
from reorder.parser.conventions import read_gmb, read_pmb
from reorder.parser.treebank import read_dependencies, subtrees

VP = r"S[dcl]\NP"
ADVERB = rf"({VP})\({VP})"


def build(tree):
    """From a leaf `word POS category`, or a tuple of a category and children."""
    if isinstance(tree, str):
        word, pos, category = tree.split()
        return Derivation.leaf(Category(category), word, pos=pos)
    return Derivation.node(Category(tree[0]), [build(child) for child in tree[1:]])


def gmb(tmp_path, tree, **options):
    (tmp_path / "gmb").write_text(f"ID=1\n{build(tree)}\n")
    return read_gmb(TextFile(tmp_path / "gmb"), **options)


def pmb(tmp_path, text):
    rows = [token.split("|") for token in text.split()]
    lines = [f"{word}\t{word}\t_\tNIL\t{tag}\tO\t[]\n" for word, tag in rows]
    (tmp_path / "pmb").write_text("# raw sent = ...\n" + "".join(lines))
    [sentence] = read_pmb(TextFile(tmp_path / "pmb"))
    return " ".join(f"{word}|{tag}" for word, tag in zip(sentence.words, sentence.supertags, strict=True))


def test_gmb_features_conjunctions_and_punctuation(tmp_path):
    bees = (r"NP\NP", "and CC CONJ", ("NP", "the DT NP/N[nom]", "bees NNS N[nom]"))
    subject = ("NP", ("NP", "Ada NNP N[nam]"), bees)
    clause = ("S[dcl]", subject, (VP, f"slept VBD {VP}", f"well RB {ADVERB}"))
    [sentence] = gmb(tmp_path, ("S[dcl]", clause, r". . S[dcl]\S[dcl]"))
    assert " ".join(map(str, sentence.supertags)) == r"N conj NP[nb]/N N S[dcl]\NP (S\NP)\(S\NP) ."
    assert Category("NP[conj]") in {node.category for node in subtrees(sentence.tree)}
    assert sentence.tree.rule == Rule.RIGHT_PUNCTUATION


def test_gmb_existentials_and_sums(tmp_path):
    money = ("NP", ("N[num]", "$ $ N[num]/N[num]", "40 CD N[num]"))
    [sentence] = gmb(tmp_path, ("S[dcl]", "There EX NP", (VP, f"is VBZ ({VP})/NP", money)))
    assert " ".join(map(str, sentence.supertags)) == r"NP[thr] (S[dcl]\NP[thr])/NP N/N[num] N[num]"


def test_gmb_failures_are_left_out_of_training_only(tmp_path):
    tree = ("S[_G12]/S[_G12]", "In IN (S[_G12]/S[_G12])/NP", "it PRP NP")
    with pytest.raises(TartibError, match="holds no English sentence"):
        gmb(tmp_path, tree, sound_only=True)
    assert str(gmb(tmp_path, tree)[0].tree.category) == "S/S"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("my|np/(n/pp) old|n/(n/pp) aunt|n/pp to|pp/np", "my|NP[nb]/N old|N/N aunt|N to|PP/NP"),
        ("a|np/n map|n/pp of|pp/n New~Spain|n", r"a|NP[nb]/N map|N of|(NP\NP)/NP New|N/N Spain|N"),
        (r"gave|((s:dcl\np)/np)/pr up|pr", r"gave|(S[dcl]\NP)/NP up|(S\NP)\(S\NP)"),
        (r"on|((s:b\np)\(s:b\np))/np in|(n\n)/np", r"on|((S\NP)\(S\NP))/NP in|(NP\NP)/NP"),
        (r"very|(s:adj\np)/(s:adj\np) !|s:dcl\s:dcl", r"very|(S[adj]\NP)/(S[adj]\NP) !|."),
        (r'"|n/n it|np:expl "|n\n ,|conj', '"|LQU it|NP "|RQU ,|,'),
    ],
)
def test_pmb(tmp_path, given, expected):
    assert pmb(tmp_path, given) == expected


def test_pmb_errors_name_the_line(tmp_path):
    with pytest.raises(TartibError, match=r"pmb:3: 'n/\(' is no category"):
        pmb(tmp_path, "a|np/n b|n/(")


def test_dependencies_become_hints(tmp_path):
    rows = ["1-2 _ _ _ _ _ _ _", "1 Eat _ VERB VB _ 0 root", "2 it _ PRON _ _ 1 obj", "2.1 _ _ _ _ _ _ _"]
    (tmp_path / "ud").write_text("# text\n" + "".join("\t".join([*row.split(), "_", "_\n"]) for row in rows))
    [sentence] = read_dependencies(TextFile(tmp_path / "ud"))
    assert sentence.words == ["Eat", "it"]
    assert sentence.hints == {"pos": ["VB", "PRON"], "attachment": ["root", "obj<"], "frame": ["obj", ""]}


def test_mapped_gmb_follows_the_rules_of_ccgbank(shared):
    trees = [sentence.tree for sentence in read_gmb(TextFile(shared / "data/ccg/gmb-dev.auto.gz"))]
    binary = [node for tree in trees for node in subtrees(tree) if len(node.children) == 2]
    broken = [
        n for n in binary if n.category not in dict(combine(*(c.category for c in n.children))).values()
    ]
    assert len(trees) == 394
    assert len(broken) < len(binary) / 500
