"""The texts that steps of training read. A step is known by the hashes of its texts."""

import codecs
import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import IO, Self, TypeGuard, TypeVar, cast

from moses_ext.errors import TartibError
from moses_ext.text import Corpus, StrPath, TextFile, write_atomically
from moses_ext.text._native import count_lines
from moses_ext.text.segments import Segments, match_order, split_choice
from moses_ext.text.sentences import FileOrSentences, Sentences
from tartib.options.shared import Corpora, Texts
from tartib.options.shared import Paths as Paths

_Item = TypeVar("_Item")


class Text(TextFile):
    """A file that can be read any number of times. A pipe is first copied to the folder `scratch`."""

    def __init__(self, path: StrPath, scratch: Path, *, encoding: str = "utf-8", name: str = "") -> None:
        super().__init__(path, encoding)
        self.check_exists()
        self.name = name or self.name
        self._scratch = scratch

    def blocks(self) -> Iterator[bytes]:
        return self._copy.blocks() if self._copy else super().blocks()

    @property
    def sha256(self) -> str:
        """Of the text as UTF-8 with LF line ends."""
        return self._summary[0]

    @property
    def line_count(self) -> int:
        return self._summary[1]

    @cached_property
    def corpus(self) -> Corpus:
        return Corpus(self, os.fspath(self._scratch))

    @cached_property
    def _summary(self) -> tuple[str, int]:
        digest, lines = hashlib.sha256(), 0
        for block in self.blocks():
            digest.update(block)
            lines += count_lines(block)
        return digest.hexdigest(), lines

    @cached_property
    def _copy(self) -> TextFile | None:
        if self.path != "-" and Path(self.path).is_file():
            return None
        path = self._scratch / f"pipe-{hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]}"
        with write_copy(copy := TextFile(path)) as stream:
            stream.writelines(super().blocks())
        return copy


class Inputs:
    """The user's files and lists of sentences, by their roles. A missing file is refused as it is added.

    In a `with` block, an error about a line of several files that were joined gets its own file and line.
    """

    def __init__(self, encoding: str, scratch: Path) -> None:
        self._encoding = encoding
        self._scratch = scratch
        self._texts: dict[str, Text] = {}
        self._opened: dict[str, Text] = {}
        self._parts: dict[str, Sequence[Text]] = {}  # by the name of the whole
        self._numbers = count()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, TartibError) and self._parts:
            wholes = "|".join(map(re.escape, self._parts))
            error.args = (re.sub(rf"({wholes})( \(tokenised\))?:(\d+)", self._place, str(error)),)

    def add(self, role: str, given: FileOrSentences) -> Text:
        return self.join(role, [self.open(role, given)])

    def add_optional(self, role: str, given: FileOrSentences | None) -> Text | None:
        return self.add(role, given) if is_given(given) else None

    def add_all(self, role: str, texts: Texts) -> list[Text]:
        return [self.add(f"{role} {number}", text) for number, text in enumerate(listed(texts), 1)]

    def add_joined(self, role: str, paths: Paths | None, *, between: str = "") -> Text | None:
        parts = [self.open(role, path) for path in listed(paths or ())]
        return self.join(role, parts, between=between) if parts else None

    def open(self, role: str, given: FileOrSentences) -> Text:
        """A text that counts as an input only once it is joined."""
        return self.open_together({role: given})[0]

    def open_together(self, given: Mapping[str, FileOrSentences]) -> list[Text]:
        """Texts that go line for line, by role. Lists and test sets are saved, for steps read plain files."""
        files = [self._sentences(role, text) for role, text in given.items()]
        for file in files[1:]:
            match_order(file, files[0])
        return [file if isinstance(file, Text) else self._saved(file) for file in files]

    def open_file(self, path: StrPath) -> Text:
        if (name := os.fspath(path)) not in self._opened:
            self._opened[name] = Text(path, self._scratch, encoding=self._encoding)
        elif name == "-":
            raise TartibError("standard input can be read only once; give the other files by name")
        return self._opened[name]

    def join(self, role: str, parts: Sequence[Text], *, between: str = "") -> Text:
        """Makes the `parts`, one after another, the input of that role. `between` is whole lines."""
        whole = parts[0]
        if len(parts) > 1:
            whole = self.new_text(" + ".join(part.name for part in parts))
            with write_copy(whole) as stream:
                for part in parts:
                    stream.writelines(part.blocks())
                    stream.write(between.encode())
            if not between:
                self._parts[whole.name] = parts
        self._texts[role] = whole
        return whole

    def new_text(self, name: str) -> Text:
        """One to fill through `write_copy`."""
        (path := self._scratch / f"input.{next(self._numbers)}").touch()
        return Text(path, self._scratch, name=name)

    def saved_lines(self, lines: Iterable[str], name: str) -> Text:
        with write_copy(text := self.new_text(name)) as stream:
            stream.writelines(f"{line}\n".encode() for line in lines)
        return text

    def _saved(self, file: TextFile) -> Text:
        with write_copy(text := self.new_text(file.name)) as stream:
            stream.writelines(file.blocks())
        return text

    def hashes(self) -> dict[str, str]:
        """Reads all the files, and so finds those that are damaged or in another encoding."""
        return {role: text.sha256 for role, text in self._texts.items()}

    def _sentences(self, role: str, given: FileOrSentences) -> TextFile:
        if isinstance(given, str | os.PathLike):
            path, choice = split_choice(given)
            segments = Segments(text := self.open_file(path), role, choice)
            return segments if segments.test_set else text
        sentences = Sentences(given, role)
        sentences.refuse_file_names("give files as pathlib.Path, or one file outside any list")
        return sentences

    def _place(self, match: re.Match[str]) -> str:
        line = int(match[3])
        for part in self._parts[match[1]]:
            if line <= part.line_count:
                return f"{part.name}{match[2] or ''}:{line}"
            line -= part.line_count
        return match[0]


def is_given(text: _Item | None) -> TypeGuard[_Item]:
    """An empty path counts as none. An empty list does not, and an array has no truth value."""
    return bool(text) if isinstance(text, str) else text is not None


def each_text(given: Corpora | None) -> list[FileOrSentences]:
    """A list of strings is one text, of sentences. In any other list, each item is a text."""
    if not is_given(given):
        return []
    if isinstance(given, str | os.PathLike):
        return [given]
    items: list[FileOrSentences] = list(given)
    has_texts = any(
        isinstance(item, os.PathLike | Iterable) and not isinstance(item, str | bytes) for item in items
    )
    return items if has_texts else [cast(list[str], items)]


@contextmanager
def write_copy(file: TextFile) -> Iterator[IO[bytes]]:
    """For decoded text. The mark keeps its first line from being taken to declare an encoding."""
    with write_atomically(file.path) as stream:
        stream.write(codecs.BOM_UTF8)
        yield stream


def file_sha256(path: StrPath) -> str:
    """Of the bytes of a file that is not text."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def listed(paths: StrPath | Sequence[_Item]) -> list[StrPath | _Item]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)
