"""Progress bars, shown only to someone who is watching."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_log = logging.getLogger(__name__)

Progress = Callable[[int, int], None]
"""Takes how much is done, and out of how much. Any thread may call it."""


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Until it is told of some progress, the bar pulses and shows only the time."""
    terminal = sys.stderr
    if not (terminal.isatty() and _log.isEnabledFor(logging.INFO)):
        yield lambda done, total: None
        return

    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn()
    bar = progress.Progress(*columns, console=Console(file=terminal), transient=True, redirect_stdout=False)
    with bar, ExitStack() as stack:
        for handler in logging.getLogger().handlers:
            if isinstance(handler, logging.StreamHandler) and handler.stream is terminal:
                handler.setStream(sys.stderr)  # now rich's stand-in, which prints above the bar
                stack.callback(handler.setStream, terminal)
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
