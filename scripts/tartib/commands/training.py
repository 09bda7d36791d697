"""Training a phrase-based model: which steps there are, and in what order."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Literal, get_args

from moses_ext.cluster import open_workers
from moses_ext.errors import TartibError
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.phrases.tables import TableOptions
from moses_ext.resources import thread_count
from moses_ext.text import StrPath
from moses_ext.text.languages import language_code
from reorder.orientation.tables import LABEL_MODELS, LabelOptions
from tartib.model.manifest import reading_model
from tartib.model.moses_ini import initial_config
from tartib.pipeline.inputs import Bitext, Inputs, Paths, listed
from tartib.pipeline.staging import staging
from tartib.steps.aligning import AlignmentOptions, prepare_corpus
from tartib.steps.indexing import index_model
from tartib.steps.language_models import LmOptions, adopt_lm, make_lm, make_parts, make_recaser, prepare_texts
from tartib.steps.source_models import make_guessers, making_preordering
from tartib.steps.tables import make_tables
from tartib.steps.target_labels import keep_derivations, label_target, make_supertag_lm

_log = logging.getLogger(__name__)

_DEFAULT_REORDERING = ("wbe-msd-bidirectional-fe", "hier-mslr-bidirectional-fe", "preordering")
_DEFAULT_LABELS = ("ccg", "supertag", "supertag-lm")
_PREORDERING, _SUPERTAG_LM = "preordering", "supertag-lm"
_OWN = (*LABEL_MODELS, _SUPERTAG_LM, _PREORDERING)
_ENGLISH_ONLY = (
    "the CCG parser that comes with Tartib is for English, not '%s'; "
    "give --derivations of the target side or a --parser"
)

UnknownWords = Literal["copy", "guess"]


def train(
    *,
    source: StrPath | None = None,
    target: StrPath | None = None,
    parallel: StrPath | None = None,
    out: StrPath,
    source_lang: str | None = None,
    target_lang: str = "en",
    tokenized: bool = False,
    max_sentence_length: int = 100,
    max_ratio: float = 9,
    alignment: StrPath | None = None,
    heuristic: str = "grow-diag-final-and",
    seed: int = 1,
    lm: Paths = (),
    lm_text: Paths = (),
    lm_dev: Paths = (),
    lm_order: int = 5,
    reordering: str | Sequence[str] | None = None,
    derivations: StrPath | None = None,
    parser: StrPath | None = None,
    beta: float = 0.5,
    max_length: int = 7,
    smoothing: str | None = None,
    extended_scores: bool | None = None,
    separate_lms: bool | None = None,
    unknown_words: UnknownWords | None = None,
    distortion_limit: int = 6,
    reuse: Paths | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
    scheduler: str | None = None,
) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib train`.

    Without `reordering`, the model has all that was found to help. With it, `extended_scores`, `separate_lms`
    and `unknown_words` are as in Moses unless they are given.

    Steps that an earlier run finished in `out`, from the same inputs and settings, are not done again.
    Nor are those of the models `reuse`, which by default are the ones beside `out`.

    With the address of a Dask `scheduler`, its workers parse, label, extract and score. They must see `out`.
    """
    bitext = Bitext(source, target, parallel, source_lang, target_lang)
    source_lang, target_lang = source_lang and language_code(source_lang), language_code(target_lang)
    can_label, is_default = target_lang == "en" or bool(derivations or parser), reordering is None
    if is_default and not can_label:
        _log.warning("Training without CCG labels: %s", _ENGLISH_ONLY % target_lang)
    models = _reordering_models(
        _DEFAULT_REORDERING + _DEFAULT_LABELS * can_label if reordering is None else reordering
    )
    lexical, label_models = (
        [name for name in models if name not in _OWN],
        [n for n in models if n in LABEL_MODELS],
    )
    extended_scores = is_default if extended_scores is None else extended_scores
    separate_lms = is_default if separate_lms is None else separate_lms
    unknown_words = unknown_words or ("guess" if is_default else "copy")
    if unknown_words not in get_args(UnknownWords):
        raise TartibError(f"unknown words cannot be '{unknown_words}'; give copy or guess")
    tables = TableOptions(
        reordering=lexical,
        max_length=max_length,
        smoothing=smoothing,
        extended=extended_scores,
        threads=threads,
        memory=memory,
    )
    labels = LabelOptions(models=label_models, beta=beta) if label_models else None
    aligning = AlignmentOptions(max_sentence_length, max_ratio, heuristic, seed, threads)
    estimating = LmOptions(lm_order, memory, threads)
    if not -1 <= distortion_limit <= 10**6:
        raise TartibError(
            f"the distortion limit cannot be {distortion_limit}; give 0 or more, or -1 for none"
        )
    if not labels and (derivations or parser):
        raise TartibError("only the label models use parses; add ccg or supertag to --reordering")
    if labels and not can_label:
        raise TartibError(
            f"{_ENGLISH_ONLY % target_lang}, or train without CCG, with --reordering wbe-msd-bidirectional-fe"
        )
    if listed(lm_dev) and not listed(lm_text):
        raise TartibError("--lm-dev weighs the target side against other texts; give those with --lm-text")

    with (
        open_workers(scheduler, threads) as workers,
        staging(Path(out), None if reuse is None else listed(reuse)) as stage,
    ):
        workers.check_sees(stage.scratch)
        inputs = Inputs(encoding, stage.scratch)
        sides, source_lang = inputs.add_sides(bitext)
        links = inputs.add("alignment", alignment) if alignment else None
        parses = inputs.add("derivations", derivations) if derivations else None
        texts, dev = inputs.add_all("lm-text", lm_text), inputs.add_all("lm-dev", lm_dev)
        hashes = inputs.hashes()
        lm_files = []
        for number, path in enumerate(listed(lm), 1):
            file, hashes[f"lm {number}"] = adopt_lm(stage, path, number, encoding)
            lm_files.append(file)

        corpus = prepare_corpus(stage, *sides, links, (source_lang, target_lang), tokenized, aligning)
        with ExitStack() as meanwhile:
            others: dict[str, str] = {}
            if _PREORDERING in models:
                others |= meanwhile.enter_context(
                    making_preordering(stage, corpus, seed, thread_count(threads))
                )
            labelled = (
                (labels, label_target(stage, corpus, parses, parser, tables, workers)) if labels else None
            )
        if not labels:
            keep_derivations(stage, corpus.target.tokens)
        make_tables(stage, corpus, tables, labelled, workers)
        if unknown_words == "guess":
            others |= make_guessers(stage, corpus)

        language = None if tokenized else target_lang
        target_texts = [corpus.target, *prepare_texts(stage, texts, "lm-text", language)]
        if separate_lms:
            lm_files[:0] = make_parts(stage, target_texts[1:], 2, estimating)
        if texts or not lm_files:
            dev_texts = prepare_texts(stage, dev, "lm-dev", language)
            lm_files.insert(0, make_lm(stage, target_texts, dev_texts, estimating))
        if not tokenized:
            make_recaser(stage, target_texts, estimating)

        config = initial_config(
            lexical=lexical,
            labels=label_models,
            extended=extended_scores,
            language_models=lm_files,
            supertag_lm=make_supertag_lm(stage, corpus, tables) if _SUPERTAG_LM in models else None,
            others=others,
            distortion_limit=distortion_limit,
        )
        settings = {
            "source_lang": corpus.source_lang,
            "target_lang": target_lang,
            "tokenized": tokenized,
            **{name: value for name, value in asdict(aligning).items() if name != "threads"},
            "reordering": models,
            "extended_scores": extended_scores,
            "separate_lms": separate_lms,
            "unknown_words": unknown_words,
            "beta": beta,
            "max_length": max_length,
            "smoothing": smoothing,
            "lm_order": lm_order,
            "distortion_limit": distortion_limit,
        }
        stage.publish(config, settings, hashes)

    with reading_model(out):
        index_model(Path(out), memory, threads)
    return Path(out)


def _reordering_models(names: str | Sequence[str]) -> list[str]:
    """Their canonical names, the lexicalised models first."""
    names = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    if names == ["none"]:
        return []
    for name in names:
        if name not in _OWN and "-" not in name:
            raise TartibError(
                f"'{name}' cannot be one of the reordering models; "
                f"list {', '.join(_OWN)} or names like wbe-msd-bidirectional-fe, or give none alone"
            )
    if _SUPERTAG_LM in names and "supertag" not in names:
        raise TartibError(f"{_SUPERTAG_LM} reads the supertags of the phrase table; list supertag too")
    lexical = [ReorderingModel.parse(name).name for name in names if name not in _OWN]
    return list(dict.fromkeys([*lexical, *(name for name in names if name in _OWN)]))
