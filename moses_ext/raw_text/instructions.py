"""Moses' markup in raw text: tags that instruct the decoder, and are not written again."""

import html
from collections.abc import Callable, Sequence

from moses_ext.decoder.markup import given_translations, read_attributes
from moses_ext.ini import Value
from moses_ext.raw_text.lines import Sentence
from moses_ext.raw_text.tags import Element
from moses_ext.raw_text.terms import Rendering, Term


def is_instruction(element: Element) -> bool:
    name, attributes = element.opening.name, read_attributes(element.opening.attributes)
    return name in ("wall", "zone") or "translation" in attributes or "english" in attributes


def without_instructions(elements: Sequence[Element]) -> list[Element]:
    kept = []
    for element in elements:
        children = without_instructions(element.children)
        kept += (
            children
            if is_instruction(element)
            else [Element(element.opening, element.closing, element.is_block, children)]
        )
    return kept


def marked_terms(instructions: Sequence[Element], typed: Value) -> list[Term]:
    return [term for element in instructions if (term := _marked_term(element, typed))]


def _marked_term(element: Element, typed: Value) -> Term | None:
    opening, closing = element.opening, element.closing
    given = given_translations(typed, opening.name, read_attributes(opening.attributes))
    if not given:
        return None
    if not closing or not typed.text[opening.end : closing.start].strip():
        raise typed.error(f"<{opening.name}> spans no word", "put words inside it, and close it")
    renderings = (Rendering(html.unescape(text.replace('\\"', '"')), chance) for text, chance in given)
    return Term(opening.end, closing.start, tuple(renderings))


def add_walls_and_zones(
    sentences: Sequence[Sentence], instructions: Sequence[Element], token_at: Callable[[int], int]
) -> None:
    """Those that would cut a term or cross a sentence's end are left out."""
    if not instructions:
        return
    starts: dict[int, tuple[Sentence, int]] = {}
    ends: dict[int, tuple[Sentence, int]] = {}
    for sentence in sentences:
        inner = {word for slot in sentence.slots for word in slot.words[1:]}
        for word, span in enumerate(sentence.spans):
            if word not in inner:
                starts[span.start] = sentence, word
            if word + 1 not in inner:
                ends[span.stop] = sentence, word + 1
    for element in instructions:
        start, end = starts.get(token_at(element.opening.start)), ends.get(token_at(element.tags[-1].start))
        if element.opening.name == "wall" and start and start[1]:
            start[0].walls.append(start[1])
        elif element.opening.name == "zone" and start and end and start[0] is end[0] and start[1] < end[1]:
            start[0].zones.append((start[1], end[1]))
