"""Tells the format of a file that holds both sides of a corpus, and reads it."""

import re
from collections.abc import Iterator

from moses_ext.corpora.delimited import read_delimited
from moses_ext.corpora.json_lines import read_json, starts_json
from moses_ext.corpora.languages import Languages, Pair, pair_at
from moses_ext.corpora.tmx import read_tmx
from moses_ext.corpora.workbooks import is_workbook, read_workbook
from moses_ext.corpora.xliff import read_xliff
from moses_ext.errors import input_error
from moses_ext.text.reading import Peeked, TextFile, starts_xml
from moses_ext.text.wmt import REFERENCE, SOURCE, TestSet, starts_test_set
from moses_ext.text.xml import root_of

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def read_pairs(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """Each side is one line. `file` is read more than once, and `languages` learns what it names."""
    has_pair = False
    for number, pair in enumerate(_pairs(file, languages), 1):
        source, target = (side.replace("\r\n", " ").replace("\n", " ").strip(" \t") for side in pair)
        if found := _NOT_TEXT.search(source + target):
            raise input_error(
                file.name, None, f"pair {number} has {found[0]!a}, which is not text", "remove it"
            )
        has_pair = has_pair or bool(source and target)
        yield source, target
    if has_pair:
        return
    if languages.seen and not languages.are_seen:
        raise languages.not_found(None, "no unit has")
    raise input_error(file.name, None, "no pair has text on both sides", "give a corpus that is translated")


def _pairs(file: TextFile, languages: Languages) -> Iterator[Pair]:
    if is_workbook(file):
        return read_workbook(file, languages)
    head = _head(file)
    if starts_test_set(head):
        return _read_test_set(file, languages)
    if root_of(head) == "xliff":
        return read_xliff(file, languages)
    if starts_xml(head.partition("\n")[0]):
        return read_tmx(file, languages)
    if starts_json(head):
        return read_json(file, languages)
    return read_delimited(file, languages)


def _head(file: TextFile) -> str:
    return "\n".join(Peeked(file).head)


def _read_test_set(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """The source beside each of its references in turn."""
    test_set = TestSet(file.name, b"".join(file.blocks()).decode())
    sources, references = test_set.of_kind(SOURCE), test_set.of_kind(REFERENCE)
    if len(sources) != 1 or not references:
        problem = "does not hold one source with its references"
        raise input_error(file.name, None, problem, "give the two sides with --source and --target")
    for reference in references:
        places = languages.order(sources[0].language, reference.language, None)
        for key in test_set.keys:
            yield pair_at((sources[0].segments.get(key, ""), reference.segments.get(key, "")), places)
