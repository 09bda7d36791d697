"""Protected units: the numbers, addresses, identifiers and names that a translation must carry over whole.

Every repeat in these patterns is bounded, or cannot begin inside an earlier try, so the search is linear.
"""

import re
from collections.abc import Iterator
from enum import Enum
from functools import cache
from typing import NamedTuple

import regex

from moses_ext.text import moses_rules


class Kind(Enum):
    WORD = "is translated"
    NUMBER = "is copied, perhaps with other digits"
    NAME = "is copied, unless the glossary has it"
    CODE = "is copied"


class Span(NamedTuple):
    start: int
    end: int
    kind: Kind


_START = r"(?<![\p{Latin}0-9_])"
_END = r"(?![\p{Latin}0-9_])"
_WORD = r"[\p{Latin}0-9_]"
_IN_URL = r"""(?:
    [\p{Latin}0-9._~:/?\#@!$*+,;=%|'-] | &(?![lg]t;|quot;)
  | \([\p{Latin}0-9_.,-]{0,200}\) | (?<=[/=\#_])\p{L}++
)"""
_URL_END = r"(?<![.,;:!?'])"
_LABEL = r"[\p{Latin}0-9_-]{1,64}+"

# Those that begin a word.
_CODE_WORD = rf"""
    (?::[a-z:]{{1,30}}:)? (?:``(?:(?!'')[^`]){{1,200}}``|`[^`\s][^`]{{0,200}}`) _{{0,2}}  # Markdown and reST
  | (?:[a-z][a-z0-9+]{{1,15}}://|www\.|mailto:) (?:\[[0-9a-f:]{{2,45}}\])? {_IN_URL}{{1,2000}} {_URL_END}
  | (?<![.+-]) [\p{{Latin}}0-9_.+-]{{1,64}}+ @ {_LABEL} (?:\.{_LABEL})+
        (?: :[A-Za-z~/] {_IN_URL}{{0,500}} {_URL_END} )?                        # mail, or a remote path
  | \d{{4}}-\d\d-\d\dT\d\d:\d\d (?:[:.+-]\d{{2,9}}){{0,4}} Z?
  | (?<![.-]) {_LABEL} (?:\.{_LABEL}){{0,9}} \.[a-z_]{_WORD}++                 # a domain, or a file
        (?: \(\) | (?::\d+)?/{_IN_URL}{{0,2000}} {_URL_END} )?
  | (?<![/.]) (?:~|\.\.?)? /\.?[A-Za-z_][A-Za-z0-9_./-]{{0,500}} (?<!\.)        # a path
  | [A-Z]:\\[A-Za-z0-9_.\\-]{{0,500}} (?<!\.)
  | [$@\#] [\p{{Latin}}_]{_WORD}*+ @?
  | (?<!-) --[a-z][a-z0-9-]*+
  | (?:{_WORD}{{1,64}}+::){{1,9}}{_WORD}++ (?:\(\))?
  | {_WORD}++\(\)
  | (?=[\p{{Latin}}0-9]*+_) (?=_*+[\p{{Latin}}0-9]) {_WORD}++                   # snake_case
  | (?: [A-Z]{{1,9}}&[A-Z]{{1,9}} | [A-Za-z]{{1,9}}\+\+ | [A-Z]\# ) {_END}
"""
_PLACEHOLDER = r"""
    (?<![0-9]) % (?:\d\d?\$|\(\w{1,64}\))? [-+\#0]? \d{0,3} (?:\.\d\d?)? (?:ll?|h|z)?
        [sdifuxXeEgGcrp@] (?![A-Za-z])
  | %% | (?<!\S):[a-z_]{2,30}+(?![:`]) | \\[nt] | \$?\{\{[^{}]{1,100}\}\} | [$%]?\{[!-z]{0,100}\}
"""
_SYNTAX = r"""
    &\#?[A-Za-z0-9]{1,30}; | </?[A-Za-z]\w{0,30}> | <\?[^<>]{1,200}\?> | <!\[CDATA\[ | \]\]>
  | \|{2,} | --> | -> | => | [=<>!]==? | :: | \*\* | -{3,} | (?<!\S)[:;]-?[()DP](?!\S)
"""
_CODE = f"{_START}(?:{_CODE_WORD})|{_PLACEHOLDER}|{_SYNTAX}"
_EMOJI = r"""
    \p{Regional_Indicator}{2}
  | (?![©®™‼⁉]) \p{Extended_Pictographic}
        (?:[\p{Emoji_Modifier}\p{Cf}]|(?<=\u200d)\p{Extended_Pictographic})*+
"""
_SIGN = r"(?<![^\s(\[=:：（\p{Han}]) [-+±]"
NUMBER = rf"""
    (?: (?:{_SIGN})? (?:(?<![^\s(+-])\.)? [0-9]++ (?:[.,:/'~×–-][0-9]++)*+ | \p{{No}} )
    (?: [\p{{No}}℃℉′″] | °[CF]?(?![A-Za-z]) | \.?[ºª] )*+
"""
_SUFFIX = r"(?:-?(?![ºª])\p{Latin}[\p{Latin}0-9]*+|-[0-9]++)*+"  # 5th, 28-year-old
_WITH_DIGITS = rf"""
    {_START} (?<!{_WORD}-) (?:\p{{Latin}}++-){{0,4}} \p{{Latin}}++ -?[0-9] (?:[\p{{Latin}}0-9]|[.-][0-9])*+
"""
# A single letter is part of the Chinese word after it, as in T恤.
_LATIN = r"""
    (?:\p{Latin}\.){2,}+(?!\p{Latin})
  | (?!\p{Latin}\p{Han}) \p{Latin}[\p{Latin}0-9]*+ (?:[-'’./+][\p{Latin}0-9]++|&\p{Latin}++(?!;))*+ [™®]?
  | (?<=\p{Latin}\ )&(?=\ \p{Latin})
"""
_DOUBLED_MARK = "…+ | —{2,} | ’’ | ‘‘ | '' | ``"
# No unit begins in these. Most text is so, and passing over it at once is several times as fast.
_PLAIN_LATIN = r"(?<![A-Za-z]) (?: [A-Za-z]++ (?:'[a-z]++)? [,.?!]? (?:\ |\Z) )++"
_PLAIN_LETTERS = r"[\ \u0621-\u064a\u0671-\u06d3\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff]++"

