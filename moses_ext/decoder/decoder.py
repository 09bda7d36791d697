"""The phrase-based decoder."""

from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from typing import Any, TypeVar

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.guesses import join_guessers
from moses_ext.decoder.lattices import confusion_networks
from moses_ext.decoder.loading import load_features, native_decoder, placed
from moses_ext.decoder.mbr import least_risky
from moses_ext.decoder.output import needs_phrases, words_of
from moses_ext.decoder.placeholders import with_entities
from moses_ext.decoder.rescoring import first_list_size, rescore_lists
from moses_ext.decoder.settings import CONFUSION_NETWORKS, CUBE_PRUNING, STACKS, TEXT
from moses_ext.decoder.source import read_line, read_sentence
from moses_ext.decoder.translation import Translation
from moses_ext.errors import TartibError
from moses_ext.features.feature import CacheFor
from moses_ext.features.hooks import Annotator, Rescorer, SourceSentence
from moses_ext.feed import Feed, Pause
from moses_ext.ini import Value
from moses_ext.lattice import Lattice
from moses_ext.plugins.finding import PluginError
from moses_ext.text import StrPath
from moses_ext.tuning.nbest import CandidateTable
from moses_ext.workers import Shared, Workers

_UNLIMITED_FACTOR = 1000  # what an n-best-factor of 0 stands for in Moses
_LINES_PER_REMOTE_TASK = 16  # so that handing out a task costs little beside doing it

Search = Callable[[Sequence[Value], _native.OutputOptions], list[tuple[list[str], _native.Output]]]
"""Gives the words of each line, and what was found for it."""

