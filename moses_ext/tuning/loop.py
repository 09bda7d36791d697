"""Tuning's outer loop: decode, add the n-best lists to the pool, optimise on the pool, and again."""

import hashlib
import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.text import StrPath
from moses_ext.tuning.checkpoint import Checkpoint, Iteration
from moses_ext.tuning.nbest import Candidates, CandidateTable, Values
from moses_ext.tuning.pool import Optimizer, Pool, Weights, check_optimizer

__all__ = ["Iteration", "Tuning", "tune_weights"]

_log = logging.getLogger(__name__)

_PATIENCE = 3  # iterations
_LEAST_GAIN = 0.05  # in BLEU
_SURPRISE = 0.3  # in BLEU
_LEAST_STEP = 1 / 8


@dataclass(frozen=True)
class Tuning:
    iterations: Sequence[Iteration]
    """The first has the weights that tuning started from."""

    @property
    def best(self) -> Iteration:
        return max(self.iterations, key=lambda iteration: iteration.bleu)


def tune_weights(
    decode: Callable[[Weights], Iterable[Candidates]],
    pool: Pool,
    weights: Values,
    *,
    optimizer: Optimizer = "mira",
    seed: int = 1,
    max_iterations: int = 15,
    threads: int | None = None,
    checkpoint: StrPath | None = None,
    checkpoint_key: str = "",
) -> Tuning:
    """`decode` gives, for some weights, each sentence's n-best list with the best candidate first.

    Iterations are kept in the folder `checkpoint`. A later call goes on from them, to the same result, if
    it has the same weights, optimiser, seed and `checkpoint_key`, which must stand for `decode` and `pool`.
    """
    check_optimizer(optimizer)
    if max_iterations < 2:
        raise TartibError("the first iteration only tries the given weights; give --max-iterations 2 or more")
    current = {name: tuple(values) for name, values in weights.items()}
    key = hashlib.sha256(repr((current, optimizer, seed, checkpoint_key)).encode()).hexdigest()
    saved = None if checkpoint is None else Checkpoint(Path(checkpoint), key)

    iterations = saved.iterations()[:max_iterations] if saved else []
    if saved and iterations:
        _log.info("Resuming after iteration %d", len(iterations))
        for number, iteration in enumerate(iterations, 1):
            _add(pool, saved.replay(number))
            _report(number, iteration)

    while len(iterations) < max_iterations and not _has_stalled(iterations):
        number, expected = len(iterations) + 1, None
        if iterations:
            start, step = _next_step(iterations)
            found = pool.optimize(start, optimizer=optimizer, seed=(seed << 16) + number, threads=threads)
            current = found if step == 1 else _between(start, found, step)
            if current == start:
                break
            expected = pool.bleu(current)
        lists = map(pool._tabulate, decode(current))
        bleu, length = pool.score(_add(pool, saved.record(number, lists) if saved else lists))
        iterations.append(
            Iteration(weights=current, bleu=bleu, length=length, expected_bleu=expected, candidates=len(pool))
        )
        if saved:
            saved.save(iterations)
        _report(number, iterations[-1])
    return Tuning(iterations)


def _next_step(iterations: Sequence[Iteration]) -> tuple[Weights, float]:
    """Where to set out from, and what share of the way to go to the best weights on the pool.

    The pool tells the truth only near the weights that filled it, so the step is held to a trust region,
    which each surprise halves and each new record doubles.
    """
    step, record = 1.0, iterations[0].bleu
    for iteration in iterations:
        if _is_surprise(iteration):
            step = max(step / 2, _LEAST_STEP)
        elif iteration.bleu > record:
            step = min(step * 2, 1)
        record = max(record, iteration.bleu)
    return (Tuning(iterations).best if _is_surprise(iterations[-1]) else iterations[-1]).weights, step


def _between(start: Weights, end: Weights, share: float) -> Weights:
    def moved(old: float, new: float) -> float:
        return old if old == new else float(f"{old + share * (new - old):.6g}")

    return {name: tuple(map(moved, start.get(name, (0.0,)), values)) for name, values in end.items()}


def _add(pool: Pool, lists: Iterable[CandidateTable]) -> list[str]:
    """Returns the best translations."""
    best = []
    for sentence, candidates in enumerate(lists):
        if not candidates.texts:
            raise TartibError(f"the n-best list of sentence {sentence} is empty; check the decoder")
        pool.add(sentence, candidates)
        best.append(candidates.texts[0])
    return best


def _has_stalled(iterations: Sequence[Iteration]) -> bool:
    """An iteration far below its expected BLEU is not held against the run: the pool has learnt from it."""
    if len(iterations) > 1 and iterations[-1].candidates == iterations[-2].candidates:
        return True
    record, idle = 0.0, 0
    for iteration in iterations:
        if iteration.expected_bleu is None or iteration.bleu >= record + _LEAST_GAIN:
            record, idle = iteration.bleu, 0
        elif not _is_surprise(iteration):
            idle += 1
    return idle >= _PATIENCE


def _is_surprise(iteration: Iteration) -> bool:
    return iteration.expected_bleu is not None and iteration.bleu < iteration.expected_bleu - _SURPRISE


def _report(number: int, iteration: Iteration) -> None:
    expected = "" if iteration.expected_bleu is None else f"  (expected {iteration.expected_bleu:.2f})"
    _log.info(
        "Iteration %2d  BLEU %5.2f  length %.3f  %7d candidates%s",
        number,
        iteration.bleu,
        iteration.length,
        iteration.candidates,
        expected,
    )
