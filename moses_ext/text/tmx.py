"""Sentence pairs from a translation memory in TMX."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from moses_ext.errors import TartibError, input_error
from moses_ext.text.language_codes import UNDETERMINED, language_code
from moses_ext.text.reading import TextFile
from moses_ext.text.xml import read_elements

_CODES = {"bpt", "ept", "it", "ph", "ut"}  # they hold the original document's markup, not its text
_BREAK = re.compile(r"<(br|p)\b|\\(line|par|tab)\b", re.IGNORECASE)


class TranslationMemory:
    """Yields a pair for each unit. A side that the unit lacks is empty.

    A language like `en` takes any variant; `en-GB` chooses between several. With no `source_lang`, the file
    must have just one language besides the target's, and reading sets it.
    """

    def __init__(self, file: TextFile, source_lang: str | None, target_lang: str) -> None:
        self._file = file
        self.source_lang = source_lang
        self._infers_source = source_lang is None
        self._target_lang = target_lang

    def __iter__(self) -> Iterator[tuple[str, str]]:
        seen: set[str] = set()
        has_pair = False
        for line, unit in read_elements(self._file, {"tu"}):
            segments: dict[str, Element] = {}
            for variant in unit.iterfind("tuv"):
                segments.setdefault(_tag(variant.get("xml:lang") or variant.get("lang") or ""), variant)
            seen.update(segments)
            if self._infers_source:
                self._infer_source(seen, line)
            source = self._side(segments, self.source_lang, self._target_lang, line, "--source-lang")
            target = self._side(segments, self._target_lang, self.source_lang, line, "--target-lang")
            has_pair = has_pair or bool(source and target)
            yield source, target
        if not seen:
            raise input_error(self._file.name, None, "XML with no translation units", "give a TMX file")
        if not has_pair:
            raise input_error(
                self._file.name,
                None,
                f"no unit has both '{self.source_lang or 'a source'}' and '{self._target_lang}'",
                f"give --source-lang and --target-lang from among {', '.join(sorted(seen))}",
            )

    def _infer_source(self, tags: set[str], line: int) -> None:
        others = set(map(_language, tags)) - {_language(self._target_lang)}
        if len(others) > 1:
            raise input_error(
                self._file.name,
                line,
                f"has the languages {', '.join(sorted(tags))}",
                "choose two with --source-lang and --target-lang",
            )
        self.source_lang = min(others, default=None)

    def _side(
        self, segments: dict[str, Element], wanted: str | None, other: str | None, line: int, option: str
    ) -> str:
        if wanted is None:
            return ""
        tags = [tag for tag in segments if _language(tag) == _language(wanted) and tag != _tag(other or "")]
        if _tag(wanted) in tags:
            tags = [_tag(wanted)]
        if len(tags) > 1:
            problem = f"the unit has {' and '.join(tags)}"
            raise input_error(self._file.name, line, problem, f"choose one with {option}")
        segment = segments[tags[0]].find("seg") if tags else None
        return "" if segment is None else _text(segment)


def _tag(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _language(tag: str) -> str:
    try:
        return language_code(tag)
    except TartibError:
        return UNDETERMINED


def _text(segment: Element) -> str:
    """On one line, and without inline codes. One that stood for a line break leaves a space."""
    pieces: list[str] = []
    pending: list[Element | str] = [segment]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.tag not in _CODES:
            pieces.append(item.text or "")
            pending += (part for child in reversed(item) for part in (child.tail or "", child))
        elif item.get("type") == "lb" or _BREAK.match(item.text or ""):
            pieces.append(" ")
    return re.sub(r"[ \t\r\n]+", " ", "".join(pieces)).strip(" ")
