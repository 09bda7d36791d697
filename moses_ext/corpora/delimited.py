"""Sentence pairs from lines of text: TSV, CSV, or `source ||| target`."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from moses_ext.corpora.columns import HEAD_ROWS, TWO_FILES, Row, find_header, read_columns
from moses_ext.corpora.languages import Languages, Pair
from moses_ext.corpora.quoting import are_quotes_syntax, is_quoted, unquoted, written_rows
from moses_ext.errors import input_error
from moses_ext.text import TextFile

_log = logging.getLogger(__name__)

_SAMPLE_LINES = 1000
_BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
_CSV = {",": "comma", ";": "semicolon", "|": "bar"}
_NAMES = _CSV | {"\t": "tab", "|||": "|||"}
_DECLARED = re.compile(r'"?sep=([,;|\t])"?')  # Excel's first line

_Lines = list[tuple[int, str]]


def read_delimited(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """`file` is read more than once."""
    declared = _DECLARED.fullmatch(next(file.lines(), ""))

    def lines() -> Iterator[tuple[int, str]]:
        return islice(enumerate(file.lines(), 1), 1 if declared else 0, None)

    sample = list(islice((each for each in lines() if each[1].strip()), _SAMPLE_LINES))
    if len(sample) == 1 and "\r" in sample[0][1].strip():  # as Excel for Mac saves it
        raise input_error(file.name, None, "its lines end in CR", "convert it with tr '\\r' '\\n'")
    separator = declared[1] if declared else _separator(sample, languages)
    if separator == "|||":
        rows = (Row(number, _BARS.split(line)) for number, line in lines())
    elif separator in _CSV:
        _log.info("Reading %s as CSV, with a %s between the columns", file.name, _CSV[separator])
        rows = (_csv_row(file.name, row) for row in written_rows(lines(), separator))
    elif _is_quoted_tsv(file, lines(), _header_line(sample, separator, languages)):
        _log.info("Reading %s as a spreadsheet's TSV, without the quotes around its cells", file.name)
        rows = (unquoted(row) for row in written_rows(lines(), separator))
    else:
        rows = (Row(number, line.split(separator)) for number, line in lines())
    return read_columns(rows, languages, _NAMES[separator])


def _separator(sample: _Lines, languages: Languages) -> str:
    """Any of them may occur in the text, so the one that makes a table of more lines is taken."""
    if not sample:
        return "\t"
    name, first_line = languages.name, sample[0][0]
    tabs = sum("\t" in line for _, line in sample)
    bars = sum(bool(_BARS.search(line)) for _, line in sample)
    if _header_line(sample, "\t", languages):
        return "\t"
    are_rare = 2 * max(tabs, bars) <= len(sample)
    if are_rare or not ("\t" in sample[0][1] or _BARS.search(sample[0][1])):
        for mark in _CSV:
            if _header_line(sample, mark, languages):
                return mark
    if are_rare:
        shares = {mark: _share_in_table(sample, mark) for mark in _CSV}
        best, second = sorted(shares, key=shares.__getitem__, reverse=True)[:2]
        if shares[best] > max(0.5, _share_in_table(sample, "\t")):
            if shares[second] < shares[best]:
                return best
            problem = f"either a {_CSV[best]} or a {_CSV[second]} could separate the sides"
            raise input_error(name, first_line, problem, f"add a first line like source{second}target")
    if tabs != bars:
        return "\t" if tabs > bars else "|||"
    if not tabs:
        remedy = f"give TSV, CSV with quotes around text that has commas, source ||| target, or {TWO_FILES}"
        raise input_error(name, first_line, "no tab or ||| between a source and a target", remedy)
    if any("\t|||\t" in line for _, line in sample):
        return "|||"
    raise input_error(name, first_line, "either a tab or ||| could separate the sides", TWO_FILES)


def _share_in_table(sample: _Lines, separator: str) -> float:
    """That of the rows which have the commonest number of columns, and no stray quotes."""
    rows = list(written_rows(sample, separator))
    sound = (row for row in rows if not any(map(_is_broken, row.cells)))
    widths = Counter(len(row.cells) for row in sound if len(row.cells) > 1)
    return max(widths.values(), default=0) / len(rows)


def _header_line(sample: _Lines, separator: str, languages: Languages) -> int:
    """0 if there is no header."""
    head = list(map(unquoted, islice(written_rows(sample, separator), HEAD_ROWS)))
    found = find_header(head, languages.afresh())
    return head[found[0]].line if found else 0


def _is_quoted_tsv(file: TextFile, lines: Iterator[tuple[int, str]], header_line: int) -> bool:
    if not any(b'"' in block for block in file.blocks()):
        return False
    return are_quotes_syntax(file.name, (row for row in written_rows(lines, "\t") if row.line > header_line))


def _csv_row(name: str, row: Row) -> Row:
    if any(map(_is_broken, row.cells)):
        problem = "a cell begins with a quote, but is not one quoted text"
        raise input_error(name, row.line, problem, 'put quotes around the cell, and write those in it as ""')
    return unquoted(row)


def _is_broken(cell: str) -> bool:
    return cell.lstrip(" ").startswith('"') and not is_quoted(cell)
