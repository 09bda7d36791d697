import os
import signal
import subprocess
import sys
from itertools import count, islice

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.processes import map_in_processes
from moses_ext.resources import memory_bytes, room_within, sorting_budget
from moses_ext.workers import Workers

# No guard for __main__, which `multiprocessing` would need.
SCRIPT = """
import os, sys, time
from moses_ext.processes import map_in_processes
results = map_in_processes(abs, range(-1, -100, -1), 2)
print(next(results), flush=True)
time.sleep(60)
"""


def process_ids(workers, tasks):
    return set(workers.run_python(os.readlink, ["/proc/self"] * tasks))


def test_results_come_in_order_and_an_endless_input_is_read_lazily():
    assert list(islice(map_in_processes(hex, count(), 3), 50)) == list(map(hex, range(50)))


def test_what_a_task_prints_is_no_result():
    assert list(map_in_processes(print, ["noise" * 10_000] * 3, 1)) == [None] * 3


def test_an_error_arrives_as_itself():
    with pytest.raises(TartibError, match="'lots' is not an amount of memory"):
        list(map_in_processes(memory_bytes, ["1K", "lots"], 2))


def test_a_process_that_dies_is_one_clear_error():
    with pytest.raises(TartibError, match="a helper process has died"):
        list(map_in_processes(signal.raise_signal, [signal.SIGKILL], 1))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_processes_are_started_for_long_jobs_within_the_memory_and_none_is_left():
    assert process_ids(Workers(2, "100G"), 3) == {str(os.getpid())}
    assert len(process_ids(Workers(2, "1M"), 20)) == 1
    children = process_ids(Workers(2, "100G"), 20)
    assert len(children) == 2
    assert not children & {str(os.getpid()), *os.listdir("/proc")}  # noqa: PTH208


def test_the_children_of_a_killed_script_end_in_silence(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.readline() == b"1\n"
        run.kill()
        assert run.communicate(timeout=30) == (b"", b"")  # they hold the second pipe until they end


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_what_the_process_holds_is_taken_off_the_budget():
    before = room_within("8G"), sorting_budget("8G")
    held = b"x" * (300 * 2**20)
    assert before[0] - room_within("8G") > len(held) * 0.7
    assert before[1] - sorting_budget("8G") > len(held) * 0.5


def test_a_model_is_the_same_from_other_processes(demo_corpus, tmp_path, monkeypatch):
    source, target = ((demo_corpus / name).read_text().splitlines() for name in ("train.ur", "train.en"))
    source, target = (
        [f"{line} {n}" if n % 3 else line for n, line in enumerate(s)] for s in (source, target)
    )
    options = {"source": source, "target": target, "lm_text": [target], "reordering": "none", "reuse": []}
    here = tartib.train(**options, out=tmp_path / "here")
    monkeypatch.setattr("moses_ext.raw_text.batches._BATCH_LINES", 20)
    for name in ("tokenize", "class_pair", "class_numbers"):
        monkeypatch.setattr(f"moses_ext.raw_text.batches.{name}", None)  # so none can run in this process
    there = tartib.train(**options, out=tmp_path / "there", threads=2)
    names = {file.name for file in here.glob("*.gz")} | {"orthography.json"}
    assert {"alignment.classes.gz", "text.lm-text1.classes.gz"} < names
    assert [name for name in names if (here / name).read_bytes() != (there / name).read_bytes()] == []
