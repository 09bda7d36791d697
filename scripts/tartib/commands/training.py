"""Training a phrase-based model: which steps there are, and in what order."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import get_args

from moses_ext.cluster import open_workers
from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.phrases.pruning import TablePruning
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.phrases.tables import TableOptions
from moses_ext.plugins.finding import HOW_TO_ADD, find_plugin, given_names
from moses_ext.resources import thread_count
from moses_ext.text.language_codes import language_code
from reorder.chart.labeller import SpanLabeller
from reorder.orientation.tables import LABEL_MODELS, LabelOptions
from tartib.commands.factored_training import FACTOR_OPTIONS, train_factored
from tartib.model.manifest import reading_model
from tartib.model.moses_ini import initial_config, initial_features
from tartib.model.registry import find_trainers
from tartib.model.updates import TRAINED_UPDATES, latest_pairs, read_updates
from tartib.options.declaring import settings_of, shared_with, takes
from tartib.options.training import TrainOptions, UnknownWords
from tartib.pipeline.bitext import Bitext, with_added_pairs
from tartib.pipeline.inputs import Inputs, is_given, listed
from tartib.pipeline.staging import staging
from tartib.steps.added_features import add_features
from tartib.steps.classes import class_corpus, class_texts
from tartib.steps.corpus import Prepared
from tartib.steps.derivations import with_added_derivations
from tartib.steps.dev_set import DevSet
from tartib.steps.distortion import choose_distortion_limit
from tartib.steps.domains import Domains, split_corpus
from tartib.steps.given_lms import adopt_lms
from tartib.steps.indexing import index_model
from tartib.steps.language_models import make_lm, make_parts
from tartib.steps.neural.parts import NeuralOptions, add_neural_parts, check_size
from tartib.steps.preordering import making_preordering
from tartib.steps.preparing import AlignmentOptions, prepare_corpus
from tartib.steps.pruning import choose_pruning
from tartib.steps.recasing import make_recaser
from tartib.steps.span_labels import label_target
from tartib.steps.supertag_lm import make_supertag_lm
from tartib.steps.tables import make_tables
from tartib.steps.tokenizing import prepare_texts
from tartib.steps.unknown_words import make_guessers

_log = logging.getLogger(__name__)

_DEFAULT_REORDERING = ("wbe-msd-bidirectional-fe", "hier-mslr-bidirectional-fe", "preordering")
_DEFAULT_LABELS = ("ccg", "supertag", "supertag-lm")
_PREORDERING, _SUPERTAG_LM = "preordering", "supertag-lm"
_FEATURES = ("osm", "sparse")  # the reordering models that train themselves, as those of --feature do
_OWN = (*LABEL_MODELS, _SUPERTAG_LM, _PREORDERING, *_FEATURES)
_ENGLISH_ONLY = (
    "the CCG parser that comes with Tartib is for English, not '%s'; "
    "give --derivations of the target side or a --parser"
)


@takes(TrainOptions)
def train(options: TrainOptions) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib train`.

    `source`, `target` and `alignment` may be lists of lines in place of files, and so may each text in the
    lists `lm_text` and `lm_dev`. For several corpora, give each a list of `Path`s, or of lists of lines.
    They count as one, unless `dev_source` and `dev_reference` give held-out text to weigh them by.

    Without `reordering`, the model has all that was found to help. With it, `extended_scores`, `separate_lms`
    and `unknown_words` are as in Moses unless they are given, and no large table is pruned.

    Steps that an earlier run finished in `out`, from the same inputs and settings, are not done again.
    Nor are those of the models `reuse`, which by default are the ones beside `out`.

    The pairs that `update` has added to the model in `out` join the corpus.

    With the address of a Dask `scheduler`, its workers do most of the steps. They must see `out`.
    """
    if any(getattr(options, name) is not None for name in FACTOR_OPTIONS):
        return train_factored(options, _for_factors(options))
    bitext = Bitext(**shared_with(Bitext, options))
    is_default = options.reordering is None
    options, models = _settled(options)
    lexical = list(filter(_is_lexical, models))
    label_models = [name for name in models if name in LABEL_MODELS or name not in (*_OWN, *lexical)]
    tables = TableOptions(
        reordering=lexical,
        max_length=options.max_length,
        smoothing=options.smoothing,
        pruning=TablePruning(**shared_with(TablePruning, options)),
        extended=bool(options.extended_scores),
        threads=options.threads,
        memory=options.memory,
    )
    labels = LabelOptions(models=label_models, beta=options.beta) if label_models else None
    aligning = AlignmentOptions(**shared_with(AlignmentOptions, options))
    estimating = EstimationOptions(options.lm_order, options.memory, options.threads, options.lm_prune)
    _check(options, label_models)
    trainers = find_trainers([name for name in models if name in _FEATURES]) | find_trainers(options.features)
    if "sparse" in trainers and not lexical:
        remedy = "add one such as hier-mslr-bidirectional-fe to --reordering"
        raise TartibError(f"sparse reordering needs a lexicalised model; {remedy}")
    neural = NeuralOptions(**shared_with(NeuralOptions, options))
    out = Path(options.out)

    with (
        open_workers(options.scheduler, options.threads, options.memory) as workers,
        staging(out, options.reuse) as stage,
        Inputs(options.encoding, stage.scratch) as inputs,
    ):
        workers.check_sees(stage.scratch)
        added = read_updates(out)
        source, target, source_lang, links = with_added_pairs(bitext.add_to(inputs), added, inputs)
        parses = inputs.add_joined("derivations", options.derivations)
        texts, lm_dev = inputs.add_all("lm-text", options.lm_text), inputs.add_all("lm-dev", options.lm_dev)
        dev = DevSet.read(inputs, options.dev_source, options.dev_reference)
        if dev and len(bitext.target_sides) < 2:
            raise TartibError("--dev-source weighs corpora against one another; give two or more")
        hashes = inputs.hashes()
        lm_files, lm_hashes = adopt_lms(stage, options.lm, options.encoding)

        languages = source_lang, options.target_lang
        corpus = prepare_corpus(stage, source, target, links, languages, options.tokenized, aligning, workers)
        bitext.check_tokens((corpus.before_cleaning or corpus.source).lines(), corpus.target.tokens.lines())
        check_size(corpus.aligned, neural)
        if parses and added:
            parses = with_added_derivations(parses, corpus.target.tokens, latest_pairs(added), inputs)
        with ExitStack() as meanwhile:
            others: dict[str, str] = {}
            if _PREORDERING in models:
                others |= meanwhile.enter_context(
                    making_preordering(stage, corpus.aligned, options.seed, thread_count(options.threads))
                )
            labelled = label_target(
                stage, corpus.target.tokens, label_models, parses, options.parser, options.max_length, workers
            )
        if options.classes:  # after parsing, which needs the words themselves
            corpus = class_corpus(stage, corpus, workers)
        language = None if options.tokenized else options.target_lang
        domains, references = None, []
        if dev:
            dev_source, *references = dev.prepare(stage, language and corpus.source_lang, language)
            corpora = split_corpus(corpus.aligned, bitext.target_sides, inputs)
            domains = Domains(
                corpora, dev_source.tokens, [each.tokens for each in references], options.heuristic
            )
        if is_default and not (added or dev):  # pruning would drop corrections, and a small corpus' phrases
            tables = replace(tables, pruning=choose_pruning(tables.pruning, corpus.aligned))
        make_tables(stage, corpus.aligned, tables, labels, labelled, workers, domains)
        if options.unknown_words == "guess":
            others |= make_guessers(stage)

        more_texts, dev_texts = (
            prepare_texts(stage, texts, "lm-text", language, workers),
            prepare_texts(stage, lm_dev, "lm-dev", language, workers) or references,
        )
        if corpus.has_classes:
            more_texts, dev_texts = (
                class_texts(stage, more_texts, "lm-text", workers),
                class_texts(stage, dev_texts, "lm-dev", workers),
            )
        sides = [Prepared.as_it_is(each.target) for each in domains.corpora] if domains else [corpus.target]
        if options.separate_lms:
            lm_files[:0] = make_parts(stage, more_texts, len(sides) + 1, estimating, workers)
        if texts or not lm_files:
            lm_files.insert(0, make_lm(stage, [*sides, *more_texts], dev_texts, estimating, workers))
        if not options.tokenized:
            make_recaser(
                stage, [corpus.target, *more_texts], options.memory, options.threads, options.lm_prune
            )
        supertag_lm = None
        if _SUPERTAG_LM in models:
            supertag_lm = make_supertag_lm(stage, corpus.target.tokens, labelled["supertag"], estimating)

        features = initial_features(
            lexical=lexical,
            labels=label_models,
            extended=tables.extended,
            language_models=lm_files,
            supertag_lm=supertag_lm,
            others=others,
        )
        features = add_features(stage, features, trainers, corpus.aligned, options.memory, options.threads)
        supertag_factor = label_models.index("supertag") + 1 if "supertag" in label_models else 0
        features += add_neural_parts(
            stage, corpus, more_texts, neural, labelled.get("supertag"), supertag_factor
        )
        limit = choose_distortion_limit(options.distortion_limit, corpus.aligned)
        config = initial_config(features, limit)
        settings = settings_of(options) | asdict(tables.pruning) | corpus.settings
        settings |= {"distortion_limit": limit, TRAINED_UPDATES: len(added) or None}
        stage.publish(config, settings, hashes | lm_hashes)

    with reading_model(out):
        index_model(out, options.memory, options.threads)
    return out


