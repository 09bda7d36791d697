"""stored/ has a tiny model of each kind and format version, with what it gave when it was made.

They stand for users' models, so none is ever made again. After a change of format, add one beside the old:
`PYTHONPATH=tests python tests/promises/test_stored_models.py KIND VERSION`.
"""

import json
import shutil
import sys
import tarfile
import tempfile
from itertools import permutations
from pathlib import Path

import pytest

import tartib
import tiny_german
import tiny_networks
from synth.dependency import Tree, conllu_text

STORED = Path(__file__).with_name("stored")
CORPUS = Path(__file__).parents[2] / "scripts/tartib/demo_corpus"
PAIRS = 80
# The last has a misspelt word and an unknown name.
URDU = ["لڑکی نے بازار سے ایک نئی کتاب خریدی ۔", "استاد نے خط لکھا ۔", "کاماراتو نے کامارہ دیکھا ۔"]
ENGLISH = ["the girl bought a new book .", "the teacher did not write Kamran a letter ."]


def write(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def sample(folder, name, count=PAIRS):
    return write(folder / name, (CORPUS / name).read_text().splitlines()[:count])


def parallel(folder):
    return {"source": sample(folder, "train.ur"), "target": sample(folder, "train.en")}


def treebank(folder):
    trees = tartib.dep_parse(sample(folder, "train.en").read_text().splitlines(), tokenized=True)
    return write(folder / "train.conllu", ["".join(map(conllu_text, trees))])


def make_tokenized(folder, out):
    alignment, reordering = sample(folder, "train.align"), "wbe-msd-bidirectional-fe,ccg"
    tartib.train(**parallel(folder), alignment=alignment, tokenized=True, reordering=reordering, out=out)


def make_raw(folder, out):
    """Tuned, and with made-up names from which to learn transliteration and a variant spelling."""
    files = parallel(folder)
    syllables = {
        "کا": "ka",
        "ما": "ma",
        "را": "ra",
        "نا": "na",
        "لی": "li",
        "تو": "to",
        "سی": "si",
        "بو": "bo",
    }
    names = [("".join(s), "".join(map(syllables.get, s)).title()) for s in permutations(syllables, 3)]
    names += [(urdu[:-1] + "ہ", english) for urdu, english in names[40:] if urdu.endswith("ا")]
    for path, words in zip(files.values(), zip(*names, strict=True), strict=True):
        write(path, [*path.read_text().splitlines(), *words])
    tartib.train(**files, source_lang="ur", out=out)
    tartib.tune(out, sample(folder, "test.ur", 10), [sample(folder, "test.en", 10)], max_iterations=2)


def make_classes(folder, out):
    files = parallel(folder)
    pairs = [
        (f"لڑکی نے {year} میں Nokia خریدی۔", f"The girl bought “Nokia” in {year}.")
        for year in range(1990, 1999)
    ]
    for path, lines in zip(files.values(), zip(*pairs, strict=True), strict=True):
        write(path, [*path.read_text().splitlines(), *lines])
    tartib.train(**files, source_lang="ur", reordering="wbe-msd-bidirectional-fe", out=out)


def typed_translations(model):
    lines = ["لڑکی نے ۲۰۰۱ میں <b>Bank of America</b> خریدی۔ استاد نے خط لکھا۔", "-1½ اور example.org/a"]
    return [(found.text, found.score) for found in tartib.translate(model, lines)]


def make_updated(folder, out, quantize=False):
    """And then deployed."""
    model = tartib.train(**parallel(folder), source_lang="ur", reordering="msd-fe,ccg", out=folder / "whole")
    tartib.update(
        model, source=[URDU[1], "لڑکی نے کامارہ دیکھا ۔"], target=["A letter!", "the girl saw a bird ."]
    )
    tartib.deploy(model, out=out, quantize=quantize)


def make_synthesis(folder, out):
    files = parallel(folder)
    sentences = map(str.split, files["source"].read_text().splitlines())
    chains = (Tree(s, [word[-1] for word in s], [*range(1, len(s)), -1], ["dep"] * len(s)) for s in sentences)
    trees = write(folder / "ur.conllu", ["".join(map(conllu_text, chains))])
    alignment = sample(folder, "train.align")
    tartib.synth_train(
        **files, alignment=alignment, source_trees=trees, tokenized=True, epochs=1, folds=2, out=out
    )


def make_neural(folder, out):
    with tiny_networks.tiny_networks():
        tartib.train(
            source=sample(folder, "train.ur", 250),
            target=sample(folder, "train.en", 250),
            alignment=sample(folder, "train.align", 250),
            tokenized=True,
            reordering="supertag",
            max_length=3,
            neural=True,
            out=out,
        )


def neural_translations(model):
    tiny_networks.require()
    return translations(model)


def make_ordering(system, **options):
    return lambda folder, out: tartib.order_train(
        system=system, treebank=treebank(folder), out=out, **options
    )


def make_ccg_parser(folder, out):
    trees = tartib.ccg_parse(sample(folder, "train.en").read_text().splitlines(), tokenized=True)
    tartib.ccg_train(out, treebank=[write(folder / "auto", trees)], epochs=6)


def translations(model):
    return [(found.text, found.score) for found in tartib.translate(model, URDU)]


def orderings(model):
    """Of known words, since unknown ones tie, and C++ libraries break ties in different ways."""
    bags = [" ".join(sorted(line.split())) for line in (CORPUS / "train.en").read_text().splitlines()[:3]]
    return [(found.text, found.score) for found in tartib.order(model, bags)]


def german_translations(model):
    lines = [
        "gartenlampe",
        "arbeitstasche plastiktisch",
        "fensters",
        "schulgarten fedex-wagen",
        "anna steinwagen",
    ]
    return [(found.text, found.score) for found in tartib.translate(model, lines)]


def derivations(model):
    return [(str(tree), 0) for tree in tartib.ccg_parse(ENGLISH, model=model, tokenized=True)]


def trees(model):
    return [(conllu_text(tree), 0) for tree in tartib.dep_parse(ENGLISH, model=model, tokenized=True)]


KINDS = {
    "phrase-tokenized": (make_tokenized, translations),
    "phrase-raw": (make_raw, translations),
    "phrase-shared-script": (lambda _, out: tiny_german.train(out), german_translations),
    "phrase-classes": (make_classes, typed_translations),
    "phrase-updated": (make_updated, translations),
    "phrase-quantized": (lambda folder, out: make_updated(folder, out, quantize=True), translations),
    "phrase-neural": (make_neural, neural_translations),
    "synthesis": (make_synthesis, translations),
    "order-ngram": (make_ordering("ngram"), orderings),
    "order-phrase": (make_ordering("phrase"), orderings),
    "order-ccg": (make_ordering("ccg", epochs=1), orderings),
    "order-transition": (make_ordering("transition", epochs=1), orderings),
    "ccg-parser": (make_ccg_parser, derivations),
    "dependency-parser": (
        lambda folder, out: tartib.dep_train(out, treebank=treebank(folder), epochs=2),
        trees,
    ),
}
ARCHIVES = sorted(path.name.removesuffix(".tar.xz") for path in STORED.glob("*.tar.xz"))


def test_every_kind_is_stored():
    assert {name.rpartition(".")[0] for name in ARCHIVES} == set(KINDS)


@pytest.mark.parametrize("name", ARCHIVES)
def test_a_stored_model_gives_what_it_gave(stored_model, name):
    kind, version = name.split(".")
    model = stored_model(kind, version)
    _, use = KINDS[kind]
    expected = json.loads((STORED / f"{name}.json").read_text())
    share = 1e-4 if kind == "phrase-neural" else 0  # torch rounds differently on each processor
    assert use(model) == [(text, pytest.approx(score, rel=share, abs=1e-3)) for text, score in expected]


def test_a_model_of_the_first_rules_keeps_them_and_obeys_a_glossary(stored_model):
    model, lines = stored_model("phrase-raw", "1"), ["10³", URDU[1]]
    first, second = tartib.translate(model, lines, glossary={"خط": "an e-Mail (C++)"})
    assert first.text == "103"
    assert "an e-Mail (C++)" in second.text


def store(kind, version):
    def anonymous(entry):
        return entry.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)

    make, use = KINDS[kind]
    with tempfile.TemporaryDirectory() as name:
        model = Path(name, "model")
        make(Path(name), model)
        outputs = json.dumps(use(model), ensure_ascii=False, indent=1)
        shutil.rmtree(model / "cache", ignore_errors=True)
        with tarfile.open(STORED / f"{kind}.{version}.tar.xz", "x:xz") as archive:
            archive.add(model, "model", filter=anonymous)
        write(STORED / f"{kind}.{version}.json", [outputs])


if __name__ == "__main__":
    store(*sys.argv[1:])
