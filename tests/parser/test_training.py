"""Training on a made-up language with a grammar of its own: verbs come last, and atoms are not CCGbank's."""

import itertools
import json

import pytest

import tartib
from moses_ext.errors import TartibError
from reorder.ccg import Category, Derivation


def clause(subject, adjective, thing, verb):
    def node(category, *children):
        return Derivation.node(Category(category), children)

    def leaf(category, word):
        return Derivation.leaf(Category(category), word)

    phrase = node("Arg", node("Noun", leaf("Noun/Noun", adjective), leaf("Noun", thing)))
    predicate = node(r"Clause\Arg", phrase, leaf(r"(Clause\Arg)\Arg", verb))
    # No combinator gives the last step.
    return node("Top", node("Clause", node("Arg", leaf("Noun", subject)), predicate), leaf("End", "hai"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder")
    nouns = ["mako", "tilo", "runo", "pavo"]
    trees = [
        clause(*words) for words in itertools.product(nouns, ["sela", "vira"], nouns, ["dumit", "korit"])
    ]
    (folder / "train.auto").write_text("".join(f"ID={i}\n{tree}\n" for i, tree in enumerate(trees[1:], 1)))
    (folder / "dev.auto").write_text(f"ID=1\n{trees[0]}\n")
    tartib.ccg_train(folder / "model", treebank=[folder / "train.auto"], epochs=12)
    return folder


def test_unary_rules_roots_and_odd_rules_come_from_the_treebank(folder):
    [tree] = tartib.ccg_parse(["mako sela mako dumit hai"], model=folder / "model", tokenized=True)
    expected = clause("mako", "sela", "mako", "dumit")
    assert str(tree).replace(" 1 2>", " 0 2>") == str(expected)


def test_the_seed_fixes_the_model(folder, cli):
    def train(name, seed):
        tartib.ccg_train(folder / name, treebank=[folder / "train.auto"], epochs=1, seed=seed)
        return (folder / name).read_bytes()

    cli("ccg", "train", "--treebank", "train.auto", "--epochs", 1, "--seed", 5, "--out", "a", cwd=folder)
    assert (folder / "a").read_bytes() == train("b", 5) != train("c", 6)


def test_evaluate_command(folder, cli):
    figures = json.loads(
        cli("ccg", "evaluate", "--model", "model", "--treebank", "dev.auto", "--json", cwd=folder)
    )
    assert figures.pop("sentences_per_second") > 0
    shares = dict.fromkeys(["tagger_accuracy", "parser_accuracy", "bracket_f1", "coverage"], 100)
    assert figures == {"sentences": 1, "words": 5, **shares}


def test_evaluation_counts_mistakes(folder):
    wrong = (folder / "dev.auto").read_text().replace("End", "Other")
    (folder / "wrong.auto").write_text(wrong)
    evaluation = tartib.ccg_evaluate(treebank=folder / "wrong.auto", model=folder / "model")
    assert (evaluation.tagger_accuracy, evaluation.parser_accuracy) == (80, 80)
    (folder / "text").write_text("mako sela mako dumit hai\n\nsela\n")
    evaluation = tartib.ccg_evaluate(text=folder / "text", model=folder / "model", tokenized=True)
    assert (evaluation.sentences, evaluation.coverage, evaluation.tagger_accuracy) == (2, 50, None)


@pytest.mark.parametrize(
    ("option", "content", "message"),
    [
        ("treebank", "", "bad: holds no usable derivation"),
        ("treebank", "ID=1\n(<T S 0 2>\n", "bad:2: "),
        ("treebank", "(<T N 0 1> " * 2000 + "(<L N X X a N>)" + " )" * 2000, "bad: holds no usable"),
        ("conllu", "# c\n1\tword\n", "bad:2: has 2 columns"),
        ("pmb", "\n", "bad: holds no usable sentence"),
    ],
    ids=["empty", "cut short", "deep", "columns", "blank"],
)
def test_bad_input_leaves_no_model(folder, tmp_path, option, content, message):
    (tmp_path / "bad").write_text(content)
    with pytest.raises(TartibError, match=message):
        tartib.ccg_train(
            tmp_path / "out", **{"treebank": [folder / "train.auto"], option: [tmp_path / "bad"]}
        )
    assert [path.name for path in tmp_path.iterdir()] == ["bad"]


def test_missing_options(cli, tmp_path):
    assert "give --treebank or --gmb" in cli("ccg", "train", "--out", tmp_path / "out", fails=True)
    assert "give one of" in cli("ccg", "evaluate", fails=True)
