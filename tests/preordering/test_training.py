import random
import shutil

import numpy as np
import pytest

import tartib
from moses_ext.errors import TartibError
from oracles.phrase_tables import save_corpus
from reorder.preordering._native import WINDOW
from reorder.preordering.examples import UNKNOWN, collect_examples
from reorder.preordering.model import Model


def write_corpus(folder, pairs):
    files = {role: folder / role for role in ("source", "target", "alignment")}
    for file, lines in zip(files.values(), zip(*pairs, strict=True), strict=True):
        file.write_text("".join(f"{line}\n" for line in lines))
    return files | {"tokenized": True, "lm_order": 1, "reordering": "preordering", "out": folder / "model"}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """The verb moves from the end to second place. Only pre-ordering can know, as the LM has order 1."""
    rng, pairs = random.Random(0), []
    for _ in range(1500):
        source = [*(f"n{c}" for c in rng.sample("abcdefgh", rng.randint(2, 6))), f"v{rng.choice('xyz')}"]
        order = [0, len(source) - 1, *range(1, len(source) - 1)]
        links = " ".join(f"{i}-{j}" for j, i in enumerate(order))
        pairs.append((" ".join(source), " ".join(source[i].upper() for i in order), links))
    return tartib.train(**write_corpus(tmp_path_factory.mktemp("verbs"), pairs), max_length=1)


def test_it_learns_where_the_verb_goes(model, cli):
    swaps = Model.load(model / "preordering.npz").swaps(["nb", "na", "nh", "vx"])
    moved = [(i, i + d) for i in range(4) for d in range(1, 4) if swaps[i * WINDOW + d - 1] > 0.5]
    assert moved == [(1, 3), (2, 3)]
    assert cli("translate", model, stdin="nb na nh nc vx\n\n") == "NB VX NA NH NC\n\n"


def test_export_says_what_stock_moses_cannot_run(model, tmp_path, caplog):
    ini = tartib.export(model, decoder="moses", out=tmp_path / "stock")
    assert "Preordering" in caplog.text
    assert "Preordering" not in ini.read_text()
    ini = tartib.export(model, decoder="tartib-moses", out=tmp_path / "ours")
    assert next(tartib.translate(ini, ["nb na vx"])).text == "NB VX NA"


def test_a_damaged_model_is_named(model, tmp_path, cli):
    copy = shutil.copytree(model, tmp_path / "copy")
    (copy / "preordering.npz").write_bytes((model / "preordering.npz").read_bytes()[:5000])
    assert "preordering.npz: not a pre-ordering model" in cli("translate", copy, stdin="na\n", fails=True)


def test_a_dictionary_cannot_teach_order(tmp_path):
    with pytest.raises(TartibError, match="leave preordering out"):
        tartib.train(**write_corpus(tmp_path, [("a", "A", "0-0"), ("b", "B", "0-0")]))


def test_a_large_corpus_is_read_once_and_still_teaches(model, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("reorder.preordering.training._WORDS_TO_READ", 1000)
    monkeypatch.setattr("reorder.preordering.training._BATCH_WORDS", 100)
    files = {role: model.parent / role for role in ("source", "target", "alignment")}
    with caplog.at_level("INFO"):
        once = tartib.train(**files, tokenized=True, reordering="preordering", out=tmp_path / "m")
    assert "epoch 1 of 1" in caplog.text
    swaps = Model.load(once / "preordering.npz").swaps(["nb", "na", "vx"])
    assert [swaps[0] > 0.5, swaps[1] > 0.5, swaps[WINDOW] > 0.5] == [False, False, True]


def test_a_word_takes_the_place_of_its_strongest_link_unless_that_is_weak(tmp_path):
    source = "a b c\n" * 30 + "a b d\n"
    links = "0-0 1-1 2-2\n" * 30 + "0-0 0-2 1-0 2-1 2-2\n"
    corpus = save_corpus(tmp_path, source, "x y z\n" * 30 + "x w z\n", links)
    examples = collect_examples(corpus, 1000, np.random.default_rng(0))
    # Dice's coefficient is 1 for a-x and d-w, and 2/62 for b-x.
    assert [list(places) for words, places in examples if "d" in words] == [[0, UNKNOWN, 1]]
