"""Tasks on the workers of a Dask scheduler, which all see one folder."""

import logging
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeVar

from moses_ext.errors import TartibError, input_error
from moses_ext.feed import Feed
from moses_ext.streaming import run_in_order
from moses_ext.text import write_atomically
from moses_ext.workers import Shared, Store, Workers

_log = logging.getLogger(__name__)

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")

_CONNECT_SECONDS = 3
_AHEAD_PER_CORE, _LEAST_AHEAD = 4, 128  # tasks; workers from a queue may be yet to come
_PARTS_PER_CORE, _FEWEST_PARTS, _WORDS_PER_PART = 2, 4, 5_000_000
_MOST_PARTS = 128  # each part of a later pass reads a file from every part of the one before


class FolderStore(Store):
    """Each value is a file with a new name, so a task that is run again disturbs nothing."""

    @property
    def scratch(self) -> str:
        from distributed import get_worker

        try:
            return str(get_worker().local_directory)
        except ValueError:  # this is the process that hands out the tasks
            return os.fspath(self.folder)

    def put(
        self, value: _Value, save: Callable[[_Value, IO[bytes]], None], load: Callable[[str], _Value]
    ) -> Shared[_Value]:
        path = self.folder / os.urandom(8).hex()
        with write_atomically(path) as stream:
            save(value, stream)
        return Shared(partial(load, os.fspath(path)))


class Cluster(Workers):
    """A worker runs as many tasks at once as it has threads, so each task takes one."""

    is_remote = True

    def __init__(self, client: Any, address: str) -> None:
        super().__init__(1)
        self._client, self._address = client, address

    def stream(self, task: Callable[[_Item], _Value], items: Iterable[_Item]) -> Feed[_Value]:
        def start(item: _Item) -> Callable[[], _Value]:
            with self._explained():
                # Dask would look inside a bare list or tuple for tasks of its own.
                return partial(self._wait, self._client.submit(partial(task, item), pure=False))

        return run_in_order(start, items, max(_AHEAD_PER_CORE * self._cores(), _LEAST_AHEAD))

    run = run_python = stream

    def parts(self, words: int) -> int:
        wanted = max(_PARTS_PER_CORE * self._cores(), words // _WORDS_PER_PART, _FEWEST_PARTS)
        return min(wanted, _MOST_PARTS)

    @contextmanager
    def store(self, folder: Path) -> Iterator[Store]:
        shared = folder.absolute() / f".tasks-{os.urandom(4).hex()}"
        shared.mkdir()
        try:
            self.check_sees(shared)
            yield FolderStore(shared)
        finally:
            shutil.rmtree(shared, ignore_errors=True)

    def check_sees(self, path: Path) -> None:
        for worker, exists in self._on_each(partial(os.path.exists, os.fspath(path.absolute()))).items():
            if exists is False:
                remedy = "use a folder that all machines have at the same path"
                raise input_error(path, None, f"the worker at {worker} cannot see this", remedy)

    def check_workers(self) -> None:
        """Waits for the first."""
        from importlib.metadata import PackageNotFoundError, version

        if not self._cores():
            _log.info("Waiting for a worker to join %s", self._address)
            self._client.wait_for_workers(1)
        ours = version("tartib")
        for worker, theirs in self._on_each(partial(version, "tartib")).items():
            if isinstance(theirs, PackageNotFoundError | str) and theirs != ours:
                raise TartibError(f"the worker at {worker} does not have Tartib {ours}; install that there")

    def _cores(self) -> int:
        with self._explained():
            return int(sum(self._client.nthreads().values()))

    def _on_each(self, function: Callable[[], object]) -> dict[str, object]:
        """The result or the error of each worker, by its address."""
        with self._explained():
            return dict(self._client.run(function, on_error="return"))

    def _wait(self, future: Any) -> Any:
        """Dask runs a task again if its worker dies, but would wait for ever for a scheduler that has."""
        with self._explained():
            while True:
                try:
                    return future.result(timeout=_CONNECT_SECONDS)
                except TimeoutError:
                    if future.status == "error" or self._client.status != "running":
                        raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise TartibError(
                "one task has brought down several workers, probably for want of memory; "
                "lower --memory, or raise their --memory-limit"
            ) from None
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, CommClosedError):
                raise
            raise TartibError(
                f"the Dask scheduler at {self._address} has gone; start it, and run the same command again"
            ) from None


def open_workers(
    scheduler: str | None, threads: int | None, memory: int | str = "512M"
) -> AbstractContextManager[Workers]:
    """Those of the Dask scheduler at that address, or without one, this machine's."""
    return nullcontext(Workers(threads, memory)) if scheduler is None else _connect(scheduler)


@contextmanager
def _connect(address: str) -> Iterator[Cluster]:
    try:
        import dask
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise TartibError("--scheduler needs Dask; install Tartib with its extra [cluster]") from None
    remedy = "start `dask scheduler`, and give the address that it prints, like tcp://10.0.0.1:8786"
    try:
        address = address if "://" in address else f"tcp://{address}"
        get_address_host_port(address, strict=True)
        # By default the client logs its last thousand messages, with all the text that they carry.
        with dask.config.set({"distributed.admin.low-level-log-length": 0}):
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, AssertionError, NotImplementedError):
        raise TartibError(f"no Dask scheduler answers at '{address}'; {remedy}") from None
    with _without_dasks_log(), client:
        cluster = Cluster(client, address)
        cluster.check_workers()
        yield cluster


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """It is full of tracebacks when a scheduler dies, which our own error says in one line."""
    names = [name for name in logging.root.manager.loggerDict if name.startswith(("distributed", "tornado"))]
    levels = {name: logging.getLogger(name).level for name in names}
    for name in levels:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for name, level in levels.items():
            logging.getLogger(name).setLevel(level)
