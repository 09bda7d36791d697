"""A line that has been read: its tokens, and its sentences as the decoder takes them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from moses_ext.decoder.markup import MarkedInput, MarkedLine
from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.raw_text.classes import NAME
from moses_ext.raw_text.tags import Element, Tag
from moses_ext.raw_text.tokens import Token
from moses_ext.text import escape

_LONGEST_TERM = 20  # words. A longer one goes to the decoder as one word.


class Choice(NamedTuple):
    """A translation of a term."""

    words: Sequence[str]  # in the model's spelling
    written: Sequence[tuple[str, str]] = ()  # for each, the space before it and its text
    probability: float = 1


class Slot(NamedTuple):
    """Words of the decoder's input that must come out in a given way."""

    words: range
    tokens: range  # those of the line that they stand for
    choices: Sequence[Choice] = ()  # with none, the tokens are copied
    is_class: bool = False  # if not, the decoder is given it as a term


@dataclass
class Sentence:
    first_token: int
    words: list[str] = field(default_factory=list)  # in the model's spelling
    spans: list[range] = field(default_factory=list)  # for each word, the tokens of the line
    slots: list[Slot] = field(default_factory=list)
    walls: list[int] = field(default_factory=list)  # these two count words
    zones: list[tuple[int, int]] = field(default_factory=list)


@dataclass(frozen=True)
class Line:
    typed: Value
    tokens: Sequence[Token]
    spellings: list[str]  # of the tokens, in the model
    sentences: Sequence[Sentence]  # at least one
    elements: Sequence[Element] = ()
    instructions: Sequence[Tag] = ()  # Moses' tags, which are not written again
    refusal: TartibError | None = None

    def inputs(self) -> Iterator[MarkedInput]:
        for sentence in self.sentences:
            marked = MarkedLine(list(sentence.words), [], list(sentence.walls), sentence.zones)
            for slot in sentence.slots:
                if not slot.is_class:
                    given = [(choice.words, choice.probability) for choice in slot.choices]
                    for words, probability in given or [
                        ([self.spellings[token] for token in slot.tokens], 1)
                    ]:
                        marked.translations.append(
                            (slot.words.start, slot.words.stop, " ".join(words), probability)
                        )
            text = " ".join(sentence.words)
            yield MarkedInput(text, self.typed.origin, self.typed.line, marked, self.refusal)


class Stretch(NamedTuple):
    """A term or a protected unit."""

    tokens: range
    choices: Sequence[Choice] = ()


def model_spelling(form: str) -> str:
    return escape(form).lower()


def make_sentences(
    spellings: Sequence[str],
    stretches: Sequence[Stretch],
    starts: set[int],
    class_word: Callable[[range], str | None] | None,
) -> list[Sentence]:
    """`starts` are the tokens that begin a sentence, unless they are inside one of the `stretches`."""
    by_start = {stretch.tokens.start: stretch for stretch in stretches}
    sentences, token = [Sentence(0)], 0
    while token < len(spellings):
        if token and token in starts:
            sentences.append(Sentence(token))
        sentence, stretch = sentences[-1], by_start.get(token)
        first, covered = len(sentence.words), stretch.tokens if stretch else range(token, token + 1)
        word = class_word(covered) if class_word and stretch and not stretch.choices else None
        if word or len(covered) > _LONGEST_TERM:
            sentence.words.append(word or NAME)
            sentence.spans.append(covered)
        else:
            sentence.words += spellings[covered.start : covered.stop]
            sentence.spans += [range(each, each + 1) for each in covered]
        if stretch:
            sentence.slots.append(
                Slot(range(first, len(sentence.words)), covered, stretch.choices, bool(word))
            )
        token = covered.stop
    return sentences
