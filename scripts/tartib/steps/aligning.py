"""The steps that align the words of a corpus: each direction, and then both joined."""

import logging

from moses_ext.alignment.sampling import align_words, parts_within
from moses_ext.alignment.symmetrizing import symmetrize
from moses_ext.text import write_atomically
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_log = logging.getLogger(__name__)

_FORWARD, _REVERSE, _JOINED = "alignment.forward.gz", "alignment.reverse.gz", "alignment.gz"


def make_alignment(
    stage: Stage, source: Text, target: Text, heuristic: str, seed: int, memory: int | str, workers: Workers
) -> Text:
    if (parts := parts_within(memory, source.corpus, target.corpus)) > 1:
        _log.warning(
            "To fit --memory, the corpus is aligned in %d parts; more memory gives better links", parts
        )
    stage.run("word alignments", _sample, source, target, seed, parts, workers)
    stage.run("symmetrised alignment", _join, stage.text(_FORWARD), stage.text(_REVERSE), heuristic)
    return stage.text(_JOINED)


def _sample(work: Work, source: Text, target: Text, seed: int, parts: int, workers: Workers) -> Report:
    with (
        write_atomically(work.folder / _FORWARD) as forward,
        write_atomically(work.folder / _REVERSE) as reverse,
    ):
        align_words(
            source.corpus,
            target.corpus,
            forward,
            reverse,
            scratch=work.scratch,
            seed=seed,
            parts=parts,
            workers=workers,
            progress=work.progress,
        )
    return {}


def _join(work: Work, forward: Text, reverse: Text, heuristic: str) -> Report:
    with write_atomically(work.folder / _JOINED) as stream:
        symmetrize(forward, reverse, stream, heuristic=heuristic)
    return {}
