"""Putting words together again as people write them."""

import re
import unicodedata
from collections.abc import Sequence

UNSPACED_LANGUAGES = ("ja", "km", "lo", "my", "th", "zh")

_OPENING = re.compile(r"[(\[{¿¡《〈【#“‘]")
_CLOSING = re.compile(r"[)\]}》〉】,;:!?%،؛؟۔।॥。、”’]|\.+")
_CLITIC = re.compile(r"n't|'(?:s|m|d|ll|re|ve)", re.IGNORECASE)
_ELIDING = {"ca", "fr", "ga", "it"}  # l' homme
_TIGHT = re.compile(r"(?<=\d:) (?=\d\d\b)|(?<=\w) (?=/ \w)|(?<=\w /) (?=\w)")  # 10: 30 and a / b
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3001-\u30ff\u3400-\u9fff\uff01-\uff1f\U00020000-\U000323af"
)
_NEEDLESS_SPACE = re.compile(f"(?<=[{_UNSPACED}]) | (?=[{_UNSPACED}])")
_AFTER_CHINESE = re.compile("(?<=[\u3400-\u9fff])[,;:!?]")
_FULL_WIDTH = str.maketrans(",;:!?", "，；：！？")


def detokenize(words: Sequence[str], language: str) -> str:
    """Joins words that are not escaped. It undoes `tokenize`, as far as the words tell how."""
    text = "".join(
        " " * is_spaced + word for is_spaced, word in zip(are_spaced(words, language), words, strict=True)
    )
    text = _TIGHT.sub("", text)
    if language in UNSPACED_LANGUAGES:
        text = _NEEDLESS_SPACE.sub("", _AFTER_CHINESE.sub(lambda mark: mark[0].translate(_FULL_WIDTH), text))
    return text


def is_closing(word: str) -> bool:
    """Whether it is a mark that clings to the word before it."""
    return bool(_CLOSING.fullmatch(word))


def are_spaced(words: Sequence[str], language: str) -> list[bool]:
    """Whether each word has a space before it, in a script that has spaces."""
    spaced = []
    open_quotes: set[str] = set()
    holds_next = True
    for index, word in enumerate(words):
        opens = bool(_OPENING.fullmatch(word))
        closes = is_closing(word) and not (language == "fr" and word in ";:!?%")
        if word == "'" and word not in open_quotes and not holds_next and words[index - 1].endswith("s"):
            closes = True  # the boys ' books
        elif word in ("'", '"'):
            open_quotes ^= {word}
            opens, closes = word in open_quotes, word not in open_quotes
        elif len(word) == 1 and unicodedata.category(word) == "Sc":
            opens = index + 1 < len(words) and words[index + 1][:1].isdigit()
        elif language == "en":
            closes |= bool(_CLITIC.fullmatch(word))
        elif language in _ELIDING:
            opens |= word.endswith("'")
        spaced.append(not (holds_next or closes))
        holds_next = opens
    return spaced
