"""Translating with a trained model."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from moses_ext.decoder import Decoder, Translation, read_config
from moses_ext.decoder.ini import Value, as_sections
from moses_ext.errors import input_error
from moses_ext.text import StrPath
from tartib.manifest import CACHE, CONFIG, MANIFEST, read_manifest


def translate(
    model: StrPath,
    lines: Iterable[str],
    *,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
) -> Iterator[Translation]:
    """The best translation of each line, as soon as it is found.

    `model` is a model folder or a moses.ini, whose settings hold for the options that are None. A line
    that is too long gives an empty translation, and a TartibError after the last line.
    """
    lists = translate_nbest(
        model,
        lines,
        1,
        distortion_limit=distortion_limit,
        pop_limit=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
    )
    return (best for (best,) in lists)


def translate_nbest(
    model: StrPath,
    lines: Iterable[str],
    size: int,
    *,
    distinct: bool = False,
    distortion_limit: int | None = None,
    pop_limit: int | None = None,
    max_sentence_length: int | None = None,
    threads: int | None = None,
) -> Iterator[list[Translation]]:
    """As `translate`, but up to `size` derivations of each line; with `distinct`, no text twice."""
    if isinstance(lines, str):
        raise TypeError("lines takes a list of sentences")
    size = Value(str(size), "--nbest").integer(1)
    decoder = open_decoder(
        model,
        distortion_limit=distortion_limit,
        cube_pruning_pop_limit=pop_limit,
        stack=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
    )
    return decoder.translate(lines, nbest=size, distinct=distinct)


def open_decoder(model: StrPath, **switches: object) -> Decoder:
    """Only a folder that Tartib made gets a cache; nothing is written beside a user's own moses.ini."""
    ini = Path(model, CONFIG) if Path(model).is_dir() else Path(model)
    if not ini.exists():
        raise input_error(
            model, None, "there is no finished model here", "check the path, or run tartib train"
        )
    is_ours = (ini.parent / MANIFEST).exists()
    if is_ours:
        read_manifest(ini.parent)  # refuses a model from a newer release
    return Decoder(read_config(ini, as_sections(switches)), cache=ini.parent / CACHE if is_ours else None)
