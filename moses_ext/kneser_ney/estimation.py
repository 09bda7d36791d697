"""From text to an ARPA file. Native code counts and interpolates; the discounts are chosen here."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import IO, cast

from moses_ext.errors import TartibError, input_error
from moses_ext.kneser_ney import _native
from moses_ext.resources import memory_bytes, sorting_budget, thread_count
from moses_ext.sorting._native import Job, SortedRecords
from moses_ext.sorting.sharing import joined, put_records
from moses_ext.text import Corpus, StrPath
from moses_ext.text.writing import open_output
from moses_ext.workers import Shared, Store, Workers

_log = logging.getLogger(__name__)

Thresholds = str | Sequence[int] | None

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # those of lmplz --discount_fallback
_has_noticed: ContextVar[bool | None] = ContextVar("has_noticed", default=None)  # None: each model says so


@dataclass(frozen=True, kw_only=True)
class OrderSummary:
    ngrams: int
    discounts: tuple[float, float, float]
    """Taken off adjusted counts of 1, of 2, and of 3 or more."""
    fallback: bool
    """Whether the discounts are fixed ones, because the counts gave none."""


@dataclass(frozen=True)
class EstimationOptions:
    """How an n-gram model is estimated. The constructor raises TartibError for a bad value."""

    order: int
    memory: int | str
    threads: int | None
    prune: Thresholds = None

    def __post_init__(self) -> None:
        check_order(self.order)
        _thresholds(self.prune, self.order)
        memory_bytes(self.memory)
        thread_count(self.threads)


def check_order(order: int) -> None:
    """Refuses an order that `estimate_lm` would refuse, for callers with other work to do first."""
    if not 1 <= order <= _native.MAX_ORDER:
        raise TartibError(
            f"a language model cannot have order {order}; give an order from 1 to {_native.MAX_ORDER}"
        )


def estimate_lm(
    corpora: Corpus | Sequence[Corpus],
    output: StrPath | IO[bytes],
    *,
    order: int = 5,
    prune: Thresholds = None,
    memory: int | str = "512M",
    threads: int | None = None,
    scratch: StrPath | None = None,
    workers: Workers | None = None,
) -> list[OrderSummary]:
    """Writes the model of `corpora`, taken as one text, and describes each order from 1 up.

    `prune` has a count for each order, as for `lmplz --prune`, and the last holds for all higher orders.
    N-grams that occur no more often are left out.

    What does not fit in `memory` is sorted in the folder `scratch`, by default that of `output`, which may
    be a stream if `scratch` is given.
    A cluster of `workers` counts the n-grams. The file does not depend on `memory`, `threads` or those.
    """
    check_order(order)
    thresholds = _thresholds(prune, order)
    corpora = [corpora] if isinstance(corpora, Corpus) else list(corpora)
    if not corpora:
        raise TartibError("there is no text to estimate a language model from; give at least one corpus")
    if not any(corpus.word_count for corpus in corpora):
        raise input_error(corpora[0].name, None, "holds no words", "a language model needs some text")
    folder = os.fspath(Path(cast(StrPath, output)).parent if scratch is None else scratch)
    budget = sorting_budget(memory, *corpora)
    with open_output(output) as stream:
        with _counted(corpora, order, budget, Path(folder), workers or Workers(threads)) as parts:
            job = Job(budget, thread_count(threads), folder)
            estimator = _native.Estimator(corpora, joined(parts), thresholds, job)
        summaries = [_summarize(counts) for counts in estimator.counts]
        if fixed := [f"{n}-grams" for n, summary in enumerate(summaries, 1) if summary.fallback]:
            _notice_fallback(fixed)
        estimator.write_arpa([summary.discounts for summary in summaries], stream)
    return summaries


@contextmanager
def _counted(
    corpora: Sequence[Corpus], order: int, memory: int, folder: Path, workers: Workers
) -> Iterator[list[Shared[SortedRecords]]]:
    """The n-grams, in parts. Their disk space is freed on leaving."""
    with workers.store(folder) as store:
        count = workers.parts(sum(corpus.word_count for corpus in corpora))
        shared = list(map(store.put_corpus, corpora))
        task = partial(_count_part, store, shared, order, count, memory, workers.threads)
        yield (parts := list(workers.run(task, range(count))))
        parts.clear()


def _count_part(
    store: Store,
    corpora: Sequence[Shared[Corpus]],
    order: int,
    parts: int,
    memory: int,
    threads: int,
    part: int,
) -> Shared[SortedRecords]:
    job = Job(memory, threads, store.scratch)
    return put_records(store, _native.count_ngrams([each.get() for each in corpora], order, part, parts, job))


def _thresholds(prune: Thresholds, order: int) -> list[int]:
    """One for each order."""
    written = prune.replace(",", " ").split() if isinstance(prune, str) else list(map(str, prune or ()))
    given = [int(text) if text.isdecimal() and len(text) < 10 else -1 for text in written] or [0]
    if given[0] != 0 or given != sorted(given):
        raise TartibError(
            f"n-grams cannot be pruned at the counts {','.join(written)}; "
            "give whole numbers that begin with 0 and never fall, such as 0,0,1"
        )
    return (given + given[-1:] * order)[:order]


@contextmanager
def one_fallback_notice() -> Iterator[None]:
    """Of the models that are estimated within, only the first with fixed discounts says so."""
    token = _has_noticed.set(False)
    try:
        yield
    finally:
        _has_noticed.reset(token)


@contextmanager
def no_fallback_notice() -> Iterator[None]:
    """For a model whose text or vocabulary is meant to be tiny."""
    with one_fallback_notice():
        _has_noticed.set(True)
        yield


def _notice_fallback(orders: list[str]) -> None:
    if _has_noticed.get() or not _log.isEnabledFor(logging.WARNING):
        return
    if _has_noticed.get() is not None:
        _has_noticed.set(True)
    _log.warning(
        "The text is too small or regular to give Kneser-Ney discounts for %s; using %g, %g and %g",
        ", ".join(orders),
        *_FALLBACK_DISCOUNTS,
    )


def _summarize(counts: _native.Counts) -> OrderSummary:
    discounts = _discounts(*counts.of_counts)
    return OrderSummary(
        ngrams=counts.ngrams, discounts=discounts or _FALLBACK_DISCOUNTS, fallback=not discounts
    )


def _discounts(n1: int, n2: int, n3: int, n4: int) -> tuple[float, float, float] | None:
    """Equation 26 of Chen and Goodman (1998), from the numbers of n-grams with counts of 1 to 4."""
    if not (n1 and n2 and n3):
        return None
    y = Fraction(n1, n1 + 2 * n2)
    d1, d2, d3 = 1 - 2 * y * n2 / n1, 2 - 3 * y * n3 / n2, 3 - 4 * y * n4 / n3
    # Even a discount of exactly 0 would leave some contexts nothing for unseen words.
    return (float(d1), float(d2), float(d3)) if min(d1, d2, d3) > 0 else None
