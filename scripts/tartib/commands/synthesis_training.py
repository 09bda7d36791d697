"""Training a dependency-synthesis model: which steps there are, and in what order."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, check_parallel
from moses_ext.text.languages import language_code
from synth.dependency.heads import HeadStyle
from synth.synthesis.recipe import SOURCE_PARSER, Search, choose_recipe
from tartib.model.loading import open_decoder
from tartib.model.manifest import reading_model
from tartib.model.processing import load_processing
from tartib.pipeline.inputs import Bitext, Inputs, Paths, listed
from tartib.pipeline.staging import staging
from tartib.steps.aligning import AlignmentOptions, prepare_corpus
from tartib.steps.dependency_trees import adopt_source_parser, make_source_parser, make_trees, parser_file
from tartib.steps.language_models import LmOptions, adopt_lm, make_recaser, prepare_texts
from tartib.steps.synthesis import SynthesisSteps

_log = logging.getLogger(__name__)


def synth_train(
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
    source_treebank: Paths = (),
    source_parser: StrPath | None = None,
    source_trees: StrPath | None = None,
    target_parser: StrPath | None = None,
    target_trees: StrPath | None = None,
    phrase_table: StrPath | None = None,
    lm: Paths = (),
    lm_text: Paths = (),
    dev_source: StrPath | None = None,
    dev_reference: Paths = (),
    preset: str = "default",
    without: str | Sequence[str] = (),
    heads: HeadStyle | None = None,
    heuristic: str | None = None,
    max_length: int | None = None,
    cohesive: bool | None = None,
    filter: float | None = None,
    lm_order: int | None = None,
    search: Search | None = None,
    pop_limit: int | None = None,
    training_pop_limit: int | None = None,
    distortion_limit: int | None = None,
    expansions: int | None = None,
    chart_factor: int | None = None,
    goal_ratio: float | None = None,
    epochs: int | None = None,
    folds: int | None = None,
    max_pairs: int | None = None,
    seed: int = 1,
    reuse: Paths | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib synth train`.

    Those from `heads` to `max_pairs` that are None come from the `preset`. Finished steps and epochs are not
    done again, as with `train`.
    """
    recipe = choose_recipe(
        preset,
        without,
        heads=heads,
        heuristic=heuristic,
        max_length=max_length,
        cohesive=cohesive,
        filter=filter,
        lm_order=lm_order,
        search=search,
        pop_limit=pop_limit,
        training_pop_limit=training_pop_limit,
        distortion_limit=distortion_limit,
        expansions=expansions,
        chart_factor=chart_factor,
        goal_ratio=goal_ratio,
        epochs=epochs,
        folds=folds,
        max_pairs=max_pairs,
    )
    # The seed only orders the examples, so that several runs share all other steps.
    aligning = AlignmentOptions(max_sentence_length, max_ratio, recipe.heuristic, 1, threads)
    estimating, transfer = LmOptions(recipe.lm_order, memory, threads), recipe.transfer(threads, memory)
    bitext = Bitext(source, target, parallel, source_lang, target_lang)
    source_lang, target_lang = source_lang and language_code(source_lang), language_code(target_lang)
    trains_parser = bool(listed(source_treebank) or (source_trees and not source_parser))
    if source_parser and trains_parser:
        raise TartibError(
            "a --source-treebank is for training a parser; give it or --source-parser, not both"
        )
    if not (trains_parser or source_parser or source_lang == "en"):
        raise TartibError(
            f"{source or parallel}: there is no parser for the source side; "
            "give --source-treebank to train one on, "
            "a --source-parser from tartib dep train, or --source-trees of this text"
        )
    if target_lang != "en" and not target_parser and (phrase_table or not target_trees):
        raise TartibError(
            f"the dependency parser that comes with Tartib is for English, not '{target_lang}'; "
            "give a --target-parser from tartib dep train" + ("" if phrase_table else ", or --target-trees")
        )
    if bool(dev_source) != bool(listed(dev_reference)):
        raise TartibError(
            "the epoch is chosen on a text and its translation; give --dev-source and --dev-reference"
        )
    if not recipe.has("lm") and (listed(lm) or listed(lm_text)):
        raise TartibError("--without lm leaves no use for --lm and --lm-text; give one or the other")
    parsers = parser_file(source_parser), parser_file(target_parser)

    with staging(Path(out), None if reuse is None else listed(reuse)) as stage:
        inputs = Inputs(encoding, stage.scratch)
        sides, source_lang = inputs.add_sides(bitext)
        given = {"alignment": alignment, "source-trees": source_trees, "target-trees": target_trees}
        given |= {"phrase-table": phrase_table, "dev-source": dev_source}
        links, source_parses, target_parses, table, dev = (
            inputs.add(role, path) if path else None for role, path in given.items()
        )
        treebanks = inputs.add_all("source-treebank", source_treebank)
        texts, references = inputs.add_all("lm-text", lm_text), inputs.add_all("dev-reference", dev_reference)
        hashes = inputs.hashes()
        if dev:
            check_parallel({text.name: text.line_count for text in (dev, *references)})
            for files in ([dev], references):
                if not any(file.corpus.word_count for file in files):
                    raise input_error(
                        files[0].name, None, "holds no words", "give text to choose the epoch on"
                    )
        lm_files = []
        for number, path in enumerate(listed(lm), 1):
            file, hashes[f"lm {number}"] = adopt_lm(stage, path, number, encoding)
            lm_files.append(file)

        corpus = prepare_corpus(stage, *sides, links, (source_lang, target_lang), tokenized, aligning)
        source_text, sources = corpus.before_cleaning or corpus.source, []
        targets = make_trees(
            stage, "target", corpus.target.tokens, target_parses or parsers[1], recipe.heads, threads
        )
        if source_parses:
            sources = make_trees(stage, "source", source_text, source_parses, "content", threads)
        if trains_parser:
            make_source_parser(stage, treebanks, source_text, sources, corpus.source_lang, "content", threads)
        else:
            adopt_source_parser(stage, parsers[0])
        if not source_parses:
            sources = make_trees(stage, "source", source_text, stage.path(SOURCE_PARSER), "content", threads)

        language = None if tokenized else target_lang
        more_text = prepare_texts(stage, texts, "lm-text", language)
        steps = SynthesisSteps(stage, recipe, transfer, corpus, sources, targets)
        steps.make_options(table, parsers[1])
        steps.make_language_models(more_text, lm_files, estimating)
        if not tokenized:
            make_recaser(stage, [corpus.target, *more_text], estimating)
        if dev:
            [dev_text] = prepare_texts(stage, [dev], "dev-source", None if tokenized else corpus.source_lang)
            steps.choose_epoch_on(dev_text, prepare_texts(stage, references, "dev-reference", language))
        config = steps.learn(seed)

        settings: dict[str, object] = {
            "source_lang": corpus.source_lang,
            "target_lang": target_lang,
            "tokenized": tokenized,
        }
        settings |= {"max_sentence_length": max_sentence_length, "max_ratio": max_ratio, "seed": seed}
        stage.publish(config, settings | asdict(recipe) | {"without": list(recipe.without)}, hashes)

    _log.info("Indexing the model for the decoder")
    with reading_model(out):
        open_decoder(out, threads=threads)
        load_processing(out).output("")
    return Path(out)
