"""The steps of training for each word-ordering system. Each returns the settings that its model needs."""

import logging
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from heapq import nsmallest
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any, TypeVar

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm._native import Model
from moses_ext.lm.model import load_native
from moses_ext.resources import thread_count
from moses_ext.scratch import scratch_corpus
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, TextFile, split_words, write_atomically
from moses_ext.text.writing import copy_file, write_lines
from reorder.ccg import Derivation
from synth.dependency import DependencyParser, Tree
from synth.dependency.heads import head_style
from synth.ordering import _native, ccg, dependency_lm, phrase, transition
from synth.ordering.learning import GRAMMAR, WEIGHTS, Fold, UpdateWeights, learn_weights
from synth.ordering.lexicon import Lexicon
from synth.ordering.network import NETWORK
from synth.ordering.network_training import train_network
from synth.ordering.system import json_text
from synth.ordering.treebanks import LONGEST_EXAMPLE, line_of, read_any, read_dependencies
from tartib.pipeline.inputs import Text, file_sha256
from tartib.pipeline.staging import Stage
from tartib.steps.language_models import EstimationOptions

_log = logging.getLogger(__name__)
_Tree = TypeVar("_Tree", Tree, Derivation)

_FOLDS = 8
_PAPER_LM_WEIGHTS, _SCALED_LM_WEIGHTS = (0.04, 0.16, 0.8), (0.5, 0.25, 0.25)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How to train a word-ordering system. The constructor raises TartibError for a bad value."""

    system: str
    lm_order: int
    seed: int
    parse: int = 0
    epochs: int = 1
    beam: int = 1
    update: str = ""
    heads: str = "content"
    without: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.parse < 0 or self.epochs < 1 or not 0 < self.beam <= 10_000:
            raise TartibError(
                "--parse must be at least 0, --epochs at least 1, and --beam 1 to 10,000; change them"
            )
        head_style(self.heads)


@dataclass(frozen=True)
class Material:
    treebanks: Sequence[Text]
    texts: Sequence[Text]
    parser: StrPath | None

    def treebank_lines(self) -> Iterator[str]:
        return (line_of(tree.words) for file in self.treebanks for tree in read_any(file))

    def text_lines(self) -> Iterator[str]:
        return (
            line_of(words) for file in self.texts for line in file.lines() if (words := split_words(line))
        )

    def lines_to_parse(self, recipe: Recipe) -> list[str]:
        """A random sample of the text's different lines that are short enough to learn from."""
        if recipe.parse and not self.texts:
            raise TartibError("--parse takes its sentences from the text; give --text")
        lines = (
            (line for line in self.text_lines() if line.count(" ") < LONGEST_EXAMPLE) if recipe.parse else ()
        )
        ranked = ((zlib.crc32(line.encode(), recipe.seed % 2**32), line) for line in lines)
        return list(dict.fromkeys(line for _, line in nsmallest(recipe.parse, ranked)))

    def parse_dependencies(self, recipe: Recipe, threads: int | None) -> Iterator[Tree]:
        lines = map(split_words, self.lines_to_parse(recipe))
        return map_in_order(DependencyParser(self.parser).parse, lines, thread_count(threads))

    def key(self) -> list[object]:
        return [_hashes(self.treebanks), _hashes(self.texts), self.parser and file_sha256(self.parser)]


