"""A dependency tree, as arcs over its words."""

from collections.abc import Iterator
from itertools import accumulate
from xml.etree.ElementTree import Element

from synth.dependency import Tree
from tartib.inspection.system import readable
from tartib.report.markup import direction, svg, svg_text, tag, widest

_LEVEL = 24  # between an arc and those that it encloses
_CORNER = 8


def tree_figure(tree: Tree) -> Element:
    """The words run in the direction of their script."""
    words, tags, heads, labels = readable(" ".join(tree.words)), tree.tags, tree.heads, tree.labels
    widths = [
        max(widest([word], 14), widest([pos, label], 11)) + 20
        for word, pos, label in zip(words, tags, labels, strict=True)
    ]
    width = sum(widths)
    middles = [end - own / 2 for end, own in zip(accumulate(widths), widths, strict=True)]
    if direction(" ".join(words)) == "rtl":
        middles = [width - x for x in middles]

    levels: dict[int, int] = {}  # by the dependent
    over_gap = [0] * len(words)  # the highest arc so far after each word
    for word in sorted((w for w, head in enumerate(heads) if head >= 0), key=lambda w: abs(w - heads[w])):
        left, right = sorted((word, heads[word]))
        levels[word] = max(over_gap[left:right]) + 1
        over_gap[left:right] = [levels[word]] * (right - left)
    base = _LEVEL * (max(over_gap) + 1) + 8

    def parts(word: int) -> Iterator[Element]:
        x = middles[word]
        if word in levels:
            sign = 1 if x > middles[heads[word]] else -1
            start, top, corner = middles[heads[word]] + 6 * sign, base - _LEVEL * levels[word], _CORNER * sign
            path = f"M{start} {base}V{top + _CORNER}q0 -{_CORNER} {corner} -{_CORNER}H{x - corner}"
            yield tag("path.arc", d=f"{path}q{corner} 0 {corner} {_CORNER}V{base - 5}")
            yield svg_text(labels[word], (start + x) / 2, top - 7, "middle", "relation")
        else:
            yield tag("path.arc", d=f"M{x} 16V{base - 5}")
            yield svg_text("root", x, 8, "middle", "relation")
        yield tag("path.arrow", d=f"M{x} {base}l-3.5 -7h7z")
        yield svg_text(words[word], x, base + 14, "middle")
        yield svg_text(tags[word], x, base + 35, "middle", "heading")

    return svg(width, base + 46, "Dependency tree", map(parts, range(len(words))))
