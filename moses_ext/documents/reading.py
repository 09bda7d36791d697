"""A document as it was saved. `TextFile.lines` would drop its CRs, and add a final newline."""

import codecs
import re
from collections.abc import Callable
from typing import NamedTuple

from moses_ext.errors import input_error
from moses_ext.feed import PAUSE
from moses_ext.text import TextFile
from moses_ext.text.sentences import Sentences

# Finds the name of the encoding in a document's text, of which only the ASCII need be right.
FindCharset = Callable[[str], str | None]

_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# A document that names one of these is often in its extension, which is how browsers read it.
_EXTENSIONS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class Document(NamedTuple):
    name: str
    text: str
    has_byte_order_mark: bool = False

    def lines(self) -> list[str]:
        """With their ends, which may be LF, CRLF or CR."""
        return _LINE.findall(self.text)

    def line_end(self) -> str:
        """That of the first line, for lines that are added."""
        found = re.search(r"\r\n|\r|\n", self.text)
        return found[0] if found else "\n"


def read_document(file: TextFile, find_charset: FindCharset | None) -> Document:
    """The encoding is told by a byte-order mark, else by the user, else by the document's declaration."""
    if isinstance(file, Sentences):
        return Document(file.name, b"".join(file.blocks()).decode())
    return _WholeFile(file).read(find_charset)


def is_utf8(charset: str) -> bool:
    return charset.strip().lower() in ("utf-8", "utf8")


class _WholeFile(TextFile):
    def __init__(self, file: TextFile) -> None:
        super().__init__(file.path, file.encoding)

    def read(self, find_charset: FindCharset | None) -> Document:
        data = b"".join(chunk for chunk in self._chunks() if chunk is not PAUSE)
        has_mark = data.startswith(_BYTE_ORDER_MARKS)
        # Converting a file to UTF-8 leaves its old declaration, so text that is plainly UTF-8 stays so.
        if find_charset and not has_mark and is_utf8(self.encoding) and not _is_plainly_utf8(data):
            self.encoding = _codec_for(find_charset(data.decode("latin-1")) or "utf-8")
        try:
            text = data.decode(self._encoding_of(data))
        except UnicodeError as error:
            raise self._encoding_error(error, 0) from None
        if (nul := text.find("\0")) >= 0:
            line = text.count("\n", 0, nul) + 1
            raise input_error(self.name, line, "a NUL byte, so this is not plain text", self._utf16_remedy())
        return Document(self.name, text, has_mark)


def _is_plainly_utf8(data: bytes) -> bool:
    return not data.isascii() and data.decode(errors="ignore").encode() == data


def _codec_for(charset: str) -> str:
    """UTF-8 if there is no such encoding, or if the declaration itself cannot have been written in it."""
    try:
        name = codecs.lookup(charset).name
        if "<\\".encode(name) != b"<\\":
            return "utf-8"
    except (LookupError, ValueError):
        return "utf-8"
    return _EXTENSIONS.get(name, name)
