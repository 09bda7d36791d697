"""Moses' rules for tokenising European languages, as sacremoses has them."""

import re
from collections.abc import Callable
from functools import cache

# Those that come with a list of abbreviations.
LANGUAGES = frozenset(
    "ca cs de el en es et fi fr ga hu is it lt lv nl pl pt ro ru sk sl sv".split()  # noqa: SIM905
)

_PLAIN = re.compile("[A-Za-z0-9 ]*")  # nothing for the rules to do


def split_by_rules(text: str, language: str) -> list[str]:
    return (text if _PLAIN.fullmatch(text) else _tokenizer(language)(text)).split()


@cache
def _tokenizer(language: str) -> Callable[[str], str]:
    from sacremoses import MosesPunctNormalizer, MosesTokenizer

    normalizer, tokenizer = MosesPunctNormalizer(language), MosesTokenizer(language)
    return lambda line: tokenizer.tokenize(normalizer.normalize(line), escape=False, return_str=True)
