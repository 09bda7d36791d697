"""The normal form by which a word is looked up. What was typed is kept beside it, never replaced by it."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

from moses_ext.text import moses_rules
from moses_ext.text.normalizing import INVISIBLE
from moses_ext.text.scripts import simplify_chinese, urdu_spelling

# Unicode's compatibility forms that only look different. The others, such as ½, ³ and ™, mean something else.
_SHAPES = (
    "<wide>",
    "<narrow>",
    "<initial>",
    "<medial>",
    "<final>",
    "<isolated>",
    "<small>",
    "<vertical>",
    "<font>",
)
_PLAIN = (
    dict.fromkeys("“”„‟«»「」『』〝〞", '"')
    | dict.fromkeys("‘’‚‛‹›´ʼ", "'")
    | dict.fromkeys("‐‑−", "-")
    | dict.fromkeys("‒–―", "–")
)
_DOUBLED = re.compile("''|``|—{2,}|…+")
_DASHES = str.maketrans("–—", "--")
_IN_NUMBER = re.compile(
    r"""(?<=\d) [۔٫．：～] (?=\d)
      | (?<=\d) [،٬] (?=(?:\d\d[،٬]){0,3} \d{3}(?!\d))  # thousands and lakhs; but 100，200 is two numbers
      | [－＋] (?=\d)""",
    re.VERBOSE,
)
_NUMBER_MARKS = str.maketrans("۔٫．：～،٬－＋", "...:~,,-+")
_TAIWAN = str.maketrans("妳祂牠", "你他它")


class _Translation(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code: int) -> str:
        self[code] = self._convert(chr(code))
        return self[code]


def fold(line: str, language: str) -> str:
    """The line with plain spaces, digits and Latin letters, and in simplified Chinese. No character moves."""
    if line.isascii() and line.isprintable():
        return line
    text = line.translate(_FOLDED)
    if language == "ur":  # where it parts words; in Persian it is inside them
        text = text.replace("\u200c", " ")
    elif language == "zh":
        text = _simplified(text)
    return _IN_NUMBER.sub(lambda mark: mark[0].translate(_NUMBER_MARKS), text)


def plain_marks(text: str) -> str:
    """Folded text with its punctuation as the splitters know it. No character moves."""
    return text if text.isascii() else text.translate(_MARKS)


@lru_cache(100_000)
def normal_form(word: str, language: str) -> str:
    """That of a piece of folded text, in its case. It is empty if the piece has nothing to look up."""
    form = word if word.isascii() and word.isprintable() else _composed(word, language)
    form = _DOUBLED.sub(lambda marks: {"—": "—", "…": "..."}.get(marks[0][0], '"'), form)
    return form.translate(_DASHES) if language in moses_rules.LANGUAGES else form


def _composed(word: str, language: str) -> str:
    form = INVISIBLE.sub("", word).translate(_FORMS)
    if len(form) > 1000:  # sorting so many accents would take quadratic time
        return form
    return urdu_spelling(form) if language == "ur" else unicodedata.normalize("NFC", form)


def _folded(character: str) -> str:
    if character.isspace() or character == "\u200b":
        return " "
    if character.isdecimal():
        return str(int(character))
    form = _form(character)
    return form if (form.isascii() and form.isalpha() and len(form) == 1) or character in "‐‑−" else character


def _form(character: str) -> str:
    tag = unicodedata.decomposition(character).partition(" ")[0]
    if tag in _SHAPES or (tag == "<compat>" and character.isalpha()):
        plain = unicodedata.normalize("NFKC", character)
        character = character if " " in plain else plain
    return _PLAIN.get(character, character)


def _mark(character: str) -> str:
    form = _form(character)
    return form.replace("–", "-") if len(form) == 1 else character


_FOLDED, _MARKS, _FORMS = map(_Translation, (_folded, _mark, _form))


def _simplified(text: str) -> str:
    simple = simplify_chinese(text)
    if len(simple) != len(text):
        simple = "".join(simplify_chinese(character)[0] for character in text)
    if "著" in simple:  # in Taiwan it is also the particle 着, and only the word tells which
        there_and_back = _through_taiwan()(simple)
        if len(there_and_back) == len(simple):
            pairs = zip(simple, there_and_back, strict=True)
            simple = "".join(theirs if ours == "著" else ours for ours, theirs in pairs)
    return simple.translate(_TAIWAN).replace("甚么", "什么")


@cache
def _through_taiwan() -> Callable[[str], str]:
    import opencc

    there, back = opencc.OpenCC("s2t"), opencc.OpenCC("tw2s")
    return lambda text: back.convert(there.convert(text))
