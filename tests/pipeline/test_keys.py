"""Reuse never hides a change: to a step's arguments, to its code, or to a plug-in."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import pytest

from tartib.pipeline.inputs import Text
from tartib.pipeline.keys import key_of, step_key

PREORDERING, TABLES = "pre-ordering model", "phrase and reordering tables"


class Checkout:
    """A copy of the four packages that a test may edit, and a small corpus to train on with it."""

    def __init__(self, folder, corpus):
        self.folder, self.code = folder, folder / "code"
        skipped = shutil.ignore_patterns("native", "__pycache__")
        for package in ("moses_ext", "reorder", "synth", "tartib"):
            for place in import_module(package).__path__:  # an editable install has the native modules apart
                shutil.copytree(
                    place, self.code / package, ignore=skipped, dirs_exist_ok=True, copy_function=self._link
                )
        for name in ("train.ur", "train.en", "train.align"):
            (folder / name).write_text("".join((corpus / name).read_text().splitlines(keepends=True)[:40]))

    @staticmethod
    def _link(original, copy):
        if not os.path.lexists(copy):
            Path(copy).symlink_to(original)

    def edit(self, name, old, new):
        file = self.code / name
        content = file.read_bytes()
        assert old in content
        file.unlink()
        file.write_bytes(content.replace(old, new, 1) if old else content + new)

    def run(self, program, *arguments, **variables):
        """Returns the messages. Without `site`, the installed Tartib cannot take the copy's place."""
        environment = os.environ | variables | {"PYTHONPATH": os.pathsep.join([str(self.code), *sys.path])}
        command = [sys.executable, "-S", "-B", "-c", program, *arguments]
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr

    def train(self, out, reordering, *flags, before="", **variables):
        """Returns the steps that were made, and not kept or copied."""
        corpus = ["--source", "train.ur", "--target", "train.en", "--alignment", "train.align", "--tokenized"]
        program = f"import tartib.cli\n{before}\ntartib.cli.main()"
        said = self.run(
            program, "train", *corpus, "--out", out, "--reordering", reordering, *flags, **variables
        )
        return [line.removeprefix("Making the ") for line in said.splitlines() if line.startswith("Making")]

    def read(self, name):
        return (self.folder / name).read_bytes()


@pytest.fixture
def checkout(tmp_path, demo_corpus):
    return Checkout(tmp_path, demo_corpus)


def test_an_edit_to_the_preordering_network_trains_it_again_and_nothing_else(checkout):
    models = "preordering,osm"
    assert checkout.train("a", models) == [PREORDERING, TABLES, "language model", "feature osm"]
    assert checkout.train("same", models) == []
    checkout.edit("reorder/preordering/training.py", b"_EMBEDDING_RATE = ", b"_EMBEDDING_RATE = 2 * ")
    assert checkout.train("b", models) == [PREORDERING]
    assert checkout.read("b/preordering.npz") != checkout.read("a/preordering.npz")

    ini = checkout.folder / "a/moses.ini"
    ini.write_text(ini.read_text().replace("LM0= 0.5", "LM0= 0.7"))
    checkout.train("a", models)
    assert checkout.read("a/preordering.npz") == checkout.read("b/preordering.npz")
    assert b"LM0= 0.7" in checkout.read("a/moses.ini.old1")  # those weights were tuned for the old network

    checkout.edit("reorder/network/layers.py", b"", b"# Imported only indirectly.\n")
    assert checkout.train("c", models) == [PREORDERING]
    checkout.edit("moses_ext/features/operation_sequence/__init__.py", b"", b"\n")
    assert checkout.train("d", models) == ["feature osm"]


def test_a_new_native_module_makes_its_steps_again_and_equal_files_keep_their_weights(checkout):
    checkout.train("a", "none")
    ini = checkout.folder / "a/moses.ini"
    ini.write_text(ini.read_text().replace("LM0= 0.5", "LM0= 0.7"))
    (module,) = checkout.code.glob("moses_ext/kneser_ney/_native*.so")
    checkout.edit(module, b"", b"\0")
    assert checkout.train("a", "none") == ["language model"]
    assert "LM0= 0.7" in ini.read_text()
    assert checkout.train("a", "none") == []


def test_an_edit_to_the_first_weights_reaches_a_folder_that_is_trained_again(checkout):
    checkout.train("a", "none")
    checkout.edit("tartib/model/moses_ini.py", b"400", b"401")
    assert checkout.train("a", "none") == []
    assert b"\n401\n" in checkout.read("a/moses.ini")


def test_a_step_made_after_an_edit_that_the_program_has_not_loaded_is_not_reused(checkout):
    name = "moses_ext/kneser_ney/estimation.py"
    checkout.edit(name, b"", b"\n")  # now a file of its own
    edit = f"""import moses_ext.kneser_ney.estimation, time
time.sleep(0.05)  # a file's times are coarse
with open('code/{name}', 'a') as file: file.write('_discounts = lambda *_: (0.4, 0.9, 1.4)')"""
    checkout.train("a", "none", before=edit)
    assert checkout.train("b", "none") == ["language model"]
    assert checkout.read("a/lm.arpa.gz") != checkout.read("b/lm.arpa.gz")


