"""A comparison as text. System names are the user's own, and are escaped for each format."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from typing import Literal

from moses_ext.errors import TartibError
from moses_ext.metrics.comparison import Comparison, Estimate
from moses_ext.text.escaping import printable

TableFormat = Literal["table", "markdown", "latex", "json"]

TITLES = {"bleu": "BLEU", "chrf": "chrF", "ter": "TER", "meteor": "METEOR", "length": "length"}

_TESTS = {"randomization": "stratified approximate randomisation", "bootstrap": "paired bootstrap"}
_HEADINGS = ["Metric", "System", "Runs", "Mean", "SD runs", "SD test", "p"]
_TEXT_COLUMNS = 2  # the others are numbers
_LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def titles(signatures: Mapping[str, str]) -> dict[str, str]:
    """As TITLES, but chrF has a + for each order of word n-grams in it, as in sacrebleu."""
    word_order = re.search(r"\bnw:(\d+)", signatures.get("chrf", ""))
    return TITLES | {"chrf": "chrF" + "+" * int(word_order[1] if word_order else 0)}


def format_comparison(comparison: Comparison, form: TableFormat = "table") -> str:
    """The text has no final newline."""
    return formatter(form)(comparison)


def formatter(form: str) -> Callable[[Comparison], str]:
    if form not in _FORMATS:
        raise TartibError(f"there is no format '{form}'; give --format one of {', '.join(_FORMATS)}")
    return _FORMATS[form]


def _terminal(comparison: Comparison) -> str:
    from rich.cells import cell_len

    blocks = list(_blocks(comparison, str))
    blocks[0].insert(0, _HEADINGS)
    widths = [
        max(map(cell_len, column)) for column in zip(*(row for rows in blocks for row in rows), strict=True)
    ]

    def line(row: list[str]) -> str:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (row[i] + pad if i < _TEXT_COLUMNS else pad + row[i] for i, pad in enumerate(pads))
        return "  ".join(cells).rstrip()

    return "\n\n".join([*("\n".join(map(line, rows)) for rows in blocks), _caption(comparison)])


def _markdown(comparison: Comparison) -> str:
    def escape(name: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|~&$]", r"\\\g<0>", name)

    rule = ["---"] * _TEXT_COLUMNS + ["--:"] * (len(_HEADINGS) - _TEXT_COLUMNS)
    rows = [_HEADINGS, rule, *(row for rows in _blocks(comparison, escape) for row in rows)]
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", _caption(comparison)])


def _latex(comparison: Comparison) -> str:
    def escape(name: str) -> str:
        return re.sub(r"([-`'!?,])(?=[-`',])", r"\1{}", name.translate(_LATEX_ESCAPES))  # no ligatures

    columns = "l" * _TEXT_COLUMNS + "r" * (len(_HEADINGS) - _TEXT_COLUMNS)
    lines = [f"% {_caption(comparison)}", rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    for rows in [[_HEADINGS], *_blocks(comparison, escape)]:
        lines += [*(" & ".join(row) + r" \\" for row in rows), r"\hline"]
    return "\n".join([*lines, r"\end{tabular}"])


def _json(comparison: Comparison) -> str:
    return json.dumps(asdict(comparison))


def _blocks(comparison: Comparison, escape: Callable[[str], str]) -> Iterator[list[list[str]]]:
    """For each metric, a row for each system."""
    for metric, title in titles(comparison.signatures).items():
        yield [
            ["" if row else title, escape(printable(name)), *_numbers(estimates[metric], metric)]
            for row, (name, estimates) in enumerate(comparison.systems.items())
        ]


def _numbers(estimate: Estimate, metric: str) -> list[str]:
    digits = 3 if metric == "length" else 2
    values = (estimate.mean, estimate.run_deviation, estimate.test_deviation)
    cells = ["" if value is None else f"{value:.{digits}f}" for value in values]
    # Rounded up, so that p never looks smaller than it is.
    p = "" if estimate.p is None else f"{math.ceil(round(estimate.p * 1e4, 6)) / 1e4:.4f}"
    return [str(len(estimate.runs)), *cells, p]


def _caption(comparison: Comparison) -> str:
    return (
        f"p: against the first system, by {_TESTS[comparison.test]} "
        f"({comparison.trials} trials, seed {comparison.seed})."
    )


_FORMATS = {"table": _terminal, "markdown": _markdown, "latex": _latex, "json": _json}
