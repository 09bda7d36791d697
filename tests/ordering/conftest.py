import pytest

import tartib
from synth.dependency import conllu_text


@pytest.fixture(scope="session")
def sentences(demo_corpus):
    return [line.split() for line in (demo_corpus / "train.en").read_text().splitlines()]


@pytest.fixture(scope="session")
def treebanks(demo_corpus, tmp_path_factory):
    """The demo's English, with the trees of our parser."""
    folder = tmp_path_factory.mktemp("treebanks")
    for name in ("train", "test"):
        lines = (demo_corpus / f"{name}.en").read_text().splitlines()
        (folder / name).write_text("".join(map(conllu_text, tartib.dep_parse(lines, tokenized=True))))
    return folder


@pytest.fixture(scope="session")
def models(treebanks, tmp_path_factory):
    """By the system's name. `perceptron` and `paper` are transition systems too."""
    folder = tmp_path_factory.mktemp("ordering")
    options = {name: {"system": name} for name in ("ngram", "phrase", "ccg", "transition")}
    options["perceptron"] = {"system": "transition", "update": "perceptron", "heads": "content", "epochs": 2}
    options["paper"] = {"system": "transition", "preset": "paper", "epochs": 5}
    return {
        name: tartib.order_train(**chosen, treebank=treebanks / "train", out=folder / name)
        for name, chosen in options.items()
    }
