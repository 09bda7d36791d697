import json
import math
import random
import shutil
from collections import Counter
from unittest.mock import Mock

import pytest
import sacrebleu
from hypothesis import given, settings
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from synth.dependency import Tree
from synth.ordering import Unit
from synth.ordering.bags import Bag
from synth.ordering.constraints import units_of
from synth.ordering.dependency_lm import dependency_sequences
from synth.ordering.evaluation import evaluate
from synth.ordering.system import Search
from tartib.model.word_ordering import open_systems

SYSTEMS = ["ngram", "phrase", "ccg", "transition"]
UNITS = [
    "the",
    "The",
    "man",
    "old man",
    "old",
    "the old",
    "is",
    "a|b",
    "<s>",
    "&apos;s",
    "'s",
    "پانی",
    "(",
    ".",
]


def conllu(*rows):
    lines = (f"{n}\t{word}\t_\t_\t{tag}\t_\t{head}\t_\t_\t_\n" for n, (word, tag, head) in enumerate(rows, 1))
    return "".join(lines) + "\n"


@pytest.fixture(scope="module")
def systems(models):
    return {name: open_systems(models[name], (), Search()) for name in SYSTEMS}


@pytest.mark.parametrize("name", SYSTEMS)
@given(st.lists(st.sampled_from(UNITS), max_size=25), st.randoms())
@settings(max_examples=25)
def test_the_output_is_a_permutation_whatever_the_input_order(systems, name, texts, shuffler):
    first, second = (
        systems[name].order(Bag(list(map(Unit, shuffler.sample(texts, len(texts))))), 3) for _ in range(2)
    )
    assert [(o.words, o.score) for o in first] == [(o.words, o.score) for o in second]
    for ordering in first:
        assert Counter(ordering.words) == Counter(" ".join(texts).split())
        assert all(text in ordering.text for text in texts)


@pytest.mark.parametrize("name", [*SYSTEMS, "perceptron", "paper"])
def test_each_system_learns_the_demos_english(models, treebanks, name):
    assert tartib.order_evaluate(models[name], treebanks / "test").bleu > 60


@pytest.mark.parametrize("name", SYSTEMS)
def test_empty_and_long_bags(cli, models, sentences, name):
    words = [word for sentence in sentences for word in sentence][:200]
    lines = cli("order", "run", models[name], stdin=f"\n{' '.join(words)}\n \n").split("\n")
    assert lines[0] == lines[2] == "" and Counter(lines[1].split()) == Counter(words)


def test_the_order_of_a_conllu_tree_has_no_effect(models):
    rows = [("saw", None), ("man", 0), ("man", 0), ("the", 1), ("a", 2), ("old", 2)]
    found = set()
    for seed in range(6):
        places = random.Random(seed).sample(range(6), 6)
        shuffled = [
            (rows[p][0], "_", "_" if rows[p][1] is None else places.index(rows[p][1]) + 1) for p in places
        ]
        (ordering,) = tartib.order(models["transition"], conllu(*shuffled).splitlines())
        found.add((ordering.text, tuple(ordering.tree.heads)))
    assert len(found) == 1


def test_trees_derivations_lists_and_lattices(cli, models, tmp_path):
    bag = "sleeping\t.\tis\tthe old man\n"
    assert "# text = the old man is sleeping .\n1\tthe\t" in cli(
        "order", "run", models["transition"], "--trees", stdin=bag
    )
    assert " the~old~man " in cli("order", "run", models["ccg"], "--trees", stdin=bag)
    listed = cli(
        "order",
        "run",
        models["phrase"],
        "--nbest",
        2,
        "--shortest-rule",
        1,
        "--width",
        0,
        "--lattices",
        tmp_path,
        stdin=bag,
    )
    (number, text, score), _ = (line.split(" ||| ") for line in listed.splitlines())
    *arcs, (final,) = (line.split("\t") for line in (tmp_path / "1.fst.txt").read_text().splitlines())
    best = {"0": (0, [])}
    for start, end, word, cost in arcs:
        best[end] = min(best.get(end, (math.inf,)), (best[start][0] + float(cost), [*best[start][1], word]))
    assert (number, text.split(), float(score)) == (
        "0",
        best[final][1],
        pytest.approx(-best[final][0], abs=1e-3),
    )
    assert (tmp_path / "1.symbols").read_text().startswith("<eps>\t0\n")


