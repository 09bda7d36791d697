"""Exported models, in our decoder and in Moses' own programs and scripts."""

import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tartib
from moses_ext.errors import TartibError

WIDE = ["-search-algorithm", "0", "-stack", "2000", "-distortion-limit", "6"]


@pytest.fixture(scope="module")
def model(demo_model, tmp_path_factory):
    """With a table limit that bites."""
    folder = shutil.copytree(demo_model, tmp_path_factory.mktemp("stock") / "my model")
    ini = folder / "moses.ini"
    ini.write_text(ini.read_text().replace("name=TranslationModel0", "name=TranslationModel0 table-limit=2"))
    return folder


@pytest.fixture(scope="module")
def source(demo_corpus):
    return "".join((demo_corpus / "test.ur").read_text().splitlines(keepends=True)[:8])


def entries(nbest):
    """The text and the feature values of each line."""
    fields = [line.split("|||") for line in nbest.splitlines()]
    features = [re.findall(r"(\w+)= ([^=]*)(?: |$)", line[2]) for line in fields]
    values = [{name: [float(v) for v in numbers.split()] for name, numbers in line} for line in features]
    return [line[1].strip() for line in fields], values


def ours(cli, ini, source):
    return entries(cli("-f", ini, *WIDE, "-n-best-list", "-", "1", program="tartib-moses", stdin=source))


def theirs(program, ini, source):
    nbest = ini.with_name("nbest")
    command = [program, "-f", ini, *WIDE, "-n-best-list", nbest, "1"]
    subprocess.run(command, input=source, capture_output=True, text=True, check=True)
    return entries(nbest.read_text())


def assert_same(found, expected):
    assert found[0] == expected[0]
    for values, wanted in zip(found[1], expected[1], strict=True):
        assert all(values[name] == pytest.approx(wanted[name], abs=2e-3) for name in wanted)
        assert sum(values["CcgReordering0"]) < 0


def test_an_export_stands_alone_and_translates_as_its_model(cli, model, source, tmp_path):
    original = shutil.copytree(model, tmp_path / "original")
    ini = Path(cli("export", original, "--for", "moses", "--out", tmp_path / "out").strip())
    shutil.rmtree(original)
    assert "table-limit=0" in ini.read_text()
    assert_same(ours(cli, ini, source), ours(cli, model / "moses.ini", source))


def test_the_factor_free_form_scores_each_pair_as_its_commonest_labels(model, tmp_path):
    def rows(path):
        return [line.split(" ||| ") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]

    tartib.export(model, decoder="moses", out=tmp_path, factor_free=True)
    by_labels = {row[1]: row[2] for row in rows(model / "reordering-table.ccg.gz")}
    expected = {}
    for source, target, *_ in rows(model / "phrase-table.ccg.gz"):
        words, labels = zip(*(token.split("|") for token in target.split()), strict=True)
        expected.setdefault((source, " ".join(words)), by_labels[" ".join(labels)])
    (table,), (reordering,) = tmp_path.glob("Translation*"), tmp_path.glob("Ccg*")
    assert rows(table) == rows(model / "phrase-table.gz")
    for (source, target, found), (pair, scores) in zip(rows(reordering), expected.items(), strict=True):
        assert (source, target) == pair
        assert list(map(float, found.split())) == pytest.approx(list(map(float, scores.split())), rel=1e-4)


@pytest.mark.parametrize(
    ("out", "message"), [("two words", "cannot hold a path"), (None, "the model itself")]
)
def test_unusable_folders_are_refused(demo_model, tmp_path, out, message):
    with pytest.raises(TartibError, match=message):
        tartib.export(demo_model, decoder="moses", out=tmp_path / out if out else demo_model)


@pytest.mark.parametrize("program", ["moses", "moses2"])
@pytest.mark.parametrize("factor_free", [False, True])
def test_stock_decoders_run_an_export(cli, moses, model, source, tmp_path, program, factor_free):
    ini = tartib.export(model, decoder=program, out=tmp_path / "stock", factor_free=factor_free)
    same = (
        tartib.export(model, decoder="moses", out=tmp_path / "ours", factor_free=True)
        if factor_free
        else model / "moses.ini"
    )
    assert_same(theirs(moses / "bin" / program, ini, source), ours(cli, same, source))


@pytest.mark.parametrize("optimiser", [[], ["--batch-mira"]])
def test_mert_moses_tunes_an_export_through_tartib_moses(moses, demo_model, demo_corpus, tmp_path, optimiser):
    ini = tartib.export(demo_model, decoder="moses", out=tmp_path / "model")
    decoder = Path(sys.executable).with_name("tartib-moses")
    command = [
        moses / "scripts/training/mert-moses.pl",
        demo_corpus / "test.ur",
        demo_corpus / "test.en",
        decoder,
        ini,
    ]
    command += [
        "--mertdir",
        moses / "bin",
        "--working-dir",
        tmp_path / "work",
        "--maximum-iterations",
        "2",
        *optimiser,
    ]
    subprocess.run(command, capture_output=True, check=True)
    first_run = gzip.decompress((tmp_path / "work/run1.best100.out.gz").read_bytes()).decode()
    assert all(sum(values["CcgReordering0"]) < 0 for values in entries(first_run)[1])
    tuned = tmp_path / "work/moses.ini"
    assert "CcgReordering0= 0.3 0.3" not in tuned.read_text()
    assert next(tartib.translate(tuned, (demo_corpus / "test.ur").read_text().splitlines())).text
