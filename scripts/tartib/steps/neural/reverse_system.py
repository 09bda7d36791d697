"""A small phrase-based system from the target language to the source, for back-translation.

It takes a minute or two to make, where a network would take an hour, and its translations come with word
links. It has pre-ordering and is tuned, or its output would keep the target's order and be far too short.
"""

from collections.abc import Iterable
from pathlib import Path

from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.tuning import Tuner
from moses_ext.errors import TartibError
from moses_ext.ini import as_sections
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.scratch import scratch_corpus
from moses_ext.stopping import check_stopped
from moses_ext.tables.lines import read_links
from moses_ext.text import TextFile, write_atomically
from moses_ext.text.writing import write_lines
from tartib.model.config import read_model_config
from tartib.model.moses_ini import initial_config, initial_features
from tartib.steps.corpus import AlignedText

_REORDERING, _PREORDERING, _LM = "hier-mslr-bidirectional-fe", "preordering.npz", "lm.arpa.gz"
_LONGEST_PHRASE, _DISTORTION_LIMIT, _POP_LIMIT = 4, 15, 30
_TUNING_PAIRS, _TUNING_ITERATIONS = 400, 6
_TUNING_LENGTHS = range(4, 51)  # shorter lines are mostly dictionary entries
_SEED = 1


def reverse_system(text: AlignedText, folder: Path, memory: int | str, threads: int | None) -> Decoder:
    """Its files are left in `folder`."""
    source, target = text.target.corpus, text.source.corpus
    fitting = [line for line in range(len(source)) if source[line] and len(target[line]) in _TUNING_LENGTHS]
    held_out = fitting[:: max(20, len(fitting) // _TUNING_PAIRS)]
    left_out = set(held_out)

    def others(lines: Iterable[str]) -> Iterable[str]:
        return (line for number, line in enumerate(lines) if number not in left_out)

    def held(lines: Iterable[str]) -> list[str]:
        return [line for number, line in enumerate(lines) if number in left_out]

    sides = [scratch_corpus(others(side.lines()), folder) for side in (text.target, text.source)]
    links = TextFile(write_lines(folder / "links", map(swap_links, others(text.links.lines()))))
    corpus = AlignedCorpus(sides[0], sides[1], links, folder, cleaned=True)
    options = TableOptions(
        reordering=[_REORDERING], max_length=_LONGEST_PHRASE, extended=True, threads=threads, memory=memory
    )
    train_tables(corpus, folder, options)
    estimate_lm(sides[1], folder / _LM, order=4, memory=memory, threads=threads)
    _train_preordering(corpus, folder / _PREORDERING)
    decoder = _open(folder, threads)
    try:
        return _tuned(decoder, held(text.target.lines()), held(text.source.lines()), folder, threads)
    except TartibError:  # a tiny corpus may give nothing to tune on
        return decoder


def swap_links(links: str) -> str:
    return " ".join(f"{j}-{i}" for i, j in read_links(links))


def _train_preordering(corpus: AlignedCorpus, path: Path) -> None:
    from reorder.preordering.training import train_preordering

    with write_atomically(path) as stream:
        stream.write(train_preordering(corpus, _SEED, lambda done, total: check_stopped()).to_bytes())


def _open(folder: Path, threads: int | None) -> Decoder:
    features = initial_features(
        lexical=[_REORDERING],
        labels=[],
        extended=True,
        language_models=[_LM],
        supertag_lm=None,
        others={"Preordering": _PREORDERING},
    )
    ini = write_lines(folder / "moses.ini", [initial_config(features, _DISTORTION_LIMIT)])
    switches = as_sections({"cube_pruning_pop_limit": _POP_LIMIT, "threads": threads})
    return Decoder(read_model_config(ini, switches), cache=folder)


def _tuned(
    decoder: Decoder, lines: list[str], references: list[str], folder: Path, threads: int | None
) -> Decoder:
    tuner = Tuner(
        lines=lines,
        name="the target side",
        references=[[line] for line in references],
        nbest=100,
        progress=lambda done, total: check_stopped(),
        optimizer="mira",
        seed=_SEED,
        max_iterations=_TUNING_ITERATIONS,
        threads=threads,
        checkpoint=folder,
        checkpoint_key="",
    )
    start = {feature.name: feature.weights for feature in decoder.config.features if feature.weights}
    return decoder.with_weights(tuner.tune(decoder, start).best.weights)