_Found = TypeVar("_Found")
_Task = Callable[["Decoder", Sequence[Value]], list[_Found]]
_Attempt = tuple[_Found, TartibError | None]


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
    _guessing_for: Sequence[str] = ()

    def __init__(self, config: Config, *, cache: StrPath | CacheFor | None = None) -> None:
        self.config = config
        self._loaded = self._load(cache if callable(cache) else lambda _: cache)
        self._configure(config)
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
        return self._changed(methodcaller("with_named", weights))

    def _on_one_thread(self) -> "Decoder":
        """A decoder that shares the loaded model, for a caller that has threads of its own."""
        other = copy(self)
        other._workers = Workers(1)
        return other

    def _without(self, names: Collection[str]) -> "Decoder":
        """A decoder that shares the loaded model, but not the features with those names."""
        return self._changed(methodcaller("without", names))

    def _configure(self, config: Config) -> None:
        self.config = config
        self._search = self._bind()
        self._first_list_size = first_list_size(config)
        batching = (f for f in config.features if isinstance(f, Annotator | Rescorer))
        self._batch_size = max((feature.batch_size for feature in batching), default=1)

    def _changed(self, change: Callable[[Config], Config]) -> "Decoder":
        other = copy(self)
        other._configure(change(self.config))
        if self._there:
            other._there = Shared(partial(_changed, self._there, change), keep=True)
        return other

    def translate(
        self, lines: Iterable[str | Value], *, nbest: int = 1, distinct: bool = False, name: str = "input"
    ) -> Feed[list[Translation]]:
        """As `decode`, but only the n-best list of each line, or for an `nbest` of 1 its `best` alone."""
        results = self.decode(lines, nbest=nbest, distinct=distinct, name=name)
        return results.map(lambda result: result.nbest if nbest > 1 else [result.best])

    def decode(
        self, lines: Iterable[str | Value], *, nbest: int = 1, distinct: bool = False, name: str = "input"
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

    def _each_line(self, task: _Task[_Found], lines: Iterable[str | Value], name: str) -> Feed[_Found]:
        size = max(self._batch_size, _LINES_PER_REMOTE_TASK if self._there else 1)
        values = Feed.of(lines).numbered().map(lambda line: _as_value(line[1], name, line[0]))
        if self.config.settings.inputtype == CONFUSION_NETWORKS:
            values = confusion_networks(values)
        batches = values.grouped(lambda batch: len(batch) == size, ends_at_pause=not self._there)
        attempt = partial(_attempt, self._there or Shared(lambda: self), task)
        return Feed(_refusing_last(self._workers.stream(attempt, batches).flat_map(iter)))

    def _lists(
        self, lines: Sequence[Value], lists: Sequence[tuple[int, bool]], detail: _native.Detail, graph: bool
    ) -> list[_native.Output]:
        """Each of `lists` is a size, and whether the texts must be distinct."""
        settings, rescored = self.config.settings, self._first_list_size
        sizes = [size for size, _ in lists]
        if rescored:  # all lists are cut from one, so that the best does not depend on their sizes
            lists = [(rescored, True)]
            detail = _native.Detail.PHRASES if detail is _native.Detail.NO_PHRASES else detail
        factor = settings.n_best_factor or _UNLIMITED_FACTOR
        options = [_native.ListOptions(size, distinct, size * factor) for size, distinct in lists]
        found = self._search(lines, _native.OutputOptions(options, settings.printed_factors, detail, graph))
        sources, outputs = [words for words, _ in found], [output for _, output in found]
        for line, output in zip(lines, outputs, strict=True):
            if output.is_empty:
                obstacles = "walls and zones" if settings.inputtype == TEXT else "arcs"
                raise line.error(f"its {obstacles} allow no translation", "raise the distortion limit")
        if rescored:
            rescore_lists(self.config, self._loaded, lines, sources, outputs)
            for output in outputs:
                output.cut(sizes)
        return outputs

    # A decoder with another search overrides these.

    def _load(self, cache_for: CacheFor) -> dict[str, Any]:
        """What does not depend on the weights."""
        if self.config.settings.search_algorithm not in (STACKS, CUBE_PRUNING):
            raise TartibError("the phrase-based decoder has no such search; give -search-algorithm 0 or 1")
        return load_features(self.config, cache_for)

    def _bind(self) -> Search:
        # Guesses are kept across weights, but not across features, which decide where their values go.
        if (names := [feature.name for feature in self.config.features]) != self._guessing_for:
            self._guess, self._guessing_for = join_guessers(self.config, self._loaded), names
        config, guess, native = self.config, self._guess, native_decoder(self.config, self._loaded)
        annotators = placed(config, self._loaded, Annotator)

        def search(
            lines: Sequence[Value], wanted: _native.OutputOptions
        ) -> list[tuple[list[str], _native.Output]]:
            read = [read_sentence(line, config, guess) for line in lines]
            sources = [SourceSentence(words, partial(native.phrase_pairs, each)) for words, each in read]
            for feature, _, loaded in annotators:
                for (_, sentence), values in zip(read, feature.annotate(loaded, sources), strict=True):
                    sentence.annotate(feature.name, values)
            return [(words, native.translate(sentence, wanted)) for words, sentence in read]

        return search


def _as_value(line: str | Value, name: str, number: int) -> Value:
    return line if isinstance(line, Value) else Value(line, name, number)


def _changed(decoder: Shared[Decoder], change: Callable[[Config], Config]) -> Decoder:
    return decoder.get()._changed(change)


def _refusing_last(attempts: Feed[_Attempt[_Found]]) -> Iterator[_Found | Pause]:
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


def _attempt(shared: Shared[Decoder], task: _Task[_Found], lines: list[Value]) -> list[_Attempt[_Found]]:
    decoder = shared.get()
    size = decoder._batch_size
    batches = (lines[start : start + size] for start in range(0, len(lines), size))
    return [attempt for batch in batches for attempt in _attempt_batch(decoder, task, batch)]


def _attempt_batch(decoder: Decoder, task: _Task[_Found], lines: list[Value]) -> list[_Attempt[_Found]]:
    """If a line is refused, the others are tried one by one."""
    try:
        return [(found, None) for found in task(decoder, lines)]
    except PluginError:
        raise
    except TartibError as error:
        if len(lines) == 1:
            return [(found, error) for found in task(decoder, [Value("", lines[0].origin, lines[0].line)])]
    return [attempt for line in lines for attempt in _attempt_batch(decoder, task, [line])]


def _choose(
    decoder: Decoder, lines: Sequence[Value], *, nbest: int, distinct: bool, sends_graph: bool
) -> list[tuple[_native.Translation, list[_native.Translation], Lattice | None]]:
    settings = decoder.config.settings
    uses_graph = settings.lminimum_bayes_risk or settings.consensus_decoding
    uses_mbr = settings.minimum_bayes_risk or uses_graph
    lists = [(nbest, distinct)]
    if uses_mbr:
        lists.append((settings.mbr_size, True))
    outputs = decoder._lists(
        lines,
        lists,
        _native.Detail.PHRASE_VALUES if settings.report_segmentation_enriched else _native.Detail.PHRASES,
        uses_graph or settings.output_search_graph is not None,
    )
    chosen = []
    for line, output in zip(lines, outputs, strict=True):
        found, *candidates = output.lists
        best = least_risky(candidates[0], output.search_graph, settings) if uses_mbr else found[0]
        if settings.placeholder_factor is not None and (marked := read_line(line, decoder.config)).entities:
            best, *found = (
                with_entities(each, marked, line, settings.printed_factors) for each in (best, *found)
            )
        chosen.append((best, found, output.search_graph if sends_graph else None))
    return chosen


def _tabulate(decoder: Decoder, lines: Sequence[Value], *, nbest: int) -> list[CandidateTable]:
    detail = _native.Detail.PHRASES if needs_phrases(decoder.config) else _native.Detail.NO_PHRASES
    return [
        _table(output, decoder.config) for output in decoder._lists(lines, [(nbest, True)], detail, False)
    ]


def _table(output: _native.Output, config: Config) -> CandidateTable:
    texts, dense, sparse = output.columns()
    if needs_phrases(config):
        texts = [words_of(translation, config)[:-1] for translation in output.lists[0]]
    # In moses.ini, the weight of a name with # would be a comment.
    sparse = {row: {k: v for k, v in values.items() if "#" not in k} for row, values in sparse.items()}
    sizes = {feature.name: len(feature.weights) for feature in config.features if feature.weights}
    return CandidateTable(sizes, texts, array("f", dense), sparse)
