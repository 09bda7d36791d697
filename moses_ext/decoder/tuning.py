"""Tuning a decoder: first its search, and then the networks that rank its lists again.

Tuned together, the search's weights would only make up for the networks' faults, and give them worse lists.
"""

import logging
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from moses_ext.decoder.decoder import Decoder
from moses_ext.features.feature import Feature
from moses_ext.features.hooks import Rescorer
from moses_ext.features.penalties import UnknownWordPenalty
from moses_ext.tuning import Optimizer, Pool, Tuning, tune_weights
from moses_ext.tuning.nbest import CandidateTable
from moses_ext.tuning.pool import Weights

_log = logging.getLogger(__name__)

_SECOND_PASS_ITERATIONS = 4  # their lists hardly change


@dataclass(frozen=True, kw_only=True)
class Tuner:
    """The fields from `optimizer` on are as for `tune_weights`."""

    lines: Sequence[str]
    name: str  # of the lines, for errors
    references: Sequence[Sequence[str]]  # for each line
    nbest: int
    progress: Callable[[int, int], None]
    optimizer: Optimizer
    seed: int
    max_iterations: int
    threads: int | None
    checkpoint: Path
    checkpoint_key: str

    def tune(self, decoder: Decoder, start: Weights) -> Tuning:
        late = [f for f in decoder.config.of_type(Rescorer) if f.is_tuned_last and any(f.tuneable)]
        names = [feature.name for feature in late]
        early = [feature.name for feature in decoder.config.features if feature.name not in names]
        if not late:
            return self._tune(decoder, start, early)
        first = self._tune(decoder._without(names), {k: v for k, v in start.items() if k not in names}, early)

        _log.info("Tuning the second pass: %s", ", ".join(names))
        # With these weights a second pass changes nothing, so one that cannot help ends up switched off.
        idle = {feature.name: _idle_weights(feature) for feature in late}
        iterations = [replace(each, weights=start | each.weights | idle) for each in first.iterations]
        # A weak network's first weights can be too far off for the optimiser to find its way from them.
        # So if they lead nowhere, it sets out again from the search alone.
        for attempt, weights in enumerate([start, start | idle], 1):
            (folder := self.checkpoint / f"second-pass.{attempt}").mkdir(exist_ok=True)
            most = min(self.max_iterations, _SECOND_PASS_ITERATIONS)
            tuner = replace(self, checkpoint=folder, max_iterations=most)
            second = tuner._tune(decoder, weights | first.best.weights, names)
            iterations += second.iterations
            if second.best.bleu >= first.best.bleu:
                break
        return Tuning(iterations)

    def _tune(self, decoder: Decoder, start: Weights, tuned: Collection[str]) -> Tuning:
        """Only the weights of the features named in `tuned` change."""

        def decode(weights: Weights) -> Iterator[CandidateTable]:
            lists = decoder.with_weights(weights).candidates(self.lines, self.nbest, name=self.name)
            for done, candidates in enumerate(lists, 1):
                yield candidates
                self.progress(done, len(self.lines))

        features = decoder.config.features
        pool = Pool(
            self.references,
            {f.name: [is_free and f.name in tuned for is_free in f.tuneable] for f in features if f.weights},
            penalties=[feature.name for feature in decoder.config.of_type(UnknownWordPenalty)],
            fixed_sparse=[
                f.name for f in features if f.has_sparse and not (f.tunes_sparse and f.name in tuned)
            ],
        )
        return tune_weights(
            decode,
            pool,
            start,
            optimizer=self.optimizer,
            seed=self.seed,
            max_iterations=self.max_iterations,
            threads=self.threads,
            checkpoint=self.checkpoint,
            checkpoint_key=self.checkpoint_key,
        )


def _idle_weights(feature: Feature) -> tuple[float, ...]:
    """Those with which it leaves the search's best translation first."""
    return tuple(
        0 if is_free else weight for weight, is_free in zip(feature.weights, feature.tuneable, strict=True)
    )
