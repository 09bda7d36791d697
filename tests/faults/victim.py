"""Runs the command line in a process that meets a fault at a chosen point."""

import errno
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
from itertools import count
from typing import NamedTuple

THOROUGH = os.environ.get("TARTIB_THOROUGH") == "1"

_CHANGES = {"os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.link", "os.symlink", "fcntl.flock"}
_NEED_ROOM = {"open", "os.mkdir", "os.rename", "os.link", "os.symlink"}
_COMMANDS = ["training", "tuning", "stock_moses", "synthesis_training", "ordering_training"]
_PRELOADED = ["cli.training", *(f"commands.{name}" for name in _COMMANDS)]

# Forking a process that has imported all this costs a twentieth of starting one.
_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    ["pytest", "xopen", "sacrebleu", "sacremoses", "reorder.parser", *(f"tartib.{m}" for m in _PRELOADED)]
)


class Outcome(NamedTuple):
    status: int
    errors: str
    operations: list[str]
    """Those that changed or locked a file, up to the fault."""


def start(folder, arguments, *, fault=None, at=None, largest_file=None):
    """Returns what waits for the outcome. The files stdin and stdout in `folder`, if any, are those streams.

    Before operation number `at`, it gets the signal that `fault` names, or with "ENOSPC" a full disk.
    """
    (errors, errors_end), (log, log_end) = _context.Pipe(False), _context.Pipe(False)
    plan = folder, list(map(str, arguments)), fault, at, largest_file, errors_end, log_end
    process = _context.Process(target=_command, args=plan, daemon=True)
    process.start()
    errors_end.close()
    log_end.close()

    def wait():
        operations, text = (
            b"".join(iter(lambda p=p: os.read(p.fileno(), 1 << 16), b"")) for p in (log, errors)
        )
        process.join()
        assert b"Traceback" not in text and b"Exception" not in text, text.decode()
        return Outcome(process.exitcode, text.decode(), operations.decode().splitlines())

    return wait


def run(folder, arguments, **plan):
    return start(folder, arguments, **plan)()


def snapshot(folder):
    """The vouchers of indexes are left out, since they differ for each copy."""
    paths = (path for path in folder.rglob("*") if ".checked" not in path.name)
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in paths}


def _command(folder, arguments, fault, at, largest_file, errors, log):
    from tartib.cli import main

    os.chdir(folder)
    os.dup2(errors.fileno(), 2)
    os.dup2(os.open("stdout" if os.path.exists("stdout") else os.devnull, os.O_WRONLY), 1)  # noqa: PTH110
    if os.path.exists("stdin"):  # noqa: PTH110
        sys.stdin = open("stdin")  # noqa: PTH123, SIM115
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it as ignored
    sys.argv, sys.dont_write_bytecode, tempfile.tempdir = ["tartib", *arguments], True, str(folder / "tmp")
    if largest_file is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    numbers = count()

    def watch(event, details):
        creates = event == "open" and details[2] & os.O_CREAT and not isinstance(details[0], int)
        if not (creates or event in _CHANGES) or "matplotlib" in str(details[0]):
            return
        number = next(numbers)
        os.write(log.fileno(), f"{event} {details[0]}\n".encode())
        if fault == "ENOSPC":
            is_there = event == "os.mkdir" and os.path.lexists(details[0])
            if number >= at and event in _NEED_ROOM and not is_there:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), os.fspath(details[0]))
        elif number == at:
            signal.raise_signal(signal.Signals[fault])

    sys.addaudithook(watch)
    main()
