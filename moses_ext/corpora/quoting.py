"""Cells in double quotes, as in RFC 4180.

`csv` would read a file that is known to be quoted. But a TSV may or may not be, and `"Go."` is a sentence
as well as a quoted cell, so the cells are needed as they were written.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from moses_ext.corpora.columns import Row

_log = logging.getLogger(__name__)

_IN_QUOTES = r' *+"(?:[^"]++|"")*+" *+'
_QUOTED = re.compile(_IN_QUOTES)
_MOST_LINES = 200  # of one row


def written_rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    """The cells keep their quotes. A row goes on over line ends that are inside a quoted cell."""
    held: list[tuple[int, str]] = []  # from a line with a quote that it does not close

    def singly(some: list[tuple[int, str]]) -> Iterator[Row]:
        return (Row(number, _cells(line, separator)) for number, line in some)

    for number, line in lines:
        is_odd = line.count('"') % 2
        if not (held or is_odd):
            yield Row(number, _cells(line, separator))
            continue
        held.append((number, line))
        if is_odd and held[1:]:
            cells = _cells("\n".join(text for _, text in held), separator)
            if all(is_quoted(cell) or not ('"' in cell or "\n" in cell) for cell in cells):
                yield Row(held[0][0], cells)
                held = []
            else:
                yield from singly(held[:-1])
                held = held[-1:]
        elif len(held) > _MOST_LINES:
            yield from singly(held)
            held = []
    yield from singly(held)


def is_quoted(cell: str) -> bool:
    return '"' in cell and bool(_QUOTED.fullmatch(cell))


def unquoted(row: Row) -> Row:
    cells = [cell.strip(" ")[1:-1].replace('""', '"') if is_quoted(cell) else cell for cell in row.cells]
    return Row(row.line, cells)


def are_quotes_syntax(name: str, rows: Iterable[Row]) -> bool:
    """Whether the quotes in all the `written_rows` of a TSV are a spreadsheet's, and not the text's.

    Programs quote the cells that must be, or also those with a comma or a semicolon, or all text.
    """
    counts: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    for row in rows:
        for cell in row.cells:
            counts[kind := _kind(cell, row)] += 1
            first_lines.setdefault(kind, row.line)

    def total(pattern: str) -> int:
        return sum(count for kind, count in counts.items() if re.fullmatch(pattern, kind))

    needed, stray = counts["needed"], counts["stray"]
    # For each habit, the cells that show it and those that break it. One break in ten is too many.
    habits = [(total("quoted.*"), total("bare.*"))]
    habits += ((total(f"quoted.*{mark}.*"), total(f"bare.*{mark}.*|quoted[^{mark}]*")) for mark in ",;")
    is_syntax = needed > stray or any(shown > 10 * (broken + stray) for shown, broken in habits)
    if is_syntax and stray:
        _log.warning("%s:%d: quotes that no spreadsheet writes are kept as text", name, first_lines["stray"])
    elif not is_syntax and (needed or any(shown > broken + stray for shown, broken in habits)):
        line = min(line for kind, line in first_lines.items() if kind.startswith(("needed", "quoted")))
        _log.warning(
            "%s:%d: only some cells are quoted as by a spreadsheet, so all quotes are text", name, line
        )
    return is_syntax


def _kind(cell: str, row: Row) -> str:
    marks = ("," if "," in cell else "") + (";" if ";" in cell else "")
    if '"' not in cell:
        return f"bare{marks}" if any(map(str.isalpha, cell)) else "number"
    if not is_quoted(cell):
        return "stray"
    if "\t" in cell or "\n" in cell:
        # A quotation that runs over several good rows is no cell, and nor is one over both sides.
        tabs = {line.count("\t") for line in "\t".join(row.cells).split("\n")}
        is_text = len(row.cells) == 1 or ("\n" in cell and len(tabs) == 1 and tabs != {0})
        return "stray" if is_text else "needed"
    return "needed" if '""' in cell.strip(" ")[1:-1] else f"quoted{marks}"


def _cells(text: str, separator: str) -> list[str]:
    return _cell_pattern(separator).findall(separator + text) if '"' in text else text.split(separator)


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    return re.compile(rf"{mark}({_IN_QUOTES}(?={mark}|\Z)|[^{mark}]*+)")
