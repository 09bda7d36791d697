"""Several systems, each with one or more tuning runs, against the first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Literal, get_args

from moses_ext.errors import TartibError
from moses_ext.metrics.scorer import Scorer, Statistics

SignificanceTest = Literal["randomization", "bootstrap"]

_MOST_TRIALS = 10**6


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One metric of one system."""

    mean: float
    runs: Sequence[float]
    run_deviation: float | None
    """The sample standard deviation over the runs. None if there is only one."""
    test_deviation: float
    """The standard deviation over bootstrap samples of the test set, averaged over the runs."""
    p: float | None
    """The chance of so large a difference from the baseline, if the two were alike. None for the baseline."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    systems: Mapping[str, Mapping[str, Estimate]]
    """By the system's name, then by the metric's. The first system is the baseline."""
    test: SignificanceTest
    trials: int
    seed: int
    signatures: Mapping[str, str]


def compare_systems(
    scorer: Scorer,
    systems: Mapping[str, Sequence[Sequence[str]]],
    *,
    test: SignificanceTest = "randomization",
    trials: int = 10000,
    seed: int = 1,
) -> Comparison:
    """`systems` holds, by name, the translations of each run. Systems may differ in their number of runs."""
    if test not in (tests := get_args(SignificanceTest)):
        raise TartibError(f"there is no test '{test}'; give --test {' or '.join(tests)}")
    if not 2 <= trials <= _MOST_TRIALS:
        raise TartibError(f"cannot make {trials} trial(s); give --trials a number from 2 to {_MOST_TRIALS}")
    if not systems or not all(systems.values()):
        raise TartibError("there is nothing to compare; give at least one run of each system")
    if any(isinstance(run, str) for runs in systems.values() for run in runs):
        raise TypeError("each run needs a sequence of translations, not a string")

    statistics = {name: [scorer.statistics(run) for run in runs] for name, runs in systems.items()}
    return compare_statistics(scorer, statistics, test, trials, seed)


def compare_statistics(
    scorer: Scorer,
    systems: Mapping[str, Sequence[Statistics]],
    test: SignificanceTest,
    trials: int,
    seed: int,
) -> Comparison:
    """As `compare_systems`, from the `Scorer.statistics` of each run."""
    from moses_ext.metrics.batches import FORMULAS
    from moses_ext.metrics.significance import Resampler

    statistics = list(systems.values())
    resampler = Resampler(statistics, trials, seed)
    p_values = resampler.randomization_p if test == "randomization" else resampler.bootstrap_p
    results: dict[str, dict[str, Estimate]] = {}
    for number, name in enumerate(systems):
        scores = [scorer.combine(run) for run in statistics[number]]
        deviations = resampler.bootstrap(number).std(axis=1, ddof=1).mean(axis=0)
        chances = p_values(0, number) if number else None
        results[name] = {}
        for column, metric in enumerate(FORMULAS):
            runs = [getattr(score, metric) for score in scores]
            results[name][metric] = Estimate(
                mean=fmean(runs),
                runs=runs,
                run_deviation=stdev(runs) if len(runs) > 1 else None,
                test_deviation=float(deviations[column]),
                p=None if chances is None else float(chances[column]),
            )
    return Comparison(systems=results, test=test, trials=trials, seed=seed, signatures=scores[0].signatures)