def _settled(options: TrainOptions) -> tuple[TrainOptions, list[str]]:
    """The options with the defaults that depend on other options, and the names of the reordering models."""
    options = replace(options, target_lang=language_code(options.target_lang))
    is_default = options.reordering is None
    if options.reordering is not None:
        models = _reordering_models(options.reordering)
    elif _can_parse(options):
        models = _reordering_models(_DEFAULT_REORDERING + _DEFAULT_LABELS)
    else:
        _log.warning("Training without CCG labels: %s", _ENGLISH_ONLY % options.target_lang)
        models = _reordering_models(_DEFAULT_REORDERING)
    options = replace(
        options,
        reordering=models,
        classes=not _bars_classes(options) if options.classes is None else options.classes,
        extended_scores=is_default if options.extended_scores is None else options.extended_scores,
        separate_lms=is_default if options.separate_lms is None else options.separate_lms,
        unknown_words=options.unknown_words or ("guess" if is_default else "copy"),
    )
    return options, models


def _for_factors(options: TrainOptions) -> list[str]:
    """The names of the reordering models, which must be Moses' own."""
    models = _reordering_models(_DEFAULT_REORDERING[:1] if options.reordering is None else options.reordering)
    for name in (name for name in models if not _is_lexical(name)):
        raise TartibError(f"a factored model cannot have {name}; give --reordering only Moses' names")
    _check(replace(options, unknown_words=options.unknown_words or "copy"), [])
    return models


