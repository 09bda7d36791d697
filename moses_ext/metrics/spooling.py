"""Lines that are kept on disk, so that a pipe can be read twice in constant memory."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from moses_ext.text.writing import named_writer


class Spooled:
    """Reads `lines` to their end, into a new file in `folder`."""

    def __init__(self, lines: Iterable[str], folder: Path) -> None:
        self._path = folder / f"{id(self)}.txt"
        self._count = 0
        with named_writer(self._path, folder) as stream:
            for line in lines:
                stream.write(f"{line}\n".encode())
                self._count += 1

    def __iter__(self) -> Iterator[str]:
        # Not through `TextFile`, which would interpret the text a second time.
        with self._path.open("rb") as stream:
            for line in stream:
                yield line[:-1].decode()

    def __len__(self) -> int:
        return self._count
