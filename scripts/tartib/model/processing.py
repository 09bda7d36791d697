"""How a model's text is prepared on the way in, and finished on the way out."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.errors import input_error
from moses_ext.ini import Value
from moses_ext.raw_text import TEXT_VERSION
from moses_ext.text import StrPath, escape, split_words, unescape
from tartib.model.manifest import CONFIG, MANIFEST, MANIFEST_REMEDY, cache_folder, folder_of, read_manifest

if TYPE_CHECKING:
    from moses_ext.raw_text.filling import Word
    from moses_ext.raw_text.lines import Line
    from moses_ext.raw_text.reading import Reading
    from moses_ext.raw_text.writing import Writer
    from moses_ext.recasing.recaser import Recaser

_log = logging.getLogger(__name__)

_LOOKS_RAW = re.compile(r"(?:(?<!\S)[^\s.&]{3,}[^\W\d][.?!]|\w[۔؟。？！])\s*$|[\u4e00-\u9fff]{12}")


class Processing:
    """For a model of tokenised text, which is left as it is."""

    has_classes = japanese_words = pairs_brackets = False
    _lines = _raw_lines = 0

    @property
    def languages(self) -> tuple[str, ...]:
        """Those whose rules are applied. Models that agree in them have the same tokens."""
        return ()

    def source(self, line: str) -> str:
        """A line as the user has it, in the model's source tokens, but with no class words."""
        self._lines += 1
        if self._raw_lines >= 0 and _LOOKS_RAW.search(line[-200:]):
            self._raw_lines += 1
            if 2 * self._raw_lines > self._lines:
                self._raw_lines = -1  # said
                _log.warning(
                    "Line %d looks like raw text, but this model takes tokenised text; "
                    "prepare it as the training text was, perhaps with tartib tokenize",
                    self._lines,
                )
        return line

    def target(self, line: str) -> str:
        """The same for the target side."""
        return line

    def with_classes(self, source: str, references: Sequence[str] = ()) -> tuple[str, list[str]]:
        """A line as the decoder sees it, and its references as the decoder would write them."""
        return self.source(source), list(map(self.target, references))

    def output(self, tokens: str) -> str:
        """The decoder's output, as the user should see it."""
        return tokens

    def read(self, typed: Value, reading: "Reading") -> "Line":
        from moses_ext.raw_text.reading import read_tokens

        return read_tokens(typed, self.source(typed.text), str, reading)

    def write(self, line: "Line", sentences: Sequence[Sequence["Word"]]) -> str | None:
        """The translation as ordinary text, if the model has that."""
        return None


@dataclass(frozen=True)
class _RawText(Processing):
    """For a model of raw text, whose tokens are normalised, lowercased and escaped."""

    folder: Path
    source_lang: str
    target_lang: str

    @property
    def languages(self) -> tuple[str, ...]:
        return self.source_lang, self.target_lang

    @cached_property
    def recaser(self) -> "Recaser":
        from moses_ext.recasing.recaser import Recaser

        return Recaser(self.folder, cache=cache_folder(self.folder))


@dataclass(frozen=True)
class RawProcessing(_RawText):
    """Today's rules."""

    has_classes: bool
    japanese_words: bool = False
    """If not, Japanese is cut into characters, whatever is installed."""

    pairs_brackets = True

    def source(self, line: str) -> str:
        return cased_tokens(line, self.source_lang, by_character=not self.japanese_words).lower()

    def target(self, line: str) -> str:
        return cased_tokens(line, self.target_lang, by_character=not self.japanese_words).lower()

    def with_classes(self, source: str, references: Sequence[str] = ()) -> tuple[str, list[str]]:
        from moses_ext.raw_text.classes import class_reference
        from moses_ext.raw_text.reading import Reading

        if not self.has_classes:
            return super().with_classes(source, references)
        line = self.read(Value(source, "input"), Reading(has_classes=True, splits_sentences=False))
        (sentence,) = line.sentences
        slots = (slot for slot in sentence.slots if slot.is_class)
        units = [
            (sentence.words[slot.words.start], line.spellings[slot.tokens.start : slot.tokens.stop])
            for slot in slots
        ]
        classed = (class_reference(split_words(self.target(text)), units) for text in references)
        return " ".join(sentence.words), list(map(" ".join, classed))

    def output(self, tokens: str) -> str:
        return self._writer.write_words(split_words(tokens))

    def read(self, typed: Value, reading: "Reading") -> "Line":
        from moses_ext.raw_text.reading import read_raw

        return read_raw(
            typed, self.source_lang, self.target_lang, reading, by_character=not self.japanese_words
        )

    def write(self, line: "Line", sentences: Sequence[Sequence["Word"]]) -> str:
        return self._writer.write(line, sentences)

    @cached_property
    def _writer(self) -> "Writer":
        from moses_ext.raw_text.orthography import Orthography
        from moses_ext.raw_text.writing import Writer

        return Writer(self.source_lang, self.target_lang, Orthography.load(self.folder), self.recaser.recase)