def make_ngram(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    def lines() -> Iterator[str]:
        return chain(material.treebank_lines(), material.text_lines())

    return {
        "language_models": [_make_lm(stage, "language model", "lm", material.key()[:2], lines, estimating)]
    }


def make_phrase(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    def keep_text(folder: Path) -> dict[str, Any]:
        write_lines(folder / phrase.TEXT, chain(material.treebank_lines(), material.text_lines()))
        if material.parser:
            copy_file(material.parser, folder / phrase.PARSER)
        return {}

    def sequences() -> Iterator[str]:
        trees = chain(
            *map(read_dependencies, material.treebanks),
            material.parse_dependencies(recipe, estimating.threads),
        )
        return chain.from_iterable(map(dependency_lm.dependency_sequences, trees))

    stage.run("text of the phrases", material.key(), keep_text)
    if has_trees := bool(material.treebanks or recipe.parse):
        options = EstimationOptions(dependency_lm.ORDER, estimating.memory, estimating.threads)
        key = [material.key(), recipe.parse, recipe.seed]
        _make_lm(stage, "dependency language model", "dependency-lm", key, sequences, options)
    settings = {"dependency_lm": has_trees, "parser": bool(material.parser)}
    return make_ngram(stage, material, recipe, estimating) | settings


def make_transition(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    look_ahead, threads = "look-ahead" not in recipe.without, thread_count(estimating.threads)
    names = _make_mixture(stage, material, recipe, estimating)

    generative = recipe.update == "generative"
    has_network = generative and "network" not in recipe.without

    @cache
    def read() -> tuple[list[Tree], list[Tree], Lexicon]:
        gold = [tree for file in material.treebanks for tree in read_dependencies(file)]
        parsed = list(material.parse_dependencies(recipe, threads))
        return gold, parsed, transition.learn_tags(gold + parsed)

    def make_network(folder: Path) -> dict[str, Any]:
        *kinds, lexicon = read()
        gold, parsed = (list(map(head_style(recipe.heads), _examples(trees))) for trees in kinds)
        with write_atomically(folder / NETWORK) as stream:
            stream.write(
                train_network(gold, parsed, transition.Encoder(lexicon), recipe.seed, stage.progress)
            )
        return {"treebank_sentences": len(gold), "parsed_sentences": len(parsed)}

    def make(folder: Path) -> dict[str, Any]:
        gold, parsed, lexicon = read()
        write_lines(folder / GRAMMAR, [json_text({"lexicon": lexicon.entries})])
        if has_network and gold:
            parsed = []  # the templates gain nothing from text of another kind
        words = [word for tree in gold + parsed for word in tree.words]
        learner = transition.Learner(
            transition.Encoder(lexicon), words, look_ahead, recipe.update, recipe.heads, recipe.beam, threads
        )
        return _learn(stage, folder, material, recipe, estimating, names, gold, parsed, learner.update)

    stage.run("weights", [material.key(), asdict(recipe)], make)
    if has_network:
        stage.run("network", [material.key(), recipe.parse, recipe.heads, recipe.seed], make_network)
    return {
        "language_models": names,
        "look_ahead": look_ahead,
        "generative": generative,
        "network": has_network,
    }


def make_ccg(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    from reorder.parser import Parser

    scaled, threads = "scaling" not in recipe.without, thread_count(estimating.threads)
    lm_weights = _SCALED_LM_WEIGHTS if scaled else _PAPER_LM_WEIGHTS
    names = _make_mixture(stage, material, recipe, estimating)

    def derive(sentences: Iterable[Sequence[str]]) -> list[Derivation]:
        parses = Parser(material.parser, threads=threads).parse(sentences)
        return [parse.derivation for parse in parses if parse.spanning and parse.derivation.is_tree]

    def make(folder: Path) -> dict[str, Any]:
        read = [tree for file in material.treebanks for tree in read_any(file)]
        gold = [tree for tree in read if isinstance(tree, Derivation)]
        gold += derive(tree.words for tree in read if isinstance(tree, Tree))
        parsed = derive(map(split_words, material.lines_to_parse(recipe)))
        grammar = ccg.Grammar.induce(gold + parsed)
        write_lines(folder / GRAMMAR, [json_text(grammar.fields())])

        def update(trainer: _native.Trainer, fold: Fold[Derivation], _: Random) -> int:
            model, update = (
                grammar.model(fold.language_models, lm_weights, scaled),
                _native.Update[recipe.update.upper()],
            )
            return model.learn(trainer, list(map(grammar.example, fold.trees)), update, threads)

        return _learn(stage, folder, material, recipe, estimating, names, gold, parsed, update)

    stage.run("weights", [material.key(), asdict(recipe)], make)
    return {"language_models": names, "lm_weights": lm_weights, "scaled": scaled}


def _make_mixture(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> list[str]:
    """A language model of the treebanks, and one of the texts."""
    parts = [
        ("treebank", material.treebanks, material.treebank_lines),
        ("text", material.texts, material.text_lines),
    ]
    return [
        _make_lm(stage, f"language model of the {name}", f"lm.{name}", _hashes(files), lines, estimating)
        for name, files, lines in parts
        if files and "lm" not in recipe.without
    ]


def _learn(
    stage: Stage,
    folder: Path,
    material: Material,
    recipe: Recipe,
    estimating: EstimationOptions,
    names: Sequence[str],
    gold: list[_Tree],
    parsed: list[_Tree],
    update: UpdateWeights[_Tree],
) -> dict[str, Any]:
    """A language model knows its own sentences by heart, so each tree is studied with models that lack it."""
    work = stage.workspace("weights", [material.key(), asdict(recipe)])
    gold, parsed = _examples(gold), _examples(parsed)
    if not gold and not parsed:
        raise TartibError(
            f"no sentence of 2 to {LONGEST_EXAMPLE} words has a tree; give a treebank with some"
        )
    whole = {name: load_native(stage.text(name), work) for name in names}

    def without(
        name: str, trees: Sequence[Tree | Derivation], lines: Callable[[], Iterable[str]], stem: str
    ) -> list[Model]:
        held_out, path = {line_of(tree.words) for tree in trees}, work / f"{stem}.arpa.gz"
        if name not in whole or not trees or all(line in held_out for line in lines()):
            return list(whole.values())
        if not path.exists():
            _estimate((line for line in lines() if line not in held_out), path, estimating)
        return list((whole | {name: load_native(TextFile(path), work)}).values())

    def cut(trees: list[_Tree], name: str, lines: Callable[[], Iterable[str]], count: int) -> list[Fold[Any]]:
        parts: list[list[_Tree]] = [[] for _ in range(count)]
        for tree in trees:
            parts[zlib.adler32(line_of(tree.words).encode()) % count].append(tree)
        return [Fold(part, without(name, part, lines, f"{name}.{n}")) for n, part in enumerate(parts)]

    own = cut(gold, "lm.treebank.arpa.gz", list(material.treebank_lines()).__iter__, _FOLDS)
    # Each of these needs a model of the large text, so there are only as many as leave it most of its lines.
    lines = sum(text.line_count for text in material.texts)
    others = cut(parsed, "lm.text.arpa.gz", material.text_lines, 1 + 3 * len(parsed) // max(lines, 1))

    def folds_for(random: Random) -> list[Fold[Any]]:
        """Beside a treebank, which is the better teacher, a parsed sentence is seen about once in all."""
        if not gold:
            return others
        return own + [
            Fold(random.sample(fold.trees, len(fold.trees) // recipe.epochs), fold.language_models, True)
            for fold in others
        ]

    weights = learn_weights(folds_for, update, recipe.epochs, recipe.seed, work, stage.progress)
    with write_atomically(folder / WEIGHTS) as stream:
        weights.write(stream)
    return {"treebank_sentences": len(gold), "parsed_sentences": len(parsed)}


def _examples(trees: Iterable[_Tree]) -> list[_Tree]:
    return [tree for tree in trees if 1 < len(tree) <= LONGEST_EXAMPLE]


def _make_lm(
    stage: Stage,
    step: str,
    stem: str,
    key: object,
    lines: Callable[[], Iterable[str]],
    options: EstimationOptions,
) -> str:
    name = f"{stem}.arpa.gz"
    stage.run(
        step, ["ordering", key, options.order], lambda folder: _estimate(lines(), folder / name, options)
    )
    return name


def _estimate(lines: Iterable[str], path: Path, options: EstimationOptions) -> dict[str, Any]:
    orders = estimate_lm(scratch_corpus(lines, path.parent), path, **asdict(options))
    return {"ngrams": [order.ngrams for order in orders]}


def _hashes(files: Sequence[Text]) -> list[str]:
    return [file.sha256 for file in files]
