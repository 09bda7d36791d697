"""Splitting Urdu, Chinese, and any language that has no rules of its own. Each takes normalised text."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

_QUOTES = str.maketrans("“”„«»「」『』‘’", '"""""""""\'\'')
_URDU_LETTERS = str.maketrans(
    "يىكهۀة٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹٪٫٬",
    "ییکہۂۃ01234567890123456789%.,",
    # Tatweel, vowel marks, and honorific and Quranic signs. Madda and hamza are parts of letters, and stay.
    "".join(map(chr, [0x640, *range(0x610, 0x61B), *range(0x64B, 0x653), *range(0x656, 0x660), 0x670]))
    + "".join(map(chr, range(0x6D6, 0x6EE))),
)
_HAN = re.compile("([\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af]+)")
# Scripts that put no spaces between words.
UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"


def split_plainly(text: str) -> list[str]:
    """Words, numbers and single marks. In a script without spaces, each character is a word."""
    return _word_finder()(text.translate(_QUOTES))


def split_urdu(text: str) -> list[str]:
    return split_plainly(urdu_spelling(text))


def urdu_spelling(text: str) -> str:
    """Arabic variants of letters become Urdu's, digits become ASCII, and vowel marks go."""
    # Composing again joins a hamza to the letter that now precedes it.
    return unicodedata.normalize("NFC", text.translate(_URDU_LETTERS)).replace("ی\u0654", "ئ")


def split_chinese(text: str) -> list[str]:
    """Traditional characters become simplified ones first."""
    return segment_chinese(_HAN.sub(lambda run: _simplifier()(run[0]), text))


def segment_chinese(text: str) -> list[str]:
    """Simplified characters are segmented by jieba."""
    segment = _segmenter()
    pieces = enumerate(_HAN.split(text))
    return [word for index, piece in pieces for word in (segment if index % 2 else split_plainly)(piece)]


def simplify_chinese(text: str) -> str:
    """Traditional characters become simplified ones."""
    return _simplifier()(text) if _HAN.search(text) else text


def is_unspaced(word: str) -> bool:
    """Whether it begins in a script that puts no spaces between words."""
    return bool(_unspaced_matcher()(word))


@cache
def _unspaced_matcher() -> Callable[[str], object]:
    import regex

    match: Callable[[str], object] = regex.compile(f"[{UNSPACED}]").match
    return match


@cache
def _word_finder() -> Callable[[str], list[str]]:
    import regex

    letters = rf"[[\p{{L}}\p{{M}}\p{{N}}]--[{UNSPACED}]]+"
    joint = r"(?<=\d)[.,](?=\d)|(?<=[\p{Latin}\d])-(?=[\p{Latin}\d])|(?<=\p{Latin})'(?=\p{Latin})"
    word = regex.compile(rf"{letters}(?:(?:{joint}){letters})*|\.{{2,}}|\S\p{{M}}*", regex.V1)
    return lambda text: word.findall(text)


@cache
def _simplifier() -> Callable[[str], str]:
    import opencc

    convert: Callable[[str], str] = opencc.OpenCC("t2s").convert
    return convert


@cache
def _segmenter() -> Callable[[str], list[str]]:
    import rjieba

    # jieba's HMM would guess at words outside its dictionary, which a phrase table is unlikely to know.
    return lambda text: rjieba.cut(text, hmm=False)
