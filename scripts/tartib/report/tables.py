"""Tables as HTML."""

from xml.etree.ElementTree import Element

from tartib.inspection.tables import Cell, Table
from tartib.report.markup import direction, tag


def html_table(table: Table) -> Element:
    """Without its title. In one that has no headings, each row's first cell is its heading."""
    kinds = [".number" if table.is_numeric(column) else "" for column in range(len(table.rows[0]))]
    if not table.headings:
        return tag(
            "table.lines",
            (tag("tr", tag("th", _text(name)), tag("td", _text(text))) for name, text in table.rows),
        )
    head = tag("tr", (tag(f"th{kind}", text) for kind, text in zip(kinds, table.headings, strict=True)))
    rows = (
        tag("tr", (tag(f"td{kind}", _text(cell)) for kind, cell in zip(kinds, row, strict=True)))
        for row in table.rows
    )
    return tag("table.data", head, rows)


def _text(cell: Cell) -> Element:
    """It reads in its own direction, and has no effect on that of its neighbours."""
    if isinstance(cell, str):
        return tag("bdi", cell, dir=direction(cell))
    runs = ([tag("mark", run.text) if run.changed else run.text, " "] for run in cell)
    return tag("bdi", runs, dir=direction("".join(run.text for run in cell)))
