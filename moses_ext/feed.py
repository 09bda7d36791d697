"""Streams that say when their next item may be long in coming.

To keep several threads busy, a reader must read ahead. But if the next line is written only once the last
has been answered, reading ahead waits for ever. So a source announces each read that may wait with a PAUSE,
and a reader that holds results back hands them all out before it reads on.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from enum import Enum
from functools import partial
from itertools import count
from operator import is_not
from typing import Final, TypeVar, cast

_Item = TypeVar("_Item", covariant=True)
_Other = TypeVar("_Other")


class Pause(Enum):
    PAUSE = "the next read may wait for another process, or for the caller"


PAUSE: Final = Pause.PAUSE


class Feed(Iterator[_Item]):
    """An iterator over the items among `events`. Its methods are lazy, and pass the pauses on."""

    def __init__(self, events: Iterable[_Item | Pause]) -> None:
        self.events: Iterator[_Item | Pause] = iter(events)
        self._items = cast(Iterator[_Item], filter(partial(is_not, PAUSE), self.events))

    @staticmethod
    def of(items: Iterable[_Other]) -> "Feed[_Other]":
        """What is not a feed already has no pauses, and so may be read ahead at will."""
        return items if isinstance(items, Feed) else Feed(items)

    def __iter__(self) -> Iterator[_Item]:
        return self._items  # so that a plain loop makes no Python call for each item

    def __next__(self) -> _Item:
        return next(self._items)

    def close(self) -> None:
        """As a generator's."""
        if isinstance(self.events, Generator):
            self.events.close()

    def map(self, function: Callable[[_Item], _Other]) -> "Feed[_Other]":
        return Feed(PAUSE if event is PAUSE else function(event) for event in self.events)

    def flat_map(self, function: Callable[[_Item], Iterable[_Other]]) -> "Feed[_Other]":
        def events() -> Iterator[_Other | Pause]:
            for event in self.events:
                if event is PAUSE:
                    yield PAUSE
                else:
                    yield from function(event)

        return Feed(events())

    def numbered(self) -> "Feed[tuple[int, _Item]]":
        """Each item after its number, from 1."""
        numbers = count(1)
        return self.map(lambda item: (next(numbers), item))

    def grouped(
        self, is_whole: Callable[[list[_Item]], bool], *, ends_at_pause: bool = False
    ) -> "Feed[list[_Item]]":
        """Runs of items, each ended as soon as it `is_whole`. The last may not be, nor one before a pause."""

        def events() -> Iterator[list[_Item] | Pause]:
            group: list[_Item] = []
            for event in self.events:
                if event is PAUSE:
                    if group and ends_at_pause:
                        yield group
                        group = []
                    yield PAUSE
                    continue
                group.append(event)
                if is_whole(group):
                    yield group
                    group = []
            if group:
                yield group

        return Feed(events())
