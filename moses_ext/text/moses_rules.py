"""Moses' rules for tokenising European languages, as sacremoses has them."""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial

# Those that come with a list of abbreviations.
LANGUAGES = frozenset(
    "ca cs de el en es et fi fr ga hu is it lt lv nl pl pt ro ru sk sl sv".split()  # noqa: SIM905
)

# Plain words and commas, and perhaps a mark after the last word: there is nothing to normalise.
_SIMPLE = re.compile(r"(?:[A-Za-z0-9]+ |[A-Za-z]+, )*+(?:[A-Za-z0-9]*|[A-Za-z]+[.?!])")
# The rules see no further than the first character after a space, unless apostrophes compete for the space
# between them, or the line has control characters or other kinds of space.
_NOT_LOCAL = re.compile(r"' +'|[\0-\x1f]|[^\S ]")
_MARKED_CHUNK = re.compile(r"(?<![^ ])([A-Za-z0-9]*+[^ A-Za-z0-9][^ ]*+)(?= *+(.?))")


def split_by_rules(text: str, language: str) -> list[str]:
    """After Moses' normalisation of punctuation."""
    return split_unchanged(text if _SIMPLE.fullmatch(text) else _normalizer(language)(text), language)


def split_unchanged(text: str, language: str) -> list[str]:
    if _NOT_LOCAL.search(text):
        return _tokenizer(language)(text).split()

    def split(found: re.Match[str]) -> str:
        chunk, following = found.groups()
        if chunk[-1] == "," and chunk.isascii() and chunk[:-1].isalpha():
            return f"{chunk[:-1]} ,"
        before = "a " if found.start() else ""
        after = following and f" {_like(following)}"
        return _split_between(before, chunk, after, language)

    return _MARKED_CHUNK.sub(split, text.strip()).split()


def _like(character: str) -> str:
    """One that the rules treat the same, so that fewer contexts are cached."""
    if not character.isascii():
        return character
    return "a" if character.islower() else "0" if character.isdigit() else "A"


@lru_cache(100_000)
def _split_between(before: str, chunk: str, after: str, language: str) -> str:
    """The rules are slow, and most chunks have been seen before."""
    return _tokenizer(language)(before + chunk + after).removeprefix(before).removesuffix(after)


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
