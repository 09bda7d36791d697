"""Training a dependency-synthesis model: which steps there are, and in what order."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.features.hooks import Trainer
from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.plugins.features import PluginTrainer
from moses_ext.plugins.models import Reranker
from moses_ext.text.language_codes import language_code
from synth.synthesis.recipe import SOURCE_PARSER, Recipe, choose_recipe, config_of
from tartib.model.loading import open_decoder
from tartib.model.manifest import reading_model
from tartib.model.processing import load_processing
from tartib.model.registry import find_trainers
from tartib.options.declaring import settings_of, shared_with, takes
from tartib.options.synthesis import SynthTrainOptions
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs, listed
from tartib.pipeline.staging import staging
from tartib.steps.added_features import add_features
from tartib.steps.dependency_trees import make_trees, parser_file
from tartib.steps.dev_set import DevSet
from tartib.steps.given_lms import adopt_lms
from tartib.steps.language_models import make_lm
from tartib.steps.neural.parts import NeuralOptions, add_neural_parts, check_size
from tartib.steps.preparing import AlignmentOptions, prepare_corpus
from tartib.steps.recasing import make_recaser
from tartib.steps.source_parser import adopt_source_parser, make_source_parser
from tartib.steps.synthesis import Examples, make_synthesis_model
from tartib.steps.tokenizing import prepare_texts
from tartib.steps.transfer import convert_options, extract_options

_log = logging.getLogger(__name__)


@takes(SynthTrainOptions)
def synth_train(options: SynthTrainOptions) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib synth train`.

    Those from `heads` to `max_pairs` that are None come from the `preset`. Finished steps and epochs are not
    done again, as with `train`.
    """
    recipe = choose_recipe(options.preset, **shared_with(Recipe, options))
    threads, out = options.threads, Path(options.out)
    # The seed only orders the examples, so that several runs share all other steps.
    aligning = AlignmentOptions(
        options.max_sentence_length,
        options.max_ratio,
        recipe.heuristic,
        1,
        threads,
        options.memory,
        options.aligner,
    )
    estimating = EstimationOptions(recipe.lm_order, options.memory, threads)
    transfer = recipe.transfer(threads, options.memory)
    bitext = Bitext(**shared_with(Bitext, options))
    options = replace(
        options,
        source_lang=options.source_lang and language_code(options.source_lang),
        target_lang=language_code(options.target_lang),
    )
    _check(options, recipe, bitext)
    trainers = _rerankers(options.features)
    neural = NeuralOptions(**shared_with(NeuralOptions, options), is_phrase_based=False)
    source_parser, target_parser = parser_file(options.source_parser), parser_file(options.target_parser)

    with staging(out, options.reuse) as stage, Inputs(options.encoding, stage.scratch) as inputs:
        source, target, source_lang, links = bitext.add_to(inputs)
        source_parses = inputs.add_joined("source-trees", options.source_trees, between="\n")
        target_parses = inputs.add_joined("target-trees", options.target_trees, between="\n")
        table = inputs.add_optional("phrase-table", options.phrase_table)
        treebanks = inputs.add_all("source-treebank", options.source_treebank)
        texts = inputs.add_all("lm-text", options.lm_text)
        dev = DevSet.read(inputs, options.dev_source, options.dev_reference)
        hashes = inputs.hashes()
        lm_files, lm_hashes = adopt_lms(stage, options.lm, options.encoding)

        languages = source_lang, options.target_lang
        corpus = prepare_corpus(stage, source, target, links, languages, options.tokenized, aligning)
        bitext.check_tokens((corpus.before_cleaning or corpus.source).lines(), corpus.target.tokens.lines())
        check_size(corpus.aligned, neural)
        source_text, sources = corpus.before_cleaning or corpus.source, None
        targets = make_trees(
            stage, "target", corpus.target.tokens, target_parses or target_parser, recipe.heads, threads
        )
        if source_parses:
            sources = make_trees(stage, "source", source_text, source_parses, "content", threads)
        if _trains_parser(options):
            trees = treebanks or sources or []
            make_source_parser(stage, SOURCE_PARSER, trees, source_text, corpus.source_lang, threads)
        else:
            adopt_source_parser(stage, SOURCE_PARSER, source_parser)
        if not sources:
            sources = make_trees(stage, "source", source_text, stage.path(SOURCE_PARSER), "content", threads)

        language = None if options.tokenized else options.target_lang
        more_text = prepare_texts(stage, texts, "lm-text", language)
        if table:
            convert_options(stage, table, targets, target_parser, recipe.heads, transfer)
        else:
            extract_options(stage, corpus.aligned, targets, transfer)
        if estimates_lm := recipe.has("lm") and bool(more_text or not lm_files):
            lm_files.insert(0, make_lm(stage, [corpus.target, *more_text], [], estimating))
        if not options.tokenized:
            make_recaser(stage, [corpus.target, *more_text], options.memory, threads)
        dev_texts = dev.prepare(stage, language and corpus.source_lang, language) if dev else []
        examples = Examples(
            corpus=corpus.aligned,
            sources=sources,
            targets=targets,
            more_text=[text.tokens for text in more_text] if estimates_lm else None,
            dev=[text.tokens for text in dev_texts],
        )
        features = make_synthesis_model(stage, recipe, examples, lm_files, transfer, estimating, options.seed)
        features = add_features(stage, features, trainers, corpus.aligned, options.memory, threads)
        features += add_neural_parts(stage, corpus, more_text, neural)
        config = config_of(recipe, features)

        settled = asdict(recipe) | {"without": list(recipe.without)} | corpus.settings
        stage.publish(config, settings_of(options) | settled, hashes | lm_hashes)

    _log.info("Indexing the model for the decoder")
    with reading_model(out):
        open_decoder(out, threads=threads)
        load_processing(out).output("")
    return out


def _rerankers(names: str | Sequence[str]) -> dict[str, Trainer]:
    trainers = find_trainers(names)
    for name, trainer in trainers.items():
        if not (isinstance(trainer, PluginTrainer) and issubclass(trainer.plugin, Reranker)):
            raise TartibError(f"synthesis has no feature {name}; give --feature only a plug-in that reranks")
    return trainers


def _trains_parser(options: SynthTrainOptions) -> bool:
    return bool(listed(options.source_treebank) or (options.source_trees and not options.source_parser))


def _check(options: SynthTrainOptions, recipe: Recipe, bitext: Bitext) -> None:
    """That the files which were given go together."""
    if options.source_parser and _trains_parser(options):
        raise TartibError(
            "a --source-treebank is for training a parser; give it or --source-parser, not both"
        )
    if not (_trains_parser(options) or options.source_parser or options.source_lang == "en"):
        raise TartibError(
            f"{bitext.name}: there is no parser for the source side; "
            "give --source-treebank to train one on, "
            "a --source-parser from tartib dep train, or --source-trees of this text"
        )
    parses_target = options.phrase_table or not options.target_trees
    if parses_target and options.target_lang != "en" and not options.target_parser:
        alternative = "" if options.phrase_table else ", or --target-trees"
        raise TartibError(
            f"the dependency parser that comes with Tartib is for English, not '{options.target_lang}'; "
            f"give a --target-parser from tartib dep train{alternative}"
        )
    if not recipe.has("lm") and (options.lm or options.lm_text):
        raise TartibError("--without lm leaves no use for --lm and --lm-text; give one or the other")
