"""Translating with a trained model."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import TypeVar

from moses_ext.cluster import open_workers
from moses_ext.decoder import Translation
from moses_ext.decoder.combination import combine_systems
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.ini import Value
from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, TextFile
from moses_ext.workers import Workers
from tartib.model.loading import open_decoder, spread
from tartib.model.manifest import reading_model
from tartib.model.processing import RawProcessing, cased_tokens, load_processing
from tartib.pipeline.inputs import Paths, listed

_Found = TypeVar("_Found")


def translate(
    model: StrPath,
    lines: Iterable[str],
    *,
    mbr: bool = False,
    combine: Paths = (),
    source_trees: StrPath | None = None,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    encoding: str = "utf-8",
) -> Iterator[Translation]:
    """The best translation of each line, as soon as it is found.

    `model` is a model folder or a moses.ini, whose settings hold for the options that are None. A line
    that is too long gives an empty translation, and a TartibError after the last line.

    With `mbr`, the best is the one with the highest expected BLEU among the 200 likeliest. With the models
    to `combine`, it is chosen in that way from the lists of all of them; the other options are not for those.

    A synthesis model takes the parses in the CoNLL-U file `source_trees` in place of its parser's.
    `encoding` is that file's, and the moses.ini's if that is not UTF-8.

    A model of raw text takes raw lines, and `text` is then recased and detokenised; `phrases` stay in the
    model's tokens.

    With the address of a Dask `scheduler`, its workers decode, in batches. They must see the models.
    """
    sources: deque[str] = deque()  # of the lines under way, in their case

    def prepare(line: str) -> str:
        if not isinstance(processing, RawProcessing):
            return line
        sources.append(cased_tokens(line, processing.source_lang))
        return sources[-1].lower()

    def search(workers: Workers) -> Iterator[Translation]:
        guided, tokens = _with_input(decoder, map(prepare, lines), source_trees, encoding)
        main = spread(guided, workers, model, switches)
        if not others:
            return (best for (best,) in main.translate(tokens))
        return combine_systems(
            [main, *(spread(partners[other], workers, other, {}) for other in others)], tokens
        )

    _check_input(lines, source_trees, scheduler)
    others = listed(combine)
    switches = _switches(distortion_limit, pop_limit, max_sentence_length, encoding, mbr and not others)
    with ExitStack() as reading:
        for path in (model, *others):
            reading.enter_context(reading_model(path))
        processing = load_processing(model)
        for other in others:
            if load_processing(other).languages != processing.languages:
                raise input_error(
                    other, None, f"takes other text than {model}", "combine models of the same text"
                )
        decoder = open_decoder(model, threads=threads, **switches)
        partners = {other: open_decoder(other, threads=threads) for other in others}
        processing.output("")  # loads the recaser
        found = _connected(scheduler, threads, search, reading)
    if not isinstance(processing, RawProcessing):
        return found
    return (_Finished(best, sources.popleft(), processing) for best in found)


def translate_nbest(
    model: StrPath,
    lines: Iterable[str],
    size: int,
    *,
    distinct: bool = False,
    source_trees: StrPath | None = None,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    encoding: str = "utf-8",
) -> Iterator[list[Translation]]:
    """As `translate`, but up to `size` derivations of each line; with `distinct`, no text twice.

    They are in the model's tokens, even if it takes raw lines.
    """
    size = Value(str(size), "--nbest").integer(1)
    switches = _switches(distortion_limit, pop_limit, max_sentence_length, encoding)

    def search(workers: Workers) -> Iterator[list[Translation]]:
        guided, tokens = _with_input(decoder, map(processing.source, lines), source_trees, encoding)
        return spread(guided, workers, model, switches).translate(tokens, nbest=size, distinct=distinct)

    _check_input(lines, source_trees, scheduler)
    with ExitStack() as reading:
        reading.enter_context(reading_model(model))
        processing, decoder = load_processing(model), open_decoder(model, threads=threads, **switches)
        return _connected(scheduler, threads, search, reading)


def _switches(
    distortion_limit: int | None,
    pop_limit: int | None,
    max_sentence_length: int | None,
    encoding: str,
    mbr: bool = False,
) -> dict[str, object]:
    return {
        "minimum_bayes_risk": mbr or None,
        "distortion_limit": distortion_limit,
        "cube_pruning_pop_limit": pop_limit,
        "stack": pop_limit,
        "max_sentence_length": max_sentence_length,
        "encoding": encoding,
    }


def _connected(
    scheduler: str | None,
    threads: int | None,
    search: Callable[[Workers], Iterator[_Found]],
    reading: ExitStack,
) -> Iterator[_Found]:
    """It connects at once, so that a wrong address is reported before any line is awaited.

    `reading` holds the models. They are let go at once, unless workers may yet have to load them.
    """
    if scheduler is None:
        reading.close()
    with reading.pop_all() as stack:
        found = search(stack.enter_context(open_workers(scheduler, threads)))
        connection = stack.pop_all()

    def until_done() -> Iterator[_Found]:
        with connection:
            yield from found

    return until_done()


def _check_input(lines: Iterable[str], trees: StrPath | None, scheduler: str | None) -> None:
    if isinstance(lines, str):
        raise TypeError("lines takes a list of sentences")
    if trees is not None and scheduler is not None:
        raise TartibError("workers parse the source themselves; give --source-trees or --scheduler, not both")


def _with_input(
    decoder: Decoder, lines: Iterable[str], trees: StrPath | None, encoding: str
) -> tuple[Decoder, Iterable[str]]:
    """All the trees are checked against the lines before any is translated."""
    if trees is None:
        return decoder, lines
    from synth.dependency.matching import match_trees
    from synth.synthesis.decoder import SynthesisDecoder

    if not isinstance(decoder, SynthesisDecoder):
        raise TartibError("a phrase-based model uses no source trees; leave out --source-trees")
    lines = list(lines)
    return decoder.with_trees(match_trees(lines, "input", TextFile(trees, encoding))), lines


class _Finished(Translation):
    """A translation whose `text` is recased and detokenised."""

    def __init__(self, translation: Translation, source: str, processing: RawProcessing) -> None:
        vars(self).update(vars(translation))
        typed = source.split()
        words = (typed[p.start : p.end] if p.unknown else p.words for p in translation.phrases)
        self._text = processing.output(" ".join(chain.from_iterable(words)))

    @property
    def text(self) -> str:
        return self._text
