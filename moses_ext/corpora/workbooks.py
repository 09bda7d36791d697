"""Sentence pairs from a spreadsheet: xlsx, xls or ods."""

import logging
from collections.abc import Iterator
from pathlib import Path

from moses_ext.corpora.columns import HEAD_ROWS, Row, find_header, read_columns
from moses_ext.corpora.languages import Languages, Pair
from moses_ext.errors import input_error
from moses_ext.text.reading import ARCHIVE_MAGIC, TextFile

_log = logging.getLogger(__name__)


def is_workbook(file: TextFile) -> bool:
    if file.path == "-" or not Path(file.path).is_file():
        return False
    with Path(file.path).open("rb") as stream:
        return stream.read(8).startswith(ARCHIVE_MAGIC)


def read_workbook(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """The only sheet that is in use, or else each that has a header."""
    sheets = _sheets(file)
    if len(sheets) > 1:
        headed = [name for name, rows in sheets.items() if find_header(rows[:HEAD_ROWS], languages.afresh())]
        if not headed:
            problem = f"any of the sheets {_listed(list(sheets))} could be the corpus"
            remedy = "give those that are a first row with the columns' languages, or source and target"
            raise input_error(file.name, None, problem, remedy)
        if others := [name for name in sheets if name not in headed]:
            _log.warning("%s: leaving out the sheets with no header: %s", file.name, _listed(others))
        sheets = {name: sheets[name] for name in headed}
    for name, rows in sheets.items():
        languages.name = f"{file.name} ({name})"
        yield from read_columns(rows, languages, separator="")


def _sheets(file: TextFile) -> dict[str, list[Row]]:
    """Those that can be seen and are not empty."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets = {}
    try:
        with Path(file.path).open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            for about in workbook.sheets_metadata:
                sheet = workbook.get_sheet_by_name(about.name)
                if sheet.start and about.visible == SheetVisibleEnum.Visible:
                    values = enumerate(sheet.to_python(), sheet.start[0] + 1)
                    sheets[about.name] = [Row(number, list(map(_text, row))) for number, row in values]
    except (CalamineError, OSError) as error:
        problem = f"not a spreadsheet that can be read ({error})"
        raise input_error(
            file.name, None, problem, "save it again, or unpack it if it is an archive"
        ) from None
    return sheets


def _text(value: object) -> str:
    """A spreadsheet makes numbers and dates of some of what is typed, and keeps only their values."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).upper() if isinstance(value, bool) else str(value)


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
