"""Runs the Markov chains of native/alignment/sampler.hpp, and lets their last samples vote."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import IO

from moses_ext.alignment._native import Model, Sample, Sampler, write_consensus
from moses_ext.stopping import Threads, check_stopped
from moses_ext.text import Corpus, StrPath, check_parallel
from moses_ext.workers import Shared, Store, Workers

_CHAINS = 3  # in each direction; one chain stays near one mode, so several beat a longer one
_SAMPLES = 8  # from each


def align_words(
    source: Corpus,
    target: Corpus,
    forward: IO[bytes],
    reverse: IO[bytes],
    *,
    scratch: StrPath,
    seed: int = 1,
    threads: int | None = None,
    workers: Workers | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> None:
    """Writes links, source first: at most one for each target word to `forward`, and for each source word
    to `reverse`. They depend on `seed`, but not on `threads`. Time grows with the square of a line's length.

    On a cluster of `workers`, each chain is one task.
    """
    check_parallel({source.name: len(source), target.name: len(target)})
    workers, numbers = workers or Workers(threads), range(2 * _CHAINS)
    total, sweeps = len(numbers) * len(_schedule(source, target)), count(1)

    with workers.store(Path(scratch)) as store:
        run_chain = partial(_run_chain, store, store.put_corpus(source), store.put_corpus(target), seed)
        if workers.is_remote:
            chains = list(workers.run(run_chain, numbers))
        else:
            with Threads(workers.threads) as pool:
                run_chain = partial(run_chain, after_sweep=lambda: progress(next(sweeps), total))
                chains = list(pool.map(run_chain, numbers))
        write_consensus(target, False, [sample.get() for chain in chains[0::2] for sample in chain], forward)
        write_consensus(source, True, [sample.get() for chain in chains[1::2] for sample in chain], reverse)


def _run_chain(
    store: Store,
    source: Shared[Corpus],
    target: Shared[Corpus],
    seed: int,
    number: int,
    after_sweep: Callable[[], object] = lambda: None,
) -> list[Shared[Sample]]:
    """An even `number` generates the target, and an odd one the source."""
    given, generated = (target.get(), source.get()) if number % 2 else (source.get(), target.get())
    sampler = Sampler(given, generated, (2 * _CHAINS * seed + number) % 2**64)
    schedule, samples = _schedule(given, generated), []
    for done, model in enumerate(schedule, 1):
        check_stopped()
        sampler.sweep(model)
        if len(schedule) - done < _SAMPLES:
            samples.append(store.put(sampler.sample(store.scratch), Sample.save, _load_sample))
        after_sweep()
    return samples


def _load_sample(path: str) -> Sample:
    """A native function cannot be pickled, and this can."""
    return Sample.load(path)


def _schedule(*sides: Corpus) -> list[Model]:
    """The model of each sweep. The more words, the fewer sweeps the counts need to settle."""
    words = sum(side.word_count for side in sides)
    sweeps = min(max(round(6000 / math.sqrt(words + 1)), 3), 50)
    return [Model.LEXICAL] * sweeps + [Model.JUMPS] * sweeps + [Model.FERTILITY] * (sweeps + _SAMPLES)
