"""The files that a model is trained from. Each is read once, so it may be a pipe, and hashed on the way."""

import hashlib
from collections.abc import Iterator

from moses_ext.text import StrPath, TextFile


class HashedFile(TextFile):
    def __init__(self, path: StrPath, encoding: str) -> None:
        super().__init__(path, encoding)
        self._hash = hashlib.sha256()

    def blocks(self) -> Iterator[bytes]:
        self._hash = hashlib.sha256()
        for block in super().blocks():
            self._hash.update(block)
            yield block

    @property
    def sha256(self) -> str:
        """Of the text as UTF-8 with LF line ends, once `blocks` has been read to its end."""
        return self._hash.hexdigest()


class Inputs:
    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._files: dict[str, HashedFile] = {}

    def add(self, role: str, path: StrPath) -> HashedFile:
        """Fails at once if the file is missing."""
        file = self._files[role] = HashedFile(path, self._encoding)
        file.check_exists()
        return file

    def hashes(self) -> dict[str, str]:
        return {role: file.sha256 for role, file in self._files.items()}
