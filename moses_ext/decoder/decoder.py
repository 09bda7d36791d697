"""The phrase-based decoder."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.guesses import load_guesser
from moses_ext.decoder.ini import Value
from moses_ext.decoder.loading import CacheFor, load_files, native_decoder
from moses_ext.decoder.mbr import least_risky
from moses_ext.decoder.settings import BEST_FIRST
from moses_ext.decoder.source import Preorderer, read_sentence
from moses_ext.decoder.translation import Translation
from moses_ext.errors import TartibError
from moses_ext.lattice import Lattice
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath

_UNLIMITED_FACTOR = 1000  # what an n-best-factor of 0 stands for in Moses

Search = Callable[[Value, _native.OutputOptions], _native.Output]


class RefusedLines(TartibError):
    """Some lines could not be translated. All others were."""


@dataclass(frozen=True)
class Result:
    best: Translation
    """By model score, or the choice of minimum Bayes risk if the configuration asks for that."""
    nbest: list[Translation]
    """By model score."""
    search_graph: Lattice
    """Empty unless the configuration needs it."""


class Decoder:
    """The model of `config`.

    The binary forms of its files are kept in the folder `cache`, which may be a function of the file's
    path. Without one they are made afresh.
    """

    def __init__(self, config: Config, *, cache: StrPath | CacheFor | None = None) -> None:
        self.config = config
        self._files = self._load(cache if callable(cache) else lambda _: cache)
        self._search = self._bind()

    def with_weights(self, weights: Mapping[str, Sequence[float]]) -> "Decoder":
        """A decoder that shares the loaded model. Dense and sparse weights that are not named stay."""
        other = copy(self)
        other.config = self.config.with_named(weights)
        other._search = other._bind()
        return other

    def translate(
        self, lines: Iterable[str], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Iterator[list[Translation]]:
        """As `decode`, but only the n-best list of each line, or for an `nbest` of 1 its `best` alone."""
        for result in self.decode(lines, nbest=nbest, distinct=distinct, name=name):
            yield result.nbest if nbest > 1 else [result.best]

    def decode(
        self, lines: Iterable[str], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Iterator[Result]:
        """The result for each tokenised line, as soon as it is done.

        A line that cannot be translated counts as empty, so that it does not stop the rest. The error, in
        which `name` stands for the input, is raised after the last line.
        """
        settings = self.config.settings
        uses_mbr = settings.minimum_bayes_risk or settings.lminimum_bayes_risk
        factor = settings.n_best_factor or _UNLIMITED_FACTOR
        lists = [(nbest, distinct)] + [(settings.mbr_size, True)] * uses_mbr
        wanted = _native.OutputOptions(
            lists=[_native.ListOptions(size, is_distinct, size * factor) for size, is_distinct in lists],
            factors=settings.printed_factors,
            phrase_values=settings.report_segmentation_enriched,
            search_graph=settings.lminimum_bayes_risk or settings.output_search_graph is not None,
        )

        def search(line: Value) -> Result:
            output = self._search(line, wanted)
            found, *candidates = output.lists
            if not found:
                raise line.error("its walls and zones allow no translation", "raise the distortion limit")
            best = least_risky(candidates[0], output.search_graph, settings) if uses_mbr else found[0]
            return Result(
                Translation(best, self.config),
                [Translation(t, self.config) for t in found],
                output.search_graph,
            )

        def attempt(line: Value) -> tuple[Result, TartibError | None]:
            try:
                return search(line), None
            except TartibError as error:
                return search(line.part("")), error

        numbered = (Value(line.removesuffix("\n"), name, number) for number, line in enumerate(lines, 1))
        first_refusal, refusals = None, 0
        for result, refusal in map_in_order(attempt, numbered, thread_count(settings.threads)):
            first_refusal, refusals = first_refusal or refusal, refusals + bool(refusal)
            yield result
        if refusals:
            raise RefusedLines(f"{first_refusal} ({refusals} line(s) left empty)")

    # Another kind of decoder overrides these.

    def _load(self, cache_for: CacheFor) -> dict[str, Any]:
        """What does not depend on the weights."""
        if self.config.is_synthesis or self.config.settings.search_algorithm == BEST_FIRST:
            raise TartibError(
                "the phrase-based decoder has no synthesis features and no best-first search; "
                "use those with a model from tartib synth train"
            )
        files = load_files(self.config, cache_for)
        self._guess = load_guesser(self.config, files, cache_for)
        self._preorder = self._load_preorderer()
        return files

    def _load_preorderer(self) -> Preorderer:
        for feature in self.config.features:
            if feature.type == "Preordering":
                raise feature.line.error("this decoder has no pre-ordering", "use tartib.translate")
        return lambda _: _native.Precedence([], 0)

    def _bind(self) -> Search:
        config, native = self.config, native_decoder(self.config, self._files)
        return lambda line, wanted: native.translate(
            read_sentence(line, config, self._guess, self._preorder), wanted
        )
