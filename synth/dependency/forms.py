"""The form of a word that the parser sees. Models store hashes of forms, so this is part of their format."""

from collections.abc import Callable
from functools import cache, lru_cache

from moses_ext.text import unescape
from moses_ext.text.normalizing import normalize
from moses_ext.text.scripts import split_urdu

# opencc leaves 著 alone, though it is mostly the traditional spelling of the aspect marker.
_CHARACTERS = str.maketrans("。۔؟،「」『』著", '..?,""""着')


@cache
def form_finder(language: str) -> Callable[[str], str]:
    """Forms have no case and no escapes, and one spelling for digits, punctuation and variant letters."""
    from reorder.parser import words

    respell: Callable[[str], str] = str
    if language == "zh":
        import opencc

        respell = opencc.OpenCC("t2s").convert
    elif language == "ur":
        respell = _respell_urdu

    @lru_cache(200_000)
    def form(word: str) -> str:
        return words.normalize(respell(normalize(unescape(word))).translate(_CHARACTERS)) or word

    return form


def _respell_urdu(word: str) -> str:
    return "".join(split_urdu(word))
