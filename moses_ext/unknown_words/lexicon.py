"""The likely translations of single words, which spelling and transliteration are learned from."""

import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

from moses_ext.text import TextFile, split_words

LONGEST_WORD = 30  # longer ones are neither learned from nor guessed at
_LEAST_PROBABILITY = 0.05


@dataclass(frozen=True)
class Lexicon:
    translations: dict[str, dict[str, float]]
    """p(e|f), by f and then e."""
    script: str
    """That of most of the target's letters."""


@cache
def script_of(character: str) -> str | None:
    """Such as LATIN, ARABIC or CJK. Only letters have one."""
    return unicodedata.name(character, "?").split()[0] if character.isalpha() else None


def is_foreign(text: str, script: str) -> bool:
    """Whether a reader of `script` could not take the text as it is."""
    return any(script_of(character) not in (None, script) for character in text)


def read_lexicon(f2e: TextFile) -> Lexicon:
    """From the lex.f2e that training wrote."""
    translations: dict[str, dict[str, float]] = defaultdict(dict)
    for target, source, probability in map(split_words, f2e.lines()):
        is_likely = float(probability) >= _LEAST_PROBABILITY and "NULL" not in (source, target)
        if is_likely and max(len(source), len(target)) <= LONGEST_WORD:
            translations[source][target] = float(probability)
    letters = Counter("".join(target for targets in translations.values() for target in targets))
    scripts: Counter[str] = Counter()
    for letter, count in letters.items():
        if script := script_of(letter):
            scripts[script] += count
    return Lexicon(dict(translations), max(scripts, key=scripts.__getitem__, default="LATIN"))
