"""A picture of how a sentence's phrases move, and of what their labels expect.

Both languages run down the page, so ribbons cross only where the order changes, whichever way a script reads.
"""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, tostring

from moses_ext.text import StrPath, write_atomically
from tartib.inspection.arguments import typed_tokens
from tartib.inspection.explanation import Analysis, Step, analyse, best_two
from tartib.inspection.system import open_system
from tartib.report.markup import Content, direction, style, svg, svg_text, tag, widest

ORIENTATIONS = ("monotone", "swap", "discontinuous")

_LABEL_TITLES = {"ccg": "CCG labels", "supertag": "Supertags", "tags": "Tags"}
_ROW, _BOX, _HEAD = 36, 28, 26  # heights
_RIBBON, _BAR, _GAP = 90, 110, 16  # widths
_MARGIN, _TITLE = 20, 66  # of a picture on its own


def inspect_draw(model: StrPath, sentence: str, out: StrPath) -> None:
    """Writes an SVG picture of the best translation of `sentence`. It has a background of its own."""
    with open_system(model, threads=1) as system:
        source = typed_tokens(sentence, "sentence", system.processing.source)
        analysis = analyse(system, source, best_two(system, source)[0])
    figure = reordering_figure(analysis)
    lines = [" ".join(analysis.source), " ".join(analysis.words)]
    width = max(float(figure.attrib["width"]), widest(lines, 17)) + 2 * _MARGIN
    height = float(figure.attrib["height"]) + _TITLE + 2 * _MARGIN
    picture = svg(
        width,
        height,
        figure.attrib["aria-label"],
        style("figures.css"),
        tag("rect.card", x=0.5, y=0.5, width=width - 1, height=height - 1, rx=10),
        (svg_text(line, width / 2, _MARGIN + 10 + 28 * i, "middle", "title") for i, line in enumerate(lines)),
        tag("g", list(figure), transform=f"translate({_MARGIN} {_MARGIN + _TITLE})"),
    )
    picture.set("xmlns", "http://www.w3.org/2000/svg")
    with write_atomically(out) as stream:
        stream.write(tostring(picture, encoding="unicode").encode() + b"\n")


def reordering_figure(analysis: Analysis) -> Element:
    steps = analysis.steps
    sources = [" ".join(analysis.source[step.start : step.end]) for step in steps]
    targets = [" ".join(step.words) for step in steps]
    labels = [" ".join(next(iter(step.labels.values()), [])) for step in steps]
    ranks = {start: rank for rank, start in enumerate(sorted(step.start for step in steps))}
    label_title = next((_LABEL_TITLES.get(name, name) for step in steps for name in step.labels), "")
    has_bars = any(step.expected for step in steps)

    source_width = widest([*sources, "Source"], 14) + _GAP
    target_x, target_width = source_width + _RIBBON, widest([*targets, "Translation"], 14) + _GAP
    label_x = target_x + target_width + _GAP
    bar_x = label_x + (widest([*labels, label_title], 12) + _GAP if any(labels) else 0)
    outcome_x = bar_x + (_BAR + _GAP if has_bars else 0)

    def row(rank: int, step: Step) -> Iterator[Content]:
        start, end = (_HEAD + _ROW * place + _ROW / 2 for place in (ranks[step.start], rank))
        bend = source_width + _RIBBON / 2
        yield tag("path.ribbon", d=f"M{source_width} {start}C{bend} {start} {bend} {end} {target_x} {end}")
        yield tag("rect.phrase", x=0, y=start - _BOX / 2, width=source_width, height=_BOX, rx=5)
        yield tag("rect.phrase", x=target_x, y=end - _BOX / 2, width=target_width, height=_BOX, rx=5)
        yield svg_text(sources[rank], source_width - _GAP / 2, start, "right", way=way)
        yield svg_text(targets[rank], target_x + _GAP / 2, end)
        yield svg_text(labels[rank], label_x, end, kind="label")
        yield _bar(step.expected, bar_x, end)
        chance = step.expected.get(step.orientation)
        outcome = step.orientation + ("" if chance is None else f" {chance:.0%}")
        yield svg_text(outcome, outcome_x, end, kind="outcome")

    way = direction(" ".join(sources))
    headings = [
        svg_text("Source", source_width - _GAP / 2, 10, "right", "heading"),
        svg_text("Translation", target_x + _GAP / 2, 10, kind="heading"),
        svg_text(label_title, label_x, 10, kind="heading"),
        svg_text("Label expects", bar_x, 10, kind="heading") if has_bars else None,
        svg_text("Move taken", outcome_x, 10, kind="heading"),
    ]
    return svg(
        outcome_x + widest(["discontinuous 100%"], 12),
        _HEAD + _ROW * len(steps),
        f"How the phrases move in: {' '.join(targets)}",
        headings,
        (tag(f"g.{step.orientation}", row(rank, step)) for rank, step in enumerate(steps)),
    )


def _bar(chances: Mapping[str, float], x: float, middle: float) -> Iterator[Element]:
    for name, chance in chances.items():
        width = round(_BAR * chance, 1)
        yield tag(f"rect.share.{colour(name)}", x=x, y=middle - 6, width=width, height=12)
        x += width


def colour(orientation: str) -> str:
    """The class of an orientation of any reordering model."""
    if orientation in ORIENTATIONS:
        return orientation
    return "monotone" if orientation == "right" else "discontinuous"
