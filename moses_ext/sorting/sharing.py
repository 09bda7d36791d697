"""Sorted records on their way from some tasks to another."""

from collections.abc import Iterable

from moses_ext.sorting._native import SortedRecords
from moses_ext.workers import Shared, Store


def put_records(store: Store, records: SortedRecords) -> Shared[SortedRecords]:
    return store.put(records, SortedRecords.save, _load)


def joined(parts: Iterable[Shared[SortedRecords]]) -> SortedRecords:
    return SortedRecords.join([part.get() for part in parts])


def _load(path: str) -> SortedRecords:
    """A native function cannot be pickled, and this can."""
    return SortedRecords.load(path)
