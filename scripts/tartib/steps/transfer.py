"""The step that makes the translation options of a synthesis model."""

import logging
from dataclasses import asdict
from pathlib import Path

from moses_ext.phrases.tables import table_files
from moses_ext.text import write_atomically
from synth.dependency import DependencyParser, Tree
from synth.dependency.heads import head_style
from synth.transfer.conversion import convert_table
from synth.transfer.extraction import OPTION_TABLE, TransferOptions, prepared, write_options
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.dependency_trees import ParsedText

_log = logging.getLogger(__name__)

_STEP = "translation options"


def extract_options(stage: Stage, text: AlignedText, targets: ParsedText, options: TransferOptions) -> None:
    report = stage.run(_STEP, _extract, text, targets, options)
    _log.info("  %s phrase pairs", f"{report['pairs']:,}")


def convert_options(
    stage: Stage, table: Text, targets: ParsedText, parser: Path, heads: str, options: TransferOptions
) -> None:
    """From the user's phrase `table`. Target phrases that the corpus lacks go to the `parser`."""
    report = stage.run(_STEP, _convert, table, targets, parser, heads, options)
    _log.info("  %s phrase pairs", f"{report['pairs']:,}")


def _extract(work: Work, text: AlignedText, targets: ParsedText, options: TransferOptions) -> Report:
    with table_files(work.folder, options.tables) as files:
        return asdict(write_options(text.corpus, targets.trees, files, options))


def _convert(
    work: Work, table: Text, targets: ParsedText, parser: Path, heads: str, options: TransferOptions
) -> Report:
    loaded, reshape = DependencyParser(parser), head_style(heads)

    def parse(words: list[str]) -> Tree:
        return prepared(reshape(loaded.parse(words)))

    with write_atomically(work.folder / OPTION_TABLE) as stream:
        return {"pairs": convert_table(table, targets.trees, parse, options, stream)}
