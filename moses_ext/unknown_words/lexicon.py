"""The likely translations of single words, which the guesses at unknown words are learned from."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from moses_ext.raw_text.classes import CLASS
from moses_ext.text import TextFile, split_words

LONGEST_WORD = 30  # longer ones are neither learned from nor guessed at
STEM = 5  # translations that begin with as many of the same letters count as one
MOST_TRIALS = 50_000  # words on which an edit is tried
_LEAST_PROBABILITY = 0.05


@dataclass(frozen=True)
class Lexicon:
    translations: dict[str, dict[str, float]]
    """p(e|f), by f and then e."""
    script: str
    """That of most of the target's letters."""

    @property
    def shares_script(self) -> bool:
        """Whether the source is written in the target's letters. Chinese characters are not letters."""
        return _main_script(self.translations) == self.script != "CJK"


@cache
def script_of(character: str) -> str | None:
    """Such as LATIN, ARABIC or CJK. Only letters have one."""
    return unicodedata.name(character, "?").split()[0] if character.isalpha() else None


def is_foreign(text: str, script: str) -> bool:
    """Whether a reader of `script` could not take the text as it is."""
    return any(script_of(character) not in (None, script) for character in text)


def has_class_word(text: str) -> bool:
    """Such as `@num@`, which stands for a piece of the input. No guess is made from one or gives one."""
    return CLASS.search(text) is not None


def read_lexicon(f2e: TextFile) -> Lexicon:
    """From the lex.f2e that training wrote."""
    translations: dict[str, dict[str, float]] = defaultdict(dict)
    for target, source, probability in map(split_words, f2e.lines()):
        is_likely = float(probability) >= _LEAST_PROBABILITY and "NULL" not in (source, target)
        is_short = max(len(source), len(target)) <= LONGEST_WORD
        if is_likely and is_short and not has_class_word(f"{source} {target}"):
            translations[source][target] = float(probability)
    script = _main_script(target for targets in translations.values() for target in targets)
    return Lexicon(dict(translations), script)


def _main_script(words: Iterable[str]) -> str:
    scripts: Counter[str] = Counter()
    for letter, count in Counter("".join(words)).items():
        if script := script_of(letter):
            scripts[script] += count
    return max(scripts, key=scripts.__getitem__, default="LATIN")
