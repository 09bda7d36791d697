"""The one text reader: whatever was saved, callers see valid UTF-8 whose lines all end in LF."""

import codecs
import io
import logging
import os
import re
import select
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any, cast

from moses_ext.errors import TartibError, input_error
from moses_ext.feed import PAUSE, Feed, Pause
from moses_ext.text._native import count_lines, is_utf8

_log = logging.getLogger(__name__)

StrPath = str | os.PathLike[str]

ARCHIVE_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1"
"""Of zip, which xlsx and ods are, and of xls."""

_BLOCK_BYTES = 1 << 20
_HEAD_LINES = 1000
_LONGEST_LINE = 64 << 20  # bytes
BINARY_STAMP = re.compile(rb"Tartib ([a-z -]{1,20})\0")  # how native/base/binary.hpp begins a file
_COMPRESSION_MAGIC = {b"\x1f\x8b": "gz", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zst"} | {
    b"BZh%d%b" % (level, block): "bz2" for level in range(1, 10) for block in (b"1AY", b"\x17rE")
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)
_XML_START = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(tmx|xliff|candc|root)([\s>/]|$))")


def starts_xml(line: str) -> bool:
    """Whether a file that begins with `line` is XML. A tag like `<s>` may be a word, so it does not count."""
    return bool(_XML_START.match(line))


def has_arrived(stream: io.IOBase) -> bool:
    """Whether the system has input for `stream`, or its end, so that a read would not wait."""
    poll = select.poll()
    try:
        poll.register(stream, select.POLLIN)
    except (OSError, ValueError):  # it has no file descriptor to ask about
        return False
    return any(events & (select.POLLIN | select.POLLHUP) for _, events in poll.poll(0))


