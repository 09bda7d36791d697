"""Joins the features that guess at unknown words to the decoder's input."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.features import FileFeature, LanguageModelFeature
from moses_ext.decoder.loading import CacheFor, places
from moses_ext.text import split_words
from moses_ext.unknown_words.guessing import Entry, Guess, spelling_guesses, transliteration_guesses
from moses_ext.unknown_words.lexicon import LONGEST_WORD
from moses_ext.unknown_words.spelling import Speller
from moses_ext.unknown_words.transliteration import Transliterator

# The options for a word. There are none if a table has it.
Guesser = Callable[[str], list[_native.Guess]]

_REMEMBERED = 20_000


def load_guesser(config: Config, files: Mapping[str, Any], cache_for: CacheFor) -> Guesser:
    """The options do not depend on the weights, so one guesser serves a whole tuning run."""
    table, first = config.tables[0], places(config)
    lms = [files[f.name] for f in config.of_type(LanguageModelFeature) if f.factor == 0]

    @lru_cache(_REMEMBERED)
    def look_up(source: str, most: int) -> list[Entry]:
        return [Entry(*entry) for entry in files[table.name].best_targets(source, most)]

    def is_word(word: str) -> bool:
        return any(word in lm for lm in lms)

    makers: dict[FileFeature, Callable[[str], Iterable[Guess]]] = {}
    for feature in config.of_type(FileFeature):
        if feature.type == "Spelling":
            speller = Speller.load(config.open(feature))
            makers[feature] = partial(spelling_guesses, speller=speller, look_up=look_up)
        elif feature.type == "Transliteration":
            model = Transliterator(config.open(feature), cache_for(feature.path))
            makers[feature] = partial(transliteration_guesses, transliterator=model, is_word=is_word)
    if makers and (table.input_factors != (0,) or table.output_factors[0] != 0):
        raise next(iter(makers)).line.error("this needs a phrase table from words to words", "remove it")

    def with_factors(token: str) -> str:
        return token + "|UNK" * (len(table.output_factors) - 1 - token.count("|"))

    @lru_cache(_REMEMBERED)
    def guesses(word: str) -> list[_native.Guess]:
        if not makers or len(word) > LONGEST_WORD or any(word in files[t.name] for t in config.tables):
            return []
        return [
            _native.Guess(
                guess.source or word,
                " ".join(map(with_factors, split_words(guess.target))),
                [*enumerate(guess.scores, first[table]), *enumerate(guess.values, first[feature])],
            )
            for feature, make in makers.items()
            for guess in make(word)
        ]

    return guesses
