"""Scoring a file of translations."""

import logging
import os
from collections.abc import Sequence

from moses_ext.errors import TartibError, input_error
from moses_ext.metrics import Scorer, Scores
from moses_ext.text import StrPath, TextFile, check_parallel

_log = logging.getLogger(__name__)


def score(
    hypothesis: StrPath,
    references: StrPath | Sequence[StrPath],
    *,
    tokenized: bool = False,
    lowercase: bool = False,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Scores:
    """Scores the translations in the file `hypothesis` against one or more files of references."""
    paths = [references] if isinstance(references, str | os.PathLike) else references
    if not paths:
        raise TartibError("there is nothing to score against; give at least one --reference")
    # The hypothesis is read last: it may be a pipe from a decoder that has hours to go.
    files = [TextFile(path, encoding) for path in (*paths, hypothesis)]
    if sum(file.path == "-" for file in files) > 1:
        raise TartibError("standard input can be read only once; give the other files by name")
    texts = [list(file.lines()) for file in files]
    check_parallel({file.name: len(lines) for file, lines in zip(files, texts, strict=True)})
    *reference_texts, hypotheses = texts
    if not any(line.strip() for lines in reference_texts for line in lines):
        raise input_error(files[0].name, None, "holds no words", "give a --reference that does")
    if not tokenized and 2 * sum(line.rstrip().endswith(" .") for line in hypotheses) > len(hypotheses):
        _log.warning("%s looks tokenised; detokenise it, or give --tokenized", files[-1].name)
    by_sentence = list(zip(*reference_texts, strict=True))
    return Scorer(by_sentence, tokenized=tokenized, lowercase=lowercase, threads=threads).score(hypotheses)
