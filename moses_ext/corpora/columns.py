"""Sentence pairs from the rows of a table, which has two columns or a header."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from moses_ext.corpora.headers import Header, read_header
from moses_ext.corpora.languages import Languages, Pair
from moses_ext.errors import TartibError, input_error

_log = logging.getLogger(__name__)

HEAD_ROWS = 12
"""Those among which a header is looked for."""
TWO_FILES = "give the sides as two files, with --source and --target"


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(bool(cell.strip()) for cell in self.cells)

    @property
    def width(self) -> int:
        """Without the empty columns that spreadsheets add."""
        width = len(self.cells)
        while width and not self.cells[width - 1].strip():
            width -= 1
        return width


def find_header(rows: Sequence[Row], languages: Languages) -> tuple[int, Header] | None:
    """Its index among the first `rows`. Below anything but titles, only one that is beyond doubt counts."""
    is_first = True
    for index, row in enumerate(rows):
        if row.filled < 2:
            continue
        if is_first:
            header = read_header(row.cells, languages, row.line, only_sure=False)
            if header and None not in header.places:
                return index, header
            if header and header.is_sure:
                raise languages.not_found(row.line, "the header does not name")
            is_first = False
        elif _is_header(row, languages) and (
            header := read_header(row.cells, languages, row.line, only_sure=True)
        ):
            return index, header
    return None


def _is_header(row: Row, languages: Languages) -> bool:
    """Tries it apart, so that a dictionary's `es, it` leaves no trace in `languages`."""
    try:
        header = read_header(row.cells, languages.afresh(), row.line, only_sure=True)
    except TartibError:
        return False
    return header is not None and None not in header.places


def read_columns(rows: Iterable[Row], languages: Languages, separator: str) -> Iterator[Pair]:
    """A pair for each row below any header. A blank row is an empty pair. Errors name the `separator`."""
    rows = iter(rows)
    head = list(islice(rows, HEAD_ROWS))
    header, names = Header((0, 1)), Row(0, ["source", "target"])
    if found := find_header(head, languages):
        index, header = found
        if head[index + 1 :] and _is_header(head[index + 1], languages):  # names above codes
            del head[index + 1]
        names = head[index]
        _report(languages.name, head[:index], names, header)
        del head[: index + 1]
    least, most = names.width, len(names.cells)
    spelled = sorted(names.cells[:least])
    for row in chain(head, rows):
        if not (width := row.width):
            yield "", ""
        elif len(row.cells) < least or width > most:
            raise _width_error(languages.name, row, least, separator)
        elif found and width == least and sorted(row.cells[:width]) == spelled:
            # The header again, of a file that was appended. Its columns may be in another order.
            header = read_header(row.cells, languages, row.line, only_sure=False) or header
            yield "", ""
        else:
            yield header.pair(row.cells, languages, row.line)


def _report(name: str, above: list[Row], names: Row, header: Header) -> None:
    source, target = (names.cells[place or 0].strip() for place in header.places)
    _log.info("%s: the source is the column '%s', and the target '%s'", name, source, target)
    if any(row.filled > 1 for row in above):
        _log.warning(
            "%s:%d: this is taken for the header, so the rows above it are left out", name, names.line
        )


def _width_error(name: str, row: Row, width: int, separator: str) -> TartibError:
    if len(row.cells) == 1 and not separator:
        return input_error(name, row.line, "only one column", "put the source and the target side by side")
    if len(row.cells) == 1:
        problem = f"no {separator} between a source and a target"
        return input_error(name, row.line, problem, "repair or remove the line")
    if separator == "|||":
        problem = f"{len(row.cells) - 1} times |||, so the sides cannot be told apart"
        return input_error(name, row.line, problem, f"repair the line, or {TWO_FILES}")
    remedy = "name the columns in a first row, two of them source and target"
    if separator:
        remedy = f"quote text that has a {separator}, or {remedy}"
    found = row.width if row.width > width else len(row.cells)
    return input_error(name, row.line, f"{found} columns, not {width}", remedy)
