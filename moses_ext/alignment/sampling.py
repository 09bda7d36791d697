"""Runs the Markov chains of native/alignment/sampler.hpp, and lets their last samples vote."""

import math
import os
from collections.abc import Callable
from itertools import count
from typing import IO

from moses_ext.alignment._native import Model, Sample, Sampler, write_consensus
from moses_ext.resources import thread_count
from moses_ext.stopping import Threads, check_stopped
from moses_ext.text import Corpus, StrPath, check_parallel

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
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> None:
    """Writes links, source first: at most one for each target word to `forward`, and for each source word
    to `reverse`. They depend on `seed`, but not on `threads`. Time grows with the square of a line's length.
    """
    check_parallel({source.name: len(source), target.name: len(target)})
    schedule = _schedule(source.word_count + target.word_count)
    sweeps = count(1)

    def run_chain(number: int) -> list[Sample]:
        given, generated = (target, source) if number % 2 else (source, target)
        sampler = Sampler(given, generated, (2 * _CHAINS * seed + number) % 2**64)
        samples = []
        for done, model in enumerate(schedule, 1):
            check_stopped()
            sampler.sweep(model)
            if len(schedule) - done < _SAMPLES:
                samples.append(sampler.sample(os.fspath(scratch)))
            progress(next(sweeps), 2 * _CHAINS * len(schedule))
        return samples

    with Threads(thread_count(threads)) as pool:
        chains = list(pool.map(run_chain, range(2 * _CHAINS)))
    write_consensus(target, False, [sample for chain in chains[0::2] for sample in chain], forward)
    write_consensus(source, True, [sample for chain in chains[1::2] for sample in chain], reverse)


def _schedule(words: int) -> list[Model]:
    """The model of each sweep. The more words, the fewer sweeps the counts need to settle."""
    sweeps = min(max(round(6000 / math.sqrt(words + 1)), 3), 50)
    return [Model.LEXICAL] * sweeps + [Model.JUMPS] * sweeps + [Model.FERTILITY] * (sweeps + _SAMPLES)
