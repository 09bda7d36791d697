"""Finds the source and the target among named columns, or among the keys of a record."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from moses_ext.corpora.languages import Languages, Pair, Places, code_of, pair_at
from moses_ext.errors import input_error
from moses_ext.text.language_codes import language_tag
from moses_ext.text.language_names import COMMON, is_language, named_language

_SOURCE, _TARGET = "source|src|original|input|原文", "target|tgt|trg|translation|translated|output|译文|譯文"
_ROLES = [re.compile(rf"(?<![^\W_])(?:{names})(?![^\W_])") for names in (_SOURCE, _TARGET)]
_FILLER = re.compile(r"(?<![^\W_])(?:text|sentence|segment|string|phrase|term|word)s?(?![^\W_])")
_LANGUAGE_OF = [re.compile(rf"(?:{names})[ ._-]?(?:lang|language|locale)") for names in (_SOURCE, _TARGET)]
_NUMBERING = {"id", "no"}  # Indonesian and Norwegian only if those were asked for
_LONGEST = 80


class Header(NamedTuple):
    places: Places
    is_sure: bool = True
    """False if its names could also be a dictionary's words."""
    language_places: Places | None = None
    """The columns that name the languages of each row."""

    def pair(self, cells: Sequence[str], languages: Languages, line: int) -> Pair:
        pair = pair_at(cells, self.places)
        if self.language_places:
            return pair_at(pair, languages.order(*pair_at(cells, self.language_places), line))
        return pair


class _Name(NamedTuple):
    role: int | None = None
    tag: str | None = None
    is_sure: bool = False
    is_code: bool = False


def read_header(cells: Sequence[str], languages: Languages, line: int, *, only_sure: bool) -> Header | None:
    """None if `cells` do not name two sides. Languages count before roles, as a corpus serves both ways."""
    texts = [unicodedata.normalize("NFKC", cell[:_LONGEST]).strip(' \t"#:').casefold() for cell in cells]
    asked = {code_of(tag) for tag in languages.asked if tag}
    names = [_name(text, asked) for text in texts]
    tagged = [place for place, name in enumerate(names) if name.tag]
    tags = [names[place].tag or "" for place in tagged]
    if len(set(tags)) > 1:
        is_sure = sum(names[place].is_sure for place in tagged) > 1
        if not is_sure and (only_sure or asked.isdisjoint(map(code_of, tags))):
            return None
        if len(set(tags)) < len(tags):
            tag = max(tags, key=tags.count)
            if code_of(tag) in asked or not all(languages.asked):
                problem = f"{tags.count(tag)} columns are in '{tag}'"
                raise input_error(languages.name, line, problem, "rename all but one of them")
        if len(tags) == 2:
            return Header(_among(tagged, languages.order(tags[0], tags[1], line)), is_sure)
        return Header(_among(tagged, languages.choose(tags, line, "the header")), is_sure)

    sides = [[place for place, name in enumerate(names) if name.role == role] for role in (0, 1)]
    if all(sides):
        if sides[0][1:] or sides[1][1:]:
            alike = " and ".join(f"'{cells[place]}'" for place in max(sides, key=len))
            raise input_error(languages.name, line, f"{alike} could be the same side", "rename one of them")
        places = [sides[0][0], sides[1][0]]
        order = languages.order(names[places[0]].tag, names[places[1]].tag, line)
        return Header(_among(places, order), language_places=_language_places(texts))
    if len(tagged) != 1:
        return None
    return _beside_one_language(tagged[0], names, texts, languages, line, only_sure)


def _beside_one_language(
    place: int, names: list[_Name], texts: list[str], languages: Languages, line: int, only_sure: bool
) -> Header | None:
    """Such as `English, Translation`, or `English` beside the name of a language that is not known."""
    tag = names[place].tag or ""
    others = [other for other, text in enumerate(texts) if text and other != place]
    with_role = [other for other in others if names[other].role is not None]
    if len(with_role) == 1 and names[place].is_sure:
        if names[with_role[0]].role == 0:
            return Header(_among([with_role[0], place], languages.order(None, tag, line)))
        return Header(_among([place, with_role[0]], languages.order(tag, None, line)))
    is_asked = any(code_of(tag) == code_of(asked) for asked in languages.asked if asked)
    if only_sure or not is_asked or len(others) != 1 or len(texts[others[0]].split()) > 3:
        return None
    if names[place].is_code and (all(languages.asked) or not language_tag(texts[others[0]])):
        return None
    return Header(_among([place, others[0]], languages.order(tag, None, line)), is_sure=False)


def _name(text: str, asked: set[str]) -> _Name:
    if len(text) >= _LONGEST:
        return _Name()
    role = next((role for role, pattern in enumerate(_ROLES) if pattern.search(text)), None)
    rest = _FILLER.sub("", text if role is None else _ROLES[role].sub("", text))
    if rest != text:
        rest = rest.strip(" ._-:/")
        rest = rest[1:-1] if rest.startswith(("(", "[")) else rest
    if not rest:
        return _Name(role)
    tag = language_tag(rest)
    if tag and (code_of(tag) in asked or (rest not in _NUMBERING and is_language(code_of(tag)))):
        is_sure = code_of(tag) in asked | COMMON or role is not None
        return _Name(role, tag, is_sure, is_code=True)
    if tag := named_language(rest):
        return _Name(role, tag, is_sure=True)
    return _Name()


def _among(places: list[int], chosen: Places) -> Places:
    source, target = (None if index is None else places[index] for index in chosen)
    return source, target


def _language_places(texts: list[str]) -> Places | None:
    source, target = (
        next((place for place, text in enumerate(texts) if pattern.fullmatch(text)), None)
        for pattern in _LANGUAGE_OF
    )
    return None if source is None and target is None else (source, target)
