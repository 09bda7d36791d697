"""How much of the machine a job may use."""

import os
import re

from moses_ext.errors import TartibError
from moses_ext.text import Corpus

_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
PROCESS_BYTES = 96 * 2**20  # Python and its modules, compressors, and the buffers of files
_BYTES_PER_WORD = 80  # a word's text, and its places in hash tables, codes and totals
_SORTING_SHARE = 0.8  # of the rest, which is also for the records being read and the text being written


def thread_count(threads: int | None) -> int:
    """`threads`, or every core that this process may run on if it is None."""
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not 1 <= threads <= 1024:
        raise TartibError(f"cannot run on {threads} threads; give --threads a number from 1 to 1024")
    return threads


def memory_bytes(size: int | str) -> int:
    """A number of bytes, given as such or as text like `500M` or `2G`."""
    if isinstance(size, int):
        return size
    match = re.fullmatch(r"(\d+(?:\.\d+)?)([KMGT])(?:I?B)?", size.upper())
    if not match:
        raise TartibError(f"'{size}' is not an amount of memory; give --memory a size like 500M or 2G")
    return int(float(match[1]) * _UNITS[match[2]])


def sorting_budget(memory: int | str, *corpora: Corpus) -> int:
    """How much a step on `corpora` may sort at once, if its process is to stay within `memory`.

    A cap that leaves too little for that cannot be kept. A quarter of it is then used.
    """
    cap = memory_bytes(memory)
    fixed = PROCESS_BYTES + _BYTES_PER_WORD * sum(corpus._vocabulary_size for corpus in corpora)
    return max(int((cap - fixed) * _SORTING_SHARE), cap // 4)
