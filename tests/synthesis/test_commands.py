import math
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from nltk.translate.bleu_score import SmoothingFunction, sentence_bleu

import tartib
from moses_ext.decoder.config import read_config
from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from synth.dependency import Tree, conllu_text, read_conllu
from synth.synthesis import target_tree
from tartib.model.registry import REGISTRY

LINE = "لڑکی نے بازار سے ایک نئی کتاب خریدی ۔"


def test_training_from_the_command_line(cli, synthesis_corpus, synthesis_model, tmp_path):
    flags = [
        f"--{name.replace('_', '-')}" + f"={value}" * (value is not True)
        for name, value in synthesis_corpus.items()
    ]
    cli("synth", "train", *flags, "--out", tmp_path / "model", "--reuse", synthesis_model)
    assert (
        cli("translate", tmp_path / "model", stdin=LINE) == "the girl bought a new book from the market .\n"
    )


def test_trees_are_printed_as_conllu(cli, synthesis_model, tmp_path):
    (tmp_path / "out").write_text(text := cli("translate", synthesis_model, "--conllu", stdin=f"\n{LINE}\n"))
    [translation] = tartib.translate(synthesis_model, [LINE])
    assert text.startswith(f"# sent_id = 2\n# text = {translation.text}\n1\tthe\t")
    assert list(read_conllu(TextFile(tmp_path / "out"))) == [tree := target_tree(translation)]
    assert tree.words[tree.heads.index(-1)] == "bought"


def test_moses_formats(cli, synthesis_model):
    ini = synthesis_model / "moses.ini"
    switches = [
        "-n-best-list",
        "-",
        "5",
        "distinct",
        "-include-segmentation-in-n-best",
        "-print-alignment-info-in-n-best",
    ]
    entries = [
        line.split(" ||| ")
        for line in cli("-f", ini, *switches, stdin=LINE, program="tartib-moses").splitlines()
    ]
    assert len({text for _, text, *_ in entries}) == 5
    features = [feature for feature in read_config(ini, registry=REGISTRY).features if feature.weights]
    for _, _, values, total, _, _ in entries:
        assert [word for word in values.split() if word.endswith("=")] == [f"{f.name}=" for f in features]
        numbers = [float(word) for word in values.split() if not word.endswith("=")]
        weights = [weight for feature in features for weight in feature.weights]
        assert sum(w * x for w, x in zip(weights, numbers, strict=True)) == pytest.approx(
            float(total), abs=0.01
        )
    _, text, _, _, segments, links = entries[0]
    assert f"6-{text.split().index('book')}" in links.split() and segments.endswith(
        f"{len(text.split()) - 1}"
    )
    assert "-drop-unknown is for phrase-based" in cli(
        "-f", ini, "-drop-unknown", program="tartib-moses", fails=True
    )


def test_given_source_trees_replace_the_parsers(synthesis_model, tmp_path):
    words = LINE.split() * 6  # more than one piece
    flat = Tree(words, ["N"] * len(words), [-1] + [0] * (len(words) - 1), ["x"] * len(words))
    (tmp_path / "trees").write_text(conllu_text(flat))
    [parsed] = tartib.translate(synthesis_model, [" ".join(words)])
    [given] = tartib.translate(synthesis_model, [" ".join(words)], source_trees=tmp_path / "trees")
    assert given.features["BilingualSyntax0"] != parsed.features["BilingualSyntax0"]
    with pytest.raises(TartibError, match=r"trees:1: has '\w+' where input:1 has 'x'"):
        tartib.translate(synthesis_model, ["x"], source_trees=tmp_path / "trees")


def test_phrase_based_models_have_no_trees(cli, demo_model):
    assert "builds no trees" in cli("translate", demo_model, "--conllu", stdin=LINE, fails=True)
    assert "uses no source trees" in cli("translate", demo_model, "--source-trees", "x", fails=True)


def test_tuning_recovers_from_a_bad_weight(synthesis_model, demo_corpus, tmp_path):
    ini = tartib.export(synthesis_model, decoder="tartib-moses", out=tmp_path / "model")
    ini.write_text(ini.read_text() + "\n[weight-overwrite]\nDistortion0= 3\n")
    tuning = tartib.tune(
        ini, demo_corpus / "test.ur", demo_corpus / "test.en", max_iterations=4, restart=True
    )
    assert tuning.best.bleu > tuning.iterations[0].bleu + 10


def test_stock_decoders_are_refused(synthesis_model, tmp_path):
    with pytest.raises(TartibError, match="moses has no dependency synthesis; give --for tartib-moses"):
        tartib.export(synthesis_model, decoder="moses", out=tmp_path / "model")


def test_mert_moses_tunes_a_synthesis_model(moses, synthesis_model, demo_corpus, tmp_path):
    ini = tartib.export(synthesis_model, decoder="tartib-moses", out=tmp_path / "model")
    command = [moses / "scripts/training/mert-moses.pl", demo_corpus / "test.ur", demo_corpus / "test.en"]
    command += [Path(sys.executable).with_name("tartib-moses"), ini, "--mertdir", moses / "bin"]
    command += ["--working-dir", tmp_path / "work", "--maximum-iterations", "2"]
    subprocess.run(command, capture_output=True, check=True)
    tuned = tmp_path / "work/moses.ini"
    assert "TargetSyntax0= 1\n" not in tuned.read_text()
    assert "book" in next(tartib.translate(tuned, [LINE])).text


def test_combination_chooses_the_highest_expected_bleu_of_both_lists(synthesis_model, demo_model):
    lines = ["کتاب لڑکی چھت پانی نے سے", "", "بازار سے آم پر ہم"]
    combined = list(tartib.translate(synthesis_model, lines, combine=demo_model))
    assert combined[1].text == ""
    leads = []
    for line, chosen in zip(lines[::2], combined[::2], strict=True):
        posteriors = Counter()
        for model in (synthesis_model, demo_model):
            [found] = tartib.translate_nbest(model, [line], 200, distinct=True)
            posteriors.update(
                {t.text: math.exp(t.score) / sum(math.exp(u.score) for u in found) for t in found}
            )

        def gain(text, posteriors=posteriors):
            smoothing = SmoothingFunction().method2
            return sum(
                p * sentence_bleu([other.split()], text.split(), smoothing_function=smoothing)
                for other, p in posteriors.items()
            )

        gains = [gain(text) for text, _ in posteriors.most_common(8)]
        assert gain(chosen.text) >= max(gains) - 1e-6
        leads.append(gain(chosen.text) - gains[0])
    assert max(leads) > 0  # so it is not just the likeliest
