"""Charts of orientations, of the tuning curve, and of the features' leads."""

import base64
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from tartib.inspection.explanation import Explanation
from tartib.inspection.labels import LabelRanking
from tartib.inspection.system import Orientations
from tartib.inspection.tables import DIRECTIONS, feature_table, feature_values
from tartib.model.tuned import CurvePoint
from tartib.report.markup import tag
from tartib.report.reordering import ORIENTATIONS, colour
from tartib.report.tables import html_table

_INK, _LINE, _KEPT = "#7d8590", "#3b82c4", "#d9771e"  # these show on light and on dark
_LEAST_NUMBERED = 0.12  # the share of a bar that has room for its figure


def legend() -> Element:
    return tag("p.legend", (tag(f"span.{name}", name) for name in ORIENTATIONS))


def shares_bar(shares: Mapping[str, float]) -> Element:
    parts = (
        tag(
            f"span.{colour(name)}",
            f"{100 * share:.0f}" if share >= _LEAST_NUMBERED else None,
            style=f"width:{share:.1%}",
            title=f"{name} {share:.1%}",
        )
        for name, share in shares.items()
    )
    return tag("div.bar", parts)


def label_chart(ranking: LabelRanking) -> Element:
    def row(name: Element, entries: str, orientations: Orientations) -> Element:
        return tag(
            "tr", name, tag("td.number", entries), (tag("td", shares_bar(o)) for o in orientations.values())
        )

    rows = [
        row(tag("td.label", " ".join(r.labels)), f"{r.entries:,}", r.orientations) for r in ranking.ranked
    ]
    if ranking.prior:
        rows.insert(0, row(tag("td", "All phrases"), "", ranking.prior))
    ways = next((r.orientations for r in ranking.ranked), ranking.prior)
    headings = (tag("th", f"{DIRECTIONS[way].capitalize()}, %") for way in ways)
    return tag(
        "table.data.chart", tag("tr", tag("th", "Labels"), tag("th.number", "Entries"), headings), rows
    )


def moves_chart(moves: Iterable[tuple[str, Sequence[str]]]) -> Element:
    """Takes systems by name, each with the orientations of all its phrases."""
    rows = (
        tag(
            "tr",
            tag("td", name),
            tag("td.number", f"{len(taken):,}"),
            tag("td", shares_bar({kind: taken.count(kind) / len(taken) for kind in ORIENTATIONS})),
        )
        for name, taken in moves
        if taken
    )
    head = tag("tr", tag("th", "System"), tag("th.number", "Phrases"), tag("th", "To the phrase before, %"))
    return tag("table.data.chart", head, rows)


def lead_chart(explanation: Explanation) -> Element:
    """The table of features, with a bar for each lead."""
    table = html_table(feature_table(explanation))
    leads = [values[0] - values[-1] for values in feature_values(explanation).values()]
    if explanation.rival and (longest := max(map(abs, leads))):
        head, *rows, total = table
        head.append(tag("th"))
        total.append(tag("td"))
        for row, lead in zip(rows, leads, strict=True):
            bar = tag(
                "span.ahead" if lead > 0 else "span.behind", style=f"width:{abs(lead) / longest / 2:.1%}"
            )
            row.append(tag("td", tag("div.lead", bar)))
    return table


def tuning_chart(curve: Sequence[CurvePoint]) -> Element:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    numbers, scores = range(1, len(curve) + 1), [point.bleu for point in curve]
    expected = [math.nan if point.expected_bleu is None else point.expected_bleu for point in curve]
    best, picture = max(scores), io.BytesIO()
    inked = ["text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"]
    settings: Any = {**dict.fromkeys(inked, _INK), "font.size": 9, "svg.hashsalt": "tartib"}
    with rc_context(settings):
        figure = Figure(figsize=(7, 2.8), layout="constrained")
        axes = figure.subplots()
        axes.plot(numbers, scores, "o-", color=_LINE, markersize=4, label="translated")
        axes.plot(numbers, expected, ".--", color=_INK, linewidth=1, label="expected from the n-best lists")
        axes.plot(scores.index(best) + 1, best, "o", color=_KEPT, markersize=8, label="kept")
        axes.set(xlabel="Iteration", ylabel="BLEU")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color=_INK, alpha=0.2)
        figure.legend(frameon=False, loc="outside upper right", ncols=3)
        figure.savefig(picture, format="svg", transparent=True, metadata={"Date": None, "Creator": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
    return tag("img.curve", src=source, alt="BLEU by iteration: " + ", ".join(f"{s:.2f}" for s in scores))
