"""Damage to binary files. tests/fuzz has the files that are wrong behind a right checksum."""

import random
import shutil

import pytest

import tartib
from moses_ext.cache import load_compiled
from moses_ext.errors import TartibError
from moses_ext.lm import LanguageModel, _native
from moses_ext.text import TextFile
from synth.dependency import DependencyParser
from synth.dependency.parser import ENGLISH

ARPA = "\\data\\\nngram 1=3\n\n\\1-grams:\n-99 <s>\n-1 </s>\n-0.5 a\n\n\\end\\\n"


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 1 << place % 8]) + data[place + 1 :]


@pytest.fixture
def arpa(tmp_path):
    (tmp_path / "lm").write_text(ARPA)
    LanguageModel(tmp_path / "lm", cache=tmp_path / "cache")
    return tmp_path / "lm"


def test_every_changed_byte_and_every_cut_is_noticed(arpa, tmp_path):
    (binary,) = tmp_path.glob("cache/*.bin")
    whole = binary.read_bytes()
    for place in range(len(whole)):
        for damaged in (flipped(whole, place), whole[:place]):
            binary.write_bytes(damaged)
            with pytest.raises(TartibError, match=binary.name):
                _native.load_automaton(str(binary), False)


@pytest.mark.parametrize("place", [100, 2**20 - 1, 2**20, -1000])
def test_a_changed_weight_is_noticed(place, tmp_path):
    whole = ENGLISH.read_bytes()
    (tmp_path / "parser").write_bytes(flipped(whole, place % len(whole)))
    with pytest.raises(TartibError, match="parser: damaged"):
        DependencyParser(tmp_path / "parser")


def test_damaged_caches_are_made_again(demo_model, demo_corpus, tmp_path):
    model = shutil.copytree(demo_model, tmp_path / "model")
    lines = (demo_corpus / "test.ur").read_text().splitlines()
    expected = [(found.text, found.score) for found in tartib.translate(model, lines)]
    wholes = {path: path.read_bytes() for path in sorted(model.glob("cache/*.bin"))}
    assert len(wholes) >= 3
    for path, whole in wholes.items():
        path.write_bytes(flipped(whole, random.Random(1).randrange(len(whole))))
    assert [(found.text, found.score) for found in tartib.translate(model, lines)] == expected
    assert all(path.read_bytes() == whole for path, whole in wholes.items())


def test_each_copy_of_a_cache_is_checked_once(arpa, tmp_path):
    def write(text, stream):
        _native.compile_arpa(text, str(tmp_path), stream)

    def is_trusted(cache):
        return load_compiled(TextFile(arpa), cache, settings=1, write=write, read=lambda _, trusted: trusted)

    assert [is_trusted(tmp_path / "a") for _ in range(2)] == [True, True]
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert [is_trusted(tmp_path / "b") for _ in range(2)] == [False, True]


def test_links_in_a_cache_are_not_written_through(arpa, tmp_path):
    (other := tmp_path / "other").write_text("mine")
    for path in list(tmp_path.glob("cache/*")):
        path.unlink()
        path.symlink_to(other)
    assert LanguageModel(arpa, cache=tmp_path / "cache").score("a") == -1.5
    assert other.read_text() == "mine"


def test_files_of_one_name_keep_their_own_caches(arpa, tmp_path):
    (tmp_path / "folder").mkdir()
    (other := tmp_path / "folder" / arpa.name).write_text(ARPA.replace("-0.5", "-0.25"))
    assert LanguageModel(other, cache=tmp_path / "cache").score("a") == -1.25
    assert len(list(tmp_path.glob("cache/*.bin"))) == 2
