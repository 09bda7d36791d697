"""The words of an ARPA file that other tools will read, without the escapes of `protect`."""

import io
import re
from typing import IO, Any

from moses_ext.text import restore

MARKS = frozenset({"<s>", "</s>", "<unk>"})
"""As words of a text, these cannot be written as typed."""

_PROTECTED = re.compile(rb"(?<![^ \t\n])[^ \t\n]*?&#x[^ \t\n]*")


class AsTyped(io.RawIOBase):
    """Passes an ARPA file on to `stream`, with its words as they were typed. Tartib finds either spelling."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._unfinished = stream, b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        lines, end, self._unfinished = (self._unfinished + data).rpartition(b"\n")
        self._stream.write((_PROTECTED.sub(_typed, lines) if b"&#x" in lines else lines) + end)
        return len(data)


def _typed(match: re.Match[bytes]) -> bytes:
    word = restore(match[0].decode())
    is_ambiguous = word in MARKS or "\r" in word or restore(word) != word
    return match[0] if is_ambiguous else word.encode()
