import shutil
from functools import cache

import pytest

import tartib
from reorder.ccg import write_auto
from synth.dependency import Tree, conllu_text


@pytest.fixture(scope="session")
def texts(demo_corpus, tmp_path_factory):
    """A few of the demo's sentences, in each form that a command learns from."""
    folder = tmp_path_factory.mktemp("texts")
    lines = {}
    for name in ("ur", "en", "align"):
        lines[name] = (demo_corpus / f"train.{name}").read_text().splitlines()[:24]
        (folder / name).write_text("".join(f"{line}\n" for line in lines[name]))
    (folder / "cased.en").write_text("".join(line.replace("the", "The") + "\n" for line in lines["en"]))
    for name in ("ur", "en"):
        words = map(str.split, lines[name])
        chains = (Tree(s, [w[-1] for w in s], [*range(1, len(s)), -1], ["dep"] * len(s)) for s in words)
        (folder / f"{name}.conllu").write_text("".join(map(conllu_text, chains)))
    with (folder / "auto").open("wb") as stream:
        write_auto(tartib.ccg_parse(lines["en"], tokenized=True), stream)
    return folder


@pytest.fixture(scope="session")
def trained(texts, tmp_path_factory):
    """Gives a tiny model of a kind. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("trained")
    corpus = {"source": texts / "ur", "target": texts / "en", "alignment": texts / "align", "reuse": ()}
    corpus |= {"tokenized": True}

    @cache
    def model(kind):
        out = folder / kind
        if kind == "plain":
            tartib.train(**corpus, reordering="none", out=out)
        elif kind == "default":
            tartib.train(source=texts / "ur", target=texts / "cased.en", reuse=(), out=out)
        elif kind == "synthesis":
            trees = {"source_trees": texts / "ur.conllu", "target_trees": texts / "en.conllu"}
            tartib.synth_train(**corpus, **trees, epochs=1, folds=1, out=out)
        elif kind == "ccg-parser":
            out.mkdir()
            tartib.ccg_train(out / "parser.npz", treebank=[texts / "auto"], epochs=1)
        elif kind == "dependency-parser":
            out.mkdir()
            tartib.dep_train(out / "parser.bin", treebank=texts / "en.conllu", epochs=1)
        else:
            system = kind.removeprefix("order-")
            treebank = texts / ("auto" if system == "ccg" else "en.conllu")
            epochs = 1 if system in ("ccg", "transition") else None
            tartib.order_train(system=system, treebank=treebank, epochs=epochs, reuse=(), out=out)
        return out

    return model


@pytest.fixture
def desk(texts, trained, tmp_path):
    """A working directory with the texts, and with a plain `model` whose weights stand for tuned ones."""
    folder = shutil.copytree(texts, tmp_path / "desk")
    (folder / "tmp").mkdir()
    ini = shutil.copytree(trained("plain"), folder / "model") / "moses.ini"
    ini.write_text(ini.read_text().replace("Distortion0= 0.3", "Distortion0= 2.5"))
    return folder
