"""Errors that the user can act on."""

import os


class TartibError(Exception):
    """Bad input or settings. The message is one line: the place, the problem, then the remedy."""


def input_error(file: str | os.PathLike[str], line: int | None, problem: str, remedy: str) -> TartibError:
    """The error for `line` (counted from 1) of `file`, or for the whole file if `line` is None."""
    place = os.fspath(file) if line is None else f"{os.fspath(file)}:{line}"
    return TartibError(f"{place}: {problem}; {remedy}")
