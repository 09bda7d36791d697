"""How every command behaves as a process: UTF-8 output, messages on standard error, no tracebacks."""

import gc
import io
import logging
import os
import re
import signal
import sys
from collections.abc import Callable

from moses_ext.errors import TartibError
from moses_ext.stopping import stop_all_threads
from moses_ext.text.writing import named_writer

_OUTPUT = 1
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029]")


def run(program: str, command: Callable[[], object]) -> None:
    _open_standard_streams()
    gc.set_threshold(50_000)  # at the default, a tenth of start-up is spent looking for cycles
    logging.basicConfig(format="%(message)s")
    for package in ("moses_ext", "reorder", "synth", "tartib"):
        logging.getLogger(package).setLevel(logging.INFO)
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        """So that unfinished files are removed. A second signal kills, which is safe too."""
        received.append(number)
        _handle_stops(signal.SIG_DFL)
        raise KeyboardInterrupt

    try:
        _handle_stops(unwind)
        try:
            command()
        finally:
            sys.stdout.flush()
            _handle_stops(signal.SIG_DFL)
    except BaseException as error:
        stop_all_threads()
        # Standard output is flushed again at exit, which could fail the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), _OUTPUT)
        # A library may have turned the interruption into an error of its own.
        sys.exit(128 + received[0] if received else _status(program, error))


def _status(program: str, error: BaseException) -> int | str:
    """For `sys.exit`. What is no fault of the user's or the machine's is raised again."""
    if isinstance(error, BrokenPipeError):
        return 128 + signal.SIGPIPE
    if isinstance(error, TartibError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "out of memory; lower --memory or --threads, or use a larger machine"
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}; check the path, its permissions and the disk"
    else:
        raise error
    # Quoted input may hold a CR or an escape, which would wipe out the message on a terminal.
    return f"{program}: " + _CONTROL.sub(lambda match: ascii(match[0])[1:-1], message)


def _handle_stops(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)


def _open_standard_streams() -> None:
    """Closed input and output fail when they are used, and their numbers go to no other file."""
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(io.FileIO(os.open(os.devnull, os.O_WRONLY)))
    if sys.stdout is None:
        os.open(os.devnull, os.O_RDONLY)
    if sys.stderr is None:
        sys.stderr = io.TextIOWrapper(io.FileIO(os.devnull, "w"), errors="replace")
    output = named_writer(_OUTPUT, "standard output")
    sys.stdout = io.TextIOWrapper(output, "utf-8", newline="\n", line_buffering=output.isatty())
