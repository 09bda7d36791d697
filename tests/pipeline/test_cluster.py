"""Against a real Dask scheduler and worker processes on loopback."""

import gc
import os
import socket
import subprocess
import sys
import time
import tracemalloc
from contextlib import ExitStack
from pathlib import Path

import pytest

import tartib
from moses_ext.cluster import open_workers

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
LABELLED = "wbe-msd-bidirectional-fe,hier-mslr-bidirectional-fe,ccg,supertag"


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self._file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0")
        self.client = stack.enter_context(distributed.Client(scheduler_file=str(self._file), timeout=60))
        self.address = self.client.scheduler.address

    def add_worker(self, name):
        count = len(self.client.nthreads())
        worker = self._start(
            "worker", "--no-nanny", "--nthreads", "1", "--name", name, "--local-directory", "."
        )
        self.client.wait_for_workers(count + 1, timeout=60)
        return worker

    def tasks_on(self, name):
        workers = self.client.scheduler_info()["workers"]
        address = next(address for address, worker in workers.items() if worker["name"] == name)
        return self.client.processing()[address]

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", self._file]
        process = subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        started = Cluster(stack, tmp_path_factory.mktemp("cluster"))
        started.add_worker("steady")
        yield started


def training(corpus, out):
    """With so little memory that each pass has several parts."""
    files = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    flags = [part for flag, name in files.items() for part in (f"--{flag}", corpus / name)]
    more = ["--reordering", LABELLED, "--smoothing", "kneser-ney", "--memory", "2M", "--reuse", "none"]
    return ["train", "--tokenized", *flags, *more, "--out", out]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "cache"}


