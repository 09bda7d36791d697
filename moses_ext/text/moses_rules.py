"""Moses' rules for tokenising European languages, as sacremoses has them."""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial

# Those that come with a list of abbreviations.
LANGUAGES = frozenset(
    "ca cs de el en es et fi fr ga hu is it lt lv nl pl pt ro ru sk sl sv".split()  # noqa: SIM905
)

# Plain words and commas, and perhaps a mark after the last word: only that word needs the slow rules.
_SIMPLE = re.compile(r"((?:[A-Za-z0-9]+ |[A-Za-z]+, )*+)([A-Za-z0-9]*|[A-Za-z]+[.?!])")


def split_by_rules(text: str, language: str) -> list[str]:
    """After Moses' normalisation of punctuation."""
    return split_unchanged(text if _SIMPLE.fullmatch(text) else _normalizer(language)(text), language)


def split_unchanged(text: str, language: str) -> list[str]:
    if simple := _SIMPLE.fullmatch(text):
        return (simple[1].replace(",", " ,") + _split_last_word(simple[2], language)).split()
    return _tokenizer(language)(text).split()


@lru_cache(50_000)
def _split_last_word(word: str, language: str) -> str:
    return word if word.isalnum() else _tokenizer(language)(word)


@cache
def _normalizer(language: str) -> Callable[[str], str]:
    from sacremoses import MosesPunctNormalizer

    normalize: Callable[[str], str] = MosesPunctNormalizer(language).normalize
    return normalize


@cache
def _tokenizer(language: str) -> Callable[[str], str]:
    from sacremoses import MosesTokenizer

    tokenizer = MosesTokenizer(language)
    # Its own versions of these two build their sets anew for each full stop.
    lower, alphabetic = frozenset(tokenizer.IsLower), frozenset(tokenizer.IsAlpha)
    tokenizer.islower = lower.issuperset
    tokenizer.isanyalpha = lambda text: not alphabetic.isdisjoint(text)
    return partial(tokenizer.tokenize, escape=False, return_str=True)
