import gzip
import re
import shutil
from pathlib import Path

import pytest

import tartib
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer
from tartib.model.config import read_model_config
from tartib.model.tuned import IniText

QUICK = {"nbest": 10, "max_iterations": 4, "threads": 1}


def edit(model, old, new):
    text, count = re.subn(old, new, (model / "moses.ini").read_text())
    assert count
    (model / "moses.ini").write_text(text)


@pytest.fixture
def model(demo_model, tmp_path):
    """With weights that forbid reordering."""
    folder = shutil.copytree(demo_model, tmp_path / "a model")
    edit(folder, "Distortion0= 0.3", "Distortion0= 9  # untuned it gave BLEU=50")
    edit(folder, r"\[cube-pruning-pop-limit\]\n400", "[cube-pruning-pop-limit]\n30")
    return folder


@pytest.fixture
def dev(demo_corpus):
    return demo_corpus / "test.ur", demo_corpus / "test.en"


def weights(model):
    return {feature.name: feature.weights for feature in read_model_config(model / "moses.ini").features}


def bleu(model, dev):
    source, references = (path.read_text().splitlines() for path in dev)
    found = [translation.text for translation in tartib.translate(model, source)]
    return Scorer([[line] for line in references], tokenized=True).score(found).bleu


def interrupt_in_iteration(number, monkeypatch, action=None):
    original, calls = Decoder.with_weights, []

    def with_weights(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            if not action:
                raise KeyboardInterrupt
            action()
        return original(*arguments)

    monkeypatch.setattr(Decoder, "with_weights", with_weights)
    return calls


@pytest.mark.parametrize("optimizer", ["mert", "mira", "pro"])
def test_only_the_weights_change_and_they_give_the_reported_bleu(model, dev, optimizer):
    before, files = (model / "moses.ini").read_text(), set(model.iterdir())
    start = bleu(model, dev)
    tuning = tartib.tune(model, *dev, optimizer=optimizer, **QUICK)
    assert tuning.iterations[0].bleu == pytest.approx(start)
    assert bleu(model, dev) == pytest.approx(max(iteration.bleu for iteration in tuning.iterations))
    assert tuning.best.bleu > start + 5
    assert weights(model) == tuning.best.weights and weights(model)["UnknownWordPenalty0"] == (1,)
    after = (model / "moses.ini").read_text()
    assert after.split("[weight]")[0] == before.split("[weight]")[0] and "# untuned it gave BLEU=50" in after
    assert set(model.iterdir()) == files


def test_runs_elsewhere_are_independent_of_earlier_tuning_and_outlive_the_model(cli, model, dev, tmp_path):
    before = (model / "moses.ini").read_text()
    options = ["--source", dev[0], "--reference", dev[1], "--nbest", 10, "--max-iterations", 4, "--seed", 2]
    assert cli("tune", model, *options, "--out", tmp_path / "runs/2") == ""
    assert (model / "moses.ini").read_text() == before
    expected = weights(tmp_path / "runs/2")

    assert tartib.tune(model, *dev, seed=3, **QUICK).best.weights != expected
    assert tartib.tune(model, *dev, seed=3, **QUICK).iterations[0].weights["Distortion0"] != (9,)
    tuning = tartib.tune(model, *dev, seed=2, restart=True, out=tmp_path / "runs/2", **QUICK)
    assert tuning.best.weights == expected
    shutil.rmtree(model)
    assert bleu(tmp_path / "runs/2", dev) == pytest.approx(tuning.best.bleu)


def test_the_model_keeps_the_curve_of_its_last_tuning(model, dev):
    edit(model, r"\[weight\]", "[weight]\n# tuning was slow")
    tartib.tune(model, *dev, **QUICK)
    tuning = tartib.tune(model, *dev, **QUICK | {"max_iterations": 2}, restart=True)
    text = IniText(model / "moses.ini")
    assert text.curve() == [
        pytest.approx((i.bleu, i.length, i.expected_bleu), abs=1e-4) for i in tuning.iterations
    ]
    assert "# tuning was slow" in text.lines


def test_a_users_own_configuration(model, dev, tmp_path):
    (own := tmp_path / "own").mkdir()
    model.rename(tmp_path / "tables")
    text = (tmp_path / "tables/moses.ini").read_text().replace("path=", "path=../tables/")
    text = text.replace("name=TranslationModel0", "name=TranslationModel0 tuneable-components=1,0,1,1")
    (own / "my.ini").write_text(text + "\n[weight-overwrite]\nTranslationModel0= x 0.25 x x\n")
    tuning = tartib.tune(own / "my.ini", *dev, out=tmp_path / "deeper/out", **QUICK)
    assert weights(tmp_path / "deeper/out") == tuning.best.weights
    assert tuning.best.weights["TranslationModel0"][1] == 0.25
    assert list(own.iterdir()) == [own / "my.ini"]


def test_an_old_style_configuration_is_tuned_into_a_new_one(demo_model, dev, tmp_path):
    (ini := tmp_path / "old.ini").write_text(
        f"[ttable-file]\n0 0 0 4 {demo_model}/phrase-table.gz\n[lmodel-file]\n8 0 3 {demo_model}/lm.arpa.gz\n"
        "[weight-t]\n.2\n.2\n.2\n.2\n[weight-l]\n.5\n[weight-d]\n9\n[weight-w]\n-1\n[stack]\n10\n"
    )
    with pytest.raises(TartibError, match=r"old-style.*--out"):
        tartib.tune(ini, *dev, **QUICK)
    tuning = tartib.tune(ini, *dev, out=tmp_path / "new", **QUICK)
    assert bleu(tmp_path / "new", dev) == pytest.approx(tuning.best.bleu)


def test_a_model_of_raw_text_prepares_the_source_and_references(demo_corpus, tmp_path):
    def raw(name):
        lines = (demo_corpus / name).read_text().splitlines()
        (tmp_path / name).write_text("".join(re.sub(r" (\W)$", r"\1", s.capitalize()) + "\n" for s in lines))
        return tmp_path / name

    model = tmp_path / "model"
    tartib.train(source=raw("train.ur"), target=raw("train.en"), out=model, reordering=["none"])
    tokenized = tartib.tune(
        model, demo_corpus / "test.ur", demo_corpus / "test.en", out=tmp_path / "a", **QUICK
    )
    assert tartib.tune(model, raw("test.ur"), raw("test.en"), out=tmp_path / "b", **QUICK) == tokenized
    source = (tmp_path / "test.ur").read_text().splitlines()
    assert re.fullmatch(r"[A-Z].*\w[.?]", str(next(tartib.translate(tmp_path / "b", source))))


def test_sparse_weights_are_written_and_used(model, dev):
    table = read_model_config(model / "moses.ini").tables[0].path
    rows = [line.split(" ||| ") for line in gzip.decompress(table.read_bytes()).decode().splitlines()]
    text = "".join(" ||| ".join([*row[:5], f"size{len(row[0].split())} 1 a#b 1"]) + "\n" for row in rows)
    table.write_bytes(gzip.compress(text.encode()))
    tuning = tartib.tune(model, *dev, optimizer="mira", **QUICK)
    sparse = read_model_config(model / "moses.ini").sparse_weights
    assert sparse["TranslationModel0_size1"] == tuning.best.weights["TranslationModel0_size1"][0] != 0
    assert bleu(model, dev) == pytest.approx(tuning.best.bleu)
    again = tartib.tune(model, *dev, optimizer="mira", restart=True, **QUICK)
    assert again.iterations[0].bleu == tuning.iterations[0].bleu


def test_an_interrupted_run_changes_nothing_and_resumes(model, dev, tmp_path, monkeypatch):
    whole = tartib.tune(model, *dev, out=tmp_path / "whole", **QUICK)
    before = weights(model)
    calls = interrupt_in_iteration(2, monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        tartib.tune(model, *dev, **QUICK)
    assert weights(model) == before
    assert tartib.tune(model, *dev, **QUICK) == whole
    assert len(calls) == len(whole.iterations) + 1


def test_a_second_run_is_refused_and_an_edit_is_not_overwritten(model, dev, monkeypatch):
    def meddle():
        with pytest.raises(TartibError, match="another run is tuning here"):
            tartib.tune(model, *dev, **QUICK)
        edit(model, "Distortion0= 9", "Distortion0= 8")

    interrupt_in_iteration(2, monkeypatch, meddle)
    tartib.tune(model, *dev, **QUICK)
    assert weights(model)["Distortion0"] == (8,) and (model / "moses.tuned.ini").exists()


def test_bad_input_leaves_the_model_as_it_was(model, dev, demo_model, tmp_path, monkeypatch):
    def refused(problem, *arguments, **options):
        before = (model / "moses.ini").read_bytes(), set(model.glob("[!.]*"))
        with pytest.raises(TartibError, match=problem):
            tartib.tune(model, *arguments, **QUICK | options)
        assert ((model / "moses.ini").read_bytes(), set(model.glob("[!.]*"))) == before

    monkeypatch.chdir(tmp_path)
    for name, text in {"one": "zzz\n", "blank": "\n", "none": "", "other": "qqq\n"}.items():
        Path(name).write_text(text)
    refused("has 20 lines, but one has 1", dev[0], "one")
    refused("none: holds no words", "none", "none")
    refused("at least one --reference", dev[0], [])
    refused("constant", "one", "one")
    refused("shares a word", "one", "other")
    refused("shares a word", "blank", "one")
    refused("no optimiser 'sgd'", *dev, optimizer="sgd")
    refused("--nbest", *dev, nbest=1)
    refused("--max-iterations", *dev, max_iterations=0)
    refused("holds another model", *dev, out=shutil.copytree(demo_model, "taken"))
    refused("cannot be written", *dev, out="one/below")

    lm = model / "lm.arpa.gz"
    lm.write_bytes(lm.read_bytes()[:2000])
    refused("lm.arpa.gz.*cut short", *dev)
    edit(model, "Distortion0=", "Distortion7=")
    refused("there is no feature Distortion7", *dev)


def test_the_limit_on_sentence_length_can_be_set(cli, demo_model, demo_corpus, tmp_path):
    texts = "--source", demo_corpus / "test.ur", "--reference", demo_corpus / "test.en"
    error = cli("tune", demo_model, *texts, "--out", tmp_path / "out", "--max-sentence-length", 2, fails=True)
    assert "test.ur:1: " in error and "max-sentence-length" in error
