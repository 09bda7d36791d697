"""The entries of a gettext PO file, with the lines that each part is on.

polib writes a whole file anew, in its own order and wrapping, so it could not leave the rest as it was.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from moses_ext.errors import input_error

_STRING = r'"(?:[^"\\]|\\.)*"'
_LINE = re.compile(rf"(?P<keyword>msgctxt|msgid_plural|msgid|msgstr(?:\[\d{{1,3}}\])?)?(?:\s*+{_STRING})*")
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+)|\\(.)")
_ESCAPED = dict(zip('\\"\a\b\f\n\r\t\v', '\\"abfnrtv', strict=True))
_UNESCAPED = {letter: character for character, letter in _ESCAPED.items()}
_FOLLOWS = {
    None: ("msgctxt", "msgid"),
    "msgctxt": ("msgid",),
    "msgid": ("msgid_plural", "msgstr"),
    "msgid_plural": ("msgstr[]",),
    "msgstr": ("msgctxt", "msgid"),
    "msgstr[]": ("msgstr[]", "msgctxt", "msgid"),
}


@dataclass
class Field:
    lines: list[int] = field(default_factory=list)  # counted from 0
    strings: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.strings)


@dataclass
class Entry:
    comments: list[int]
    """The lines of those before it."""
    fields: dict[str, Field] = field(default_factory=dict)
    """By keyword, such as `msgid` or `msgstr[1]`."""

    @property
    def is_header(self) -> bool:
        return not self.fields["msgid"].text and "msgctxt" not in self.fields


def read_entries(lines: Sequence[str], name: str) -> Iterator[Entry]:
    """Obsolete entries are passed over."""
    entry, comments = Entry([]), []
    current: Field | None = None
    last = None  # keyword, less its number
    for index, line in enumerate(map(str.strip, lines)):
        if not line:
            continue
        if line.startswith("#"):
            comments.append(index)
            if line.startswith("#~"):  # those so far belong to the obsolete entry
                comments = []
            continue
        if not (found := _LINE.fullmatch(line)):
            remedy = 'write it as msgid "text", with \\" for a quote, or check --format'
            raise input_error(name, index + 1, "this is not a line of a PO file", remedy)
        if keyword := found["keyword"]:
            kind = re.sub(r"\d", "", keyword)
            if kind not in _FOLLOWS[last] or (kind == "msgstr[]" and keyword in entry.fields):
                remedy = f"write {' or '.join(_FOLLOWS[last])} here"
                raise input_error(name, index + 1, f"{keyword} is out of place", remedy)
            if kind in _FOLLOWS[None] and last != "msgctxt":
                if entry.fields:
                    yield entry
                entry = Entry(comments)
            current = entry.fields[keyword] = Field()
            last, comments = kind, []
        if current is None:
            raise input_error(name, index + 1, "a string without a keyword", "write msgid before it")
        current.lines.append(index)
        current.strings += [_unquote(string) for string in re.findall(_STRING, line)]
    if current and last not in ("msgstr", "msgstr[]"):
        raise input_error(name, current.lines[-1] + 1, "the entry has no msgstr", 'add msgstr ""')
    if entry.fields:
        yield entry


def quote(text: str) -> str:
    return '"' + "".join(f"\\{_ESCAPED[c]}" if c in _ESCAPED else c for c in text) + '"'


def _unquote(string: str) -> str:
    def unescape(found: re.Match[str]) -> str:
        if not found[1]:
            return _UNESCAPED.get(found[2], found[0])
        codes = [int(code[1:], 16) if code[0] == "x" else int(code, 8) for code in found[1].split("\\")[1:]]
        return bytes(code % 256 for code in codes).decode(errors="replace")

    return _ESCAPE.sub(unescape, string[1:-1])
