"""Several corpora give what their concatenation gives."""

from pathlib import Path

import pytest

import tartib
from tartib.model.manifest import read_manifest
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs

PARTS = {"a": slice(0, 15), "b": slice(15, 40), "all": slice(0, 40)}
QUICK = {"tokenized": True, "reordering": "none", "reuse": [], "threads": 1}


@pytest.fixture(autouse=True)
def corpora(demo_corpus, tmp_path, monkeypatch):
    """None has a final newline, so that joining their bytes would fuse two sentences."""
    monkeypatch.chdir(tmp_path)
    for suffix in ("ur", "en", "align"):
        lines = (demo_corpus / f"train.{suffix}").read_text().splitlines()
        for name, part in PARTS.items():
            Path(f"{name}.{suffix}").write_text("\n".join(lines[part]))
    for name in PARTS:
        pairs = zip(lines_of(f"{name}.ur"), lines_of(f"{name}.en"), strict=True)
        Path(f"{name}.tsv").write_text("".join(f"{source}\t{target}\n" for source, target in pairs))


def lines_of(name):
    return Path(name).read_text().splitlines()


def flags(*names):
    roles = {"--source": "ur", "--target": "en", "--alignment": "align"}
    return [word for name in names for flag, suffix in roles.items() for word in (flag, f"{name}.{suffix}")]


def hashes(**corpus):
    inputs = Inputs("utf-8", Path.cwd())
    Bitext(**{"source": None, "target": None} | corpus).add_to(inputs)
    return inputs.hashes()


def test_repeated_flags_train_on_all(cli, tmp_path):
    cli("train", *flags("a", "b"), "--tokenized", "--reordering", "none", "--out", "two", cwd=tmp_path)
    tartib.train(source="all.ur", target="all.en", alignment="all.align", out="one", **QUICK)
    for name in ("phrase-table.gz", "lm.arpa.gz"):
        assert Path("two", name).read_bytes() == Path("one", name).read_bytes()
    assert read_manifest(Path("two")).inputs == read_manifest(Path("one")).inputs


def test_every_way_to_give_several():
    whole = hashes(source="all.ur", target="all.en", alignment="all.align")
    links = [Path("a.align"), Path("b.align")]
    sources, targets = [Path("a.ur"), "b.ur"], [lines_of("a.en"), iter(lines_of("b.en"))]
    assert hashes(source=sources, target=targets, alignment=links) == whole
    assert hashes(parallel=["a.tsv", "b.tsv"], alignment="all.align") == whole
    assert hashes(source="a.ur", target="a.en", parallel="b.tsv", alignment=links) == whole
    assert hashes(source=lines_of("all.ur"), target=iter(lines_of("all.en")), alignment="all.align") == whole


def test_aligning_several(cli, tmp_path):
    options = "align", "--tokenized", "--threads", 1
    several = cli(*options, "--parallel", "a.tsv", "--parallel", "b.tsv", cwd=tmp_path)
    assert several == cli(*options, "--parallel", "all.tsv", cwd=tmp_path)


def test_synthesis_joins_the_trees_too(cli, tmp_path):
    for name in "ab":
        trees = (
            "\n".join(
                f"{n}\t{word}\t_\tX\tX\t_\t{n - 1}\tdep\t_\t_" for n, word in enumerate(line.split(), 1)
            )
            for line in lines_of(f"{name}.ur")
        )
        Path(f"{name}.conllu").write_text("\n\n".join(trees))
    options = "--source-trees", "a.conllu", "--source-trees", "b.conllu", "--tokenized", "--threads", 1
    cli("synth", "train", *flags("a", "b"), *options, "--epochs", 1, "--folds", 1, "--out", "m", cwd=tmp_path)
    assert read_manifest(Path("m")).inputs.items() >= hashes(parallel="all.tsv").items()


@pytest.mark.parametrize(
    "corpus, problem",
    [
        ({"source": "a.ur b.ur", "target": "b.en a.en"}, "^b.en:16: has 25 lines, but a.ur has 15"),
        ({"source": "a.ur b.ur", "target": "all.en"}, "^2 --source but 1 --target"),
        ({"parallel": "a.tsv b.tsv", "alignment": "b.align a.align"}, "^b.align:16: has 25 lines"),
        ({"parallel": "a.tsv b.tsv", "alignment": "b.align"}, "^b.align:26: has 25 lines, but .* has 40"),
        ({"parallel": "a.tsv", "alignment": "a.align a.align"}, "^2 --alignment for 1 corpus"),
    ],
)
def test_corpora_that_do_not_match_are_refused(corpus, problem):
    with pytest.raises(tartib.TartibError, match=problem):
        hashes(**{role: list(map(Path, names.split())) for role, names in corpus.items()})


def test_an_error_names_the_line_of_the_users_file():
    links = lines_of("b.align")
    Path("b.align").write_text("\n".join([*links[:2], "0-99", *links[3:]]))
    with pytest.raises(tartib.TartibError, match=r"^b\.align:3: .*0-99"):
        tartib.train(parallel=["a.tsv", "b.tsv"], alignment=[Path("a.align"), "b.align"], out="m", **QUICK)
