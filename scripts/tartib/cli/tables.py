"""Prints tables and sentences. What is in them is never read as rich's markup, or by the terminal."""

import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from moses_ext.text.escaping import printable
from tartib.inspection.tables import Cell, Table

_PIPE_WIDTH = 100_000  # so that a row stays one line for grep


def print_tables(parts: Iterable[Table | str]) -> None:
    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH)
    with console.capture() as captured:
        for part in parts:
            if isinstance(part, str):
                console.print(_text(part))
            else:
                if part.title:
                    console.print(_text(part.title), style="bold")
                console.print(_table(part))
            console.print()
    print("\n".join(line.rstrip(" ") for line in captured.get().rstrip().split("\n")))


def _table(table: Table) -> RichTable:
    rule = box.SIMPLE_HEAD if table.headings else None
    result = RichTable(
        box=rule, show_header=bool(rule), show_edge=False, pad_edge=False, collapse_padding=bool(rule)
    )
    for column in range(len(table.headings or table.rows[0])):
        heading = Text("\n").join(map(_text, table.headings[column].split("\n"))) if rule else ""
        numeric = table.is_numeric(column)
        result.add_column(heading, justify="right" if numeric else "left", no_wrap=numeric, overflow="fold")
    for row in table.rows:
        result.add_row(*map(_text, row))
    return result


def _text(cell: Cell) -> Text:
    if isinstance(cell, str):
        return Text(printable(cell))
    # The brackets are for where there is no colour.
    return Text(" ").join(
        Text(f"[{printable(run.text)}]", "bold yellow") if run.changed else _text(run.text) for run in cell
    )
