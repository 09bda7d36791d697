"""Using a model runs none of its code, and changes nothing outside its folder."""

import json
import os
import shutil

import numpy as np
import pytest

import tartib
from faults.jobs import retrain, tune
from faults.victim import snapshot
from moses_ext.errors import TartibError


@pytest.fixture
def outside(desk):
    """A folder with one file, which must be as it was at the end."""
    (folder := desk / "outside").mkdir()
    (folder / "file").write_text("mine")
    yield folder
    assert snapshot(folder) == {"file": b"mine"}


def translate(desk):
    return next(tartib.translate(desk / "model", ["a"])).text


def moses(desk, *switches):
    return tartib.moses(["-f", f"{desk}/model/moses.ini", "-i", f"{desk}/ur", *switches])


def export(desk):
    return tartib.export(desk / "model", decoder="moses", out=desk / "exported")


@pytest.mark.parametrize("use", [translate, tune, retrain, export, moses])
@pytest.mark.parametrize("linked", ["folders", "files"])
def test_links_in_a_model_are_not_written_through(desk, outside, use, linked):
    model = desk / "model"
    if linked == "folders":
        shutil.rmtree(model / "cache")
        links = dict.fromkeys(["cache", ".unfinished", ".moses.ini.tuning"], outside)
    else:
        names = [
            *(model / "cache").iterdir(),
            ".moses.ini.tuning/nbest.1.gz",
            "reordering-table.wbe-msd-backward-fe.gz",
        ]
        links = dict.fromkeys([*names, "lex.f2e", "moses.ini.old1"], outside / "file")
    for name, target in links.items():
        (model / name).parent.mkdir(exist_ok=True)
        (model / name).unlink(missing_ok=True)
        (model / name).symlink_to(target)
    use(desk)
    assert translate(desk) == "a"


def test_tuning_replaces_a_configuration_that_is_a_link(desk):
    other = (desk / "model/moses.ini").rename(desk / "other.ini")
    (desk / "model/moses.ini").symlink_to(other)
    tune(desk)
    assert "# tuning" in (desk / "model/moses.ini").read_text() and "# tuning" not in other.read_text()


@pytest.mark.parametrize(
    "section",
    [
        "n-best-list\n{}/file\n5",
        "alignment-output-file\n{}/file",
        "output-search-graph\n{}/new",
        "cache-dir\n{}",
    ],
)
def test_only_the_command_line_sends_output_out_of_the_folder(desk, outside, section):
    ini, (name, _, values) = desk / "model/moses.ini", section.partition("\n")
    text = ini.read_text()
    (desk / "model/link").symlink_to(outside)
    for place in (outside, desk / "model/link", desk / "model/../outside"):
        ini.write_text(f"[{name}]\n{values.format(place)}\n{text}")
        with pytest.raises(TartibError, match=r"moses.ini:2: .*outside its folder"):
            moses(desk)
    assert translate(desk) == "a"
    moses(desk, f"-{name}", *values.format(desk / "tmp").split("\n"))
    ini.write_text(f"[{name}]\n{values.format(desk / 'model')}\n{text}")
    moses(desk)


def test_a_features_name_is_no_path(desk, outside):
    ini = desk / "model/moses.ini"
    ini.write_text(ini.read_text().replace("LM0", "../../../outside/x"))
    with pytest.raises(TartibError, match="cannot be named"):
        export(desk)


@pytest.mark.parametrize("field", ["name", "key", "file"])
def test_names_in_a_manifest_are_no_paths(desk, outside, field):
    manifest = json.loads((desk / "model/manifest.json").read_text())
    parts = {"name": "a", "key": "b", "file": "file"} | {field: "../outside/file"}
    manifest["steps"][parts["name"]] = {"key": parts["key"], "files": {parts["file"]: 4}, "report": {}}
    (desk / "model/manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(TartibError, match=r"manifest.json: damaged"):
        retrain(desk)


def test_an_archive_is_never_unpickled(trained, outside):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(outside / "ran"),)

    arrays = dict(np.load(trained("ccg-parser") / "parser.npz"))
    for name in ("header", "embeddings", "rules"):
        np.savez(path := outside.with_name("parser.npz"), **arrays | {name: np.array([Marker()])})
        with pytest.raises(TartibError, match=r"parser.npz: not a parser model"):
            tartib.ccg_parse([], model=path)
