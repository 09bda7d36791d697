"""How much of the machine a job may use."""

import ctypes
import gc
import os
import re
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.text import Corpus

_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
PROCESS_BYTES = 96 * 2**20  # Python and its modules, compressors, and the buffers of files
_BUFFER_BYTES = 32 * 2**20  # the part of that which a step adds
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
    words = _BYTES_PER_WORD * sum(corpus._vocabulary_size for corpus in corpora)
    return max(int((room_within(cap) - words) * _SORTING_SHARE), cap // 4)


def room_within(memory: int | str) -> int:
    """How much a new step may take. It varies with what others left, so no result may depend on it."""
    return memory_bytes(memory) - max(PROCESS_BYTES, _resident_bytes() + _BUFFER_BYTES)


def return_freed_memory() -> None:
    """glibc keeps freed blocks for later, where they would count against the next step."""
    gc.collect(1)
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def _resident_bytes() -> int:
    """It is 0 where the system does not tell."""
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
