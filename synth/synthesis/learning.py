"""The epochs of training, and the choice among them on dev."""

import json
import logging
import math
import os
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from moses_ext.decoder._native import Detail, ListOptions, OutputOptions
from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import places
from moses_ext.errors import TartibError
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import TextFile, restore, write_atomically
from moses_ext.text.records import read_record
from moses_ext.tuning import Pool
from synth.dependency import Tree
from synth.features import BEST_FIRST
from synth.synthesis import _native
from synth.synthesis.folds import ParsedCorpus, load_without, split_folds
from synth.synthesis.loading import native_model, search_options
from synth.synthesis.pieces import LONGEST_PIECE
from synth.synthesis.recipe import Recipe

_log = logging.getLogger(__name__)

_PAIRS_PER_CALL = 1024  # a multiple of the native batch


@dataclass(frozen=True)
class DevSet:
    sources: Sequence[Sequence[Tree]]
    """The pieces of each line."""
    references: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Epoch:
    pairs: int
    reachable: int
    updates: int
    bleu: float | None = None
    with_goal: float | None = None
    """The percentage of dev for which best-first search found a goal."""


@dataclass(frozen=True)
class Learned:
    epochs: list[Epoch]
    chosen: int
    """Counted from 1: the best on dev, or without dev the last."""
    dense: dict[str, list[float]]
    sparse: Path


def learn_weights(
    config: Config,
    files: Mapping[str, Any],
    corpus: ParsedCorpus,
    dev: DevSet | None,
    recipe: Recipe,
    seed: int,
    work: Path,
    progress: Callable[[int, int], None],
) -> Learned:
    """Sets out from the weights of `config`, whose loaded `files` are those of the whole corpus.

    Each epoch is saved in the folder `work`, and a second call with the same arguments goes on from there.
    """
    threads = thread_count(config.settings.threads)
    folds = _examples(config, files, corpus, recipe.folds, work)
    share = min(1, recipe.max_pairs / sum(len(pairs) for _, pairs in folds))
    total = sum(math.ceil(share * len(pairs)) for _, pairs in folds)
    search = search_options(replace(config.settings, cube_pruning_pop_limit=recipe.training_pop_limit))
    record = work / "epochs.json"
    epochs = (
        read_record(TextFile(record), list[Epoch], f"delete {work} to start afresh")
        if record.exists()
        else []
    )
    if epochs:
        _log.info("  going on after epoch %d", len(epochs))
        trainer = _native.Trainer.load(os.fspath(work / f"state.{len(epochs)}"))
    else:
        trainer = _native.Trainer([weight for feature in config.features for weight in feature.weights])

    for number in range(len(epochs) + 1, recipe.epochs + 1):
        order = random.Random(f"{seed} {number}")
        averaged, done, reachable, updates = trainer.averaged(), 0, 0, 0
        for fold_files, pairs in order.sample(folds, len(folds)):
            model, shuffled = (
                native_model(config, fold_files, averaged),
                order.sample(pairs, math.ceil(share * len(pairs))),
            )
            for start in range(0, len(shuffled), _PAIRS_PER_CALL):
                some = shuffled[start : start + _PAIRS_PER_CALL]
                counts = trainer.learn(model, search, recipe.has("substitutes"), some, threads)
                done, reachable, updates = done + len(some), reachable + counts[0], updates + counts[1]
                progress((number - 1) * total + done, recipe.epochs * total)
        averaged = trainer.averaged()
        on_dev = _evaluate(config, files, averaged, dev) if dev else ()
        epochs.append(Epoch(total, reachable, updates, *on_dev))
        _report(number, epochs[-1])
        for name, saved in (("weights", averaged), ("state", trainer)):
            with write_atomically(work / f"{name}.{number}") as stream:
                saved.write(stream)
        with write_atomically(record) as stream:
            stream.write(json.dumps(list(map(asdict, epochs))).encode())
        (work / f"state.{number - 1}").unlink(missing_ok=True)

    del epochs[recipe.epochs :]
    scores = [epoch.bleu or 0 for epoch in epochs]
    chosen = scores.index(max(scores)) + 1 if dev else len(epochs)
    sparse = work / f"weights.{chosen}"
    return Learned(epochs, chosen, _dense(config, _native.Weights.load(os.fspath(sparse))), sparse)


def _examples(
    config: Config, files: Mapping[str, Any], corpus: ParsedCorpus, folds: int, work: Path
) -> list[tuple[Mapping[str, Any], list[tuple[Tree, Tree]]]]:
    """For each fold, its files and its pairs. One-word pairs have nothing to teach about synthesis."""
    examples: list[tuple[Mapping[str, Any], list[tuple[Tree, Tree]]]] = []
    for number, lines in enumerate(split_folds(corpus.targets, folds), 1):
        pairs = [(corpus.sources[line], corpus.targets[line]) for line in lines if corpus.source_lines[line]]
        pairs = [(source, target) for source, target in pairs if 1 < len(source) <= LONGEST_PIECE and target]
        if pairs:
            held_out = load_without(corpus, lines, config, work / f"fold.{number}") if folds > 1 else {}
            examples.append(({**files, **held_out}, pairs))
    if not examples:
        raise TartibError(f"no source sentence has 2 to {LONGEST_PIECE} words; give a corpus of sentences")
    return examples


def _dense(config: Config, weights: _native.Weights) -> dict[str, list[float]]:
    values = weights.dense(sum(len(feature.weights) for feature in config.features))
    return {
        feature.name: [float(f"{value:.6g}") for value in values[first : first + len(feature.weights)]]
        for feature, first in places(config).items()
        if feature.weights
    }


def _evaluate(
    config: Config, files: Mapping[str, Any], weights: _native.Weights, dev: DevSet
) -> tuple[float, float | None]:
    """The last two fields of an Epoch."""
    model = native_model(config.with_named(_dense(config, weights)), files, weights)
    decoder = _native.Decoder(model, search_options(config.settings))
    wanted = OutputOptions([ListOptions(1, False, 1)], (0,), Detail.PHRASES, False)

    def translate(pieces: Sequence[Tree]) -> str:
        return restore(decoder.translate(pieces, [[]] * len(pieces), wanted).lists[0][0].text)

    texts = list(map_in_order(translate, dev.sources, thread_count(config.settings.threads)))
    with_goal = 100 - 100 * decoder.pieces_without_goal / max(1, sum(map(len, dev.sources)))
    is_best_first = config.settings.search_algorithm == BEST_FIRST
    return Pool(dev.references, {}).score(texts)[0], with_goal if is_best_first else None


def _report(number: int, epoch: Epoch) -> None:
    bleu = "" if epoch.bleu is None else f", dev BLEU {epoch.bleu:.2f}"
    if epoch.with_goal is not None:
        bleu += f" with a goal for {epoch.with_goal:.1f}%"
    share = 100 * epoch.reachable / epoch.pairs
    _log.info(
        "  epoch %d: %.1f%% of the pairs reachable, %s updates%s", number, share, f"{epoch.updates:,}", bleu
    )
