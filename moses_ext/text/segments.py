"""A file of sentences, which is plain text or one of the versions in a test set."""

import logging
import os
import re
from collections.abc import Iterator
from copy import copy
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Self

from moses_ext.errors import TartibError, input_error
from moses_ext.feed import PAUSE, Feed, Pause
from moses_ext.text.reading import StrPath, TextFile
from moses_ext.text.wmt import HYPOTHESIS, REFERENCE, SOURCE, Key, TestSet, Version, starts_test_set
from moses_ext.text.xml import root_of, without_prolog

_log = logging.getLogger(__name__)

_KINDS = {HYPOTHESIS: "hypothes", SOURCE: "source", REFERENCE: "reference|target|text|dev"}  # by the role
_HEAD_BYTES = 1 << 16


def split_choice(path: StrPath) -> tuple[str, str | None]:
    """`test.xml#A` is the version A in `test.xml`, unless a file has that very name."""
    whole = os.fspath(path)
    file, _, choice = whole.rpartition("#")
    if choice and not os.path.lexists(whole) and os.path.isfile(file):  # noqa: PTH113 (it never raises)
        return file, choice
    return whole, None


class Segments(TextFile):
    """Reads as `file` does, but a test set gives a line for each segment.

    `role` is the name of the argument, such as `source` or `references[0]`, and tells which of several
    versions is meant. `choice` is the name of a translator or a system, or a kind of version.
    """

    def __init__(self, file: TextFile, role: str, choice: str | None = None) -> None:
        super().__init__(file.path, file.encoding)
        self.name = f"{file.name}#{choice}" if choice else file.name
        self._file, self._role, self._choice = file, role, choice
        self._wanted = next((kind for kind, roles in _KINDS.items() if re.search(roles, role)), "")
        self._begun: Iterator[bytes | Pause] | None = None  # a pipe cannot be opened again
        self._version: Version | None = None
        self.order: list[Key] | None = None

    @cached_property
    def test_set(self) -> TestSet | None:
        """None for plain text, of which no more is read than has arrived."""
        events = Feed.of(self._file.blocks()).events
        taken: list[bytes | Pause] = []
        head = ""
        for event in events:
            taken.append(event)
            if event is not PAUSE:
                head += event[:_HEAD_BYTES].decode(errors="ignore")
            may_wait = event is not PAUSE or head.startswith("<?xml")
            if without_prolog(head) or len(head) >= _HEAD_BYTES or not may_wait:
                break
        if starts_test_set(head):
            return TestSet(self._file.name, b"".join(Feed(chain(taken, events))).decode())
        if root_of(head) in ("tmx", "xliff"):
            remedy = "give a sentence to a line, or train on it with --parallel"
            raise input_error(self.name, None, "this is a translation memory, with both sides", remedy)
        if self._choice:
            raise input_error(self.name, None, "no such file", "check the path; only a test set takes #NAME")
        if self.path == "-" or not Path(self.path).is_file():
            self._begun = chain(taken, events)
        return None

    def blocks(self) -> Iterator[bytes]:
        return Feed(self._events())

    def each_version(self) -> list[Self]:
        """A file for each reference, if it holds several."""
        if not self.test_set:
            return [self]
        files = []
        for version in (versions := self._candidates(self.test_set)):
            files.append(file := copy(self))
            file._version = version
            file.name = f"{self._file.name}#{version.name}" if versions[1:] else self.name
        return files

    def _events(self) -> Iterator[bytes | Pause]:
        if not self.test_set:
            begun, self._begun = self._begun, None
            yield from begun or Feed.of(self._file.blocks()).events
            return
        version, *others = [self._version] if self._version else self._candidates(self.test_set)
        if others:
            raise self._choice_error(f"holds {1 + len(others)} versions of the text", [version, *others])
        if version.kind == SOURCE and self._wanted == REFERENCE and not self._choice:
            _log.warning("%s holds only a source, which is taken as the reference", self.name)
        keys = self.order or self.test_set.keys
        if missing := sum(key not in version.segments for key in keys):
            _log.warning(
                "%s lacks %d of the %d segments, which are left empty", self.name, missing, len(keys)
            )
        if keys:
            yield "".join(f"{version.segments.get(key, '')}\n" for key in keys).encode()

    def _candidates(self, test_set: TestSet) -> list[Version]:
        """A file with one kind of version serves any role, as test sets are used in both directions."""
        kinds = {version.kind for version in test_set.versions}
        if self._choice in kinds:
            return test_set.of_kind(self._choice)
        if self._choice:
            named = [version for version in test_set.versions if version.name == self._choice]
            found = [version for version in named if version.kind == self._wanted] or named
        else:
            found = test_set.of_kind(kinds.pop() if len(kinds) == 1 else self._wanted)
        if not found:
            lacking = self._choice or self._wanted or self._role
            raise self._choice_error(f"holds no {lacking}", test_set.versions)
        return found

    def _choice_error(self, problem: str, versions: list[Version]) -> TartibError:
        names = list(dict.fromkeys(version.name or version.kind for version in versions))
        remedy = f"choose among {', '.join(names)}, as in '{self._file.name}#{names[-1]}'"
        return input_error(self._file.name, None, problem, remedy)


def each_version(file: TextFile) -> list[TextFile]:
    """A file for each reference, if `file` is a test set with several."""
    return [*file.each_version()] if isinstance(file, Segments) else [file]


def match_order(file: TextFile, leader: TextFile) -> None:
    """Puts a test set in the order of another with the same documents, for mteval goes by their IDs."""
    if isinstance(leader, Segments) and isinstance(file, Segments) and leader.test_set and file.test_set:
        keys, order = file.test_set.keys, leader.test_set.keys
        if set(keys) == set(order):
            file.order = order
        elif len(keys) == len(order):
            _log.warning("%s and %s have different IDs, so are matched by order", leader.name, file.name)
