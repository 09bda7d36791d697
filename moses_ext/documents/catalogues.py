"""gettext's message catalogues. Empty translations are filled, and marked fuzzy for someone to check."""

import gettext
import logging
import re

from moses_ext.documents.po_entries import Entry, Field, quote, read_entries
from moses_ext.documents.reading import Document, is_utf8
from moses_ext.documents.segments import Kind, Piece, text_pieces
from moses_ext.documents.translating import Translate, join_pieces, translate_texts

_log = logging.getLogger(__name__)

_CHARSET = re.compile(r'"Content-Type:[^"\n]{0,80}?charset=([\w.:-]+)', re.IGNORECASE)
_LANGUAGE = re.compile(r"^Language:[ \t]*([a-zA-Z]*)", re.MULTILINE)
_PLURAL_FORMS = re.compile(r"nplurals\s*=\s*\d+\s*;\s*plural\s*=([^;\n]+)")
_LAYOUT = re.compile(r"(\s{2,}|[\x00-\x1f]\s*)")  # line breaks, tabs, and spaces that line up columns
# Placeholders such as %s and {}, which take their arguments in turn. One inside a tag is part of the tag.
_UNNUMBERED = re.compile(
    r"<[^<>]*+>|%%|\{\{|(?P<placeholder>%[-+#0']*+[\d*.]*+[hlLjzt]{0,2}[a-zA-Z]|\{(?:[:!][^{}]*+)?\})"
)


def translate_catalogue(catalogue: Document, translate: Translate, language: str | None) -> str:
    lines, end = catalogue.lines(), catalogue.line_end()
    entries = list(read_entries(lines, catalogue.name))
    header = next((entry.fields.get("msgstr") for entry in entries if entry.is_header), None) or Field()
    singular = _singular_keyword(header.text)

    gaps = [
        (entry, keyword, _source_of(entry, keyword, singular))
        for entry in entries
        for keyword, field in entry.fields.items()
        if keyword.startswith("msgstr") and not field.text and entry.fields["msgid"].text
    ]
    texts = [_pieces(source) for _, _, source in gaps]
    translations = translate_texts(texts, translate, catalogue.name)
    for (entry, keyword, _), pieces in zip(gaps, translations, strict=True):
        _fill(lines, entry.fields[keyword], keyword, join_pieces(pieces), end)
    for entry in {id(entry): entry for entry, _, _ in gaps}.values():
        _mark_fuzzy(lines, entry, end)

    if language:
        _declare_language(lines, header, language, catalogue.name)
    if not all(map(str.isascii, lines)):
        _declare_utf8(lines, header)
    return "".join(lines)


def declared_charset(catalogue: str) -> str | None:
    found = _CHARSET.search(catalogue)
    return found[1] if found else None


def _singular_keyword(header: str) -> str | None:
    """That of the form for one thing, which in Arabic is the second. None if two things have it too."""
    if not (found := _PLURAL_FORMS.search(header)):
        return "msgstr[0]"
    try:
        form_of = gettext.c2py(found[1])
        return f"msgstr[{form_of(1)}]" if form_of(1) != form_of(2) else None
    except (ValueError, ArithmeticError):
        return "msgstr[0]"


def _source_of(entry: Entry, keyword: str, singular: str | None) -> Field:
    return entry.fields["msgid" if keyword in ("msgstr", singular) else "msgid_plural"]


def _pieces(message: Field) -> list[Piece]:
    pieces, line = [], message.lines[0] + 1
    for index, part in enumerate(_LAYOUT.split(message.text)):
        pieces += [Piece(Kind.BREAK, part)] if index % 2 else _line_pieces(part, line)
    return pieces


def _line_pieces(text: str, line: int) -> list[Piece]:
    """The translator keeps placeholders as typed. Only where there are several must it keep their order."""
    placeholders = [found for found in _UNNUMBERED.finditer(text) if found["placeholder"]]
    pieces, start = [], 0
    for found in placeholders if len(placeholders) > 1 else ():
        pieces += [
            *text_pieces(text[start : found.start()], line),
            Piece(Kind.PLACEHOLDER, found[0], "", line),
        ]
        start = found.end()
    return pieces + text_pieces(text[start:], line)


def _fill(lines: list[str], field: Field, keyword: str, translation: str, end: str) -> None:
    """As gettext does, a text of several lines has a string for each. `lines` keeps its numbering."""
    strings = re.findall(r"[^\n]*\n|[^\n]+", translation)
    if len(strings) > 1:
        strings.insert(0, "")
    last = lines[field.lines[-1]]
    for index in field.lines:
        lines[index] = ""
    last_end = last[len(last.rstrip("\r\n")) :]
    lines[field.lines[0]] = f"{keyword} {end.join(map(quote, strings or ['']))}{last_end}"


def _mark_fuzzy(lines: list[str], entry: Entry, end: str) -> None:
    flags = [index for index in entry.comments if lines[index].lstrip().startswith("#,")]
    if any("fuzzy" in re.split(r"[\s,]", lines[index]) for index in flags):
        return
    if flags:
        lines[flags[-1]] = lines[flags[-1]].replace("#,", "#, fuzzy,", 1)
        return
    # Flags come after other comments, but before the earlier wording of the message.
    earlier = [index for index in entry.comments if lines[index].lstrip().startswith("#|")]
    first = min([*earlier, *(field.lines[0] for field in entry.fields.values())])
    lines[first] = f"#, fuzzy{end}{lines[first]}"


def _declare_language(lines: list[str], header: Field, language: str, name: str) -> None:
    found = _LANGUAGE.search(header.text)
    if found and found[1] and found[1].lower() != language:
        _log.warning("%s is a catalogue for %s, but the model translates into %s", name, found[1], language)
    for index in header.lines:
        lines[index] = re.sub(r'"Language: *\\n', lambda _: f'"Language: {language}\\n', lines[index])


def _declare_utf8(lines: list[str], header: Field) -> None:
    for index in header.lines:
        if (found := _CHARSET.search(lines[index])) and not is_utf8(found[1]):
            lines[index] = lines[index][: found.start(1)] + "UTF-8" + lines[index][found.end(1) :]
