"""The report's cards: each has a sentence, its translations, and every system's panels side by side."""

from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from moses_ext.text import unescape
from tartib.inspection.differences import Differences, SentenceDifference
from tartib.inspection.outputs import Outputs
from tartib.inspection.tables import SIDES, Cell, Table, sentence_summary
from tartib.report.markup import columns, direction, note, tag
from tartib.report.panels import PANELS, Illustrator
from tartib.report.tables import html_table

_CAPTIONS = {
    "Alignment": "Boxes are phrase pairs, and dots their word links.",
    "CCG derivation": "The parser's reading of the translation.",
    "Span labels": "What training would make of that derivation, for the span that starts at each word. "
    "Constituents are bold, and the translation's own phrases are tinted.",
}


def sentence_cards(
    illustrators: Mapping[str, Illustrator], outputs: Outputs, differences: Differences | None, most: int
) -> Iterator[Element]:
    """The first `most` lines, or those that differ most, after notes on what each system cannot show."""
    for name, illustrator in illustrators.items():
        for omission in illustrator.omissions():
            yield note(f"{name or 'This report'} has no {omission}.")
    if differences and len(illustrators) == 1:
        yield note("B is a file of translations, so only its words are shown.")
    differing = (
        {sentence.line - 1: sentence for sentence in differences.sentences[:most]} if differences else {}
    )
    for place, index in enumerate(differing or range(min(most, len(outputs.sources)))):
        yield _card(illustrators, outputs, index, differing.get(index), is_first=not place)


def _card(
    illustrators: Mapping[str, Illustrator],
    outputs: Outputs,
    index: int,
    difference: SentenceDifference | None,
    is_first: bool,
) -> Element:
    def shown(text: str) -> str:
        return unescape(text) if outputs.tokenized else text

    source = outputs.sources[index]
    rows: list[Sequence[Cell]] = [["Translation", shown(outputs.translations[0][index])]]
    if difference:
        rows = list(zip(SIDES, difference.translations, strict=True))
    rows += [["Reference", shown(text)] for text in outputs.references[index]] if outputs.references else []
    language = next(iter(illustrators.values())).system.settings.get("source_lang")
    drawn = {name: illustrator.panels(source) for name, illustrator in illustrators.items()}
    panels = (
        tag(
            "details",
            tag("summary", title),
            note(_CAPTIONS[title]) if title in _CAPTIONS else None,
            columns(figures),
            open="" if is_first or title == PANELS[0] else None,
        )
        for title in PANELS
        if (figures := {name: own[title] for name, own in drawn.items() if title in own})
    )
    return tag(
        "article",
        tag("h3", f"Line {index + 1}", tag("small", sentence_summary(difference)) if difference else None),
        tag("p.source", shown(source), dir=direction(shown(source)), lang=language),
        html_table(Table("", [], rows)),
        panels,
        lang=language if language == "zh" else None,  # or its characters may get their Japanese forms
    )
