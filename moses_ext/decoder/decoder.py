"""The phrase-based decoder."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.guesses import load_guesser
from moses_ext.decoder.ini import Value
from moses_ext.decoder.loading import CacheFor, load_files, native_decoder
from moses_ext.decoder.mbr import least_risky
from moses_ext.decoder.output import needs_phrases, words_of
from moses_ext.decoder.settings import BEST_FIRST
from moses_ext.decoder.source import Preorderer, read_sentence
from moses_ext.decoder.translation import Translation
from moses_ext.errors import TartibError
from moses_ext.feed import Feed, Pause
from moses_ext.lattice import Lattice
from moses_ext.text import StrPath
from moses_ext.tuning.nbest import CandidateTable
from moses_ext.workers import Shared, Workers

_UNLIMITED_FACTOR = 1000  # what an n-best-factor of 0 stands for in Moses
_LINES_PER_REMOTE_TASK = 16  # so that handing out a task costs little beside doing it

Search = Callable[[Value, _native.OutputOptions], _native.Output]
_Found = TypeVar("_Found")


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

    _there: "Shared[Decoder] | None"

    def __init__(self, config: Config, *, cache: StrPath | CacheFor | None = None) -> None:
        self.config = config
        self._files = self._load(cache if callable(cache) else lambda _: cache)
        self._search = self._bind()
        self._workers, self._there = Workers(config.settings.threads), None

    def on(self, workers: Workers, open_again: Callable[[], "Decoder"]) -> "Decoder":
        """A decoder that searches on `workers`. Other processes call `open_again` for one equal to this.

        They answer a batch of lines at a time, and with no search graph.
        """
        other = copy(self)
        if workers.is_remote:
            other._workers, other._there = workers, Shared(open_again, keep=True)
        return other

    def with_weights(self, weights: Mapping[str, Sequence[float]]) -> "Decoder":
        """A decoder that shares the loaded model. Dense and sparse weights that are not named stay."""
        other = copy(self)
        other.config = self.config.with_named(weights)
        other._search = other._bind()
        if self._there:
            other._there = Shared(partial(_with_weights, self._there, weights), keep=True)
        return other

    def translate(
        self, lines: Iterable[str], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Feed[list[Translation]]:
        """As `decode`, but only the n-best list of each line, or for an `nbest` of 1 its `best` alone."""
        results = self.decode(lines, nbest=nbest, distinct=distinct, name=name)
        return results.map(lambda result: result.nbest if nbest > 1 else [result.best])

    def decode(
        self, lines: Iterable[str], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Feed[Result]:
        """The result for each tokenised line, which has no line end. Lines are read ahead up to any pause.

        A line that cannot be translated counts as empty, so that it does not stop the rest. The error, in
        which `name` stands for the input, is raised after the last line.
        """

        def result(chosen: tuple[_native.Translation, list[_native.Translation], Lattice | None]) -> Result:
            best, found, graph = chosen
            translations = [Translation(translation, self.config) for translation in found]
            return Result(Translation(best, self.config), translations, Lattice() if graph is None else graph)

        task = partial(_choose, nbest=nbest, distinct=distinct, sends_graph=not self._workers.is_remote)
        return self._each_line(task, lines, name).map(result)

    def candidates(
        self, lines: Iterable[str], nbest: int, *, name: str = "input"
    ) -> Iterator[CandidateTable]:
        """As `decode`, but only what tuning needs of the distinct n-best list, which is far quicker."""
        return self._each_line(partial(_tabulate, nbest=nbest), lines, name)

    def _each_line(
        self, task: Callable[["Decoder", Value], _Found], lines: Iterable[str], name: str
    ) -> Feed[_Found]:
        size = _LINES_PER_REMOTE_TASK if self._there else 1
        values = Feed.of(lines).numbered().map(lambda line: Value(line[1], name, line[0]))
        attempt = partial(_attempt, self._there or Shared(lambda: self), task)
        batches = self._workers.stream(attempt, values.grouped(lambda batch: len(batch) == size))
        return Feed(_refusing_last(batches.flat_map(iter)))

    def _lists(
        self, line: Value, lists: Sequence[tuple[int, bool]], detail: _native.Detail, search_graph: bool
    ) -> _native.Output:
        """Each of `lists` is a size, and whether the texts must be distinct."""
        settings = self.config.settings
        factor = settings.n_best_factor or _UNLIMITED_FACTOR
        options = [_native.ListOptions(size, distinct, size * factor) for size, distinct in lists]
        output = self._search(
            line, _native.OutputOptions(options, settings.printed_factors, detail, search_graph)
        )
        if output.is_empty:
            raise line.error("its walls and zones allow no translation", "raise the distortion limit")
        return output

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


def _with_weights(decoder: Shared[Decoder], weights: Mapping[str, Sequence[float]]) -> Decoder:
    return decoder.get().with_weights(weights)


def _refusing_last(attempts: Feed[tuple[_Found, TartibError | None]]) -> Iterator[_Found | Pause]:
    """What was found for every line, and then an error if any was refused."""
    first_refusal, refusals = None, 0
    for attempt in attempts.events:
        if isinstance(attempt, Pause):
            yield attempt
            continue
        found, refusal = attempt
        first_refusal, refusals = first_refusal or refusal, refusals + bool(refusal)
        yield found
    if refusals:
        raise RefusedLines(f"{first_refusal} ({refusals} line(s) left empty)")


def _attempt(
    shared: Shared[Decoder], task: Callable[[Decoder, Value], _Found], lines: list[Value]
) -> list[tuple[_Found, TartibError | None]]:
    decoder = shared.get()
    results: list[tuple[_Found, TartibError | None]] = []
    for line in lines:
        try:
            results.append((task(decoder, line), None))
        except TartibError as error:
            results.append((task(decoder, line.part("")), error))
    return results


def _choose(
    decoder: Decoder, line: Value, *, nbest: int, distinct: bool, sends_graph: bool
) -> tuple[_native.Translation, list[_native.Translation], Lattice | None]:
    settings = decoder.config.settings
    uses_mbr = settings.minimum_bayes_risk or settings.lminimum_bayes_risk
    output = decoder._lists(
        line,
        [(nbest, distinct)] + [(settings.mbr_size, True)] * uses_mbr,
        _native.Detail.PHRASE_VALUES if settings.report_segmentation_enriched else _native.Detail.PHRASES,
        settings.lminimum_bayes_risk or settings.output_search_graph is not None,
    )
    found, *candidates = output.lists
    best = least_risky(candidates[0], output.search_graph, settings) if uses_mbr else found[0]
    return best, found, output.search_graph if sends_graph else None


def _tabulate(decoder: Decoder, line: Value, *, nbest: int) -> CandidateTable:
    config = decoder.config
    detail = _native.Detail.PHRASES if needs_phrases(config) else _native.Detail.NO_PHRASES
    output = decoder._lists(line, [(nbest, True)], detail, False)
    texts, dense, sparse = output.columns()
    if needs_phrases(config):
        texts = [words_of(translation, config)[:-1] for translation in output.lists[0]]
    # In moses.ini, the weight of a name with # would be a comment.
    sparse = {row: {k: v for k, v in values.items() if "#" not in k} for row, values in sparse.items()}
    sizes = {feature.name: len(feature.weights) for feature in config.features if feature.weights}
    return CandidateTable(sizes, texts, array("f", dense), sparse)
