"""HTML and SVG are built as trees of elements, so no text can become markup."""

import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias
from xml.etree.ElementTree import Element

from rich.cells import cell_len

from moses_ext.text import TextFile
from moses_ext.text.escaping import printable

Content: TypeAlias = "Element | str | Iterable[Content] | None"

_CELL = 0.6  # in ems: a monospaced character, and a generous mean for others


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Element:
    """`name` may end in classes, as `td.number`. In attributes, `_` stands for `-`. None is left out."""
    name, *classes = name.split(".")
    element = Element(name, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        if value is not None:
            element.set(key.replace("_", "-"), printable(value) if isinstance(value, str) else f"{value:g}")
    _append(element, content)
    return element


def _append(element: Element, content: Content) -> None:
    if isinstance(content, Element):
        element.append(content)
    elif isinstance(content, str) and len(element):
        element[-1].tail = (element[-1].tail or "") + printable(content)
    elif isinstance(content, str):
        element.text = (element.text or "") + printable(content)
    elif content is not None:
        for part in content:
            _append(element, part)


def style(*names: str) -> Element:
    """The style sheets of those names in this folder."""
    element = Element("style")
    element.text = "\n".join(
        line for name in names for line in TextFile(Path(__file__).with_name(name)).lines()
    )
    return element


def direction(text: str) -> str:
    """By most of the letters. Browsers go by the first, which in Urdu is often of a Latin name."""
    kinds = list(map(unicodedata.bidirectional, text))
    return "rtl" if kinds.count("AL") + kinds.count("R") > kinds.count("L") else "ltr"


def svg(width: float, height: float, description: str, *content: Content) -> Element:
    box = f"0 0 {width:g} {height:g}"
    return tag(
        "svg.figure", content, width=width, height=height, viewBox=box, role="img", aria_label=description
    )


def svg_text(text: str, x: float, y: float, side: str = "left", kind: str = "word", way: str = "") -> Element:
    """The text has its `side` (left, middle or right) at `x`, whichever `way` it reads."""
    way = way or direction(text)
    anchor = side if side == "middle" else "start" if (side == "left") == (way == "ltr") else "end"
    return tag(f"text.{kind}", text, x=x, y=y, direction=way, text_anchor=anchor)


def widest(texts: Iterable[str], size: float) -> int:
    """An estimate in pixels, for a font of `size`: the reader's fonts are not known."""
    return round(max((cell_len(printable(text)) for text in texts), default=0) * size * _CELL)


def note(text: str) -> Element:
    """Says what is left out, or how to read a figure."""
    return tag("p.note", text)


def columns(by_system: Mapping[str, Content]) -> Element:
    """Side by side where there is room. A system on its own has no name."""
    cells = (tag("div", tag("b.side", n) if n else None, tag("div.scroll", c)) for n, c in by_system.items())
    return tag("div.columns", cells)
