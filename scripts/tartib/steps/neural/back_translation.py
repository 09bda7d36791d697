"""The step that makes more pairs for the networks, by translating target text back (Sennrich et al. 2016)."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from moses_ext.text import split_words, write_atomically
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.neural.reverse_system import reverse_system, swap_links

_FILES = [f"back-translation.{part}.gz" for part in ("source", "target", "links")]
_LONGEST_SENTENCE = 50


def make_back_translation(
    stage: Stage, text: AlignedText, more: Sequence[Text], memory: int | str, threads: int | None
) -> AlignedText | None:
    """Of the target texts `more`, with at most as many words as `text` has. None if no line of them fits."""
    if not more or not stage.run("back-translation", _translate, text, more, memory, threads)["pairs"]:
        return None
    source, target, links = map(stage.text, _FILES)
    return AlignedText(source, target, links, True, stage.scratch)


def _translate(
    work: Work, text: AlignedText, more: Sequence[Text], memory: int | str, threads: int | None
) -> Report:
    lines = _sample(more, text.target.corpus.word_count)
    with TemporaryDirectory(dir=work.folder) as folder, ExitStack() as stack:
        decoder = reverse_system(text, Path(folder), memory, threads)
        streams = [stack.enter_context(write_atomically(work.folder / name)) for name in _FILES]
        for done, (line, (best,)) in enumerate(zip(lines, decoder.translate(lines), strict=True), 1):
            for stream, part in zip(
                streams, (best.text, line, swap_links(best.alignment_line())), strict=True
            ):
                stream.write(f"{part}\n".encode())
            work.progress(done, len(lines))
    return {"pairs": len(lines)}


def _sample(texts: Sequence[Text], words: int) -> list[str]:
    """Distinct sentences from all over the texts, with about that many words or fewer.

    The smallest text comes first. It is the likeliest to be of the domain, and a large one would drown it.
    """
    sample: dict[str, None] = {}
    for text in sorted(texts, key=lambda text: text.corpus.word_count):
        if words <= 0:
            break
        step = max(1, math.ceil(text.corpus.word_count / words))
        lines = islice(text.lines(), None, None, step)
        sample |= dict.fromkeys(line for line in lines if 0 < len(split_words(line)) <= _LONGEST_SENTENCE)
        words -= text.corpus.word_count
    return list(sample)