class TextFile:
    """A text file or pipe, plain or compressed; `-` is standard input.

    A byte-order mark overrides `encoding`, and an XML declaration overrides the default.
    Only LF ends a line, and a CR before it is dropped.
    Input is passed on as it arrives, so a reader on a pipe can answer line by line.
    """

    def __init__(self, path: StrPath, encoding: str | None = None, *, option: str = "--encoding") -> None:
        """Errors name `option` as the way to set the encoding. Without `encoding`, the user has none."""
        self._option = None if encoding is None else option
        self._has_warned = False
        encoding = "utf-8" if encoding is None else encoding
        self.path = os.fspath(path)
        printable = os.fsencode(self.path).decode(errors="backslashreplace")
        self.name = "standard input" if self.path == "-" else printable
        try:
            "".encode(encoding)
        except (LookupError, ValueError):
            raise TartibError(
                f"there is no encoding '{encoding}'; give {option} a name like cp1256 or gb18030"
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
        return Feed.of(self.blocks()).flat_map(lambda block: block[:-1].decode().split("\n"))

    def blocks(self) -> Iterator[bytes]:
        """UTF-8 for native readers, about a megabyte of whole lines at a time."""
        return Feed(self._blocks_and_pauses())

    def _blocks_and_pauses(self) -> Iterator[bytes | Pause]:
        decoder: codecs.IncrementalDecoder | None = None
        lines_read, is_xml = 0, None  # XML needs no line ends, so its lines may have any length
        unfinished: list[bytes] = []  # pieces of a line, joined only once however long it is
        held = 0  # their size
        for chunk in self._chunks():
            if chunk is PAUSE:
                yield PAUSE
                continue
            if decoder is None:
                if chunk.startswith(ARCHIVE_MAGIC):
                    remedy = "unpack it or save it as text; --parallel reads a spreadsheet by its path"
                    raise input_error(self.name, None, "a zip archive or an office file, not text", remedy)
                encoding = codecs.lookup(self._encoding_of(chunk))
                decoder = encoding.incrementaldecoder()
            try:
                if encoding.name == "utf-8":
                    _check_utf8(text := chunk, decoder)
                else:
                    text = decoder.decode(chunk, final=not chunk).encode()
            except UnicodeError as error:
                raise self._encoding_error(error, lines_read) from None
            if (nul := text.find(b"\0")) >= 0:
                line = lines_read + text.count(b"\n", 0, nul) + 1
                raise input_error(
                    self.name, line, "a NUL byte, so this is not plain text", self._utf16_remedy()
                )
            if is_xml is None and text.strip():
                is_xml = starts_xml(text[:4096].decode(errors="ignore").lstrip())
            if not is_xml and held + (text.find(b"\n") + 1 or len(text)) > _LONGEST_LINE:
                problem = f"the line is longer than {_LONGEST_LINE >> 20} MB"
                raise input_error(
                    self.name, lines_read + 1, problem, "give a sentence to a line, ended by LF"
                )
            if not chunk and (text or any(unfinished)):
                if not lines_read and any(b"\r" in piece.rstrip(b"\r") for piece in unfinished):
                    self._warn_of_old_line_ends()
                text += b"\n"
            if end := text.rfind(b"\n") + 1:
                lines_read += count_lines(text)
                block = b"".join([*unfinished, memoryview(text)[:end]])
                yield block.replace(b"\r\n", b"\n") if b"\r" in block else block
                unfinished.clear()
            unfinished.append(text[end:])
            held = len(text) - end + (0 if end else held)

    def _encoding_of(self, head: bytes) -> str:
        for mark, name in _BYTE_ORDER_MARKS.items():
            if head.startswith(mark):
                return name
        # Converting a file to UTF-8 leaves its old declaration, so text that is plainly UTF-8 stays so.
        declared = self.encoding == "utf-8" and _XML_DECLARATION.match(head)
        if declared and (head.isascii() or "\ufffd" in head.decode(errors="replace")[:-1]):
            with suppress(LookupError, UnicodeError):
                if "<".encode(name := declared[1].decode()) == b"<":
                    return name
        return self.encoding

    def _chunks(self) -> Iterator[bytes | Pause]:
        """The decompressed bytes, closed by an empty chunk, with a pause wherever a pipe has run dry."""
        self.check_exists()
        with ExitStack() as stack:
            try:
                # A reader of our own, since a line in sys.stdin's buffer would not be seen to have arrived.
                source = sys.stdin.fileno() if self.path == "-" else self.path
                file = stack.enter_context(io.FileIO(source, closefd=self.path != "-"))
                stream = self._decompressed(file, stack)
            except OSError as error:
                raise input_error(self.name, None, f"cannot be read ({error.strerror})", "check it") from None
            while True:
                try:
                    chunk = stream.read1(_BLOCK_BYTES)
                except Exception as error:  # each decompressor has error classes of its own
                    raise self._damage_error(str(error)) from None
                yield chunk
                if not chunk:
                    return
                if not has_arrived(file):
                    yield PAUSE

    def _decompressed(self, file: io.FileIO, stack: ExitStack) -> io.BufferedIOBase:
        raw = _Previewed(file)
        stream = io.BufferedReader(raw)
        if stamp := BINARY_STAMP.match(raw.head):
            problem = f"is a binary {stamp[1].decode()}, and has no lines to read"
            raise input_error(self.name, None, problem, "if its model is deployed, use the original")
        for magic, compression in _COMPRESSION_MAGIC.items():
            if raw.head.startswith(magic):
                from xopen import xopen

                opened: IO[bytes] = xopen(stream, "rb", threads=0, format=compression)
                return cast(io.BufferedIOBase, stack.enter_context(opened))
            if magic.startswith(raw.head) and self.path.endswith(f".{compression}"):
                raise self._damage_error(f"{len(raw.head)} bytes long")
        return stream

    def _utf16_remedy(self) -> str:
        way = f"give {self._option} utf-16-le or utf-16-be" if self._option else "save it as UTF-8"
        return f"if it is UTF-16, {way}"

    def _warn_of_old_line_ends(self) -> None:
        if not self._has_warned:
            _log.warning(
                "%s has CR for its line ends, so it is one line; convert it with tr '\\r' '\\n'", self.name
            )
        self._has_warned = True

    def _damage_error(self, detail: str) -> TartibError:
        return input_error(self.name, None, f"damaged or cut short ({detail})", "copy or make the file again")

    def _encoding_error(self, error: UnicodeError, lines_read: int) -> TartibError:
        line, encoding, remedy = (
            lines_read + 1,
            self.encoding,
            f"repair the line, or name another {self._option}" if self._option else "save the file as UTF-8",
        )
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(error.encoding, "ignore").count("\n")
            sample = error.object[error.object.rfind(b"\n", 0, error.start) + 1 :][:4096]
            if error.encoding.startswith("utf"):  # a byte-order mark may have chosen it
                encoding = error.encoding
            if encoding == "utf-8" and b"\0" in sample:
                remedy = self._utf16_remedy()
            elif likely := _likely_encoding(sample):
                way = f"try {self._option}" if self._option else "convert it with iconv -t utf-8 -f"
                remedy = f"it looks like {likely}, so {way} {likely}"
        return input_error(self.name, line, f"not valid {encoding}", remedy)


class Peeked(TextFile):
    """A file whose first lines, `head`, show its format. It can then be read once, even from a pipe."""

    def __init__(self, file: TextFile) -> None:
        super().__init__(file.path, file.encoding)
        self.name = file.name
        rest, first = file.blocks(), b""
        while first.count(b"\n") < _HEAD_LINES and (block := next(rest, b"")):
            first += block
        lines = first.split(b"\n", _HEAD_LINES)[:-1]
        self._lines = [line[:_BLOCK_BYTES].decode(errors="ignore").strip() for line in lines]
        self.head = list(filter(None, self._lines))
        """Stripped, and without the blank ones."""
        self._blocks = chain([first] if first else [], rest)

    def blocks(self) -> Iterator[bytes]:
        return self._blocks

    def line_of(self, text: str) -> int:
        """The number of a line of `head`."""
        return self._lines.index(text) + 1


class _Previewed(io.RawIOBase):
    """A file whose first bytes, `head`, are enough to tell its compression or its byte-order mark.

    A pipe may bring them one by one. It is waited for only while they could still become a mark.
    """

    def __init__(self, file: io.FileIO) -> None:
        self._file = file
        self.head = b""
        marks = [*_COMPRESSION_MAGIC, *_BYTE_ORDER_MARKS]
        while any(mark.startswith(self.head) for mark in marks) and (more := file.read(4096)):
            self.head += more
        self._unread = io.BytesIO(self.head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        return self._unread.readinto(buffer) or self._file.readinto(buffer)


def _check_utf8(chunk: bytes, decoder: codecs.IncrementalDecoder) -> None:
    """Raises what `decoder` would, but spares it the whole lines, where no character is cut."""
    start, end, state = chunk.find(b"\n") + 1, chunk.rfind(b"\n") + 1, decoder.getstate()
    if start < end and is_utf8(chunk, start, end):
        with suppress(UnicodeError):
            decoder.decode(chunk[:start] + chunk[end:])
            return
        decoder.setstate(state)
    decoder.decode(chunk, final=not chunk)


def _likely_encoding(sample: bytes) -> str | None:
    """The legacy encoding of Chinese, Urdu or Western text that `sample` reads best in."""
    as_utf8 = [c for c in sample.decode(errors="replace") if not c.isascii()]
    if len(sample) < 4 or 4 * as_utf8.count("\ufffd") <= len(as_utf8):
        return None  # too little to tell, or UTF-8 with a flaw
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