LABELLER = """
import os
from tartib.plugins import SpanLabeller
from spelling import short

class Endings(SpanLabeller):
    letters = int(os.environ.get("LETTERS", 1))

    def label(self, sentences, max_length):
        return [{(i, i + 1): short(w, self.letters) for i, w in enumerate(words)} for words in sentences]
"""


def test_a_plugin_counts_with_what_it_imports_and_its_attributes(checkout):
    (checkout.code / "endings.py").write_text(LABELLER)
    (checkout.code / "spelling.py").write_text("def short(word, letters): return word[-letters:]")

    def train(out, **variables):
        return checkout.train(out, "Endings", TARTIB_PLUGINS="endings:Endings", **variables)

    relabelled = ["span labels of Endings", TABLES]
    assert train("a") == [*relabelled, "language model"]
    assert train("same") == []
    assert train("b", LETTERS="2") == relabelled
    checkout.edit("spelling.py", b"[-letters:]", b"[:letters]")
    assert train("c") == relabelled
    checkout.edit("endings.py", b"", b"# The labels stay the same, and so do the tables.")
    assert train("d") == relabelled[:1]


TUNE_AND_STOP = """
import logging, tartib
from moses_ext.tuning import loop

def stop(number, iteration):
    raise SystemExit(0)

logging.basicConfig(level=logging.INFO)
loop._report = stop
tartib.tune("a", "train.ur", "train.en", nbest=2)
"""


def test_tuning_does_not_go_on_from_iterations_of_other_code(checkout):
    checkout.train("a", "none")
    checkout.run(TUNE_AND_STOP)
    assert "Resuming" in checkout.run(TUNE_AND_STOP)
    (module,) = checkout.code.glob("moses_ext/decoder/_native*.so")
    checkout.edit(module, b"", b"\0")
    assert "Starting afresh" in checkout.run(TUNE_AND_STOP)


FEATURE = """
from pathlib import Path
from tartib.plugins import PhraseFeature

class Listed(PhraseFeature):
    def __init__(self, words):
        self.words = Path(words).read_text().split()

    def train(self, corpus, path):
        path.write_text(" ".join(self.words))

    def load(self, path):
        self.words = path.read_text().split()

    def score(self, pairs):
        return [pair.target[0] in self.words for pair in pairs]
"""


def test_a_feature_counts_with_the_files_that_its_arguments_name_in_training_and_tuning(checkout):
    (checkout.code / "listed.py").write_text(FEATURE)
    words, named = checkout.folder / "words.txt", {"TARTIB_PLUGINS": "listed:Listed"}

    def train():
        return checkout.train("a", "none", "--feature", "Listed words=words.txt", **named)

    def resumes():
        return "Resuming" in checkout.run(TUNE_AND_STOP, **named)

    words.write_text("the")
    train()
    assert train() == []
    words.write_text("a")
    assert train() == ["feature Listed"]
    assert checkout.read("a/plugin.Listed") == b"a"
    assert not resumes() and resumes()
    words.write_text("an")
    assert not resumes()
    checkout.edit("listed.py", b" in self.words", b" not in self.words")
    assert not resumes()
    assert train() == ["feature Listed"]


@dataclass(frozen=True)
class Options:
    beta: float = 1
    names: tuple = ("a",)
    threads: int = 1


def test_every_field_counts_but_those_for_resources():
    options = Options()
    assert key_of(options) == key_of(replace(options, threads=8)) == key_of(replace(options, beta=1.0))
    assert len({key_of(options), key_of(Options(beta=0.5)), key_of(Options(names=("a", "b")))}) == 3


class OtherOptions(Options):
    pass


def test_equal_fields_of_another_class_are_another_argument():
    assert key_of(Options()) != key_of(OtherOptions())


@pytest.mark.parametrize("given", [Path, lambda path: Text(path, path.parent)])
def test_a_file_counts_by_its_content(tmp_path, given):
    for name, text in {"a": "x\n", "b": "x\n", "c": "y\n"}.items():
        (tmp_path / name).write_text(text)
    a, b, c = (key_of(given(tmp_path / name)) for name in "abc")
    assert a == b != c


def test_what_a_key_cannot_see_is_refused_or_never_matches():
    hidden = 1

    def step(work):
        return hidden

    class Local:
        def method(self):
            return hidden

    with pytest.raises(TypeError, match="cannot be a step"):
        step_key(step, {})
    with pytest.raises(TypeError, match="cannot stand for"):
        key_of([object()])
    assert key_of(Local) != key_of(Local)
