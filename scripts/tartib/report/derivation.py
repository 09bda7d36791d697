"""A CCG derivation and the labels of its spans, as HTML tables, whose columns find their own widths."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from reorder.ccg import Derivation, Rule
from reorder.chart import Chart
from tartib.inspection.explanation import Step
from tartib.report.markup import Content, tag

_SYMBOLS = {
    Rule.FORWARD_APPLICATION: ">",
    Rule.BACKWARD_APPLICATION: "<",
    Rule.FORWARD_COMPOSITION: ">B",
    Rule.BACKWARD_COMPOSITION: "<B",
    Rule.FORWARD_CROSSED_COMPOSITION: ">B×",
    Rule.BACKWARD_CROSSED_COMPOSITION: "<B×",
    Rule.FORWARD_SUBSTITUTION: ">S",
    Rule.BACKWARD_SUBSTITUTION: "<S",
    Rule.CONJUNCTION: "&",
    Rule.COORDINATION: "&",
    Rule.FORWARD_RAISING: ">T",
    Rule.BACKWARD_RAISING: "<T",
}


class _Node(NamedTuple):
    height: int  # 0 for a leaf
    start: int
    tree: Derivation


def derivation_figure(derivation: Derivation, words: Sequence[str]) -> Element:
    """In Steedman's style: each step is a rule under the words that it covers."""
    nodes: list[_Node] = []

    def place(trees: Sequence[Derivation], start: int) -> int:
        """Returns the greatest height among the neighbouring `trees`."""
        greatest = -1
        for tree in trees:
            nodes.append(_Node(place(tree.children, start) + 1, start, tree))
            greatest, start = max(greatest, nodes[-1].height), start + len(tree)
        return greatest

    def cells(height: int) -> Iterator[Element]:
        reached = 0
        for _, start, tree in (node for node in nodes if node.height == height):
            if start > reached:
                yield tag("td", colspan=start - reached)
            rule = tag("small", _SYMBOLS[tree.rule]) if tree.rule in _SYMBOLS else None
            yield tag("td.step", rule, str(tree.category), colspan=len(tree))
            reached = start + len(tree)

    rows = [tag("tr", cells(height)) for height in range(place(derivation.fragments, 0) + 1)]
    return tag("table.derivation", tag("tr", (tag("th", tag("bdi", word)) for word in words)), rows)


def span_figure(derivation: Derivation, words: Sequence[str], steps: Sequence[Step], longest: int) -> Element:
    """The labels of each span of up to `longest` words, by its first word and its length."""
    chart = Chart(derivation, max_length=longest)
    phrases, first = {}, 0
    for step in steps:
        phrases[first, first + len(step.words)] = step.orientation
        first += len(step.words)

    def cell(start: int, end: int) -> Content:
        if end > len(words):
            return None
        labels = [str(category) for category, _ in chart.labels(start, end)]
        kinds = ".single" if len(labels) == 1 else ""
        if (start, end) in phrases:
            kinds += f".used.{phrases[start, end]}"
        return tag(f"td{kinds}", (tag("div", label) for label in labels), title=" ".join(words[start:end]))

    lengths = range(1, min(longest, len(words)) + 1)
    head = tag("tr", tag("th"), (tag("th", f"{n} words" if n > 1 else "1 word") for n in lengths))
    rows = (
        tag("tr", tag("th", tag("bdi", word)), (cell(start, start + n) for n in lengths))
        for start, word in enumerate(words)
    )
    return tag("table.spans", head, rows)
