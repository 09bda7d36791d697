"""The target factors in the text of a model's phrase tables."""

from collections import Counter
from collections.abc import Collection

from moses_ext.errors import input_error
from moses_ext.features.phrase_table import TableFeature
from moses_ext.tables.lines import TableLine, read_table
from tartib.inspection.system import System

_END = b"\0"  # of a target phrase; no text file has it


def target_factor(system: System, table: TableFeature, line: TableLine, factor: int) -> list[str]:
    """That factor of each target word."""
    place, delimiter = table.output_factors.index(factor), system.config.settings.factor_delimiter
    try:
        return [token.split(delimiter)[place] for token in line.target.split(" ") if token]
    except IndexError:
        raise input_error(table.path, line.number, f"a word lacks factor {factor}", "mend the line") from None


def count_factors(system: System, factors: Collection[int]) -> dict[int, Counter[str]]:
    """For each of `factors`, how many lines of the tables have each sequence of it, joined by spaces."""
    totals: dict[int, Counter[str]] = {factor: Counter() for factor in factors}
    for table in system.config.tables:
        counts = _count_by_block(system, table, factors) or _count_by_line(system, table, factors)
        for factor, total in totals.items():
            total.update(counts[factor])
    return totals


def _count_by_line(system: System, table: TableFeature, factors: Collection[int]) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = {factor: Counter() for factor in factors}
    for line in read_table(system.config.open(table)):
        for factor, count in counts.items():
            count[" ".join(target_factor(system, table, line, factor))] += 1
    return counts


def _count_by_block(
    system: System, table: TableFeature, factors: Collection[int]
) -> dict[int, Counter[str]] | None:
    """Several times as fast, as no Python runs for each word. None unless all lines are spaced as ours are.

    A block's targets are cut into one list of every word's every factor, of which each factor is a slice.
    """
    width, delimiter = len(table.output_factors), system.config.settings.factor_delimiter.encode()
    end = b" %b " % delimiter.join([_END] * width)
    counts: dict[int, Counter[bytes]] = {factor: Counter() for factor in factors}
    for block in system.config.open(table).blocks():
        try:
            targets = [line.split(b" ||| ", 2)[1] for line in block[:-1].split(b"\n")]
        except IndexError:
            return None
        words = end.join(targets)
        cells = words.replace(delimiter, b" ").split(b" ")
        if len(cells) != width * (words.count(b" ") + 1) or b"\t" in words or b"" in cells:
            return None
        for factor, count in counts.items():
            column = b" ".join(cells[table.output_factors.index(factor) :: width])
            count.update(column.split(b" %b " % _END))
    return {factor: Counter({k.decode(): n for k, n in count.items()}) for factor, count in counts.items()}