@pytest.fixture(scope="module")
def model(cli, demo_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("local") / "model"
    cli(*training(demo_corpus, folder))
    return folder


def test_training_gives_the_same_bytes_though_a_worker_is_killed(cluster, model, demo_corpus, tmp_path):
    victim = cluster.add_worker("victim")
    command = [Path(sys.executable).with_name("tartib"), *training(demo_corpus, "model")]
    with subprocess.Popen([*command, "--scheduler", cluster.address], cwd=tmp_path) as run:
        while not any(cluster.tasks_on("victim")) or not list(tmp_path.glob("model/*/*/.tasks-*/[!.]*")):
            assert run.poll() is None, "it ended before the worker had a part of the tables"
            time.sleep(0.002)
        victim.kill()
    assert run.returncode == 0
    assert contents(tmp_path / "model") == contents(model)


def test_the_client_does_not_keep_the_text_that_it_has_sent(cluster):
    with open_workers(cluster.address, 1) as workers:
        tracemalloc.start()
        try:
            sizes = [next(iter(workers.stream(len, [os.urandom(200_000)]))) for _ in range(30)]
            gc.collect()
            held, _ = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
    assert held < sum(sizes) / 2


def test_raw_text_is_tokenised_aligned_and_counted_by_the_workers(
    cluster, demo_corpus, tmp_path, monkeypatch
):
    monkeypatch.setattr("moses_ext.raw_text.batches._BATCH_LINES", 100)
    source, target = ((demo_corpus / name).read_text().splitlines() for name in ("train.ur", "train.en"))
    target = [line.replace(" .", "…").capitalize() for line in target]
    options = {
        "source": source,
        "target": target,
        "lm_text": [target[::3]],
        "reordering": "none",
        "reuse": [],
    }
    tartib.train(**options, out=tmp_path / "here")

    def refuse(*arguments, **options):
        raise AssertionError("this ran where the command does")

    monkeypatch.setattr("moses_ext.raw_text.batches.tokenize", refuse)
    monkeypatch.setattr("moses_ext.alignment.sampling.Sampler", refuse)
    monkeypatch.setattr("tartib.commands.training.make_recaser", lambda *_: None)
    monkeypatch.setattr("tartib.commands.training.index_model", lambda *_: None)
    monkeypatch.setattr("moses_ext.kneser_ney._native.count_ngrams", refuse)
    tartib.train(**options, out=tmp_path / "there", scheduler=cluster.address)
    here, there = (contents(tmp_path / name) for name in ("here", "there"))
    assert {"lm.arpa.gz", "alignment.gz", "orthography.json"} < there.keys()
    assert [name for name in there if there[name] != here[name]] == ["manifest.json"]


@pytest.mark.parametrize(
    "flags", [[], ["--mbr"], ["--nbest", "5", "--pop-limit", "3"], ["--combine", "model"]]
)
def test_translations_are_the_same(cluster, cli, model, demo_corpus, flags):
    lines = (demo_corpus / "test.ur").read_text() * 2 + "\n< | unknown\n"
    command = "translate", "model", *flags
    there = cli(*command, "--scheduler", cluster.address, stdin=lines, cwd=model.parent)
    assert there == cli(*command, stdin=lines, cwd=model.parent)
    assert there.count("\n") >= lines.count("\n")


def test_the_workers_do_the_search_and_report_refusals(cluster, model):
    with distributed.get_task_stream(cluster.client) as stream:
        found = tartib.translate(model, ["a b c", "a"], max_sentence_length=2, scheduler=cluster.address)
        assert [next(found).text, next(found).phrases[0].words] == ["", ("a",)]
        with pytest.raises(tartib.TartibError, match="input:1: "):
            next(found)
    assert len(stream.data) == 1


def test_tuning_finds_the_same_weights(cluster, model, demo_corpus, tmp_path):
    (tmp_path / "reference").write_text((demo_corpus / "test.en").read_text().replace("the ", ""))
    texts = model, demo_corpus / "test.ur", tmp_path / "reference"
    here = tartib.tune(*texts, out=tmp_path / "here", max_iterations=3)
    there = tartib.tune(*texts, out=tmp_path / "there", max_iterations=3, scheduler=cluster.address)
    assert there == here
    assert here.iterations[0].weights != here.iterations[-1].weights


def test_an_error_in_a_task_names_the_file(cluster, cli, demo_corpus, tmp_path):
    (tmp_path / "auto").write_text("(<L N NN NN zebra N>)\n" * 600)
    flags = "--derivations", tmp_path / "auto", "--scheduler", cluster.address
    assert "auto:1: the derivation is out of step" in cli(
        *training(demo_corpus, tmp_path / "m"), *flags, fails=True
    )


def test_a_folder_that_workers_cannot_see(cluster, tmp_path):
    with (
        open_workers(cluster.address, None) as workers,
        pytest.raises(tartib.TartibError, match="cannot see"),
    ):
        workers.check_sees(tmp_path / "elsewhere")


def test_an_address_with_no_scheduler(cli, model):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{ours.getsockname()[1]}", "nonsense://", ""):
            assert "start `dask scheduler`" in cli("translate", model, "--scheduler", address, fails=True)


def test_a_scheduler_that_goes_away(model, tmp_path):
    with ExitStack() as stack:
        cluster = Cluster(stack, tmp_path)
        cluster.add_worker("only")
        found = tartib.translate(model, ["a"] * 10_000, scheduler=cluster.address)
        next(found)
        cluster.client.close()
        cluster.scheduler.kill()
        with pytest.raises(tartib.TartibError, match="has gone"):
            for _ in found:
                pass


def test_a_scheduler_named_without_its_protocol_dies_with_one_line(model, tmp_path):
    with ExitStack() as stack:
        cluster = Cluster(stack, tmp_path)
        cluster.add_worker("only")
        (tmp_path / "input").write_text("a\n" * 1_000_000)
        address = cluster.address.removeprefix("tcp://")
        command = [Path(sys.executable).with_name("tartib"), "translate", model, "--scheduler", address]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with (tmp_path / "input").open() as lines, subprocess.Popen(command, stdin=lines, **pipes) as process:
            assert process.stdout.readline() == "a\n"
            cluster.client.close()
            cluster.scheduler.kill()
            (message,) = process.communicate(timeout=120)[1].splitlines()
        assert "has gone" in message
