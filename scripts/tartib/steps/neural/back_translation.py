"""The step that makes more pairs for the networks, by translating target text back (Sennrich et al. 2016).

The system that does so is a plain, untuned phrase-based one. It takes a minute to make, where a network would
take an hour, and its translations come with word links.
"""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.ini import as_sections
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.tables.lines import read_links
from moses_ext.text import TextFile, split_words, write_atomically
from moses_ext.text.writing import write_lines
from tartib.model.moses_ini import initial_config, initial_features
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText

_FILES = [f"back-translation.{part}.gz" for part in ("source", "target", "links")]
_REORDERING = "hier-mslr-bidirectional-fe"
_LONGEST_PHRASE, _LONGEST_SENTENCE = 4, 50
_DISTORTION_LIMIT, _POP_LIMIT = 15, 30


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
        decoder = _reverse_system(text, Path(folder), memory, threads)
        streams = [stack.enter_context(write_atomically(work.folder / name)) for name in _FILES]
        for done, (line, (best,)) in enumerate(zip(lines, decoder.translate(lines), strict=True), 1):
            for stream, part in zip(streams, (best.text, line, _swapped(best.alignment_line())), strict=True):
                stream.write(f"{part}\n".encode())
            work.progress(done, len(lines))
    return {"pairs": len(lines)}


def _sample(texts: Sequence[Text], words: int) -> list[str]:
    """Distinct sentences from all over the texts, with about that many words or fewer."""
    step = max(1, math.ceil(sum(text.corpus.word_count for text in texts) / words))
    lines = islice(chain.from_iterable(text.lines() for text in texts), None, None, step)
    return list(dict.fromkeys(line for line in lines if 0 < len(split_words(line)) <= _LONGEST_SENTENCE))


def _reverse_system(text: AlignedText, folder: Path, memory: int | str, threads: int | None) -> Decoder:
    source, target = text.target.corpus, text.source.corpus
    links = TextFile(write_lines(folder / "links", map(_swapped, text.links.lines())))
    options = TableOptions(
        reordering=[_REORDERING], max_length=_LONGEST_PHRASE, extended=True, threads=threads, memory=memory
    )
    train_tables(AlignedCorpus(source, target, links, folder, cleaned=True), folder, options)
    estimate_lm(target, folder / "lm.arpa.gz", order=4, memory=memory, threads=threads)
    features = initial_features(
        lexical=[_REORDERING],
        labels=[],
        extended=True,
        language_models=["lm.arpa.gz"],
        supertag_lm=None,
        others={},
    )
    ini = write_lines(folder / "moses.ini", [initial_config(features, _DISTORTION_LIMIT)])
    switches = as_sections({"cube_pruning_pop_limit": _POP_LIMIT, "threads": threads})
    return Decoder(read_config(ini, switches), cache=folder)


def _swapped(links: str) -> str:
    return " ".join(f"{j}-{i}" for i, j in read_links(links))
