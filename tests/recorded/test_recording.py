"""This folder has outputs of mosesdecoder at commit 34452895f, saved by tests/recording.py."""

import gzip
from pathlib import Path

import pytest

from recording import FOLDER, StockPrograms

CAT = "bin/sh", "-c", "cat - moses.ini; cp table.gz copy.gz; printf '\\377\\0' >binary; touch litter"


def system(folder):
    folder.mkdir()
    (folder / "moses.ini").write_text(f"path={folder}/table.gz")
    (folder / "table.gz").write_bytes(gzip.compress(b"a ||| b"))
    return {"cwd": folder, "stdin": "ü\n", "writes": ["copy.gz", "bin*"]}


@pytest.fixture
def replay(tmp_path):
    """With the shell standing for a program of Moses."""
    StockPrograms(tmp_path / "saved", Path("/"), record=True)(*CAT, **system(tmp_path / "first"))
    return StockPrograms(tmp_path / "saved", None, record=False)


def test_a_run_is_replayed_in_another_folder(replay, tmp_path):
    folder = tmp_path / "second"
    assert replay(*CAT, **system(folder)) == "ü\npath=./table.gz"
    assert gzip.decompress((folder / "copy.gz").read_bytes()) == b"a ||| b"
    assert (folder / "binary").read_bytes() == b"\xff\0"
    assert not (folder / "litter").exists()
    with pytest.raises(pytest.fail.Exception, match="never recorded"):
        replay(*CAT, cwd=folder)


def test_whatever_changed_is_named(replay, tmp_path):
    options = system(tmp_path / "second") | {"stdin": "u\n"}
    (tmp_path / "second/table.gz").write_bytes(gzip.compress(b"a ||| c"))
    (tmp_path / "second/moses.ini").rename(tmp_path / "second/other.ini")
    changes = "the command, the standard input, other.ini, table.gz, moses.ini"
    with pytest.raises(pytest.fail.Exception, match=f"changed since: {changes}. Run"):
        replay(*CAT, "-v", **options)


def test_each_recording_has_its_test():
    for path in FOLDER.rglob("*.json.xz"):
        module = FOLDER.parent / path.parent.relative_to(FOLDER).with_suffix(".py")
        assert f"def {path.name.partition('.')[0]}(" in module.read_text(), f"delete {path}"
