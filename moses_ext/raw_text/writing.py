"""From the words of a translation to a line of ordinary text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from moses_ext.raw_text.filling import Word
from moses_ext.raw_text.lines import Line
from moses_ext.raw_text.orthography import Orthography, directed
from moses_ext.raw_text.projection import project_tags
from moses_ext.raw_text.tags import Tag, walk
from moses_ext.raw_text.tokens import Token
from moses_ext.raw_text.units import Kind
from moses_ext.text import escape, unescape
from moses_ext.text.normalizing import INVISIBLE
from moses_ext.text.scripts import is_unspaced

_ARABIC_SCRIPT = ("ar", "fa", "ps", "sd", "ur")
# The marks of a script, and the languages that write them.
_SCRIPT_MARKS = [
    (re.compile("[\u3001-\u303f\ufe10-\ufe6f\uff01-\uff65]|……|——"), ("ja", "zh")),
    (re.compile("[،؛؟۔٪]|’’|‘‘"), _ARABIC_SCRIPT),
]
_ELSEWHERE = dict(zip("、。《》〈〉【】〔〕〜،؛؟۔", ',.""""[][]~,;?.', strict=True))
_OTHER_DIGIT_OR_WIDTH = re.compile(r"(?![0-9])\d|[،۔٫٬\uff01-\uff5e]")
_LINE_BREAK = re.compile("[\n-\r\x1c-\x1e\x85\u2028\u2029]")


@dataclass(frozen=True)
class Writer:
    source_lang: str
    target_lang: str
    orthography: Orthography
    recase: Callable[[Sequence[str]], list[str]]  # the escaped words of a sentence

    def write_words(self, words: Sequence[str]) -> str:
        """For the model's words with no source to copy from."""
        keys = directed(list(map(unescape, self.recase(words))))
        texts = self.orthography.spell(keys, self.target_lang)
        gaps = self.orthography.gaps(keys, texts, self.target_lang)
        return "".join(gap + text for gap, text in zip(gaps, texts, strict=True))

    def write(self, line: Line, sentences: Sequence[Sequence[Word]]) -> str:
        words = [word for each in sentences for word in each]
        copies = self._copies(line, words)
        keys = directed([form for each in sentences for form in self._cased(line, each)])
        texts = self.orthography.spell(keys, self.target_lang)
        for number, (word, copy) in enumerate(zip(words, copies, strict=True)):
            if word.text is not None:
                texts[number] = word.text
            elif copy is not None:
                texts[number] = self._copied(line, copy)
        gaps = self.orthography.gaps(keys, texts, self.target_lang)
        for number, word in enumerate(words):
            gaps[number] = gaps[number] if word.gap is None else word.gap
        gaps = self._with_typed_gaps_and_tags(line, [*gaps, ""], copies, project_tags(line, sentences))
        return "".join(gap + text for gap, text in zip(gaps, [*texts, ""], strict=True))

    def _cased(self, line: Line, words: Sequence[Word]) -> list[str]:
        """The forms. The recaser sees the case of copies, as context."""
        given = [
            word.spelling if word.copy_of is None else _for_recaser(line.tokens[word.copy_of])
            for word in words
        ]
        forms = list(map(unescape, self.recase(given)))
        for number, word in enumerate(words):
            if word.copy_of is not None:
                form = line.tokens[word.copy_of].form
                forms[number] = (
                    _ELSEWHERE.get(form, form) if self._is_foreign(_typed(line, word.copy_of)) else form
                )
        return forms

    def _copies(self, line: Line, words: Sequence[Word]) -> list[int | None]:
        """For each word, the token that it is to be written as."""
        same = [_same_token(line, word) for word in words]
        copies: list[int | None] = []
        for number, (word, token) in enumerate(zip(words, same, strict=True)):
            is_copy = word.copy_of is not None
            if token is None or self.source_lang == self.target_lang:
                is_copy = True
            elif any(map(str.isalnum, typed := _typed(line, token))):
                is_copy |= typed[1:] != typed[1:].lower()  # iPod
            elif line.tokens[token].kind is Kind.WORD:
                # A mark is the target's business, unless it is between the words that it was between.
                before = copies[-1] if number else -1
                after = same[number + 1] if number + 1 < len(words) else len(line.tokens)
                is_copy |= (before, after) == (token - 1, token + 1)
                is_copy &= not self._is_foreign(typed) and not self._is_respelt(line.tokens[token].form)
            copies.append(token if is_copy else None)
        return copies

    def _is_foreign(self, mark: str) -> bool:
        if self.source_lang == self.target_lang:
            return False
        if mark in ("“", "”", "‘", "’"):  # from right to left, they face the other way
            return (self.source_lang in _ARABIC_SCRIPT) != (self.target_lang in _ARABIC_SCRIPT)
        return any(marks.match(mark) and self.target_lang not in users for marks, users in _SCRIPT_MARKS)

    def _is_respelt(self, form: str) -> bool:
        """Whether the target has a way of its own to write this mark."""
        if self.target_lang in ("ja", "zh") and form in ",;:!?":
            return True
        return self.orthography.spellings.get(directed([form])[0], form) != form

    def _copied(self, line: Line, token: int) -> str:
        typed, (form, _, _, kind) = _typed(line, token), line.tokens[token]
        is_converted = self.source_lang != self.target_lang and kind in (Kind.NUMBER, Kind.NAME)
        return form if is_converted and _OTHER_DIGIT_OR_WIDTH.search(typed) else typed

    def _with_typed_gaps_and_tags(
        self, line: Line, gaps: Sequence[str], copies: Sequence[int | None], placed: dict[int, list[Tag]]
    ) -> list[str]:
        """What goes before each word, and after the last."""
        typed = _TypedGaps(line)
        ends = [-1, *copies, len(line.tokens)]
        result = []
        for number, gap in enumerate(gaps):
            left, right, tags = ends[number], ends[number + 1], placed.get(number, [])
            kept = None  # the token whose gap this one is
            if number == 0 or number == len(copies):
                kept = 0 if number == 0 else len(line.tokens)
            elif left is not None and right == left + 1 and self._keeps_gap(line, left):
                kept = right
            if kept is not None:
                gap = typed.spaces(kept) if 0 < number < len(copies) or line.tokens else ""
                if self.source_lang != self.target_lang and INVISIBLE.search(gap):
                    gap = " " * (0 < number < len(copies) and bool(gaps[number]))
            result.append(typed.with_tags(gap, tags))
        return result

    def _keeps_gap(self, line: Line, left: int) -> bool:
        """Between two copies. Where Chinese meets a number or a name, a language with spaces needs one."""
        if self.source_lang == self.target_lang:
            return True
        forms = line.tokens[left].form, line.tokens[left + 1].form
        return is_unspaced(forms[0]) == is_unspaced(forms[1]) or not all(form[0].isalnum() for form in forms)


