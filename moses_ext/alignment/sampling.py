"""Runs the two Markov chains of native/alignment/sampler.hpp, and lets the last samples of each vote."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, pairwise
from pathlib import Path
from typing import IO

from moses_ext.alignment._native import Model, Sample, Sampler, Sweep, write_consensus
from moses_ext.resources import PROCESS_BYTES, memory_bytes
from moses_ext.scratch import scratch_corpus
from moses_ext.stopping import Threads, check_stopped
from moses_ext.text import Corpus, StrPath, check_parallel
from moses_ext.workers import Shared, Store, Workers

_FEWEST_SAMPLES = 5
_AGREEMENT = 15
_FIRST_PRIOR, _LAST_PRIOR = 0.1, 0.001  # a sharp lexical prior would hold on to the first, random links

_BYTES_PER_WORD, _BYTES_PER_DISTINCT_WORD = 16, 250  # while the links are still random, which takes most
_FEWEST_WORDS = 4_000_000  # of both sides. Cutting a smaller corpus would cost much and save little.

_Samples = list[Shared[Sample]]


def align_words(
    source: Corpus,
    target: Corpus,
    forward: IO[bytes],
    reverse: IO[bytes],
    *,
    scratch: StrPath,
    seed: int = 1,
    parts: int = 1,
    threads: int | None = None,
    workers: Workers | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> None:
    """Writes links, source first: at most one for each target word to `forward`, and for each source word
    to `reverse`. They depend on `seed`, but not on `threads`. Time grows with the square of a line's length.

    The corpus is cut into `parts` that learn nothing from one another. On a cluster, each is one task.
    """
    check_parallel({source.name: len(source), target.name: len(target)})
    workers = workers or Workers(threads)
    schedule, _ = _schedule((source.word_count + target.word_count) // parts)
    sweeps = count(1)

    with workers.store(Path(scratch)) as store:
        corpora = list(_cut(source, target, parts, Path(scratch)))
        run = partial(_run_chains, store, seed, 1 if workers.is_remote else workers.threads)
        if not workers.is_remote:
            run = partial(run, after_sweep=lambda: progress(next(sweeps), len(corpora) * len(schedule)))
        tasks = [(store.put_corpus(sources), store.put_corpus(targets)) for sources, targets in corpora]
        for (sources, targets), samples in zip(corpora, workers.run(run, tasks), strict=True):
            write_consensus(targets, False, [sample.get() for sample in samples[0]], forward)
            write_consensus(sources, True, [sample.get() for sample in samples[1]], reverse)


def parts_within(memory: int | str, source: Corpus, target: Corpus) -> int:
    """The fewest for which aligning stays within `memory`."""
    distinct = source._vocabulary_size + target._vocabulary_size
    room = memory_bytes(memory) - PROCESS_BYTES - _BYTES_PER_DISTINCT_WORD * distinct
    words = max(room // _BYTES_PER_WORD, _FEWEST_WORDS)
    return max(1, math.ceil((source.word_count + target.word_count) / words))


def _cut(source: Corpus, target: Corpus, parts: int, scratch: Path) -> Iterator[tuple[Corpus, Corpus]]:
    """Into runs of lines with about equally many words."""
    if parts == 1:
        yield source, target
        return
    starts, words, total = [0], 0, source.word_count + target.word_count
    for line in range(len(source)):
        if words * parts >= len(starts) * total and len(starts) < parts:
            starts.append(line)
        words += len(source[line]) + len(target[line])

    def part(side: Corpus, start: int, end: int) -> Corpus:
        lines = (" ".join(side[line]) for line in range(start, end))
        return scratch_corpus(lines, scratch, f"{side.name} from line {start + 1}")

    for start, end in pairwise([*starts, len(source)]):
        yield part(source, start, end), part(target, start, end)


def _run_chains(
    store: Store,
    seed: int,
    threads: int,
    corpus: tuple[Shared[Corpus], Shared[Corpus]],
    after_sweep: Callable[[], object] = lambda: None,
) -> tuple[_Samples, _Samples]:
    """Those of the chain that generates the target, and of the one that generates the source."""
    source, target = corpus[0].get(), corpus[1].get()
    schedule, sampled = _schedule(source.word_count + target.word_count)
    samples: tuple[_Samples, _Samples] = [], []
    with Threads(min(threads, 2)) as pool:
        seeds = ((2 * seed + number) % 2**64 for number in (0, 1))
        chains = list(pool.map(Sampler, (source, target), (target, source), seeds))
        for done, sweep in enumerate(schedule, 1):
            for halves in ((0, 1), (1, 0)):  # so neither reads the links that the other is changing
                check_stopped()
                list(pool.map(Sampler.sweep, chains, (sweep, sweep), reversed(chains), halves))
            if len(schedule) - done < sampled:
                for chain, kept in zip(chains, samples, strict=True):
                    kept.append(store.put(chain.sample(store.scratch), Sample.save, _load_sample))
            after_sweep()
    return samples


def _load_sample(path: str) -> Sample:
    """A native function cannot be pickled, and this can."""
    return Sample.load(path)


def _schedule(words: int) -> tuple[list[Sweep], int]:
    """The sweeps, and how many of the last are sampled. Until those, the prior falls evenly.

    The more words, the fewer sweeps the counts need, and the less one sample differs from the next.
    """
    each = min(max(round(6000 / math.sqrt(words + 1)), 3), 50)
    sampled = max(each // 2, _FEWEST_SAMPLES)
    models = [Model.LEXICAL] * (each + 2) + [Model.JUMPS] * each + [Model.FERTILITY] * (each - 2 + sampled)
    shares = (min(1, number / (len(models) - sampled)) for number in count())
    priors = (_FIRST_PRIOR * (_LAST_PRIOR / _FIRST_PRIOR) ** share for share in shares)
    return [Sweep(model, prior, _AGREEMENT) for model, prior in zip(models, priors, strict=False)], sampled
