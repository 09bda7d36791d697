"""Where torch runs, in which precision, on how many threads, and how it gets its memory."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager

import torch

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # the options of glibc's mallopt
_LARGEST_HEAP_BLOCK = 32 << 20  # as far as glibc raises the second of those by itself
_CACHED_KERNELS = 64  # about those of one step


def best_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def fastest_type(device: torch.device) -> torch.dtype:
    if device.type == "cuda":
        has_bfloat16 = torch.cuda.is_bf16_supported()
    else:
        has_bfloat16 = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()
    return torch.bfloat16 if has_bfloat16 else torch.float32


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


@contextmanager
def freed_memory_kept() -> Iterator[None]:
    """glibc would give back each step's tensors, and spend a tenth of training on page faults."""
    if platform.libc_ver()[0] != "glibc":
        yield
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_MMAP_THRESHOLD, _LARGEST_HEAP_BLOCK)
    libc.mallopt(_M_TRIM_THRESHOLD, 1 << 30)
    try:
        yield
    finally:
        libc.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGEST_HEAP_BLOCK)
        libc.malloc_trim(0)


def cache_few_kernels() -> None:
    """In bfloat16, oneDNN compiles a kernel for each shape of matrix, and batches seldom share a shape.

    The thousand that it would keep scatter the heap, which costs gigabytes and a quarter of the time. It
    reads these settings only once, before its first kernel.
    """
    for name in ("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "LRU_CACHE_CAPACITY"):
        os.environ.setdefault(name, str(_CACHED_KERNELS))


@contextmanager
def inference(threads: int = 1) -> Iterator[None]:
    """One thread suits callers that have a thread for each batch already."""
    with torch_threads(threads), torch.inference_mode():
        yield
