"""Translating one text, with a model that is loaded for it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from moses_ext.cluster import open_workers
from moses_ext.decoder import Translation
from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.text import StrPath
from moses_ext.text.given import given_lines
from tartib.commands.glossaries import GivenGlossary
from tartib.commands.translator import Translator
from tartib.model.manifest import reading_model
from tartib.pipeline.inputs import Paths, listed

_Found = TypeVar("_Found")


def translate(
    model: StrPath,
    lines: Iterable[str],
    *,
    mbr: bool = False,
    combine: Paths = (),
    glossary: GivenGlossary | None = None,
    source_trees: StrPath | None = None,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    encoding: str = "utf-8",
) -> Iterator[Translation]:
    """Loads `model` as a `Translator`, which explains the options, and gives each line's best translation.

    With the address of a Dask `scheduler`, its workers decode, in batches. They must see the models.
    """
    given, others = _checked_input(lines, source_trees, scheduler), listed(combine)
    load = partial(
        Translator,
        model,
        mbr=mbr,
        combine=others,
        glossary=glossary,
        distortion_limit=distortion_limit,
        pop_limit=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
        encoding=encoding,
    )
    search = partial(Translator.translate, lines=given, source_trees=source_trees)
    return search(load()) if scheduler is None else _on_cluster(scheduler, [model, *others], load, search)


def translate_nbest(
    model: StrPath,
    lines: Iterable[str],
    size: int,
    *,
    distinct: bool = False,
    detokenize: bool = False,
    glossary: GivenGlossary | None = None,
    source_trees: StrPath | None = None,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    encoding: str = "utf-8",
) -> Iterator[list[Translation]]:
    """As `translate`, but up to `size` derivations of each line; with `distinct`, no text twice.

    They are in the model's tokens, even if it takes raw lines, unless you ask to `detokenize` them.
    """
    size = Value(str(size), "--nbest").integer(1)  # before the wait for the model
    given = _checked_input(lines, source_trees, scheduler)
    load = partial(
        Translator,
        model,
        glossary=glossary,
        distortion_limit=distortion_limit,
        pop_limit=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
        encoding=encoding,
    )
    search = partial(
        Translator.translate_nbest,
        lines=given,
        size=size,
        distinct=distinct,
        detokenize=detokenize,
        source_trees=source_trees,
    )
    return search(load()) if scheduler is None else _on_cluster(scheduler, [model], load, search)


def translate_document(
    model: StrPath,
    file: StrPath,
    format: str,
    *,
    mbr: bool = False,
    combine: Paths = (),
    glossary: GivenGlossary | None = None,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    encoding: str = "utf-8",
) -> str:
    """As `translate`, for the text of the html, srt or po document in `file`. See `Translator`."""
    others = listed(combine)
    load = partial(
        Translator,
        model,
        mbr=mbr,
        combine=others,
        glossary=glossary,
        distortion_limit=distortion_limit,
        pop_limit=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
        encoding=encoding,
    )

    def search(translator: Translator) -> Iterator[str]:
        yield translator.translate_document(file, format)

    (document,) = (
        search(load()) if scheduler is None else _on_cluster(scheduler, [model, *others], load, search)
    )
    return document


def _checked_input(lines: Iterable[str], trees: StrPath | None, scheduler: str | None) -> Iterable[str]:
    if trees is not None and scheduler is not None:
        raise TartibError("workers parse the source themselves; give --source-trees or --scheduler, not both")
    return given_lines(lines, interactive=scheduler is None and trees is None)


def _on_cluster(
    scheduler: str,
    models: list[StrPath],
    load: Callable[[], Translator],
    search: Callable[[Translator], Iterator[_Found]],
) -> Iterator[_Found]:
    """Connects at once, so that a wrong address is reported before any line is awaited.

    The `models` are held to the end, since a worker may load them at any time.
    """
    with ExitStack() as stack:
        for model in models:
            stack.enter_context(reading_model(model))
        translator = load()
        workers = stack.enter_context(open_workers(scheduler, None))
        found = search(translator._on(workers))
        held = stack.pop_all()

    def until_done() -> Iterator[_Found]:
        with held:
            yield from found

    return until_done()
