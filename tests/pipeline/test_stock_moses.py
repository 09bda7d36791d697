"""Exported models, in our decoder and in Moses' own programs and scripts."""

import gzip
import re
import shutil
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

import tartib
from moses_ext.errors import TartibError

WIDE = ["-search-algorithm", "0", "-stack", "2000", "-distortion-limit", "6"]


@pytest.fixture(scope="module")
def model(stored_model, tmp_path_factory):
    """With a table limit that bites. It is a stored one, so that recordings outlast changes to training."""
    folder = stored_model("phrase-tokenized").rename(tmp_path_factory.mktemp("stock") / "my model")
    ini = folder / "moses.ini"
    ini.write_text(ini.read_text().replace("name=TranslationModel0", "name=TranslationModel0 table-limit=2"))
    return folder


@pytest.fixture(scope="module")
def source(demo_corpus):
    return "".join((demo_corpus / "test.ur").read_text().splitlines(keepends=True)[:8])


def entries(nbest):
    """The text and the feature values of each sentence's first entry. moses2 lists one too many."""
    lines = (line.split("|||") for line in nbest.splitlines())
    fields = [next(group) for _, group in groupby(lines, lambda line: line[0])]
    features = [re.findall(r"(\w+)= ([^=]*)(?: |$)", line[2]) for line in fields]
    values = [{name: [float(v) for v in numbers.split()] for name, numbers in line} for line in features]
    return [line[1].strip() for line in fields], values


def ours(cli, ini, source):
    return entries(cli("-f", ini, *WIDE, "-n-best-list", "-", "1", program="tartib-moses", stdin=source))


def theirs(stock, program, ini, source):
    """A decorated system also reads files of the system beside it."""
    folder = ini.parents[1]
    paths = [ini, *map(Path, re.findall(r" path=(\S+)", ini.read_text()))]
    files = {"cwd": folder, "reads": [str(path.relative_to(folder)) for path in paths], "writes": ["nbest"]}
    stock(f"bin/{program}", "-f", ini, *WIDE, "-n-best-list", "nbest", "1", stdin=source, **files)
    return entries((folder / "nbest").read_text())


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


@pytest.mark.parametrize(("program", "keeps_it"), [("moses", True), ("moses2", False)])
def test_moses2_gets_no_lm_of_supertags(demo_corpus, tmp_path, caplog, program, keeps_it):
    """It would crash on the first unknown word, which there has no supertag."""
    sides = {"source": "ur", "target": "en", "alignment": "align"}
    corpus = {
        role: (demo_corpus / f"train.{side}").read_text().splitlines()[:30] for role, side in sides.items()
    }
    model = tartib.train(**corpus, tokenized=True, reordering="supertag,supertag-lm", out=tmp_path / "model")
    ini = tartib.export(model, decoder=program, out=tmp_path / "stock").read_text()
    assert ("SupertagLM0" in ini) == keeps_it
    assert ("left out: SupertagLM0" in caplog.text) != keeps_it
    assert "SupertagReordering0" in ini


@pytest.mark.parametrize(
    ("out", "message"), [("two words", "cannot hold a path"), (None, "the model itself")]
)
def test_unusable_folders_are_refused(demo_model, tmp_path, out, message):
    with pytest.raises(TartibError, match=message):
        tartib.export(demo_model, decoder="moses", out=tmp_path / out if out else demo_model)


@pytest.mark.parametrize("program", ["moses", "moses2"])
@pytest.mark.parametrize("factor_free", [False, True])
def test_stock_decoders_run_an_export(cli, stock, model, source, tmp_path, program, factor_free):
    ini = tartib.export(model, decoder=program, out=tmp_path / "stock", factor_free=factor_free)
    same = model / "moses.ini"
    if factor_free:
        same = tartib.export(model, decoder="moses", out=tmp_path / "ours", factor_free=True)
    elif program == "moses2":  # which cannot look up the label of the unknown words in `source`
        same = shutil.copytree(model, tmp_path / "ours") / "moses.ini"
        table = same.with_name("reordering-table.ccg.gz")
        rows = re.sub(rb"(?m)^ \|\|\| UNK .*\n", b"", gzip.decompress(table.read_bytes()))
        table.write_bytes(gzip.compress(rows))
    assert_same(theirs(stock, program, ini, source), ours(cli, same, source))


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