_QUOTE = re.compile('["“”]')
_INCHES = re.compile(r'["”](?!\w)')
_LATIN_LETTER = regex.compile(r"(?![ºª])\p{Latin}")
_KINDS = {"code": Kind.CODE, "number": Kind.NUMBER, "name": Kind.NAME, "mark": Kind.WORD}


def find_units(text: str, protects_latin: bool) -> Iterator[Span]:
    """In folded text with no combining marks. Marks that are typed twice for one come too, as words."""
    quotes = position = 0
    for found in _pattern(protects_latin).finditer(text):
        if not found.lastgroup or found.start() < position:
            continue
        (start, end), kind = found.span(), _KINDS[found.lastgroup]
        quotes += len(_QUOTE.findall(text, position, start))
        if kind is Kind.NUMBER:
            if protects_latin and _LATIN_LETTER.search(found[0]):
                kind = Kind.NAME
            elif quotes % 2 == 0 and text[end - 1].isdigit() and _INCHES.match(text, end):
                end += 1
        position = end
        yield Span(start, end, kind)


def protects_latin(text: str, language: str) -> bool:
    """Whether Latin words are foreign to the text, and so names."""
    if language in ("ur", "zh", "ja", "ru", "el"):
        return True
    if language in moses_rules.LANGUAGES or text.isascii():
        return False
    return 2 * len(_LATIN_LETTER.findall(text)) < sum(map(str.isalpha, text))


@cache
def _pattern(protects_latin: bool) -> "regex.Pattern[str]":
    names = _LATIN if protects_latin else _WITH_DIGITS
    kinds = {"code": _CODE, "number": NUMBER + _SUFFIX, "name": f"{names}|{_EMOJI}", "mark": _DOUBLED_MARK}
    units = "|".join(f"(?P<{name}>{body}\n)" for name, body in kinds.items())
    plain = _PLAIN_LETTERS if protects_latin else f"{_PLAIN_LATIN}|{_PLAIN_LETTERS}"
    return regex.compile(f"{plain}|{units}", regex.VERBOSE)