def test_evaluation_agrees_with_sacrebleu_and_draws(cli, models, treebanks, demo_corpus, tmp_path):
    references = (demo_corpus / "test.en").read_text().splitlines()
    outputs = [ordering.text for ordering in tartib.order(models["phrase"], references, shortest_rule=1)]
    options = ["--shortest-rule", 1, "--oracle", "--json", "--plot", tmp_path / "plot.png"]
    figures = json.loads(cli("order", "evaluate", models["phrase"], treebanks / "test", *options))
    assert figures["bleu"] == pytest.approx(
        sacrebleu.corpus_bleu(outputs, [references], tokenize="none").score
    )
    assert figures["oracle_bleu"] > figures["bleu"]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_analyses_by_hand():
    tree = Tree(
        ["a", "dog", "saw", "the", "cat"],
        ["DT", "NN", "VBD", "DT", "NN"],
        [1, 2, -1, 4, 2],
        ["det", "nsubj", "root", "det", "obj"],
    )
    evaluation = evaluate([["dog", "a", "the", "saw", "cat"]], [tree], None, 1)
    assert evaluation.constituent_recall == {"nsubj": 100, "obj": 0}
    assert {key: share for key, share in evaluation.distortion.items() if share} == {"0.0": 20, "0.2": 80}
    assert units_of(tree, ["nps", "arcs"], random.Random()) == [
        Unit("a dog", head=1),
        Unit("saw", head=-1),
        Unit("the cat", head=1),
    ]
    assert [line for line in dependency_sequences(tree) if " " in line] == [
        "&root saw",
        "dog&left a",
        "saw&left dog",
        "saw&right cat",
        "cat&left the",
    ]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("transition", {"given": "tags,arcs,labels"}),
        ("transition", {"given": "nps,half-arcs"}),
        ("ccg", {"supertags": 0.001}),
        ("phrase", {"rescore": "dependency"}),
        ("phrase", {"rescore": "stupid-backoff,mbr", "split": 5}),
    ],
)
def test_the_other_settings_order_well(models, treebanks, name, options):
    assert tartib.order_evaluate(models[name], treebanks / "test", **options).bleu > 60


def test_a_combination_outvotes_a_narrow_search(models, treebanks):
    alone = tartib.order_evaluate(models["ngram"], treebanks / "test", beam=2).bleu
    others = [models["transition"], models["phrase"]]
    assert tartib.order_evaluate(models["ngram"], treebanks / "test", beam=2, combine=others).bleu > alone


def test_reordering_a_translation_keeps_its_words(cli, models, demo_model, demo_corpus):
    source = (demo_corpus / "test.ur").read_text() + "\n"
    before = cli("translate", demo_model, stdin=source).splitlines()
    after = cli("order", "translate", models["phrase"], demo_model, stdin=source).splitlines()
    assert [sorted(line.split()) for line in after] == [sorted(line.split()) for line in before]


def test_a_source_sentence_helps_to_order_its_references_words(cli, models, demo_model, demo_corpus):
    source, bags = (demo_corpus / "test.ur").read_text(), demo_corpus / "test.en"
    references = bags.read_text().splitlines()
    command = "order", "translate", models["phrase"], demo_model, "--bags", bags, "--shortest-rule", 1
    helped = cli(*command, stdin=source).splitlines()
    alone = [each.text for each in tartib.order(models["phrase"], references, shortest_rule=1)]
    assert sum(map(str.__eq__, alone, references)) < sum(map(str.__eq__, helped, references))
    assert "lines" in cli(*command, stdin="one\n", fails=True)


