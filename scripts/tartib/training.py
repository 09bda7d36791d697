"""Training a phrase-based model: which steps there are, and in what order."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Literal, get_args

from moses_ext.errors import TartibError
from moses_ext.phrases import ReorderingModel, TableOptions
from moses_ext.text import StrPath
from moses_ext.text.languages import language_code
from reorder.orientation import LABEL_MODELS, LabelOptions
from tartib.aligning import AlignmentOptions, prepare_corpus
from tartib.inputs import Inputs, Paths, listed
from tartib.language_models import LmOptions, adopt_lm, make_lm, make_recaser, prepare_texts
from tartib.moses_ini import initial_config
from tartib.processing import load_processing
from tartib.source_models import make_guessers, make_preordering
from tartib.staging import staging
from tartib.tables import make_tables
from tartib.target_labels import keep_derivations, label_target
from tartib.translation import open_decoder

_log = logging.getLogger(__name__)

_DEFAULT_REORDERING = ("wbe-msd-bidirectional-fe", "ccg")
_PREORDERING = "preordering"

UnknownWords = Literal["copy", "guess"]


def train(
    *,
    source: StrPath,
    target: StrPath,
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
    unknown_words: UnknownWords | None = None,
    distortion_limit: int = 6,
    reuse: Paths | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib train`.

    Steps that an earlier run finished in `out`, from the same inputs and settings, are not done again.
    Nor are those of the models `reuse`, which by default are the ones beside `out`.
    """
    models = _reordering_models(_DEFAULT_REORDERING if reordering is None else reordering)
    lexical, label_models = [name for name in models if "-" in name], [n for n in models if n in LABEL_MODELS]
    unknown_words = unknown_words or "copy"
    if unknown_words not in get_args(UnknownWords):
        raise TartibError(f"unknown words cannot be '{unknown_words}'; give copy or guess")
    tables = TableOptions(
        reordering=lexical, max_length=max_length, smoothing=smoothing, threads=threads, memory=memory
    )
    labels = LabelOptions(models=label_models, beta=beta) if label_models else None
    aligning = AlignmentOptions(max_sentence_length, max_ratio, heuristic, seed, threads)
    estimating = LmOptions(lm_order, memory, threads)
    source_lang, target_lang = source_lang and language_code(source_lang), language_code(target_lang)
    if not -1 <= distortion_limit <= 10**6:
        raise TartibError(
            f"the distortion limit cannot be {distortion_limit}; give 0 or more, or -1 for none"
        )
    if not labels and (derivations or parser):
        raise TartibError("only the label models use parses; add ccg or supertag to --reordering")
    if labels and target_lang != "en" and not (derivations or parser):
        raise TartibError(
            f"the CCG parser that comes with Tartib is for English, not '{target_lang}'; "
            "give --derivations of the target side or a --parser, "
            "or train without CCG, with --reordering wbe-msd-bidirectional-fe"
        )
    if listed(lm_dev) and not listed(lm_text):
        raise TartibError("--lm-dev weighs the target side against other texts; give those with --lm-text")

    with staging(Path(out), None if reuse is None else listed(reuse)) as stage:
        inputs = Inputs(encoding, stage.scratch)
        sides = inputs.add("source", source), inputs.add("target", target)
        links = inputs.add("alignment", alignment) if alignment else None
        parses = inputs.add("derivations", derivations) if derivations else None
        texts, dev = inputs.add_all("lm-text", lm_text), inputs.add_all("lm-dev", lm_dev)
        hashes = inputs.hashes()
        lm_files = []
        for number, path in enumerate(listed(lm), 1):
            file, hashes[f"lm {number}"] = adopt_lm(stage, path, number, encoding)
            lm_files.append(file)

        corpus = prepare_corpus(stage, *sides, links, (source_lang, target_lang), tokenized, aligning)
        if labels:
            make_tables(stage, corpus, tables, (labels, label_target(stage, corpus, parses, parser, tables)))
        else:
            keep_derivations(stage, corpus.target.tokens)
            make_tables(stage, corpus, tables, None)
        others = make_preordering(stage, corpus, seed) if _PREORDERING in models else {}
        if unknown_words == "guess":
            others |= make_guessers(stage, corpus)

        language = None if tokenized else target_lang
        target_texts = [corpus.target, *prepare_texts(stage, texts, "lm-text", language)]
        if texts or not lm_files:
            dev_texts = prepare_texts(stage, dev, "lm-dev", language)
            lm_files.insert(0, make_lm(stage, target_texts, dev_texts, estimating))
        if not tokenized:
            make_recaser(stage, target_texts, estimating)

        config = initial_config(
            lexical=lexical,
            labels=label_models,
            language_models=lm_files,
            others=others,
            distortion_limit=distortion_limit,
        )
        settings = {
            "source_lang": corpus.source_lang,
            "target_lang": target_lang,
            "tokenized": tokenized,
            **{name: value for name, value in asdict(aligning).items() if name != "threads"},
            "reordering": models,
            "unknown_words": unknown_words,
            "beta": beta,
            "max_length": max_length,
            "smoothing": smoothing,
            "lm_order": lm_order,
            "distortion_limit": distortion_limit,
        }
        stage.publish(config, settings, hashes)

    _log.info("Indexing the model for the decoder")
    open_decoder(out, threads=threads)
    load_processing(out).output("")
    return Path(out)


def _reordering_models(names: str | Sequence[str]) -> list[str]:
    """Their canonical names, the lexicalised models first."""
    names = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    if names == ["none"]:
        return []
    for name in names:
        if name not in (*LABEL_MODELS, _PREORDERING) and "-" not in name:
            raise TartibError(
                f"'{name}' cannot be one of the reordering models; "
                "list ccg, supertag, preordering or names like wbe-msd-bidirectional-fe, or give none alone"
            )
    lexical = [ReorderingModel.parse(name).name for name in names if "-" in name]
    return list(dict.fromkeys([*lexical, *(name for name in names if "-" not in name)]))
