"""Weighs the corpora of a model against one another, to fit a dev set."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.errors import TartibError, input_error
from moses_ext.phrases.pruning import TablePruning
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.scratch import remove
from moses_ext.tables.lines import read_table
from moses_ext.tables.loading import load_phrase_table
from moses_ext.text import TextFile, protect, split_words
from moses_ext.text.writing import write_lines
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Inputs, Text
from tartib.steps.corpus import AlignedText

if TYPE_CHECKING:
    from moses_ext.mixture.phrase_tables import TableWeights

_PLAIN_TABLE = "phrase-table.gz"


@dataclass(frozen=True)
class Domains:
    corpora: Sequence[AlignedText]
    dev_source: Text
    dev_references: Sequence[Text]
    heuristic: str
    """For the word links of dev."""


def split_corpus(whole: AlignedText, corpora: Sequence[Text], inputs: Inputs) -> list[AlignedText]:
    """`corpora` are the target sides that were joined into the `whole`. The last takes any further lines."""

    def cut(text: Text) -> list[Text]:
        lines = text.lines()
        parts = [inputs.saved_lines(islice(lines, each.line_count), each.name) for each in corpora[:-1]]
        return [*parts, inputs.saved_lines(lines, corpora[-1].name)]

    sides = zip(cut(whole.source), cut(whole.target), cut(whole.links), strict=True)
    # Any warning of empty lines has been given for the whole.
    return [AlignedText(*texts, is_cleaned=True, scratch=whole.scratch) for texts in sides]


def weigh_tables(folder: Path, domains: Domains, options: TableOptions, workers: Workers) -> "TableWeights":
    """Rewrites the phrase tables in `folder`, which are those of all the corpora together."""
    from moses_ext.mixture.phrase_tables import fit_table_weights, interpolated_lines

    work = folder / "parts"
    work.mkdir()
    plain = replace(options, reordering=(), extended=False, pruning=TablePruning())
    parts = []
    for number, text in enumerate(domains.corpora):
        train_tables(text.corpus, work / str(number), plain, workers=workers)
        parts.append(TextFile(work / str(number) / _PLAIN_TABLE))

    dev = _aligned_dev(domains, TextFile(folder / _PLAIN_TABLE), work)
    weights = None
    if any(dev.links.lines()):
        train_tables(dev.corpus, work / "dev", replace(plain, smoothing=None))
        weights = fit_table_weights(parts, TextFile(work / "dev" / _PLAIN_TABLE))
    if not weights:
        raise _unrelated(domains)
    for table in sorted(folder.glob("phrase-table*.gz")):
        write_lines(table, interpolated_lines(TextFile(table), parts, weights))
    remove(work)
    return weights


def _aligned_dev(domains: Domains, table: TextFile, work: Path) -> AlignedText:
    """Has each source sentence with each of its references."""
    from moses_ext.alignment.new_pairs import align_new_pairs

    sources = list(domains.dev_source.lines())
    pairs = [pair for text in domains.dev_references for pair in zip(sources, text.lines(), strict=True)]
    pairs = [pair for pair in pairs if all(map(split_words, pair))]
    words = {word for line in sources for word in split_words(protect(line))}

    def saved(name: str, lines: Iterable[str]) -> Text:
        return Text(write_lines(work / f"dev.{name}", lines), work, name=domains.dev_source.name)

    entries = [f"{line.source} ||| {line.target} |||{line.rest}" for line in read_table(table, words)]
    if not entries:
        raise _unrelated(domains)
    lexicon = load_phrase_table(saved("lexicon", entries), None, 4, 1, "|")
    return AlignedText(
        saved("source", (source for source, _ in pairs)),
        saved("target", (target for _, target in pairs)),
        saved("links", align_new_pairs(lexicon, pairs, domains.heuristic, work)),
        is_cleaned=True,
        scratch=work,
    )


def _unrelated(domains: Domains) -> TartibError:
    problem = "has no phrase pair in common with the corpora"
    return input_error(domains.dev_source.name, None, problem, "check its languages, or give more text")
