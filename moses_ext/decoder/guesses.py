"""Joins the features that guess at unknown words to the decoder's input."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import Loaded, placed, places
from moses_ext.features.hooks import Guesser, Lexicon
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.tables._native import MAX_FACTORS
from moses_ext.text import split_words
from moses_ext.unknown_words.guessing import Entry
from moses_ext.unknown_words.lexicon import LONGEST_WORD, has_class_word

# The options for each word of a sentence. There are none for one that a table has.
Guessing = Callable[[Sequence[str]], list[list[_native.Guess]]]

_REMEMBERED = 20_000


def join_guessers(config: Config, loaded: Loaded) -> Guessing:
    """The options do not depend on the weights, so the result serves a whole tuning run."""
    table, guessers = config.tables[0], placed(config, loaded, Guesser)
    is_of_words = table.input_factors == (0,) and table.output_factors[0] == 0
    if guessers and not (is_of_words and list(config.mapping[0]) == [table.name]):
        raise guessers[0].feature.line.error("this needs a phrase table from words to words", "remove it")
    first_of_table = places(config)[table]
    lms = [loaded[f.name] for f in config.of_type(LanguageModelFeature) if f.factor == 0]

    @lru_cache(_REMEMBERED)
    def look_up(source: str, most: int) -> list[Entry]:
        return [Entry(*entry) for entry in loaded[table.name].best_targets(source, most)]

    lexicon = Lexicon(look_up, is_word=lambda word: any(word in lm for lm in lms))

    def with_factors(token: str) -> str:
        return token + "|UNK" * (len(table.output_factors) - 1 - token.count("|"))

    @lru_cache(_REMEMBERED)
    def is_unknown(word: str) -> bool:
        return not has_class_word(word) and not any(word in loaded[t.name] for t in config.tables)

    @lru_cache(_REMEMBERED)
    def guesses(word: str, follows_copy: bool) -> list[_native.Guess]:
        if len(word) > LONGEST_WORD or not is_unknown(word):
            return []
        return [
            _native.Guess(
                [guess.source or word] + [""] * (MAX_FACTORS - 1),
                " ".join(map(with_factors, split_words(guess.target))),
                [*enumerate(guess.scores, first_of_table), *enumerate(guess.values, first)],
            )
            for feature, first, model in guessers
            if not (follows_copy and feature.spares_surnames)
            for guess in feature.guesses(model, word, lexicon)
            if not has_class_word(guess.target)
        ]

    def for_sentence(words: Sequence[str]) -> list[list[_native.Guess]]:
        if not guessers:
            return [[] for _ in words]
        options, follows_copy = [], False
        for word in words:
            options.append(guesses(word, follows_copy))
            follows_copy = not options[-1] and word[:1].isalpha() and is_unknown(word)
        return options

    return for_sentence
