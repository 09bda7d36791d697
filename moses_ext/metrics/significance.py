"""How much scores vary with the test set, and whether two systems differ by more than chance.

A system is an array of statistics by run, sentence and column, and its score is the mean over its runs.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from moses_ext.metrics.batches import FORMULAS, Array
from moses_ext.metrics.scorer import Statistics

_BATCH_CELLS = 1 << 19  # trials times sentences and columns
_TOLERANCE = 1e-9  # differences that are equal but for rounding count as equal


class Resampler:
    """`systems` holds the `Scorer.statistics` of each run of each system. Results end in an axis of metrics.

    Every method draws afresh from `seed`, so a result does not depend on which other systems there are.
    """

    def __init__(self, systems: Sequence[Sequence[Statistics]], trials: int, seed: int) -> None:
        self._systems = [
            np.array([np.hstack([run[metric] for metric in FORMULAS]) for run in runs], dtype=float)
            for runs in systems
        ]
        self._ends = np.cumsum([len(systems[0][0][metric][0]) for metric in FORMULAS])
        self._sentences = self._systems[0].shape[1]
        self._trials = trials
        self._seed = seed % 2**64

    def bootstrap(self, system: int) -> Array:
        """By run and trial, the scores of sentences drawn with replacement: the same ones for all systems."""
        random = np.random.default_rng(self._seed)
        scores = []
        for trials in self._batches():
            drawn = random.integers(self._sentences, size=(trials, self._sentences))
            drawn += self._sentences * np.arange(trials)[:, None]
            times_drawn = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)
            scores.append(self._score(times_drawn.astype(float) @ self._systems[system]))
        return np.concatenate(scores, axis=1)

    def bootstrap_p(self, a: int, b: int) -> Array:
        """The paired bootstrap (Koehn 2004), two-sided.

        Resampled differences centre on the observed one. Shifted to centre on 0, they stand for chance.
        """
        observed = self._observed(a, b)
        return self._p(self.bootstrap(a).mean(0) - self.bootstrap(b).mean(0) - observed, observed)

    def randomization_p(self, a: int, b: int) -> Array:
        """Stratified approximate randomisation (Clark et al. 2011), two-sided.

        If the systems are alike, it does not matter which run of which gave a translation. So each trial
        deals the translations of each sentence out again among all the runs.
        """
        runs = np.concatenate([self._systems[a], self._systems[b]])
        split = len(self._systems[a])
        # Counting from the first run's statistics saves a product for each run, and so does dealing the last
        # run what is left.
        changes = runs[1:] - runs[0]
        random = np.random.default_rng(self._seed)
        differences = []
        for trials in self._batches():
            seats = np.arange(len(runs), dtype=np.int16)[:, None]
            dealt_to = random.permuted(np.broadcast_to(seats, (trials, *runs.shape[:2])), axis=1)[:, 1:]
            sums = [
                runs[0].sum(0) + (dealt_to == run).reshape(trials, -1) @ changes.reshape(-1, runs.shape[2])
                for run in range(len(runs) - 1)
            ]
            scores = self._score(np.array([*sums, runs.sum((0, 1)) - np.sum(sums, axis=0)]))
            differences.append(scores[:split].mean(0) - scores[split:].mean(0))
        return self._p(np.concatenate(differences), self._observed(a, b))

    def _observed(self, a: int, b: int) -> Array:
        means: list[Array] = [self._score(self._systems[system].sum(1)).mean(0) for system in (a, b)]
        return means[0] - means[1]

    def _p(self, by_chance: Array, observed: Array) -> Array:
        """The observed difference counts as a trial, so p is never 0."""
        as_large: Array = (abs(by_chance) >= abs(observed) - _TOLERANCE).sum(0)
        return (as_large + 1) / (self._trials + 1)

    def _score(self, sums: Array) -> Array:
        parts = np.split(sums, self._ends[:-1], axis=-1)
        return np.stack([formula(part) for formula, part in zip(FORMULAS.values(), parts, strict=True)], -1)

    def _batches(self) -> Iterator[int]:
        size = max(1, _BATCH_CELLS // (self._sentences + int(self._ends[-1])))
        return (min(size, self._trials - done) for done in range(0, self._trials, size))
