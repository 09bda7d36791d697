"""Sentence pairs from a translation memory in TMX."""

from collections.abc import Iterator

from moses_ext.corpora.inline_codes import segment_text
from moses_ext.corpora.languages import Languages, Pair
from moses_ext.errors import input_error
from moses_ext.text import TextFile
from moses_ext.text.xml import read_elements


def read_tmx(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """A pair for each unit. A side that the unit lacks is empty."""
    for line, unit in read_elements(file, {"tu"}):
        variants = unit.findall("tuv")
        places = languages.choose([each.get("xml:lang") or each.get("lang", "") for each in variants], line)
        source, target = ("" if at is None else segment_text(variants[at].find("seg")) for at in places)
        yield source, target
    if not languages.seen:
        raise input_error(file.name, None, "XML with no translation units", "give TMX, XLIFF or WMT's XML")
