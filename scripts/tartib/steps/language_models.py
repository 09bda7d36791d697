"""The steps that model the target language: its n-gram models, and the recaser."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError, input_error
from moses_ext.kneser_ney.estimation import check_order, estimate_lm
from moses_ext.lm import LanguageModel
from moses_ext.lm.model import is_kenlm_binary
from moses_ext.mixture.interpolation import interpolate_lms
from moses_ext.recasing.recaser import train_recaser
from moses_ext.resources import memory_bytes, thread_count
from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.text.writing import copy_file
from tartib.model.manifest import cache_folder
from tartib.pipeline.inputs import Paths, Text, file_sha256, listed
from tartib.pipeline.staging import Stage
from tartib.steps.tokenizing import Prepared, prepare_text

_log = logging.getLogger(__name__)

_LM = "lm.arpa.gz"


@dataclass(frozen=True)
class EstimationOptions:
    """How an n-gram model is estimated. A value out of range is refused at once."""

    order: int
    memory: int | str
    threads: int | None

    def __post_init__(self) -> None:
        check_order(self.order)
        memory_bytes(self.memory)
        thread_count(self.threads)


def prepare_texts(stage: Stage, texts: Sequence[Text], role: str, language: str | None) -> list[Prepared]:
    return [prepare_text(stage, text, f"{role} {number}", language) for number, text in enumerate(texts, 1)]


def make_lm(
    stage: Stage, texts: Sequence[Prepared], dev: Sequence[Prepared], options: EstimationOptions
) -> str:
    """One model of all the `texts`, or with `dev` text, a mixture of one for each. Returns its name."""

    if not dev:
        return _estimate(stage, "language model", texts, _LM, options)

    for text in dev:
        if not text.tokens.corpus.word_count:
            raise input_error(text.raw.name, None, "holds no words", "give text to fit the weights on")
    names = make_parts(stage, texts, 1, options)

    def interpolate(folder: Path) -> dict[str, Any]:
        return asdict(interpolate_lms(list(map(stage.text, names)), [d.tokens for d in dev], folder / _LM))

    report = stage.run(
        "interpolated language model", [_hashes(texts), options.order, _hashes(dev)], interpolate
    )
    for text, weight in zip(texts, report["weights"], strict=True):
        _log.info("  weight %.3f for %s", weight, text.raw.name)
    _log.info("  dev perplexity %.1f, without unknown words", report["perplexity"])
    return _LM


def make_parts(stage: Stage, texts: Sequence[Prepared], first: int, options: EstimationOptions) -> list[str]:
    """A model of each of the `texts`, which are numbered from `first`. Returns their names."""
    return [
        _estimate(stage, f"language model of text {number}", [text], f"lm.part{number}.arpa.gz", options)
        for number, text in enumerate(texts, first)
    ]


def _estimate(
    stage: Stage, step: str, texts: Sequence[Prepared], name: str, options: EstimationOptions
) -> str:
    def make(folder: Path) -> dict[str, Any]:
        orders = estimate_lm([text.tokens.corpus for text in texts], folder / name, **asdict(options))
        return {"ngrams": [order.ngrams for order in orders]}

    stage.run(step, [_hashes(texts), options.order], make)
    return name


def _hashes(texts: Sequence[Prepared]) -> list[str]:
    return [text.tokens.sha256 for text in texts]


def make_recaser(stage: Stage, texts: Sequence[Prepared], options: EstimationOptions) -> None:
    cased = [text.cased for text in texts]

    def make(folder: Path) -> dict[str, Any]:
        return {"cased_words": train_recaser(cased, folder, memory=options.memory, threads=options.threads)}

    stage.run("recaser", [text.sha256 for text in cased], make)


def adopt_lms(stage: Stage, paths: Paths, encoding: str) -> tuple[list[str], dict[str, str]]:
    """Copies the user's models, so that the folder can be moved.

    Returns the names of the copies, and their hashes by role, for the manifest.
    """
    names, hashes = [], {}
    for number, path in enumerate(listed(paths), 1):
        name, hashes[f"lm {number}"] = _adopt_lm(stage, path, number, encoding)
        names.append(name)
    return names, hashes


def _adopt_lm(stage: Stage, path: StrPath, number: int, encoding: str) -> tuple[str, str]:
    file = Text(path, stage.scratch, encoding=encoding)
    if is_binary := is_kenlm_binary(path):
        name, sha256 = f"lm.{number}.bin", file_sha256(path)
    else:
        name, sha256 = f"lm.{number}.arpa.gz", file.sha256

    def copy(folder: Path) -> dict[str, Any]:
        if is_binary:
            copy_file(path, folder / name)
        else:
            with write_atomically(folder / name) as stream:
                stream.writelines(file.blocks())
        try:
            return {"order": LanguageModel(folder / name, cache=cache_folder(stage.out)).order}
        except TartibError as error:
            raise TartibError(str(error).replace(TextFile(folder / name).name, file.name)) from None

    stage.run(f"copy of language model {number}", sha256, copy)
    return name, sha256
