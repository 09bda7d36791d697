"""The one text reader: whatever was saved, callers see valid UTF-8 whose lines all end in LF."""

import codecs
import io
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, cast

from moses_ext.errors import TartibError, input_error

StrPath = str | os.PathLike[str]

_BLOCK_BYTES = 1 << 20
_COMPRESSION_MAGIC = {b"\x1f\x8b": "gz", b"\xfd7zXZ": "xz", b"BZh91AY": "bz2", b"\x28\xb5\x2f\xfd": "zst"}
_COMPRESSION_MAGIC |= {b"BZh%d1AY" % level: "bz2" for level in range(1, 9)}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class TextFile:
    """A text file or pipe, plain or compressed; `-` is standard input.

    A byte-order mark overrides `encoding`. Only LF ends a line, and a CR before it is dropped.
    Input is passed on as it arrives, so a reader on a pipe can answer line by line.
    """

    def __init__(self, path: StrPath, encoding: str = "utf-8") -> None:
        self.path = os.fspath(path)
        self.name = "standard input" if self.path == "-" else self.path
        try:
            "".encode(encoding)
        except LookupError:
            raise TartibError(
                f"there is no encoding '{encoding}'; give --encoding a name like cp1256 or gb18030"
            ) from None
        self.encoding = encoding

    def check_exists(self) -> None:
        """Fails now, without consuming a pipe, if reading would fail to find the file."""
        if self.path == "-":
            return
        if not Path(self.path).exists():
            raise input_error(self.name, None, "no such file", "check the path")
        if Path(self.path).is_dir():
            raise input_error(self.name, None, "this is a folder", "give the path of a file")

    def lines(self) -> Iterator[str]:
        """The lines, without their ends."""
        for text in self._texts():
            yield from text[:-1].split("\n")

    def blocks(self) -> Iterator[bytes]:
        """UTF-8 for native readers, about a megabyte of whole lines at a time."""
        return (text.encode() for text in self._texts())

    def _texts(self) -> Iterator[str]:
        decoder: codecs.IncrementalDecoder | None = None
        lines_read = 0
        unfinished = ""
        for chunk in self._chunks():
            if decoder is None:
                marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if chunk.startswith(mark))
                decoder = codecs.getincrementaldecoder(next(marked, self.encoding))()
            try:
                text = unfinished + decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                raise self._encoding_error(error, lines_read) from None
            if (nul := text.find("\0")) >= 0:
                raise input_error(
                    self.name,
                    lines_read + text.count("\n", 0, nul) + 1,
                    "a NUL byte, so this is not plain text",
                    "if it is UTF-16, give --encoding utf-16-le or utf-16-be",
                )
            if text and not chunk:
                text += "\n"
            end = text.rfind("\n") + 1
            text, unfinished = text[:end], text[end:]
            if text:
                lines_read += text.count("\n")
                yield text.replace("\r\n", "\n")

    def _chunks(self) -> Iterator[bytes]:
        """The decompressed bytes, closed by an empty chunk."""
        self.check_exists()
        with ExitStack() as stack:
            try:
                stream = self._open(stack)
            except OSError as error:
                raise input_error(self.name, None, f"cannot be read ({error.strerror})", "check it") from None
            while True:
                try:
                    chunk = stream.read1(_BLOCK_BYTES)
                except Exception as error:  # each decompressor has error classes of its own
                    problem = f"damaged or cut short ({error})"
                    raise input_error(self.name, None, problem, "copy or make the file again") from None
                yield chunk
                if not chunk:
                    return

    def _open(self, stack: ExitStack) -> io.BufferedIOBase:
        if self.path == "-":
            # A reader of our own: a thread blocked in sys.stdin's would hold its lock at exit.
            raw = stack.enter_context(open(sys.stdin.fileno(), "rb", closefd=False))  # noqa: SIM115
        else:
            raw = stack.enter_context(Path(self.path).open("rb"))  # noqa: SIM115
        head = raw.peek(8)
        for magic, compression in _COMPRESSION_MAGIC.items():
            if head.startswith(magic):
                from xopen import xopen

                opened: IO[bytes] = xopen(raw, "rb", threads=0, format=compression)
                return cast(io.BufferedIOBase, stack.enter_context(opened))
        return raw

    def _encoding_error(self, error: UnicodeError, lines_read: int) -> TartibError:
        line, likely = lines_read + 1, None
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(error.encoding, "ignore").count("\n")
            likely = _likely_encoding(error.object[error.object.rfind(b"\n", 0, error.start) + 1 :][:4096])
        remedy = (
            f"it looks like {likely}, so try --encoding {likely}" if likely else "name it with --encoding"
        )
        return input_error(self.name, line, f"the encoding is not {self.encoding}", remedy)


def _likely_encoding(sample: bytes) -> str | None:
    """The legacy encoding of Chinese, Urdu or Western text that `sample` reads best in."""
    chinese = [c for c in sample.decode("gb18030", "replace")[:-1] if not c.isascii()]
    if len(chinese) > 1 and chinese.count("\ufffd") <= len(chinese) // 50:
        common = sum(b"\xa1" <= c.encode("gb18030")[:1] <= b"\xd7" for c in chinese)
        if common >= 0.6 * len(chinese):
            return "gb18030"
    words = [word for word in sample.split() if not word.isascii()]
    if not words:
        return None
    wholly_foreign = sum(min(word) >= 0x80 and len(word) > 1 for word in words)
    return "cp1256" if 2 * wholly_foreign >= len(words) else "cp1252"


def check_parallel(line_counts: Mapping[str, int]) -> None:
    """Refuses files, given by name with their line counts, that are not equally long."""
    (first, expected), *others = line_counts.items()
    for name, count in others:
        if count != expected:
            raise input_error(
                name,
                min(count, expected) + 1,
                f"has {count} lines, but {first} has {expected}",
                "the files must have one line for each sentence",
            )
