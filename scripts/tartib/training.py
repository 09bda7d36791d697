"""Training a phrase-based model."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.kneser_ney import check_order, estimate_lm
from moses_ext.lm import LanguageModel
from moses_ext.phrases import AlignedCorpus, ReorderingModel, TableOptions, train_tables
from moses_ext.resources import thread_count
from moses_ext.text import Corpus, StrPath, TextFile, write_atomically
from reorder.orientation import LABEL_MODELS, LabelOptions, train_label_tables
from tartib.inputs import HashedFile, Inputs
from tartib.manifest import CACHE
from tartib.moses_ini import initial_config
from tartib.staging import Stage, staging
from tartib.target_labels import label_target
from tartib.translation import open_decoder

_log = logging.getLogger(__name__)

_DEFAULT_REORDERING = ("wbe-msd-bidirectional-fe", "ccg")


def train(
    *,
    source: StrPath,
    target: StrPath,
    out: StrPath,
    source_lang: str | None = None,
    target_lang: str = "en",
    tokenized: bool = False,
    alignment: StrPath | None = None,
    lm: StrPath | Sequence[StrPath] = (),
    lm_text: StrPath | Sequence[StrPath] = (),
    lm_order: int = 5,
    reordering: str | Sequence[str] | None = None,
    derivations: StrPath | None = None,
    parser: StrPath | None = None,
    beta: float = 0.5,
    max_length: int = 7,
    smoothing: str | None = None,
    distortion_limit: int = 6,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib train`.

    Steps that an earlier run finished in `out`, from the same inputs and settings, are not done again.
    """
    lexical, label_models = _reordering_models(_DEFAULT_REORDERING if reordering is None else reordering)
    tables = TableOptions(
        reordering=lexical, max_length=max_length, smoothing=smoothing, threads=threads, memory=memory
    )
    labels = LabelOptions(models=label_models, beta=beta) if label_models else None
    check_order(lm_order)
    if not -1 <= distortion_limit <= 10**6:
        raise TartibError(
            f"the distortion limit cannot be {distortion_limit}; give 0 or more, or -1 for none"
        )
    if not labels and (derivations or parser):
        raise TartibError("only the label models use parses; add ccg or supertag to --reordering")
    if labels and target_lang != "en" and not (derivations or parser):
        raise TartibError(
            f"the CCG parser that comes with Tartib is for English, not '{target_lang}'; "
            "give --derivations or --parser, or leave the label models out of --reordering"
        )
    if not tokenized or alignment is None:
        raise TartibError("training takes tokenised, aligned text; give --tokenized and --alignment")

    inputs = Inputs(encoding)
    sides = inputs.add("source", source), inputs.add("target", target)
    links = inputs.add("alignment", alignment)
    lm_files = [inputs.add(f"lm {n}", path) for n, path in enumerate(_listed(lm), 1)]
    lm_texts = [inputs.add(f"lm-text {n}", path) for n, path in enumerate(_listed(lm_text), 1)]
    parses = inputs.add("derivations", derivations) if derivations else None

    with staging(Path(out)) as stage:
        _log.info("Reading the corpus")
        scratch = os.fspath(stage.scratch)
        source_text, target_text = (Corpus(file, scratch) for file in sides)
        corpus = AlignedCorpus(source_text, target_text, links, scratch)
        more_text = [Corpus(file, scratch) for file in lm_texts]
        given_lms = [_adopt_lm(stage, file, number) for number, file in enumerate(lm_files, 1)]

        tables_from: list[object] = [
            [file.sha256 for file in (*sides, links)],
            lexical,
            max_length,
            smoothing,
        ]
        if labels:
            span_labels, labels_from = label_target(
                stage, target_text, sides[1].sha256, parses, parser, max_length, thread_count(threads)
            )
            tables_from += [asdict(labels), labels_from]

        def make_tables(folder: Path) -> dict[str, Any]:
            if labels:
                return asdict(train_label_tables(corpus, span_labels, folder, tables, labels))
            return asdict(train_tables(corpus, folder, tables))

        def make_lm(folder: Path) -> dict[str, Any]:
            texts = [target_text, *more_text]
            orders = estimate_lm(texts, folder / "lm.arpa.gz", order=lm_order, memory=memory, threads=threads)
            return {"ngrams": [order.ngrams for order in orders]}

        _report_tables(stage.run("phrase and reordering tables", tables_from, make_tables))
        own_lm = bool(lm_texts or not lm_files)
        if own_lm:
            stage.run("language model", [[file.sha256 for file in (sides[1], *lm_texts)], lm_order], make_lm)

        config = initial_config(
            lexical=lexical,
            labels=label_models,
            language_models=["lm.arpa.gz"] * own_lm + given_lms,
            distortion_limit=distortion_limit,
        )
        settings = {
            "source_lang": source_lang,
            "target_lang": target_lang,
            "tokenized": tokenized,
            "reordering": lexical + label_models,
            "beta": beta,
            "max_length": max_length,
            "smoothing": smoothing,
            "lm_order": lm_order,
        }
        stage.publish(config, settings, inputs.hashes())

    _log.info("Indexing the model for the decoder")
    open_decoder(out, threads=threads)
    return Path(out)


def _listed(paths: StrPath | Sequence[StrPath]) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _reordering_models(names: str | Sequence[str]) -> tuple[list[str], list[str]]:
    """The canonical names of the lexicalised models, and the label models."""
    names = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    if names == ["none"]:
        return [], []
    for name in names:
        if name not in LABEL_MODELS and "-" not in name:
            raise TartibError(
                f"'{name}' cannot be one of the reordering models; "
                "list ccg, supertag or names like wbe-msd-bidirectional-fe, or give none alone"
            )
    lexical = [ReorderingModel.parse(name).name for name in names if name not in LABEL_MODELS]
    return list(dict.fromkeys(lexical)), [name for name in dict.fromkeys(names) if name in LABEL_MODELS]


def _adopt_lm(stage: Stage, file: HashedFile, number: int) -> str:
    """Copies the user's language model into the model, so that the folder can be moved. Returns its name."""
    name = f"lm.{number}.arpa.gz"

    def copy(folder: Path) -> dict[str, Any]:
        with write_atomically(folder / name) as stream:
            stream.writelines(file.blocks())
        try:
            return {"order": LanguageModel(folder / name, cache=stage.out / CACHE).order}
        except TartibError as error:
            raise TartibError(str(error).replace(TextFile(folder / name).name, file.name)) from None

    stage.run(f"copy of language model {number}", None, copy)
    return name


def _report_tables(report: Mapping[str, Any]) -> None:
    _log.info("  %s phrase pairs", f"{report['pairs']:,}")
    if within := report.get("statistics", {}).get("ccg", {}).get("within_sentences"):
        _log.info(
            "  %.1f%% of the phrases within sentences have a single label",
            100 * within["single_label_coverage"],
        )
