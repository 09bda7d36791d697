"""The step of training that gives the target side its CCG labels."""

import hashlib
import logging
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from moses_ext.text import Corpus, StrPath, write_atomically
from reorder.chart import SpanLabels
from tartib.inputs import HashedFile
from tartib.progress import progress_bar
from tartib.staging import Stage

_log = logging.getLogger(__name__)

_DERIVATIONS = "derivations.auto.gz"


def label_target(
    stage: Stage,
    target: Corpus,
    target_hash: str,
    derivations: HashedFile | None,
    parser_model: StrPath | None,
    max_length: int,
    threads: int,
) -> tuple[SpanLabels, list[str]]:
    """The labels, from the user's `derivations` or else from our parser, and hashes of what decided them."""
    from reorder.parser import Parser
    from reorder.parser.model import ENGLISH

    parser = Parser(parser_model, threads=threads)
    parser_hash = hashlib.sha256(Path(parser_model or ENGLISH).read_bytes()).hexdigest()

    def parse(folder: Path) -> dict[str, Any]:
        with write_atomically(folder / _DERIVATIONS) as stream, progress_bar(len(target)) as progress:
            return asdict(parser.parse_corpus(target, stream, progress=progress))

    if derivations is None:
        stage.run("CCG derivations", [target_hash, parser_hash], parse)
        derivations = HashedFile(stage.path(_DERIVATIONS), "utf-8")
    _log.info("Labelling spans")
    labels = SpanLabels(
        target,
        derivations,
        supertagger=parser.supertag,
        scratch=os.fspath(stage.scratch),
        max_length=max_length,
        threads=threads,
    )
    _log.info(
        "  %d sentences have a spanning parse, %d are in fragments, and %d have only supertags",
        labels.spanning,
        labels.fragmented,
        labels.failed,
    )
    return labels, [derivations.sha256, parser_hash]
