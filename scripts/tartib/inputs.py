"""The texts that steps of training read. A step is known by the hashes of its texts."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.text import Corpus, StrPath, TextFile, write_atomically

Paths = StrPath | Sequence[StrPath]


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
            lines += block.count(b"\n")
        return digest.hexdigest(), lines

    @cached_property
    def _copy(self) -> TextFile | None:
        if self.path != "-" and Path(self.path).is_file():
            return None
        path = self._scratch / f"pipe-{hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]}"
        with write_atomically(path) as stream:
            stream.writelines(super().blocks())
        return TextFile(path)


class Inputs:
    """The user's files, by their roles. A missing one is refused as it is added."""

    def __init__(self, encoding: str, scratch: Path) -> None:
        self._encoding = encoding
        self._scratch = scratch
        self._texts: dict[str, Text] = {}

    def add(self, role: str, path: StrPath) -> Text:
        earlier = next((text for text in self._texts.values() if text.path == os.fspath(path)), None)
        if earlier and earlier.path == "-":
            raise TartibError("standard input can be read only once; give the other files by name")
        self._texts[role] = earlier or Text(path, self._scratch, encoding=self._encoding)
        return self._texts[role]

    def add_all(self, role: str, paths: Paths) -> list[Text]:
        return [self.add(f"{role} {number}", path) for number, path in enumerate(listed(paths), 1)]

    def hashes(self) -> dict[str, str]:
        """Reads all the files, and so finds those that are damaged or in another encoding."""
        return {role: text.sha256 for role, text in self._texts.items()}


def file_sha256(path: StrPath) -> str:
    """Of the bytes of a file that is not text."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def listed(paths: Paths) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)
