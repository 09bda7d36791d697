"""The steps that turn a parsed corpus and its translation options into a synthesis model."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from moses_ext.decoder.config import Config, read_config
from moses_ext.decoder.loading import load_features
from moses_ext.features.feature import Feature
from moses_ext.ini import as_sections
from moses_ext.kneser_ney.estimation import EstimationOptions, estimate_lm
from moses_ext.scratch import scratch_corpus
from moses_ext.text import protect, split_words, write_atomically
from moses_ext.text.writing import copy_file
from synth.dependency import DependencyParser
from synth.synthesis.folds import LmRecipe, ParsedCorpus, quietly
from synth.synthesis.learning import DevSet, learn_weights
from synth.synthesis.pieces import parse_pieces
from synth.synthesis.recipe import SOURCE_PARSER, TAG_LM_ORDER, WEIGHTS, Recipe, config_of, features_of
from synth.transfer.extraction import OPTION_TABLE, TransferOptions
from tartib.model.registry import REGISTRY
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.dependency_trees import ParsedText

_log = logging.getLogger(__name__)

_TAG_LM = "tag-lm.arpa.gz"

_LanguageModels = Mapping[str, tuple[str, int]]  # the file and the factor of each, by its feature's name


@dataclass(frozen=True, kw_only=True)
class Examples:
    """What the weights are learned from."""

    corpus: AlignedText
    sources: ParsedText
    targets: ParsedText
    more_text: Sequence[Text] | None
    """What the first language model has seen beside the target side. None if it is the user's own."""
    dev: Sequence[Text]
    """A source text and its references, to choose the epoch on, or nothing."""


def make_synthesis_model(
    stage: Stage,
    recipe: Recipe,
    examples: Examples,
    lm_files: Sequence[str],
    transfer: TransferOptions,
    estimating: EstimationOptions,
    seed: int,
) -> list[Feature]:
    """Needs the options, the source parser and the `lm_files`. Returns the features of the model."""
    models = {f"LM{number}": (file, 0) for number, file in enumerate(lm_files)}
    if recipe.has("tag-lm"):
        options = replace(estimating, order=TAG_LM_ORDER)
        stage.run("language model of tags", _estimate_tag_lm, examples.targets, options)
        models["TagLM0"] = _TAG_LM, 1
    names = [OPTION_TABLE, SOURCE_PARSER, *(file for file, _ in models.values())]
    files = {name: stage.path(name) for name in names}
    report = stage.run("weights", _learn, recipe, examples, models, files, transfer, seed)
    _log.info("  keeping those of epoch %d", report["chosen"])
    return features_of(recipe, models, report["dense"])


def _estimate_tag_lm(work: Work, targets: ParsedText, options: EstimationOptions) -> Report:
    text = scratch_corpus(_tag_lines(targets), work.scratch)
    with quietly():  # there are always too few tags for the discounts of 1-grams
        estimate_lm(text, work.folder / _TAG_LM, **asdict(options))
    return {}


def _tag_lines(targets: ParsedText) -> list[str]:
    return [" ".join(tree.tags) for tree in targets.trees]


def _learn(
    work: Work,
    recipe: Recipe,
    examples: Examples,
    models: _LanguageModels,
    files: Mapping[str, Path],
    transfer: TransferOptions,
    seed: int,
) -> Report:
    folder = work.checkpoints(ignoring=["epochs"])  # so that an unfinished run can be given fewer or more
    text = config_of(recipe, features_of(recipe, models, {}))
    config = _initial_config(folder, text, files, transfer.tables.threads)
    corpus = _parsed_corpus(examples, recipe, transfer)
    dev = _dev_set(examples.dev, files[SOURCE_PARSER]) if examples.dev else None
    loaded = load_features(config, lambda _: folder)
    learned = learn_weights(config, loaded, corpus, dev, recipe, seed, folder, work.progress)
    copy_file(learned.sparse, work.folder / WEIGHTS)
    return {"epochs": list(map(asdict, learned.epochs)), "chosen": learned.chosen, "dense": learned.dense}


def _initial_config(folder: Path, text: str, files: Mapping[str, Path], threads: int | None) -> Config:
    """Its `files` are links in `folder`."""
    (folder / WEIGHTS).touch()
    for name, file in files.items():
        (folder / name).unlink(missing_ok=True)
        (folder / name).symlink_to(file.absolute())
    with write_atomically(folder / "moses.ini") as stream:
        stream.write(text.encode())
    return read_config(folder / "moses.ini", as_sections({"threads": threads}), REGISTRY)


def _parsed_corpus(examples: Examples, recipe: Recipe, transfer: TransferOptions) -> ParsedCorpus:
    corpus, language_models = examples.corpus, {}
    if examples.more_text is not None:
        more = [text.corpus for text in examples.more_text]
        language_models["LM0"] = LmRecipe(list(corpus.target.lines()), recipe.lm_order, more)
    if recipe.has("tag-lm"):
        language_models["TagLM0"] = LmRecipe(_tag_lines(examples.targets), TAG_LM_ORDER)
    return ParsedCorpus(
        sources=examples.sources.trees,
        targets=examples.targets.trees,
        source_lines=list(corpus.source.lines()),
        target_text=corpus.target.corpus,
        links=corpus.links,
        transfer=transfer,
        language_models=language_models,
    )


def _dev_set(texts: Sequence[Text], parser_file: Path) -> DevSet:
    source, *references = texts
    parser = DependencyParser(parser_file)
    pieces = [parse_pieces(parser, split_words(protect(line))) for line in source.lines()]
    return DevSet(pieces, list(zip(*(text.lines() for text in references), strict=True)))
