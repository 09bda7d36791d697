"""The features that guess at words which the phrase table lacks."""

from collections.abc import Iterable

from moses_ext.features.feature import FileFeature, Loader
from moses_ext.features.hooks import Guesser, Lexicon
from moses_ext.unknown_words.compounds import morphology_guesses
from moses_ext.unknown_words.guessing import Guess, spelling_guesses, transliteration_guesses
from moses_ext.unknown_words.morphology import Morphology
from moses_ext.unknown_words.spelling import Speller
from moses_ext.unknown_words.transliteration import Transliterator


class Spelling(Guesser, FileFeature):
    type = "Spelling"
    first_weights = (0, 0.15, -0.2, 0, 0.3)

    def load(self, loader: Loader) -> Speller:
        return Speller.load(loader.open(self.path))

    def guesses(self, loaded: Speller, word: str, lexicon: Lexicon) -> Iterable[Guess]:
        return spelling_guesses(word, speller=loaded, look_up=lexicon.look_up)


class Transliteration(Guesser, FileFeature):
    type = "Transliteration"
    first_weights = (-0.5, 0.2, 0.3)

    def load(self, loader: Loader) -> Transliterator:
        return Transliterator(loader.open(self.path), loader.cache_for(self.path))

    def guesses(self, loaded: Transliterator, word: str, lexicon: Lexicon) -> Iterable[Guess]:
        return transliteration_guesses(word, transliterator=loaded, is_word=lexicon.is_word)


class MorphologyFeature(Guesser, FileFeature):
    type = "Morphology"
    first_weights = (0.3, -0.2, 0.3, -1, 0.4, -0.5)
    spares_surnames = True

    def load(self, loader: Loader) -> Morphology:
        return Morphology.load(loader.open(self.path))

    def guesses(self, loaded: Morphology, word: str, lexicon: Lexicon) -> Iterable[Guess]:
        return morphology_guesses(word, morphology=loaded, look_up=lexicon.look_up, is_word=lexicon.is_word)
