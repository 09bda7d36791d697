"""The step that parses the target side with CCG."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import chain, islice
from pathlib import Path

from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.workers import Workers
from reorder.ccg.formats import as_auto
from tartib.model.updates import AddedPair, derivation_entries
from tartib.pipeline.inputs import Inputs, Text
from tartib.pipeline.staging import Report, Stage, Work

_STEP, _FILE = "CCG derivations", "derivations.auto.gz"


def parser_file(model: StrPath | None) -> Path | None:
    """None is the English model, which counts as part of the parser's code."""
    if not model:
        return None
    TextFile(model).check_exists()
    return Path(model)


def make_derivations(stage: Stage, target: Text, parser: Path | None, workers: Workers) -> Text:
    stage.run(_STEP, _parse, target, parser, workers)
    return stage.text(_FILE)


def keep_derivations(stage: Stage, target: Text, workers: Workers) -> None:
    """Parsing is the slowest step, so a model without CCG labels leaves the derivations for the next one."""
    stage.keep(_STEP, _parse, target, None, workers)


def with_added_derivations(given: Text, target: Text, added: Sequence[AddedPair], inputs: Inputs) -> Text:
    """The `target` ends with the `added` pairs, for which the user's file has no derivations."""
    own = inputs.saved_lines(islice(target.lines(), target.line_count - len(added)), target.name)
    with as_auto(given, own.corpus) as auto:
        return inputs.saved_lines(chain(auto.lines(), derivation_entries(added)), given.name)


def _parse(work: Work, target: Text, parser: Path | None, workers: Workers) -> Report:
    from reorder.parser.corpus import parse_corpus, shared_parser

    def progress(done: int) -> None:
        work.progress(done, target.line_count)

    with write_atomically(work.folder / _FILE) as stream:
        return asdict(parse_corpus(shared_parser(parser, workers), target.corpus, stream, workers, progress))