@pytest.fixture(scope="module")
def corpus(demo_corpus):
    names = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    return {role: demo_corpus / name for role, name in names.items()}


@pytest.fixture(scope="module")
def system(corpus, tmp_path_factory):
    """As a user of Moses has it: tuned, with a table that was smoothed, shuffled and added to."""
    folder = tartib.train(
        **corpus,
        out=tmp_path_factory.mktemp("user") / "system",
        tokenized=True,
        reordering="wbe-msd-bidirectional-fe",
        smoothing="good-turing",
        lm_order=3,
        distortion_limit=6,
    )
    (folder / "manifest.json").unlink()
    shutil.rmtree(folder / "cache")
    lines = gzip.decompress((folder / "phrase-table.gz").read_bytes()).splitlines(keepends=True)
    lines = [*lines[1::2], b"foreign ||| added words ||| 1 1 1 1\n", *lines[::2]]
    (folder / "phrase-table.gz").write_bytes(gzip.compress(b"".join(lines)))
    (folder / "moses.ini").write_text((folder / "moses.ini").read_text().replace(" 0.3", " 0.1"))
    return folder / "moses.ini"


@pytest.fixture(scope="module")
def decorated(cli, system, corpus):
    before = {file: file.read_bytes() for file in system.parent.iterdir()}
    flags = [part for role, file in corpus.items() for part in (f"--{role}", file)]
    ini = Path(cli("decorate", system, *flags, "--out", system.parents[1] / "decorated").strip())
    assert {file: file.read_bytes() for file in system.parent.iterdir()} == before
    return ini


def test_decorating_adds_the_label_model_and_changes_nothing_else(cli, system, decorated, source):
    assert "CcgReordering0= 0.1 0.1 0.1 0.1 0.1 0.1" in decorated.read_text()
    silent = ["-weight-overwrite", "CcgReordering0= 0 0 0 0 0 0", "-n-best-list", "-", "1"]
    found = entries(cli("-f", decorated, *WIDE, *silent, program="tartib-moses", stdin=source + "foreign\n"))
    assert_same(found, ours(cli, system, source + "foreign\n"))
    assert found[0][-1] == "added words"


def test_decorating_gives_the_labels_that_training_gives(decorated, demo_model):
    def pairs(table):
        return {tuple(line.split(b" ||| ")[:2]) for line in gzip.decompress(table.read_bytes()).splitlines()}

    (table,) = decorated.parent.glob("TranslationModel0*")
    assert pairs(table) - pairs(demo_model / "phrase-table.ccg.gz") == {(b"foreign", b"added|UNK words|UNK")}
    assert len(pairs(table)) > 0.95 * len(pairs(demo_model / "phrase-table.ccg.gz"))


def test_stock_moses_runs_a_decorated_system(cli, stock, decorated, source):
    lines = source + "foreign\n"
    assert_same(theirs(stock, "moses", decorated, lines), ours(cli, decorated, lines))


def test_a_factor_free_decoration(cli, system, corpus, source, tmp_path):
    ini = tartib.decorate(system, **corpus, out=tmp_path, factor_free=True)
    assert "output-factor=0,1" not in ini.read_text()
    assert all(sum(values["CcgReordering0"]) < 0 for values in ours(cli, ini, source + "foreign\n")[1])


def test_what_cannot_be_decorated_is_refused(system, decorated, corpus, demo_model, tmp_path):
    with pytest.raises(TartibError, match="has this label model already"):
        tartib.decorate(decorated, **corpus, out=tmp_path / "out")
    with pytest.raises(TartibError, match="holds a trained model"):
        tartib.decorate(system, **corpus, out=demo_model)
    for role, text in {"source": "x\n", "target": "y\n", "alignment": "0-0\n"}.items():
        (tmp_path / role).write_text(text)
    with pytest.raises(TartibError, match="has none of its phrase pairs"):
        tartib.decorate(system, **{role: tmp_path / role for role in corpus}, out=tmp_path / "out")
    assert not (tmp_path / "out/moses.ini").exists()
