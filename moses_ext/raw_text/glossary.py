"""A user's terms, and finding them in a line."""

import re
from collections.abc import Iterable, Iterator, Sequence

import regex

from moses_ext.raw_text.forms import fold, normal_form
from moses_ext.raw_text.terms import Rendering, Term
from moses_ext.raw_text.tokens import Token
from moses_ext.raw_text.units import Kind
from moses_ext.text.scripts import UNSPACED

_LETTER = rf"[[\p{{L}}\p{{M}}\p{{N}}]--[{UNSPACED}]]"
_NEEDLESS_SPACE = regex.compile(rf"(?<!{_LETTER}) | (?!{_LETTER})", regex.V1)
_SPACES = re.compile("  +")
_UNSPACED_WORD = regex.compile(f"[{UNSPACED}]+")
_IS_LETTER = regex.compile(_LETTER, regex.V1).match


class Glossary:
    """Terms are matched by their normal forms, in any case, and so need no tokenising until they are found.

    A source term that is listed twice has two translations for the decoder to choose from.
    """

    def __init__(self, entries: Iterable[tuple[str, str]], language: str) -> None:
        """Neither side of an entry is blank. `language` is the source's."""
        self._language = language
        self._entries: dict[str, list[tuple[str, str]]] = {}
        for source, target in entries:
            key = self._key(source)
            self._entries.setdefault(key.casefold(), []).append((key, target))
        self._longest: dict[str, int] = {}  # by the first two characters
        for folded in self._entries:
            self._longest[folded[:2]] = max(len(folded), self._longest.get(folded[:2], 0))

    def find(self, tokens: Sequence[Token]) -> list[Term]:
        """All occurrences, longest first. A term may be part of a Chinese word, but not of code."""
        atoms = list(_atoms(tokens))
        in_code = {n for n in range(1, len(atoms)) if atoms[n - 1].kind is atoms[n].kind is Kind.CODE}
        found = []
        for first in range(len(atoms)):
            key = ""
            for last in range(first, len(atoms)):
                atom = atoms[last]
                if key and atom.start > atoms[last - 1].end and _IS_LETTER(key[-1]) and _IS_LETTER(atom.form):
                    key += " "
                key += atom.form
                folded = key.casefold()
                if len(folded) > self._longest.get(folded[:2], 1):
                    break
                if folded in self._entries and first not in in_code and last + 1 not in in_code:
                    found.append(Term(atoms[first].start, atom.end, self._renderings(key)))
        return sorted(found, key=lambda term: term.start - term.end)

    def _key(self, term: str) -> str:
        if term.isascii() and term.isalnum():
            return term
        form = normal_form.__wrapped__(fold(term, self._language), self._language)
        return _NEEDLESS_SPACE.sub("", _SPACES.sub(" ", form)) if " " in form else form

    def _renderings(self, key: str) -> tuple[Rendering, ...]:
        """Those of the entries in the very same case, if there are any: US is not us."""
        entries = self._entries[key.casefold()]
        targets = [target for source, target in entries if source == key] or [target for _, target in entries]
        return tuple(map(Rendering, dict.fromkeys(targets)))


def _atoms(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        if len(token.form) == token.end - token.start and _UNSPACED_WORD.fullmatch(token.form):
            for place, character in enumerate(token.form, token.start):
                yield Token(character, place, place + 1, token.kind)
        else:
            yield token
