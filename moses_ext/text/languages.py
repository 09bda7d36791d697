"""Which tokeniser a language gets, and telling the language from its script."""

import re
from collections.abc import Iterable
from functools import lru_cache, partial

from moses_ext.text import moses_rules
from moses_ext.text.english import tokenize_english
from moses_ext.text.language_codes import UNDETERMINED as UNDETERMINED
from moses_ext.text.language_codes import language_code as language_code
from moses_ext.text.normalizing import normalize, split_around_verbatim
from moses_ext.text.scripts import split_chinese, split_plainly, split_urdu

_SPLITTERS = {"ur": split_urdu, "zh": split_chinese}


def tokenize(line: str, language: str) -> list[str]:
    """The words of a raw line, normalised, in their case and not escaped. `language` is a `language_code`."""
    if language == "en":
        return tokenize_english(line)
    if language in moses_rules.LANGUAGES:
        return split_around_verbatim(normalize(line), partial(moses_rules.split_by_rules, language=language))
    return [word for chunk in normalize(line).split() for word in _split_chunk(chunk, language)]


@lru_cache(50_000)
def _split_chunk(chunk: str, language: str) -> list[str]:
    """These rules never look across a space, and most chunks have been seen before."""
    return split_around_verbatim(chunk, _SPLITTERS.get(language, split_plainly))


def has_rules(language: str) -> bool:
    return language in _SPLITTERS or language in moses_rules.LANGUAGES


def guess_language(lines: Iterable[str]) -> str:
    """`ur` or `zh` if the script shows it, and else UNDETERMINED."""
    text = normalize(" ".join(lines))
    letters = sum(map(str.isalpha, text))

    def share(characters: str) -> float:
        return len(re.findall(f"[{characters}]", text)) / max(letters, 1)

    if share("\u3400-\u9fff") > 0.3 and share("\u3041-\u30fa") < 0.02:  # kana would make it Japanese
        return "zh"
    if share("\u0620-\u06ff") > 0.3 and share("ٹڈڑںھہے") > 0.02:  # letters that Arabic and Persian lack
        return "ur"
    return UNDETERMINED
