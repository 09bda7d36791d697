"""Joining the alignments of the two directions, exactly as Moses' symal does."""

from typing import IO

from moses_ext.alignment import _native
from moses_ext.errors import TartibError
from moses_ext.text import TextFile

HEURISTICS = (
    *("grow", "grow-final", "grow-final-and", "grow-diag", "grow-diag-final", "grow-diag-final-and"),
    *("intersect", "union", "srctotgt", "tgttosrc"),
)


def check_heuristic(name: str) -> None:
    if name not in HEURISTICS:
        raise TartibError(f"there is no heuristic '{name}'; use one of {', '.join(HEURISTICS)}")


def symmetrize(
    forward: TextFile, reverse: TextFile, stream: IO[bytes], *, heuristic: str = "grow-diag-final-and"
) -> None:
    """Both files have links source first. `forward` links each target word at most once, and `reverse` each
    source word.
    """
    check_heuristic(heuristic)
    method, *flags = heuristic.split("-")
    _native.symmetrize(
        forward,
        reverse,
        _native.Method[method.upper()],
        "diag" in flags,
        "final" in flags,
        "and" in flags,
        stream,
    )
