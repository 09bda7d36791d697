"""The translations of one text by systems that are given as models, or as files of their output."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, TextFile, check_parallel
from moses_ext.text.segments import match_order
from moses_ext.text.sentences import open_text
from tartib.commands.scoring import read_with_references
from tartib.commands.translation import translate
from tartib.model.manifest import config_path
from tartib.model.processing import load_processing
from tartib.pipeline.inputs import Paths, listed
from tartib.pipeline.progress import progress_bar


@dataclass(frozen=True, kw_only=True)
class Outputs:
    sources: list[str]
    """Empty if they were not given. So are the references."""
    references: list[tuple[str, ...]]
    """For each sentence."""
    translations: list[list[str]]
    """For each system."""
    moves: list[list[str]]
    """For each system, the orientation of every phrase. A file has none."""
    tokenized: bool


def is_model(system: StrPath) -> bool:
    return Path(system).is_dir() or ".ini" in Path(system).suffixes


def read_outputs(
    systems: Sequence[StrPath],
    models: Sequence[StrPath],
    source: StrPath | None,
    references: Paths,
    tokenized: bool,
    encoding: str,
    threads: int | None,
    *,
    most: int | None = None,
) -> Outputs:
    """Of the first `most` lines. The `models` among `systems` decide whether the text is tokenised."""
    if models and source is None:
        raise input_error(models[0], None, "is a model, and has nothing to translate", "give --source")
    if len(kinds := {not load_processing(config_path(model)).languages for model in models}) > 1:
        remedy = "translate with each, and compare the files"
        raise input_error(models[1], None, f"takes other text than {models[0]}", remedy)

    files = [] if source is None else [open_text(source, encoding, "source")]
    files += (open_text(path, encoding, "hypothesis") for path in systems if path not in models)
    texts, by_sentence = (
        read_with_references(files, references, encoding) if listed(references) else (_read(files), [])
    )
    unclaimed = (lines[:most] for lines in texts)
    sources = [] if source is None else next(unclaimed)
    found = [_translate(s, sources, threads) if s in models else (next(unclaimed), []) for s in systems]
    return Outputs(
        sources=sources,
        references=by_sentence[:most],
        translations=[texts for texts, _ in found],
        moves=[moves for _, moves in found],
        tokenized=kinds.pop() if kinds else tokenized,
    )


def _read(files: Sequence[TextFile]) -> list[list[str]]:
    if sum(file.path == "-" for file in files) > 1:
        raise TartibError("standard input can be read only once; give the other files by name")
    for file in files[1:]:
        match_order(file, files[0])
    texts = [list(file.lines()) for file in files]
    check_parallel({file.name: len(lines) for file, lines in zip(files, texts, strict=True)})
    if not texts[0]:
        raise input_error(files[0].name, None, "is empty", "give a sentence to a line")
    return texts


def _translate(model: StrPath, lines: Sequence[str], threads: int | None) -> tuple[list[str], list[str]]:
    texts: list[str] = []
    moves: list[str] = []
    with progress_bar() as show:
        for translation in translate(model, lines, threads=threads):
            texts.append(translation.text)
            moves += [phrase.orientation for phrase in translation.phrases]
            show(len(texts), len(lines))
    return texts, moves
