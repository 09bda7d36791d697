"""Puts the numbers, names and terms of a sentence into its translation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from moses_ext.decoder.translation import Phrase
from moses_ext.raw_text.brackets import stray_brackets
from moses_ext.raw_text.classes import CLASS, classes_in, read_number, with_number
from moses_ext.raw_text.lines import Choice, Line, Sentence, Slot, model_spelling
from moses_ext.text import unescape


@dataclass(frozen=True)
class Word:
    """A word of a translation. Positions count the tokens of the whole line."""

    spelling: str  # the model's
    phrase: range = range(0)  # what its phrase translates
    links: tuple[int, ...] = ()
    origin: int | None = None  # the word of the decoder's phrase that it comes from
    copy_of: int | None = None
    text: str | None = None  # if a term gives it
    gap: str | None = None  # before it, if a term gives that


def fill_phrases(
    line: Line, sentence: Sentence, phrases: Sequence[Phrase], language: str
) -> list[list[Word]]:
    """The words of each phrase, with no class words left. `language` is the target's."""
    slot_at = {slot.words.start: slot for slot in sentence.slots}
    filled = []
    for phrase in phrases:
        slots = [slot_at[word] for word in range(phrase.start, phrase.end) if word in slot_at]
        words = _linked_words(sentence, phrase)
        if phrase.unknown and not slots:
            words = [replace(word, copy_of=word.phrase.start) for word in words]
        for slot in slots:
            if not slot.is_class:
                _fill_term(words, slot, line)
        if classes := [slot for slot in slots if slot.is_class]:
            words = list(_with_units(words, classes, sentence, line, language))
        filled.append(words)
    return filled


def without_stray_brackets(sentence: Sentence, filled: Sequence[Sequence[Word]]) -> list[list[Word]]:
    """`filled` has the words of each phrase of the sentence's translation."""
    words = [word for phrase in filled for word in phrase]
    kept = {place for place, word in enumerate(words) if word.copy_of is not None or word.text is not None}
    stray = stray_brackets(sentence.words, [word.spelling for word in words], kept)
    places = count()
    return [[word for word in phrase if next(places) not in stray] for phrase in filled]


def _linked_words(sentence: Sentence, phrase: Phrase) -> list[Word]:
    spans = sentence.spans[phrase.start : phrase.end]
    links: list[list[int]] = [[] for _ in phrase.words]
    for i, j in phrase.links:
        links[j] += spans[i]
    covered = range(spans[0].start, spans[-1].stop) if spans else range(0)
    return [Word(word, covered, tuple(links[j]), j) for j, word in enumerate(phrase.words)]


def _fill_term(words: list[Word], slot: Slot, line: Line) -> None:
    """The decoder has seen to it that the words of one of the term's choices are there."""
    own = Choice([line.spellings[token] for token in slot.tokens])
    free = [word.spelling if word.text is None and word.copy_of is None else "" for word in words]
    places = [
        (start, choice)
        for choice in slot.choices or [own]
        for start in range(len(words))
        if free[start : start + len(choice.words)] == list(choice.words)
    ]
    if not places:
        return
    start, choice = max(places, key=lambda each: (len(each[1].words), _is_linked(words[each[0]], slot)))
    for number in range(len(choice.words)):
        word = words[start + number]
        if choice is own:
            words[start + number] = replace(word, links=(slot.tokens[number],), copy_of=slot.tokens[number])
            continue
        gap, text = choice.written[number]
        links = word.links if _is_linked(word, slot) else tuple(slot.tokens)
        words[start + number] = replace(word, links=links, text=text, gap=gap if number else None)


def _with_units(
    words: Sequence[Word], slots: Sequence[Slot], sentence: Sentence, line: Line, language: str
) -> Iterator[Word]:
    """Tables keep their classes, but a plug-in may not. So a spare one goes, and a missing one is added."""
    waiting = list(slots)
    for word in words:
        if word.text is not None or not CLASS.search(word.spelling):
            yield word
            continue
        same = [
            slot
            for slot in waiting
            if classes_in([sentence.words[slot.words.start]]) == classes_in([word.spelling])
        ]
        if not same:
            continue
        slot = next((slot for slot in same if _is_linked(word, slot)), same[0])
        waiting.remove(slot)
        number = read_number(line.tokens[slot.tokens.start].form.lower())
        if number and word.spelling != sentence.words[slot.words.start]:  # it has gained or lost an affix
            form = with_number(unescape(word.spelling), number.core, language)
            yield replace(word, spelling=model_spelling(form), links=tuple(slot.tokens))
        else:
            yield from _copies(word, slot, line)
    for slot in waiting:
        yield from _copies(Word("", slot.tokens), slot, line)


def _copies(word: Word, slot: Slot, line: Line) -> Iterator[Word]:
    for token in slot.tokens:
        yield replace(word, spelling=line.spellings[token], links=(token,), copy_of=token)


def _is_linked(word: Word, slot: Slot) -> bool:
    return any(token in slot.tokens for token in word.links)