class FirstRawProcessing(_RawText):
    """Version 1 of the rules, in which a word is only its normal form."""

    def source(self, line: str) -> str:
        return self._cased(line, self.source_lang).lower()

    def target(self, line: str) -> str:
        return self._cased(line, self.target_lang).lower()

    def output(self, tokens: str) -> str:
        from moses_ext.text.detokenizing import detokenize

        return detokenize(list(map(unescape, self.recaser.recase(split_words(tokens)))), self.target_lang)

    def read(self, typed: Value, reading: "Reading") -> "Line":
        from moses_ext.raw_text.reading import read_tokens

        tokens = self._cased(typed.text, self.source_lang)
        return read_tokens(typed, tokens, self.target, reading, lowercases=True)

    def write(self, line: "Line", sentences: Sequence[Sequence["Word"]]) -> str:
        from moses_ext.text.detokenizing import detokenize

        (words,) = sentences
        given = [
            word.spelling if word.copy_of is None else escape(line.tokens[word.copy_of].form)
            for word in words
        ]
        texts = (
            unescape(cased) if word.text is None else word.text
            for word, cased in zip(words, self.recaser.recase(given), strict=True)
        )
        return detokenize(list(filter(None, texts)), self.target_lang)

    @staticmethod
    def _cased(line: str, language: str) -> str:
        from moses_ext.text.languages import tokenize

        return escape(" ".join(tokenize(line, language)))


def cased_tokens(line: str, language: str, *, by_character: bool = False) -> str:
    from moses_ext.raw_text.tokens import token_forms

    return escape(" ".join(token_forms(line, language, by_character=by_character)))


def load_processing(model: StrPath) -> Processing:
    """That of a model folder or a moses.ini. A model that Tartib did not train takes tokenised text."""
    folder = folder_of(model)
    if not (folder / MANIFEST).exists():
        from moses_ext.recasing.recaser import FORMS

        if (folder / FORMS).exists() and (folder / CONFIG).exists():
            raise input_error(folder / MANIFEST, None, "a model of raw text needs this file", MANIFEST_REMEDY)
        return Processing()
    match settings := read_manifest(folder).settings:
        case {"tokenized": True} | {"system": str()}:  # the latter is for word ordering
            return Processing()
        case {"tokenized": False, "source_lang": str(source_lang), "target_lang": str(target_lang)}:
            version = settings.get("text_version", 1)
            if version == 1:
                return FirstRawProcessing(folder, source_lang, target_lang)
            if version == TEXT_VERSION:
                has_classes, has_words = (
                    settings.get(key) is True for key in ("has_classes", "japanese_words")
                )
                if has_words:
                    from moses_ext.text.japanese import load_segmenter

                    load_segmenter()  # or says that it is missing
                return RawProcessing(folder, source_lang, target_lang, has_classes, has_words)
            problem = f"has version {version} of the rules for raw text, which only a newer release knows"
            raise input_error(folder / MANIFEST, None, problem, "upgrade Tartib")
    raise input_error(folder / MANIFEST, None, "damaged", MANIFEST_REMEDY)
