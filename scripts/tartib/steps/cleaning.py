"""The step that drops sentence pairs which would harm training."""

import logging
from collections import Counter

from moses_ext.errors import input_error
from moses_ext.text import split_words, write_atomically
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_log = logging.getLogger(__name__)

_CLEAN = "text.source.clean.gz"
_DROPPED = "dropped.tsv"
_LONGEST_WORD = 1000


def clean(stage: Stage, source: Text, target: Text, max_length: int, max_ratio: float) -> Text:
    """The source side, with the lines of dropped pairs empty.

    Later steps skip such pairs. The target side stays whole, so links and derivations still fit.
    """
    report = stage.run("cleaned corpus", _drop_pairs, source, target, max_length, max_ratio)
    counts: Counter[str] = Counter(report["dropped"])
    kept = f"  {source.line_count - counts.total():,} of {source.line_count:,} pairs kept"
    _log.info("%s", f"{kept}; dropped {_listed(counts)}" if counts else kept)
    return stage.text(_CLEAN, source.name)


def _drop_pairs(work: Work, source: Text, target: Text, max_length: int, max_ratio: float) -> Report:
    counts: Counter[str] = Counter()
    with write_atomically(work.folder / _CLEAN) as kept, write_atomically(work.folder / _DROPPED) as dropped:
        for number, pair in enumerate(zip(source.lines(), target.lines(), strict=True), 1):
            if reason := fault_of(list(map(split_words, pair)), max_length, max_ratio):
                counts[reason] += 1
                dropped.write(f"{number}\t{reason}\n".encode())
            kept.write(b"\n" if reason else pair[0].encode() + b"\n")
    if counts.total() == source.line_count:
        problem = f"no sentence pair is left to train on ({_listed(counts) or 'there are no lines'})"
        raise input_error(
            source.name, None, problem, "check the files, --max-sentence-length and --max-ratio"
        )
    return {"dropped": counts}


def fault_of(sides: list[list[str]], max_length: int, max_ratio: float) -> str | None:
    """Why a pair with these words is dropped, if it is."""
    shorter, longer = sorted(map(len, sides))
    if not shorter:
        return "an empty side"
    if longer > max_length:
        return f"more than {max_length} words"
    if longer > max_ratio * shorter:
        return f"a length ratio above {max_ratio:g}"
    if any(max(map(len, words)) > _LONGEST_WORD for words in sides):
        return f"a word of more than {_LONGEST_WORD} characters"
    return None


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} with {reason}" for reason, count in counts.most_common())
