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
# In ASCII with no apostrophe, the rules see no further than the first character after a space.
_LOCAL = re.compile(r"[ -&(-~]*+")
_MARKED_CHUNK = re.compile(r"(?<![^ ])([A-Za-z0-9]*+[^ A-Za-z0-9][^ ]*+)(?= *+(.?))")


def split_by_rules(text: str, language: str) -> list[str]:
    """After Moses' normalisation of punctuation."""
    return split_unchanged(text if _SIMPLE.fullmatch(text) else _normalizer(language)(text), language)


def split_unchanged(text: str, language: str) -> list[str]:
    if not _LOCAL.fullmatch(text):
        return _tokenizer(language)(text).split()

    def split(found: re.Match[str]) -> str:
        chunk, following = found.groups()
        if chunk[-1] == "," and chunk[:-1].isalpha():
            return f"{chunk[:-1]} ,"
        before = "a " if found.start() else ""
        after = following and (" a" if following.islower() else " 0" if following.isdigit() else " A")
        return _split_between(before, chunk, after, language)

    return _MARKED_CHUNK.sub(split, text.strip()).split()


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
