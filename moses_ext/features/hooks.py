"""What a feature can do in Python. It inherits from those of these classes whose work it does."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

from moses_ext.features.feature import Feature
from moses_ext.text import Corpus
from moses_ext.unknown_words.guessing import Entry, Guess

if TYPE_CHECKING:
    from moses_ext.decoder import Translation
    from moses_ext.phrases.aligned_corpus import AlignedCorpus


class SourceSentence(NamedTuple):
    words: list[str]  # protected, as in tables
    options: Callable[[], list[tuple[int, int, str, str]]]  # the start, end, target and links of each


class Annotator(Feature):
    """Works out numbers for each sentence before its search, which the native half reads as `annotation`."""

    batch_size: ClassVar[int] = 1  # the sentences that it would like at once

    def annotate(self, loaded: Any, sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        raise NotImplementedError


class Rescorer(Feature):
    """Scores finished translations, so that the best of a list can be chosen again.

    Those with the longest lists go first, and each of the others gets the best of what the earlier ones left.
    """

    batch_size: ClassVar[int] = 1
    is_tuned_last: ClassVar[bool] = False  # after the search's weights, which it then leaves alone

    @property
    def list_size(self) -> int:
        """How many distinct translations of each sentence it wants."""
        raise NotImplementedError

    def rescore(
        self, loaded: Any, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterable["array[float]"]:
        """For each list, a row of values for each translation."""
        raise NotImplementedError

    def native(self, first: int, loaded: Any) -> None:
        return None


class Proposal(NamedTuple):
    words: list[str]  # protected
    links: list[tuple[int, int]]


class Proposer(Rescorer):
    """Adds translations of its own to each list, before it scores that. They have no values of the search."""

    @property
    def guide_size(self) -> int:
        """How many of the search's translations it wants to see before it proposes; 0 if it will not."""
        raise NotImplementedError

    def propose(
        self, loaded: Any, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterable[Sequence[Proposal]]:
        raise NotImplementedError


class Lexicon(NamedTuple):
    """What a model knows of single words."""

    look_up: Callable[[str, int], list[Entry]]  # that many of a source word's best translations
    is_word: Callable[[str], bool]  # of the target language


class Guesser(Feature):
    """Offers translations for a word that no table has, each with its values of this feature."""

    takes_lattices = True
    spares_surnames: ClassVar[bool] = False  # whether it passes by a word that follows a copied one

    def guesses(self, loaded: Any, word: str, lexicon: Lexicon) -> Iterable[Guess]:
        raise NotImplementedError

    def native(self, first: int, loaded: Any) -> None:
        return None


class TrainingData(NamedTuple):
    source: Corpus
    target: Corpus
    corpus: "AlignedCorpus"  # the two, with their links
    scratch: Path
    memory: int | str
    threads: int | None


class Trainer(Protocol):
    """How training adds a feature to a model."""

    def train(self, data: TrainingData, folder: Path) -> None:
        """Writes its files into `folder`."""

    def add_to(self, features: Sequence[Feature]) -> list[Feature]:
        """The model's `features` with this one, whose paths are the bare names of those files."""


class Trainable(Feature):
    """A type of feature whose class is its own `Trainer`."""

    option: ClassVar[str]  # the name by which `train` is asked for it

    @classmethod
    def train(cls, data: TrainingData, folder: Path) -> None:
        pass

    @classmethod
    def add_to(cls, features: Sequence[Feature]) -> list[Feature]:
        return [*features, cls.new()]
