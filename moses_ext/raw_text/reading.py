"""From a line as it was typed to the sentences that the decoder takes."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.raw_text.brackets import add_bracket_zones, bracket_pairs
from moses_ext.raw_text.classes import NAME, read_number
from moses_ext.raw_text.corrections import Corrections
from moses_ext.raw_text.forms import fold
from moses_ext.raw_text.glossary import Glossary
from moses_ext.raw_text.instructions import (
    add_walls_and_zones,
    is_instruction,
    marked_terms,
    without_instructions,
)
from moses_ext.raw_text.lines import Choice, Line, Stretch, make_sentences, model_spelling
from moses_ext.raw_text.quantities import find_quantities
from moses_ext.raw_text.sentences import sentence_starts
from moses_ext.raw_text.tags import Markup, read_tags, walk
from moses_ext.raw_text.terms import Rendering, Term, without_overlaps
from moses_ext.raw_text.tokens import Token, cut_tokens, tokenize
from moses_ext.raw_text.units import Kind
from moses_ext.text import escape, split_words, unescape


@dataclass(frozen=True)
class Reading:
    """How lines are to be read."""

    has_classes: bool = False  # if not, units are terms that translate to themselves
    glossary: Glossary | None = None
    splits_sentences: bool = True
    corrections: Corrections | None = None


def read_raw(
    typed: Value, source_lang: str, target_lang: str, reading: Reading, *, by_character: bool = False
) -> Line:
    """`by_character` is as for `tokenize`."""
    markup = read_tags(typed.text)
    tokens = tokenize(typed.text, source_lang, markup, by_character=by_character)
    instructions = [element for element in walk(markup.elements) if is_instruction(element)]
    terms, refusal = [], None
    try:
        terms = marked_terms(instructions, typed)
    except TartibError as error:
        refusal = error
    if reading.glossary:
        terms += reading.glossary.find(tokens)
    if reading.corrections and not markup.elements:  # a correction would not say where the tags go
        later = sentence_starts(typed.text, tokens, source_lang) if reading.splits_sentences else ()
        terms[:0] = list(reading.corrections.find(typed.text, tokens, later, terms))
    if any(token.kind is Kind.NUMBER for token in tokens):
        terms += _quantities(typed.text, tokens, source_lang, target_lang)
    tokens, given = _with_terms(
        tokens, terms, partial(_raw_choice, language=target_lang, by_character=by_character)
    )

    token_at = partial(bisect_left, [token.start for token in tokens])
    starts: set[int] = set()
    if reading.splits_sentences:
        starts.update(sentence_starts(typed.text, tokens, source_lang))
        starts.update(
            token_at(tag.start) for each in walk(markup.elements) if each.is_block for tag in each.tags
        )
    spellings = [model_spelling(token.form) for token in tokens]
    classes = partial(_class_word, tokens) if reading.has_classes else None
    kept = [*given, *_units(typed.text, tokens, given)]
    sentences = make_sentences(spellings, [*kept, *_brackets(spellings, kept)], starts, classes)
    add_walls_and_zones(sentences, instructions, token_at)
    add_bracket_zones(sentences)
    tags = [tag for element in instructions for tag in element.tags]
    return Line(typed, tokens, spellings, sentences, without_instructions(markup.elements), tags, refusal)


def read_tokens(
    typed: Value,
    text: str,
    target: Callable[[str], str],
    reading: Reading,
    *,
    lowercases: bool = False,
) -> Line:
    """`text` is the line, tokenised and escaped. `target` does that to a term's translation."""

    def choice(rendering: Rendering) -> Choice:
        words = split_words(target(rendering.text))
        return Choice(words, [("", "" if number else rendering.text) for number in range(len(words))])

    tokens, start = [], 0
    for form in map(unescape, words := split_words(text)):
        tokens.append(Token(form, start, start + len(form)))
        start += len(form) + 1
    by_place = {(token.start, token.end): word for token, word in zip(tokens, words, strict=True)}
    terms = reading.glossary.find(tokens) if reading.glossary else []
    if reading.corrections and tokens and (corrected := reading.corrections.of(typed.text, terms)):
        terms.insert(0, Term(0, tokens[-1].end, corrected))
    tokens, given = _with_terms(tokens, terms, choice)
    spellings = [by_place.get((token.start, token.end), token.form) for token in tokens]
    spellings = list(map(str.lower, spellings)) if lowercases else spellings
    return Line(typed, tokens, spellings, make_sentences(spellings, given, set(), None))


def _with_terms(
    tokens: list[Token], terms: Sequence[Term], choice: Callable[[Rendering], Choice]
) -> tuple[list[Token], list[Stretch]]:
    """The tokens, cut at the edges of the terms, and those terms. Earlier ones win where they overlap."""
    if not (terms and tokens):
        return tokens, []
    terms = without_overlaps(terms)
    tokens = cut_tokens(tokens, (offset for term in terms for offset in (term.start, term.end)))
    starts, stretches = [token.start for token in tokens], []
    for term in terms:
        covered = range(bisect_left(starts, term.start), bisect_left(starts, term.end))
        choices = [each for each in map(choice, term.renderings) if each.words]
        if covered and choices:
            stretches.append(Stretch(covered, choices))
    return tokens, stretches


def _raw_choice(rendering: Rendering, language: str, by_character: bool) -> Choice:
    """Tags in it are text."""
    text, probability = rendering
    tokens = tokenize(text, language, Markup([], []), by_character=by_character)
    ends = [0, *(token.end for token in tokens)]
    written = [
        (text[end : token.start], text[token.start : token.end])
        for end, token in zip(ends, tokens, strict=False)
    ]
    return Choice([model_spelling(token.form) for token in tokens], written, probability)


def _units(line: str, tokens: Sequence[Token], terms: Sequence[Stretch]) -> list[Stretch]:
    """Neighbours are one unit, as in Bank of America or 5 MW, unless both are numbers."""
    in_terms = {token for term in terms for token in term.tokens}
    runs: list[range] = []
    for number, token in enumerate(tokens):
        if token.kind is Kind.WORD or number in in_terms:
            continue
        before = tokens[number - 1]
        is_next = bool(runs) and runs[-1].stop == number and "<" not in line[before.end : token.start]
        if is_next and not (before.kind is token.kind is Kind.NUMBER):
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    return list(map(Stretch, runs))


def _brackets(spellings: Sequence[str], kept: Sequence[Stretch]) -> list[Stretch]:
    taken = {token for stretch in kept for token in stretch.tokens}
    pairs = bracket_pairs("" if number in taken else word for number, word in enumerate(spellings))
    return [Stretch(range(token, token + 1)) for pair in pairs for token in pair]


def _class_word(tokens: Sequence[Token], unit: range) -> str | None:
    token = tokens[unit.start]
    if token.kind is Kind.WORD:
        return None
    number = read_number(token.form.lower()) if len(unit) == 1 and token.kind is Kind.NUMBER else None
    return escape(number.class_word) if number else NAME


def _quantities(line: str, tokens: Sequence[Token], source_lang: str, target_lang: str) -> list[Term]:
    """Those that begin a word or a number, and so are not inside code or a tag."""
    starts = {token.start for token in tokens if token.kind in (Kind.WORD, Kind.NUMBER)}
    return [
        term
        for term in find_quantities(fold(line, source_lang), source_lang, target_lang)
        if term.start in starts
    ]