def _bars_classes(options: TrainOptions) -> bool:
    """Models that were trained elsewhere know no class words."""
    return bool(options.tokenized or listed(options.lm) or options.transformer or options.rerank)


def _can_parse(options: TrainOptions) -> bool:
    return options.target_lang == "en" or bool(options.derivations or options.parser)


def _check(options: TrainOptions, label_models: Sequence[str]) -> None:
    """What the options of the single steps do not check."""
    if options.unknown_words not in get_args(UnknownWords):
        raise TartibError(f"unknown words cannot be '{options.unknown_words}'; give copy or guess")
    if options.classes and _bars_classes(options):
        raise TartibError("--classes is for raw text, with no --lm, --transformer or --rerank; leave it out")
    if not -1 <= (options.distortion_limit or 0) <= 10**6:
        raise TartibError(
            f"the distortion limit cannot be {options.distortion_limit}; give 0 or more, or -1 for none"
        )
    uses_ccg = any(name in LABEL_MODELS for name in label_models)
    if not uses_ccg and (options.derivations or options.parser):
        raise TartibError("only the CCG label models use parses; add ccg or supertag to --reordering")
    if uses_ccg and not _can_parse(options):
        raise TartibError(
            f"{_ENGLISH_ONLY % options.target_lang}, "
            "or train without CCG, with --reordering wbe-msd-bidirectional-fe"
        )
    if listed(options.lm_dev) and not (listed(options.lm_text) or is_given(options.dev_source)):
        raise TartibError("--lm-dev weighs the target side against other texts; give those with --lm-text")


def _reordering_models(names: str | Sequence[str]) -> list[str]:
    """Their canonical names, the lexicalised models first."""
    names = [name.strip() for name in given_names(names.split(",") if isinstance(names, str) else names)]
    if names == ["none"]:
        return []
    for name in names:
        if not (name in _OWN or _is_lexical(name) or find_plugin(name, SpanLabeller)):
            raise TartibError(
                f"'{name}' cannot be one of the reordering models; "
                f"list {', '.join(_OWN)} or names like wbe-msd-bidirectional-fe, or give none alone. "
                f"If it is a span labeller, {HOW_TO_ADD}"
            )
    if _SUPERTAG_LM in names and "supertag" not in names:
        raise TartibError(f"{_SUPERTAG_LM} reads the supertags of the phrase table; list supertag too")
    lexical = [ReorderingModel.parse(name).name for name in names if _is_lexical(name)]
    return list(dict.fromkeys([*lexical, *(name for name in names if not _is_lexical(name))]))


def _is_lexical(name: str) -> bool:
    """Whether it is meant as one of Moses' names, like msd-fe."""
    return "-" in name and name not in _OWN
