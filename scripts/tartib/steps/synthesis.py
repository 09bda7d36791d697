"""The steps that turn a parsed corpus into a synthesis model."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from moses_ext.decoder.config import Config, read_config
from moses_ext.decoder.ini import as_sections
from moses_ext.decoder.loading import load_files
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.phrases.tables import table_files
from moses_ext.scratch import scratch_corpus
from moses_ext.text import protect, split_words, write_atomically
from moses_ext.text.writing import copy_file
from synth.dependency import DependencyParser, Tree
from synth.dependency.heads import head_style
from synth.synthesis.folds import LmRecipe, ParsedCorpus, quietly
from synth.synthesis.learning import DevSet, learn_weights
from synth.synthesis.pieces import parse_pieces
from synth.synthesis.recipe import SOURCE_PARSER, TAG_LM_ORDER, WEIGHTS, Recipe, config_of
from synth.transfer.conversion import convert_table
from synth.transfer.extraction import OPTION_TABLE, TransferOptions, prepared, write_options
from tartib.pipeline.inputs import Text, file_sha256
from tartib.pipeline.staging import Stage
from tartib.steps.aligning import ParallelText
from tartib.steps.language_models import EstimationOptions, make_lm
from tartib.steps.tokenizing import Prepared

_log = logging.getLogger(__name__)

_TAG_LM = "tag-lm.arpa.gz"


class SynthesisSteps:
    """Call the methods in the order in which they stand."""

    def __init__(
        self,
        stage: Stage,
        recipe: Recipe,
        transfer: TransferOptions,
        corpus: ParallelText,
        sources: Sequence[Tree],
        targets: Sequence[Tree],
    ) -> None:
        self._stage, self._recipe, self._transfer, self._corpus = stage, recipe, transfer, corpus
        self._sources, self._targets = sources, targets
        self._language_models: dict[str, tuple[str, int]] = {}  # the file and factor of each feature
        self._lm_recipes: dict[str, LmRecipe] = {}
        self._dev: tuple[Text, list[Text]] | None = None

    def make_options(self, table: Text | None, target_parser: Path) -> None:
        """From the user's `table`, or else from the corpus."""
        corpus, recipe = self._corpus, self._recipe

        def extract(folder: Path) -> dict[str, Any]:
            with table_files(folder, self._transfer.tables) as files:
                return asdict(write_options(corpus.aligned, self._targets, files, self._transfer))

        def convert(folder: Path) -> dict[str, Any]:
            assert table
            parser, reshape = DependencyParser(target_parser), head_style(recipe.heads)

            def parse(words: list[str]) -> Tree:
                return prepared(reshape(parser.parse(words)))

            with write_atomically(folder / OPTION_TABLE) as stream:
                return {"pairs": convert_table(table, self._targets, parse, self._transfer, stream)}

        origin = (
            [table.sha256, file_sha256(target_parser)]
            if table
            else [corpus.source.sha256, corpus.links.sha256]
        )
        settings = [recipe.max_length, recipe.cohesive, recipe.filter, recipe.smoothing, recipe.has("scores")]
        depends_on = [origin, self._stage.key_of("target trees"), settings]
        report = self._stage.run("translation options", depends_on, convert if table else extract)
        _log.info("  %s phrase pairs", f"{report['pairs']:,}")

    def make_language_models(
        self, more_text: Sequence[Prepared], given: Sequence[str], options: EstimationOptions
    ) -> None:
        """`given` are the user's own, which are in the stage already."""
        stage, target, files = self._stage, self._corpus.target, list(given)
        if self._recipe.has("lm") and (more_text or not given):
            files.insert(0, make_lm(stage, [target, *more_text], [], options))
            more = [text.tokens.corpus for text in more_text]
            self._lm_recipes["LM0"] = LmRecipe(list(target.tokens.lines()), options.order, more)
        self._language_models = {f"LM{number}": (file, 0) for number, file in enumerate(files)}
        if not self._recipe.has("tag-lm"):
            return
        tags = LmRecipe([" ".join(tree.tags) for tree in self._targets], TAG_LM_ORDER)

        def estimate(folder: Path) -> dict[str, Any]:
            text = scratch_corpus(tags.lines, stage.scratch)
            with quietly():  # there are always too few tags for the discounts of 1-grams
                estimate_lm(text, folder / _TAG_LM, **asdict(replace(options, order=tags.order)))
            return {}

        stage.run("language model of tags", stage.key_of("target trees"), estimate)
        self._language_models["TagLM0"], self._lm_recipes["TagLM0"] = (_TAG_LM, 1), tags

    def choose_epoch_on(self, source: Prepared, references: Sequence[Prepared]) -> None:
        self._dev = source.tokens, [text.tokens for text in references]

    def learn(self, seed: int) -> str:
        """Makes the file WEIGHTS, and returns the text of the moses.ini."""
        stage, recipe, corpus = self._stage, self._recipe, self._corpus
        texts = [corpus.source, corpus.links, *([self._dev[0], *self._dev[1]] if self._dev else [])]
        files = [OPTION_TABLE, SOURCE_PARSER, *(file for file, _ in self._language_models.values())]
        trees = [stage.key_of(f"{role} trees") for role in ("source", "target")]
        depends_on = [[t.sha256 for t in texts], [file_sha256(stage.path(f)) for f in files], trees, seed]

        def make(folder: Path) -> dict[str, Any]:
            # The number of epochs is not in its name, so that an unfinished run can be given fewer or more.
            work = stage.workspace("epochs", [depends_on, asdict(replace(recipe, epochs=1))])
            config = self._initial_config(work, files)
            parsed = ParsedCorpus(
                sources=self._sources,
                targets=self._targets,
                source_lines=list(corpus.source.lines()),
                target_text=corpus.target.tokens.corpus,
                links=corpus.links,
                transfer=self._transfer,
                language_models=self._lm_recipes,
            )
            loaded = load_files(config, lambda _: work)
            learned = learn_weights(
                config, loaded, parsed, self._dev_set(), recipe, seed, work, stage.progress
            )
            copy_file(learned.sparse, folder / WEIGHTS)
            return {
                "epochs": list(map(asdict, learned.epochs)),
                "chosen": learned.chosen,
                "dense": learned.dense,
            }

        report = stage.run("weights", [depends_on, asdict(recipe)], make)
        _log.info("  keeping those of epoch %d", report["chosen"])
        return config_of(recipe, self._language_models, report["dense"])

    def _initial_config(self, work: Path, files: Sequence[str]) -> Config:
        """Its files are links in the folder `work`."""
        (work / WEIGHTS).touch()
        for name in files:
            (work / name).unlink(missing_ok=True)
            (work / name).symlink_to(self._stage.path(name).absolute())
        with write_atomically(work / "moses.ini") as stream:
            stream.write(config_of(self._recipe, self._language_models, {}).encode())
        return read_config(work / "moses.ini", as_sections({"threads": self._transfer.tables.threads}))

    def _dev_set(self) -> DevSet | None:
        if not self._dev:
            return None
        parser = DependencyParser(self._stage.path(SOURCE_PARSER))
        lines = (split_words(protect(line)) for line in self._dev[0].lines())
        references = zip(*(text.lines() for text in self._dev[1]), strict=True)
        return DevSet([parse_pieces(parser, words) for words in lines], list(references))
