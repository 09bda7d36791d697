"""The phrase-based decoder."""

import math
from collections.abc import Iterable, Iterator

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import load_model
from moses_ext.decoder.translation import Translation
from moses_ext.errors import TartibError, input_error
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, protect, split_words

_UNLIMITED_FACTOR = 1000  # what an n-best-factor of 0 stands for in Moses


class Decoder:
    """The model of `config`. If `cache` names a folder, the binary forms of its files are kept there."""

    def __init__(self, config: Config, *, cache: StrPath | None = None) -> None:
        self._config = config
        settings = config.settings
        search = _native.SearchOptions(
            distortion_limit=settings.distortion_limit,
            max_phrase_length=settings.max_phrase_length,
            stack_size=settings.stack,
            beam_width=-math.log(settings.beam_threshold) if settings.beam_threshold else math.inf,
            cube_pruning=settings.search_algorithm == 1,
            pop_limit=settings.cube_pruning_pop_limit,
        )
        self._native = _native.Decoder(load_model(config, cache), search)

    def translate(
        self, lines: Iterable[str], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Iterator[list[Translation]]:
        """For each tokenised line, as soon as it is done, up to `nbest` translations, the best first.

        A line that cannot be translated counts as empty, so that it does not stop the rest. The error, in
        which `name` stands for the input, is raised after the last line.
        """
        settings = self._config.settings
        derivations = nbest * (settings.n_best_factor or _UNLIMITED_FACTOR)
        output = _native.OutputOptions(nbest, distinct, derivations, settings.output_factors)
        refusals: list[TartibError] = []

        def sentences() -> Iterator[list[list[str]]]:
            for number, line in enumerate(lines, 1):
                try:
                    sentence = self._read_sentence(line, name, number)
                except TartibError as error:
                    refusals.append(error)
                    sentence = []
                yield sentence

        threads = thread_count(settings.threads)
        for found in map_in_order(lambda words: self._native.translate(words, output), sentences(), threads):
            yield [Translation(translation, self._config.features) for translation in found]
        if refusals:
            raise TartibError(f"{refusals[0]} ({len(refusals)} line(s) left empty)")

    def _read_sentence(self, line: str, name: str, number: int) -> list[list[str]]:
        """Each word as all its factors, protected."""
        settings = self._config.settings
        tokens = split_words(line.removesuffix("\n"))
        if len(tokens) > settings.max_sentence_length:
            problem = f"{len(tokens)} words, and the limit is {settings.max_sentence_length}"
            raise input_error(name, number, problem, "split the line, or raise --max-sentence-length")
        factors = settings.input_factors
        sentence = []
        for token in tokens:
            parts = token.split("|") if len(factors) > 1 else [token]
            if len(parts) < len(factors) or not all(parts[: len(factors)]):
                expected = "|".join(f"factor{factor}" for factor in factors)
                raise input_error(name, number, f"'{token}' lacks a factor", f"write each word as {expected}")
            word = [""] * _native.MAX_FACTORS
            for factor, part in zip(factors, parts, strict=False):
                word[factor] = protect(part)
            sentence.append(word)
        return sentence