class _TypedGaps:
    """What stood before each token of a line, and after the last."""

    def __init__(self, line: Line) -> None:
        self._text = line.typed.text
        self._starts = [0, *(token.end for token in line.tokens)]
        self._ends = [*(token.start for token in line.tokens), len(self._text)]
        self._blocks = {tag for element in walk(line.elements) if element.is_block for tag in element.tags}
        self._tags: dict[int, list[Tag]] = {}
        self._gap_of: dict[Tag, int] = {}
        gap = 0
        for tag in sorted([*line.instructions, *(tag for each in walk(line.elements) for tag in each.tags)]):
            while self._ends[gap] < tag.end:
                gap += 1
            self._tags.setdefault(gap, []).append(tag)
            self._gap_of[tag] = gap

    def spaces(self, gap: int) -> str:
        """Without its tags."""
        tags = self._tags.get(gap, [])
        starts, ends = (
            [self._starts[gap], *(tag.end for tag in tags)],
            [*(tag.start for tag in tags), self._ends[gap]],
        )
        pieces = [self._text[start:end] for start, end in zip(starts, ends, strict=True)]
        return _LINE_BREAK.sub(" ", next(filter(None, pieces), ""))

    def with_tags(self, spaces: str, tags: Sequence[Tag]) -> str:
        """Tags that stood together keep their spacing. Otherwise the `spaces` go after those that close."""
        if not tags:
            return spaces
        gap = self._gap_of[tags[0]]
        if self._tags[gap] == tags and (bool(self.spaces(gap)) == bool(spaces) or self._blocks & set(tags)):
            return _LINE_BREAK.sub(" ", self._text[self._starts[gap] : self._ends[gap]])
        texts = [self._text[tag.start : tag.end] for tag in tags]
        texts.insert(next((n for n, tag in enumerate(tags) if not tag.is_closing), len(tags)), spaces)
        return "".join(texts)


def _typed(line: Line, token: int) -> str:
    return line.typed.text[line.tokens[token].start : line.tokens[token].end]


def _for_recaser(token: Token) -> str:
    """A unit such as -5 or %s is a word, and so takes the place of a sentence's first capital."""
    return escape(token.form) if token.kind is Kind.WORD or token.form[0].isalnum() else "0"


def _same_token(line: Line, word: Word) -> int | None:
    """The token that `word` is a copy of, or that the table translated to itself."""
    if word.copy_of is not None or word.text is not None:
        return word.copy_of
    return next(
        (token for token in word.links or word.phrase if line.spellings[token] == word.spelling), None
    )
