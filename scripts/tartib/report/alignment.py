"""The alignment grid of a translation: source words down, target words across."""

from xml.etree.ElementTree import Element

from tartib.inspection.explanation import Analysis
from tartib.report.markup import svg, svg_text, tag, widest

_CELL = 22
_SLANT = 0.72  # the sine and cosine of the target words' angle, rounded up


def alignment_figure(analysis: Analysis) -> Element:
    source, target = analysis.source, analysis.words
    left, slanted = widest(source, 14) + 12, round(widest(target, 14) * _SLANT)
    top, width, height = slanted + 18, _CELL * len(target), _CELL * len(source)
    rules = [f"M0 {_CELL * row}h{width}" for row in range(len(source) + 1)]
    rules += [f"M{_CELL * column} 0v{height}" for column in range(len(target) + 1)]

    phrases, first = [], 0
    for step in analysis.steps:
        box = tag(
            "rect.phrase.outlined", width=_CELL * len(step.words), height=_CELL * (step.end - step.start)
        )
        links = (
            tag("circle.share", cx=_CELL * (j + 0.5), cy=_CELL * (i + 0.5), r=5.5) for i, j in step.links
        )
        place = f"translate({_CELL * first} {_CELL * step.start})"
        phrases.append(tag(f"g.{step.orientation}", box, links, transform=place))
        first += len(step.words)

    rows = (svg_text(word, -8, _CELL * (i + 0.5), "right") for i, word in enumerate(source))
    columns = (
        tag("g", svg_text(word, 0, 0), transform=f"translate({_CELL * (j + 0.4):g} -9) rotate(-45)")
        for j, word in enumerate(target)
    )
    grid = tag(
        "g", tag("path.rule", d="".join(rules)), phrases, rows, columns, transform=f"translate({left} {top})"
    )
    return svg(left + width + slanted, top + height + 2, "Alignment grid", grid)
