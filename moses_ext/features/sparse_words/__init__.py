"""Moses' sparse features of phrase pairs: their lengths, and the words that they translate, drop or insert.

A word that is not in a feature's list counts as OTHER. Without a list, every word has scores of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from moses_ext.features._native import Factory
from moses_ext.features.feature import Feature, Loader
from moses_ext.features.hooks import Trainable, TrainingData
from moses_ext.features.line import FeatureLine
from moses_ext.features.sparse_words import _native
from moses_ext.features.word_lists import read_words, write_commonest

_COMMONEST = 50  # the words that training lists, as in the examples of Moses' experiment system


class _Sparse(Trainable):
    first_weights = ()
    has_sparse = is_repeatable = in_moses = True

    def words(self, loader: Loader, key: str, factor: int) -> _native.Words:
        path = self.files().get(key)
        return _native.Words(factor, bool(path), set(read_words(loader.open(path))) if path else set())

    @classmethod
    def word_list(cls, side: str) -> Path:
        return Path(f"{cls.option}.{side}.txt")


class PhraseLength(_Sparse):
    type = "PhraseLengthFeature"
    option = "phrase-length"

    def native(self, first: int, loaded: None) -> Factory:
        return _native.phrase_length(self.name, first)


@dataclass(frozen=True, kw_only=True)
class _UnlinkedWords(_Sparse):
    side: ClassVar[str]

    factor: int = 0

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        return cls(factor=line.take("factor", "0").factor(), other_files=line.files("path"), **line.common(0))

    def arguments(self) -> dict[str, object]:
        return {"factor": self.factor}

    def load(self, loader: Loader) -> _native.Words:
        return self.words(loader, "path", self.factor)

    def native(self, first: int, loaded: _native.Words) -> Factory:
        return _native.unlinked_words(self.name, first, loaded, self.side == "target")

    @classmethod
    def train(cls, data: TrainingData, folder: Path) -> None:
        text = data.target if cls.side == "target" else data.source
        write_commonest(text, _COMMONEST, folder / cls.word_list(cls.side))

    @classmethod
    def add_to(cls, features: Sequence[Feature]) -> list[Feature]:
        return [*features, cls.new(other_files=(("path", cls.word_list(cls.side)),))]


class WordDeletion(_UnlinkedWords):
    type = "SourceWordDeletionFeature"
    option = "word-deletion"
    side = "source"

    def source_factors(self) -> tuple[int, ...]:
        return (self.factor,)


class WordInsertion(_UnlinkedWords):
    type = "TargetWordInsertionFeature"
    option = "word-insertion"
    side = "target"

    def target_factors(self) -> tuple[int, ...]:
        return (self.factor,)


@dataclass(frozen=True, kw_only=True)
class WordTranslation(_Sparse):
    type = "WordTranslationFeature"
    option = "word-translation"

    input_factor: int = 0
    output_factor: int = 0
    simple: bool = True
    source_context: bool = False
    ignores_punctuation: bool = False

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        line.optional("texttype")  # which Moses ignores too
        for key in ("target-context", "domain-trigger"):
            if line.take(key, "0").boolean():
                raise line.line.error(f"{key} of {cls.type} is not supported", f"set {key}=0")
        files = line.files("source-path", "target-path")
        if len(files) == 1:
            raise line.line.error(
                f"{files[0][0]} is alone", "give both source-path and target-path, or neither"
            )
        return cls(
            input_factor=line.take("input-factor", "0").factor(),
            output_factor=line.take("output-factor", "0").factor(),
            simple=line.take("simple", "1").boolean(),
            source_context=line.take("source-context", "0").boolean(),
            ignores_punctuation=line.take("ignore-punctuation", "0").boolean(),
            other_files=files,
            **line.common(0),
        )

    def arguments(self) -> dict[str, object]:
        return {
            "input-factor": self.input_factor,
            "output-factor": self.output_factor,
            "simple": self.simple,
            "source-context": self.source_context,
            "ignore-punctuation": self.ignores_punctuation,
        }

    def source_factors(self) -> tuple[int, ...]:
        return (self.input_factor,)

    def target_factors(self) -> tuple[int, ...]:
        return (self.output_factor,)

    def load(self, loader: Loader) -> _native.WordTranslationTemplates:
        return _native.WordTranslationTemplates(
            source=self.words(loader, "source-path", self.input_factor),
            target=self.words(loader, "target-path", self.output_factor),
            simple=self.simple,
            source_context=self.source_context,
            ignores_punctuation=self.ignores_punctuation,
        )

    def native(self, first: int, loaded: _native.WordTranslationTemplates) -> Factory:
        return _native.word_translation(self.name, first, loaded)

    @classmethod
    def train(cls, data: TrainingData, folder: Path) -> None:
        write_commonest(data.source, _COMMONEST, folder / cls.word_list("source"))
        write_commonest(data.target, _COMMONEST, folder / cls.word_list("target"))

    @classmethod
    def add_to(cls, features: Sequence[Feature]) -> list[Feature]:
        files = tuple((f"{side}-path", cls.word_list(side)) for side in ("source", "target"))
        return [*features, cls.new(other_files=files)]
