"""Models for stock Moses: a Tartib model exported, or the user's own system with the label models added."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

from moses_ext.cluster import open_workers
from moses_ext.decoder.config import Config
from moses_ext.decoder.features import FileFeature
from moses_ext.decoder.ini import as_sections
from moses_ext.decoder.stock import write_stock_model
from moses_ext.decoder.writing import check_path, config_text
from moses_ext.errors import TartibError, input_error
from moses_ext.phrases.tables import TableOptions
from moses_ext.text import StrPath
from moses_ext.text.writing import copy_file
from reorder.orientation.decoration import check_system, decorate_system
from reorder.orientation.tables import LabelOptions
from tartib.model.config import read_model_config
from tartib.model.manifest import CONFIG, MANIFEST, cache_folder, config_path, read_manifest, reading_model
from tartib.model.tuned import link_file
from tartib.pipeline.inputs import Inputs
from tartib.pipeline.staging import Stage, staging
from tartib.steps.aligning import ParallelText
from tartib.steps.tables import make_tables
from tartib.steps.target_labels import label_target
from tartib.steps.tokenizing import prepare_text

_log = logging.getLogger(__name__)

MosesDecoder = Literal["moses", "moses2", "tartib-moses"]


def export(model: StrPath, *, decoder: MosesDecoder, out: StrPath, factor_free: bool = False) -> Path:
    """Writes the model in the folder `model` into `out`, for the unpatched `decoder`. Returns the moses.ini.

    Its paths are absolute, and it takes tokenised text. With `factor_free` it has no label factors: each
    phrase pair gets the reordering scores of its commonest labels. For `tartib-moses`, which Moses' scripts
    can drive, only the paths change.
    """
    folder = _checked(out, Path(model), decoder, factor_free)
    with staging(folder) as stage:
        with reading_model(model):
            manifest, config = read_manifest(Path(model)), read_model_config(config_path(model))
            if config.is_synthesis and decoder != "tartib-moses":
                problem = f"{decoder} has no dependency synthesis"
                raise input_error(model, None, problem, "give --for tartib-moses")
            text = _write(stage, config, decoder, factor_free, cache_folder(Path(model)), take=lambda _: True)
        settings = {"tokenized": True, "for": decoder, "factor_free": factor_free}
        stage.publish(text, manifest.settings | settings, manifest.inputs)
    return folder / CONFIG


def decorate(
    moses_ini: StrPath,
    *,
    source: StrPath,
    target: StrPath,
    alignment: StrPath,
    out: StrPath,
    decoder: MosesDecoder = "moses",
    factor_free: bool = False,
    reordering: str | Sequence[str] = "ccg",
    derivations: StrPath | None = None,
    parser: StrPath | None = None,
    beta: float = 0.5,
    max_length: int = 7,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
    scheduler: str | None = None,
) -> Path:
    """Adds label models to the system of `moses_ini`, from the tokenised corpus that it was trained on.

    The result in `out` is as from `export`, but refers to the system's other files where they are, if a
    moses.ini can hold their paths. Returns its moses.ini.
    """
    folder = _checked(out, Path(moses_ini).parent, decoder, factor_free)
    labels = LabelOptions(
        models=reordering.split(",") if isinstance(reordering, str) else reordering, beta=beta
    )
    tables = TableOptions(reordering=[], max_length=max_length, threads=threads, memory=memory)
    config = read_model_config(Path(moses_ini), as_sections({"encoding": encoding}))
    if config.is_synthesis:
        raise input_error(moses_ini, None, "synthesis has no reordering tables", "give a phrase-based system")
    check_system(config, labels)

    with open_workers(scheduler, threads) as workers, staging(folder) as stage:
        workers.check_sees(stage.scratch)
        inputs = Inputs(encoding, stage.scratch)
        sides = (
            inputs.add("source", source),
            prepare_text(stage, inputs.add("target", target), "target", None),
        )
        corpus = ParallelText(*sides, inputs.add("alignment", alignment), None, stage.scratch)
        parses = inputs.add("derivations", derivations) if derivations else None
        _ = corpus.aligned  # finds a bad link now, and not after parsing
        labelled = label_target(stage, corpus, parses, parser, tables, workers)
        make_tables(stage, corpus, tables, (labels, labelled), workers)

        _log.info("Labelling the phrase table")
        trained = stage.path(labels.phrase_table).parent
        config, share = decorate_system(config, labels, trained, stage.scratch / labels.phrase_table)
        if share == 0:
            problem = "the corpus has none of its phrase pairs"
            raise input_error(moses_ini, None, problem, "give the corpus that the system was trained on")
        _log.info("  the corpus has labels for %.1f%% of its lines", 100 * share)
        stage.leave_out(labels.phrase_table)
        text = _write(
            stage,
            config,
            decoder,
            factor_free,
            None,
            take=lambda path: path.parent == trained or not _can_be_named(path),
        )
        settings = {
            "tokenized": True,
            "for": decoder,
            "factor_free": factor_free,
            "reordering": list(labels.models),
        }
        stage.publish(text, settings | {"beta": beta, "max_length": max_length}, inputs.hashes())
    return folder / CONFIG


def _can_be_named(path: Path) -> bool:
    try:
        check_path(path.resolve())
    except TartibError:
        return False
    return True


def _checked(out: StrPath, model: Path, decoder: str, factor_free: bool) -> Path:
    if decoder not in get_args(MosesDecoder):
        raise TartibError(f"there is no decoder '{decoder}'; give --for moses, moses2 or tartib-moses")
    if factor_free and decoder == "tartib-moses":
        raise TartibError("tartib-moses runs a model as it is; leave out --factor-free, or give --for moses")
    folder = Path(out).resolve()
    check_path(folder)
    if folder == model.resolve():
        raise input_error(out, None, "this is the model itself", "choose another --out")
    if (folder / MANIFEST).exists() and "for" not in read_manifest(folder).settings:
        raise input_error(out, None, "holds a trained model", "choose another --out")
    return folder


def _write(
    stage: Stage,
    config: Config,
    decoder: str,
    factor_free: bool,
    cache: Path | None,
    take: Callable[[Path], bool],
) -> str:
    """Returns the text of the moses.ini. Of the files that need no change, those to `take` are copied."""
    text = ""

    def write(files: Path) -> dict[str, Any]:
        nonlocal text
        stock = config
        if decoder != "tartib-moses":
            stock = write_stock_model(
                config, files, moses2=decoder == "moses2", factor_free=factor_free, cache=cache
            )
        features = []
        for feature in stock.features:
            if isinstance(feature, FileFeature):
                path = feature.path
                if path.parent != files and take(path):
                    path = link_file(path, files / f"{feature.name}.{path.name}", copy_file)
                feature = replace(
                    feature, path=stage.out / path.name if path.parent == files else path.resolve()
                )
            features.append(feature)
        text = config_text(replace(stock, features=features))
        return {}

    stage.run(f"files for {decoder}", None, write)
    return text
