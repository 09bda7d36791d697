"""Two commands on one folder at once, and pipes that close."""

import logging
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

import tartib
from faults.jobs import retrain, tune
from faults.victim import run, snapshot, start
from moses_ext.decoder import tuning
from moses_ext.errors import TartibError
from moses_ext.scratch import temporary_folder
from moses_ext.text import write_atomically
from tartib.model import loading
from tartib.pipeline import publishing, staging


def features(desk):
    return set(next(tartib.translate(desk / "model", ["a"])).features)


@pytest.fixture
def meanwhile(monkeypatch, caplog):
    """Starts `action` at the first call of a function, which goes on once the action waits or has ended."""
    paused, futures = Event(), []
    logger = logging.getLogger("moses_ext.locks")
    caplog.set_level(logging.INFO, logger.name)
    monkeypatch.setattr(logger, "filters", [lambda _: paused.set() or True])

    def arrange(module, name, action):
        original = getattr(module, name)

        def function(*arguments, **options):
            setattr(module, name, original)
            futures.append(pool.submit(action))
            futures[0].add_done_callback(lambda _: paused.set())
            paused.wait()
            return original(*arguments, **options)

        monkeypatch.setattr(module, name, function)
        return lambda: futures[0].result()

    with ThreadPoolExecutor(1) as pool:
        yield arrange


def test_a_second_training_is_refused_and_disturbs_nothing(desk, meanwhile):
    second = meanwhile(staging, "commit", lambda: retrain(desk))
    retrain(desk)
    with pytest.raises(TartibError, match="another run is training here"):
        second()
    assert "LexicalReordering0" in features(desk)


def test_translating_waits_while_a_model_is_replaced(desk, meanwhile):
    found = meanwhile(publishing, "_move_files", lambda: features(desk))
    retrain(desk)
    assert "LexicalReordering0" in found()


def test_a_model_is_not_replaced_while_it_is_loaded_but_may_be_after(desk, meanwhile, caplog):
    lines = (desk / "ur").read_text().splitlines()
    expected = [(t.text, t.score) for t in tartib.translate(desk / "model", lines)]
    retrained = meanwhile(loading, "make_decoder", lambda: retrain(desk))
    found = tartib.translate(desk / "model", lines)
    retrained()
    assert [(t.text, t.score) for t in found] == expected and "Waiting for another" in caplog.text


def test_training_waits_for_tuning_and_keeps_its_weights(desk, meanwhile):
    retrained = meanwhile(tuning, "tune_weights", lambda: retrain(desk))
    tune(desk)
    retrained()
    assert "# tuning" in (desk / "model/moses.ini.old1").read_text()
    assert "LexicalReordering0" in features(desk)


def test_several_translations_fill_one_cache(desk):
    expected = snapshot(desk)
    shutil.rmtree(desk / "model/cache")
    waits = [start(desk, ["translate", "model"]) for _ in range(4)]
    assert [wait()[:2] for wait in waits] == [(0, "")] * 4
    assert snapshot(desk) == expected


def test_what_a_live_run_is_writing_is_not_taken_for_litter(tmp_path):
    with write_atomically(tmp_path / "file") as first, temporary_folder() as folder:
        with write_atomically(tmp_path / "file"), temporary_folder():
            first.write(b"last to finish")
        assert folder.is_dir()
    assert snapshot(tmp_path) == {"file": b"last to finish"}


def test_standard_output_with_no_room_is_named(desk):
    (desk / "stdout").touch()
    shutil.copy(desk / "ur", desk / "stdin")
    status, errors, _ = run(desk, ["translate", "model"], largest_file=50)
    assert status == 1 and errors.startswith("tartib: standard output: cannot be written (File too large); ")
    assert errors.count("\n") == 1


@pytest.mark.parametrize(
    ("redirection", "message"),
    [(">&-", "tartib: standard output: cannot"), ("<&-", "tartib: standard input: "), ("2>&- | true", "")],
)
def test_closed_streams_give_no_traceback(texts, redirection, message):
    command = ["sh", "-c", f'"$0" tokenize --lang ur {redirection}', Path(sys.executable).with_name("tartib")]
    done = subprocess.run(command, input=(texts / "ur").read_text(), capture_output=True, text=True)
    assert done.stderr.startswith(message) and done.stderr.count("\n") == done.returncode == bool(message)
