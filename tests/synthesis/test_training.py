import json
import logging
import shutil

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer
from synth.dependency import Tree, conllu_text
from synth.synthesis import learning
from synth.synthesis.folds import split_folds


@pytest.fixture
def options(synthesis_corpus, synthesis_model, tmp_path):
    return synthesis_corpus | {"out": tmp_path / "model", "reuse": synthesis_model}


def report(model, step):
    return json.loads((model / "manifest.json").read_text())["steps"][step]["report"]


def bleu(model, held_out):
    sources, references = held_out
    texts = [translation.text for translation in tartib.translate(model, sources)]
    return Scorer([[line] for line in references], tokenized=True).score(texts).bleu


def test_templates_alone_learn_the_word_order(options, held_out, tmp_path):
    learned = tartib.synth_train(**options, without="lm,tag-lm")
    untaught = shutil.copytree(learned, tmp_path / "untaught") / "moses.ini"
    groups = ["TargetSyntax0", "SurfacePatterns0", "BilingualSyntax0", "SourceContext0", "SourceOrder0"]
    untaught.write_text(
        untaught.read_text() + f"\n[weight-overwrite]\n{' '.join(f'{g}= 0' for g in groups)}\n"
    )
    assert bleu(learned, held_out) > bleu(untaught, held_out) + 20


def test_the_papers_preset_learns_from_reachable_pairs_only(options, held_out, demo_corpus):
    dev = {"dev_source": demo_corpus / "test.ur", "dev_reference": demo_corpus / "test.en"}
    model = tartib.synth_train(**options | {"folds": None, "epochs": 3}, **dev, preset="paper")
    weights = report(model, "weights")
    scores = [epoch["bleu"] for epoch in weights["epochs"]]
    assert 0 < weights["epochs"][0]["reachable"] <= weights["epochs"][0]["pairs"] == 600
    assert weights["chosen"] == scores.index(max(scores)) + 1
    assert bleu(model, held_out) == pytest.approx(max(scores), abs=0.01) and max(scores) > 40
    assert set(weights["dense"]) == {
        *("TranslationModel0", "DependencySynthesis0", "LM0"),
        *("TargetSyntax0", "SurfacePatterns0", "BilingualSyntax0"),
    }


@pytest.mark.parametrize("search", ["cube", "best-first"])
def test_unreachable_pairs_teach_only_through_substitutes(options, tmp_path, search):
    """No other line has the last word of a reference, so the tables of the other fold cannot make it."""
    lines = options["target"].read_text().splitlines()
    options |= {"target": tmp_path / "target", "epochs": 1, "max_pairs": 50, "search": search}
    options["target"].write_text("".join(f"{line} x{number}\n" for number, line in enumerate(lines)))
    for without, learns in [("substitutes", False), ("", True)]:
        [epoch] = report(tartib.synth_train(**options, without=without), "weights")["epochs"]
        assert epoch["reachable"] == 0 and (epoch["updates"] > 0) == learns


def test_an_interrupted_run_on_other_threads_gives_the_same_model(
    options, synthesis_model, monkeypatch, caplog
):
    options |= {"reuse": (), "source_parser": synthesis_model / "source-parser.bin", "threads": 3}
    announce = learning._report

    def interrupt(number, epoch):
        if number == 2:
            raise KeyboardInterrupt
        announce(number, epoch)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(learning, "_report", interrupt)
        tartib.synth_train(**options)
    assert not (options["out"] / "moses.ini").exists()
    with caplog.at_level(logging.INFO):
        model = tartib.synth_train(**options | {"threads": 1})
    assert "going on after epoch 1" in caplog.text
    for name in ("synthesis.bin", "moses.ini"):
        assert (model / name).read_bytes() == (synthesis_model / name).read_bytes()


def test_raw_text_with_a_treebank_and_a_users_table(options, synthesis_model, held_out):
    options |= {"source_treebank": options.pop("source_trees"), "tokenized": False, "alignment": None}
    model = tartib.synth_train(
        **options, phrase_table=synthesis_model / "phrase-table.gz", max_sentence_length=9
    )
    [translation] = tartib.translate(model, ["لڑکی نے ایک کتاب خریدی۔"])
    assert translation.text == "The girl bought a book."


def test_lines_with_one_target_share_a_fold():
    trees = [Tree([word], ["N"], [-1], ["root"]) for word in "abcabcdd"]
    assert sorted(map(sorted, split_folds(trees, 4))) == [[0, 3], [1, 4], [2, 5], [6, 7]]


@pytest.fixture
def own_trees(options, tmp_path):
    """Trains with target trees in which the first line has these words and heads."""

    def train(words, heads):
        lines = [line.split() for line in options["target"].read_text().splitlines()[1:]]
        first = "".join(
            f"{i}\t{w}\t_\tX\t_\t_\t{h}\tdep\t_\t_\n"
            for i, (w, h) in enumerate(zip(words, heads, strict=True), 1)
        )
        flat = (Tree(s, ["N V"] * len(s), [-1] + [0] * (len(s) - 1), ["a|b"] * len(s)) for s in lines)
        (tmp_path / "trees").write_text(f"{first}\n{''.join(map(conllu_text, flat))}")
        return tartib.synth_train(**options | {"epochs": 1, "max_pairs": 20}, target_trees=tmp_path / "trees")

    return train


def test_users_trees_are_checked_and_lifted(own_trees, held_out):
    words = ["the", "mangoes", "are", "in", "the", "basket", "."]
    with pytest.raises(
        TartibError, match=r"trees:2: has 'apples' where \S+train.en:1 has 'mangoes' as token 2"
    ):
        own_trees(["the", "apples", *words[2:]], [0, 1, 1, 1, 1, 1, 1])
    with pytest.raises(TartibError, match=r"trees:[23]: word [23] is in a cycle"):
        own_trees(words, [0, 3, 2, 1, 1, 1, 1])
    model = own_trees(words, [0, 4, 1, 1, 1, 1, 1])
    assert report(model, "target trees") == {"lifted": 1}
    assert next(tartib.translate(model, held_out[0])).phrases[0].factors[1][0] == "N_V"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"source_trees": None}, "train.ur: there is no parser for the source side; give --source-treebank"),
        ({"source_parser": "absent"}, "absent: no such file"),
        ({"source_parser": __file__}, "test_training.py"),
        ({"target_lang": "de"}, "is for English, not 'de'"),
        ({"dev_source": __file__}, "give --dev-source and --dev-reference"),
        ({"preset": "best"}, "there is no preset 'best'"),
        ({"without": "lm,syntax"}, "no part 'syntax'"),
        ({"filter": float("nan")}, "--filter cannot be nan"),
        ({"heads": "verbs"}, "no style of heads 'verbs'"),
        ({"epochs": 0}, "--epochs cannot be 0"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, change, message):
    with pytest.raises(TartibError, match=message):
        tartib.synth_train(**options | change)
    assert not options["out"].exists()
