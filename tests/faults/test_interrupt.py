"""Each job here would run far longer than the tests wait, so one that ends was stopped."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import CancelledError

import pytest

import tartib
from moses_ext.stopping import Threads, check_stopped

PATIENCE = 120
# A background job inherits SIGINT as ignored.
HEEDING = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
SETTING = f"""{HEEDING}
import os, sys, threading, tartib
soon = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start
model, line, treebank = sys.argv[1:]
"""
JOBS = {
    "cube pruning": """
found = tartib.translate(model, ["", line, line], pop_limit=10**9, distortion_limit=-1, threads=2)
next(found), soon(), next(found)
""",
    "n-best list": """
found = tartib.translate_nbest(model, ["", line], 10**9, distinct=True, threads=1)
next(found), soon(), next(found)
""",
    "the main thread": """
from moses_ext.lattice._native import expected_bleu
soon(), expected_bleu([line] * 100_000, [0.0] * 100_000, 1.0)
""",
    "native threads": """
train = tartib.dep_train
soon(), train(os.devnull, treebank=[treebank] * 10, epochs=1000, threads=3)
""",
}


@pytest.fixture(scope="module")
def long_line(demo_corpus):
    return " ".join((demo_corpus / "test.ur").read_text().split()[:60])


@pytest.mark.parametrize("job", JOBS)
def test_ctrl_c_stops_a_function(job, demo_model, demo_corpus, long_line):
    command = [
        sys.executable,
        "-c",
        SETTING + JOBS[job],
        demo_model,
        long_line,
        demo_corpus / "treebank.ur.conllu",
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert done.stderr.splitlines()[-1] == "KeyboardInterrupt", done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("job", ["translate", "order"])
def test_a_signal_stops_a_command(job, number, demo_model, demo_corpus, long_line, tmp_path):
    if job == "translate":
        arguments = ["translate", demo_model, "--pop-limit", 10**9, "--distortion-limit", -1]
        line = long_line
    else:
        model = tartib.order_train(system="ngram", text=[demo_corpus / "train.en"], out=tmp_path / "model")
        arguments = ["order", "run", model, "--beam", 10**6]
        line = " ".join(sorted(set((demo_corpus / "train.en").read_text().split()))[:60])
    command = [sys.executable, "-c", f"{HEEDING}; from tartib.cli import main; main()", *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        try:
            process.stdin.write(f"\n{line}\n{line}\n{line}\n".encode())
            process.stdin.flush()
            assert process.stdout.readline() == b"\n"
            os.kill(process.pid, number)
            assert process.wait(PATIENCE) == 128 + number
            assert process.stderr.read() == b""
        finally:
            process.kill()


def test_a_block_that_fails_stops_its_tasks_and_theirs():
    started = threading.Event()

    def endless():
        started.set()
        while True:
            check_stopped()

    def waiting():
        with Threads(1) as inner:
            inner.submit(endless).result()

    with pytest.raises(KeyError), Threads(1) as pool:
        running, queued = pool.submit(waiting), pool.submit(endless)
        started.wait()
        raise KeyError
    assert isinstance(running.exception(), CancelledError)
    assert queued.cancelled() or isinstance(queued.exception(), CancelledError)
