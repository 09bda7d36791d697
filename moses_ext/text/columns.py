"""Sentence pairs from lines with two columns: TSV, or `source ||| target`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from moses_ext.errors import TartibError, input_error
from moses_ext.text.language_codes import language_code
from moses_ext.text.reading import TextFile

_SAMPLE_LINES = 1000
_BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_ROLES = {"source": 0, "src": 0, "target": 1, "tgt": 1, "trg": 1}
_TWO_FILES = "give the sides as two files, with --source and --target"


def read_columns(file: TextFile, source_lang: str | None, target_lang: str) -> Iterator[tuple[str, str]]:
    """A pair for each line but a header. A blank line is an empty pair."""
    lines = enumerate(file.lines(), 1)
    sample = list(islice(lines, _SAMPLE_LINES))
    filled = [(number, line) for number, line in sample if line.strip()]
    header = _header(filled[0][1], source_lang, target_lang) if filled else None
    has_tabs = bool(header) or _has_tabs(file.name, filled)
    is_quoted = has_tabs and _is_quoted([cell for _, line in filled for cell in line.split("\t") if cell])
    width, source, target = header or (2, 0, 1)
    for number, line in chain(sample, lines):
        if header and number <= filled[0][0]:
            continue
        cells = (_cells(line, width) if has_tabs else _BARS.split(line)) if line.strip() else [""] * width
        if len(cells) != width:
            raise _width_error(file.name, number, len(cells), width, has_tabs)
        if is_quoted:
            cells = [cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in cells]
        yield cells[source].strip(" \t"), cells[target].strip(" \t")


def _cells(line: str, width: int) -> list[str]:
    """Spreadsheets add empty columns."""
    cells = line.split("\t")
    return cells if any(map(str.strip, cells[width:])) else cells[:width]


def _has_tabs(name: str, lines: list[tuple[int, str]]) -> bool:
    """Either separator may occur in the text, so the one that more lines have is taken."""
    tabs = sum(len(_cells(line, 2)) > 1 for _, line in lines)
    bars = sum(bool(_BARS.search(line)) for _, line in lines)
    if tabs != bars or not lines:
        return tabs > bars
    if not tabs:
        remedy = f"give TSV, lines of source ||| target, or TMX, or {_TWO_FILES}"
        raise input_error(name, lines[0][0], "no tab or ||| between a source and a target", remedy)
    if any("\t|||\t" in line for _, line in lines):
        return False
    raise input_error(name, lines[0][0], "either a tab or ||| could separate the sides", _TWO_FILES)


def _is_quoted(cells: list[str]) -> bool:
    """Whether quotes are a spreadsheet's. `"Go."` alone is no proof, since sentences look like that."""
    marked = [cell for cell in cells if '"' in cell]
    return all(map(_QUOTED.fullmatch, marked)) and (
        len(marked) == len(cells) or any('""' in cell[1:-1] for cell in marked)
    )


def _header(line: str, source_lang: str | None, target_lang: str) -> tuple[int, int, int] | None:
    """If the line names the columns: how many there are, the source's and the target's."""
    names = [cell.strip(' "').lower() for cell in line.rstrip().split("\t")]
    roles = [_ROLES.get(name) for name in names]
    for column, name in enumerate(names):
        with suppress(TartibError):
            if (code := language_code(name)) == language_code(target_lang):
                roles[column] = 1
            elif name not in _ROLES and (
                code == language_code(source_lang) if source_lang else len(names) == 2
            ):
                roles[column] = 0
    if roles.count(0) == roles.count(1) == 1:
        return len(names), roles.index(0), roles.index(1)
    return None


def _width_error(name: str, line: int, found: int, width: int, has_tabs: bool) -> TartibError:
    separator = "tab" if has_tabs else "|||"
    if found == 1:
        problem = f"no {separator} between a source and a target"
        return input_error(name, line, problem, "repair or remove the line")
    if not has_tabs:
        problem = f"{found - 1} times |||, so the sides cannot be told apart"
        return input_error(name, line, problem, f"repair the line, or {_TWO_FILES}")
    remedy = "remove tabs from the text, or name the columns in a first line, two of them source and target"
    return input_error(name, line, f"{found} columns, not {width}", remedy)
