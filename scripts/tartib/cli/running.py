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

_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029]")


def run(program: str, command: Callable[[], object]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    gc.set_threshold(50_000)  # at the default, a tenth of start-up is spent looking for cycles
    logging.basicConfig(format="%(message)s")
    for package in ("moses_ext", "reorder", "synth", "tartib"):
        logging.getLogger(package).setLevel(logging.INFO)
    # Unwind on a kill as on Ctrl-C, so that unfinished files are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        try:
            command()
        finally:
            sys.stdout.flush()
    except TartibError as error:
        # Quoted input may hold a CR or an escape, which would wipe out the message on a terminal.
        sys.exit(f"{program}: " + _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(error)))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except MemoryError:
        sys.exit(f"{program}: out of memory; lower --memory or --threads, or use a larger machine")
    except OSError as error:
        # Python flushes standard output again at exit, which would fail the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(128 + signal.SIGPIPE)
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"{program}: {place}{error.strerror or error}; check the path, its permissions and the disk")