def test_tuning_keeps_the_weights_of_ccg_that_do_best_on_dev(models, treebanks, tmp_path):
    options = {"system": "ccg", "treebank": treebanks / "train", "epochs": 1, "interpolation": "test-time"}
    options |= {"lm_weights": "40,20,20"}
    before = tartib.order_train(**options, out=tmp_path / "before")
    after = tartib.order_train(**options, dev_treebank=treebanks / "test", out=tmp_path / "after")
    assert (before / "weights.bin").read_bytes() == (after / "weights.bin").read_bytes()
    scores = [
        tartib.order_evaluate(model, treebanks / "test", join="greedy").bleu for model in (before, after)
    ]
    assert scores[0] < scores[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"system": "ccg", "lm_weights": "1,2"}, "give three"),
        ({"system": "ccg", "lm_weights": "1,2,x"}, "--lm-weights: 'x'"),
        ({"system": "ccg", "lm_weights": [1, 1, 1], "interpolation": "free"}, "leave out --lm-weights"),
        ({"system": "ccg", "interpolation": "linear"}, "no interpolation 'linear'"),
        ({"system": "ngram", "dev_treebank": "dev"}, "has no --dev-treebank"),
        ({"system": "ngram", "without": "lm"}, "no part 'lm'"),
        ({"system": "ngram", "preset": "best"}, "no preset 'best'"),
        ({"system": "transition", "without": "extensions"}, "give --update perceptron"),
    ],
)
def test_bad_training_options_are_refused(treebanks, tmp_path, options, message):
    with pytest.raises(TartibError, match=message):
        tartib.order_train(**options, treebank=treebanks / "train", out=tmp_path / "model")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            conllu(("a", "_", 0)) + conllu(("a", "_", "_"), ("b", "_", 3), ("c", "_", 2)),
            "input:4: the heads above word 2",
        ),
        (conllu(("a", "_", 0), ("b", "_", 0)), "input:2: word 2 is a second root"),
        (conllu(("a", "_", 5)), "input:1: the head of word 1 is not in the bag"),
        ("a b\n" + "a " * 401, "input:2: the bag has over 400 words"),
    ],
)
def test_bad_bags_are_refused_by_line(cli, models, text, message):
    assert message in cli("order", "run", models["transition"], stdin=text, fails=True)


@pytest.mark.parametrize(
    ("name", "search", "message"),
    [
        ("ngram", {"steps": 5}, "has no --steps"),
        ("ngram", {"beam": -1}, "--beam cannot be -1"),
        ("phrase", {"algorithm": "exact", "split": 0}, "exponential"),
        ("phrase", {"rescore": "neural"}, "no rescoring 'neural'"),
    ],
)
def test_bad_options_are_refused(models, name, search, message):
    with pytest.raises(TartibError, match=message):
        tartib.order(models[name], ["a"], **search)


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("order.json", '{"format_version": 2}', "newer release"),
        ("order.json", '{"format_version": 1}', "damaged"),
        ("grammar.json.gz", "[", "damaged"),
        ("weights.bin", "", "weights.bin"),
    ],
)
def test_a_damaged_or_newer_model_is_refused(models, tmp_path, file, text, message):
    model = shutil.copytree(models["ccg"], tmp_path / "model")
    (model / file).write_text(text)
    with pytest.raises(TartibError, match=message):
        tartib.order(model, ["a"])


@pytest.mark.parametrize("system", ["transition", "ccg"])
def test_training_on_text_resumes_to_the_same_weights_on_any_threads(
    sentences, tmp_path, monkeypatch, system
):
    (tmp_path / "text").write_text("".join(" ".join(words) + "\n" for words in sentences[:60]))
    options = {"system": system, "text": tmp_path / "text", "epochs": 2, "reuse": ()}
    whole = tartib.order_train(**options, out=tmp_path / "whole", threads=1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("synth.ordering.learning._log.info", Mock(side_effect=[None, KeyboardInterrupt]))
        tartib.order_train(**options, out=tmp_path / "resumed", threads=3)
    resumed = tartib.order_train(**options, out=tmp_path / "resumed", threads=3)
    assert (resumed / "weights.bin").read_bytes() == (whole / "weights.bin").read_bytes()


def test_a_translation_model_is_not_overwritten(demo_model, demo_corpus):
    with pytest.raises(TartibError, match="another task"):
        tartib.order_train(system="ngram", text=demo_corpus / "train.en", out=demo_model)


def test_the_network_alone_orders_the_demos_english(models, treebanks, monkeypatch):
    def bleu(share):
        monkeypatch.setattr("synth.ordering.transition._NETWORK_SHARE", share)
        return tartib.order_evaluate(models["transition"], treebanks / "test").bleu

    monkeypatch.setattr("synth.ordering.transition._TEMPLATE_SHARE", 0)
    assert bleu(1) > bleu(0) + 20


def test_a_cut_network_is_refused(models, tmp_path):
    shutil.copytree(models["transition"], tmp_path / "model")
    path = tmp_path / "model/network.npz"
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(TartibError, match=r"network\.npz.*cut short"):
        tartib.order(tmp_path / "model", ["a b"])
