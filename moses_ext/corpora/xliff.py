"""Sentence pairs from XLIFF 1.2 and 2."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from moses_ext.corpora.inline_codes import segment_text
from moses_ext.corpora.languages import Languages, Pair, pair_at
from moses_ext.errors import input_error
from moses_ext.text import TextFile
from moses_ext.text.xml import read_elements

_UNTRANSLATED = {"new", "needs-translation", "initial"}  # in these states, a target may be a mere copy


def read_xliff(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """A pair for each segment. One that is not translated, or not to be, has an empty side."""
    named: dict[str, str] = {}
    is_translated = False
    for line, element in read_elements(file, {"trans-unit", "unit"}, starts={"xliff", "file"}):
        if element.tag in ("xliff", "file"):
            if element.tag == "xliff" or "source-language" in element.attrib:
                named = element.attrib
            continue
        source_lang = named.get("srcLang") or named.get("source-language")
        target_lang = named.get("trgLang") or named.get("target-language") or _language_of_target(element)
        places = languages.order(source_lang, target_lang, line)
        for source, target, state in _segments(element) if element.tag == "unit" else _old_segments(element):
            if element.get("translate") == "no" or (state in _UNTRANSLATED and source == target):
                target = ""
            is_translated = is_translated or bool(target)
            yield pair_at((source, target), places)
    if not is_translated:
        raise input_error(file.name, None, "no unit has a <target>", "give XLIFF that has been translated")


def _segments(unit: Element) -> Iterator[tuple[str, str, str | None]]:
    data = {each.get("id", ""): each.text or "" for each in unit.iterfind("originalData/data")}
    for segment in unit.iterfind("segment"):
        source, target = (segment_text(segment.find(side), data) for side in ("source", "target"))
        yield source, target, segment.get("state")


def _old_segments(unit: Element) -> Iterator[tuple[str, str, str | None]]:
    """In 1.2, a unit is one segment unless both sides mark the same ones."""
    target = unit.find("target")
    state = None if target is None else target.get("state")
    sources, targets = _marked(unit.find("seg-source")), _marked(target)
    if targets and targets.keys() <= sources.keys():
        for number, source in sources.items():
            yield segment_text(source), segment_text(targets.get(number)), state
    else:
        yield segment_text(unit.find("source")), segment_text(target), state


def _marked(side: Element | None) -> dict[str | None, Element]:
    marks = () if side is None else side.iter("mrk")
    return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}


def _language_of_target(unit: Element) -> str | None:
    target = unit.find("target")
    return None if target is None else target.get("xml:lang")
