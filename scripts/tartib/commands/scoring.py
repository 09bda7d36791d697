"""Scoring and comparing translations."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import cast

from moses_ext.errors import TartibError, input_error
from moses_ext.metrics import Comparison, Scorer, Scores
from moses_ext.metrics.comparison import SignificanceTest, compare_systems
from moses_ext.text import StrPath, TextFile, check_parallel
from moses_ext.text.sentences import FileOrSentences, Sentences, open_text
from tartib.pipeline.inputs import Paths, listed

_log = logging.getLogger(__name__)

References = StrPath | Iterable[FileOrSentences]
"""One file, or several sets of references. See `score` for what a list of strings means."""


def score(
    hypothesis: FileOrSentences,
    references: References,
    *,
    tokenized: bool = False,
    lowercase: bool = False,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Scores:
    """Scores translations, in a file or a list, against one or more sets of references.

    Each set is a file, or a list with a reference for each sentence. If `references` is a list of strings,
    they are what `hypothesis` is: sentences beside a list, and names of files beside a file.
    """
    file = open_text(hypothesis, encoding, "hypothesis")
    (hypotheses,), by_sentence = _read_translations([file], references, tokenized, encoding)
    return Scorer(by_sentence, tokenized=tokenized, lowercase=lowercase, threads=threads).score(hypotheses)


def compare(
    systems: Mapping[str, Paths],
    references: Paths,
    *,
    test: SignificanceTest = "randomization",
    trials: int = 10000,
    seed: int = 1,
    tokenized: bool = False,
    lowercase: bool = False,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Comparison:
    """`systems` holds, by name, a file of translations for each tuning run. The first is the baseline."""
    paths = {name: listed(runs) for name, runs in systems.items()}
    all_runs = [TextFile(path, encoding) for runs in paths.values() for path in runs]
    texts, by_sentence = _read_translations(all_runs, references, tokenized, encoding)
    scorer = Scorer(by_sentence, tokenized=tokenized, lowercase=lowercase, threads=threads)
    unclaimed = iter(texts)
    translations = {name: list(islice(unclaimed, len(runs))) for name, runs in paths.items()}
    return compare_systems(scorer, translations, test=test, trials=trials, seed=seed)


def read_with_references(
    files: Sequence[TextFile], references: References, encoding: str
) -> tuple[list[list[str]], list[tuple[str, ...]]]:
    """The lines of each file, and the references of each sentence."""
    beside_list = any(isinstance(file, Sentences) for file in files)
    reference_files = _open_references(references, encoding, strings_are_sentences=beside_list)
    if not reference_files:
        raise TartibError("there is nothing to score against; give at least one --reference")
    # The references are read first: another file may be a pipe from a decoder that has hours to go.
    files = [*reference_files, *files]
    if sum(file.path == "-" for file in files) > 1:
        raise TartibError("standard input can be read only once; give the other files by name")
    texts = [list(file.lines()) for file in files]
    check_parallel({file.name: len(lines) for file, lines in zip(files, texts, strict=True)})
    reference_texts = texts[: len(reference_files)]
    if not any(line.strip() for lines in reference_texts for line in lines):
        raise input_error(files[0].name, None, "holds no words", "give a --reference that does")
    return texts[len(reference_files) :], list(zip(*reference_texts, strict=True))


def _open_references(references: References, encoding: str, strings_are_sentences: bool) -> list[TextFile]:
    if isinstance(references, str | os.PathLike):
        return [TextFile(references, encoding)]
    items = list(references)
    if strings_are_sentences and items and all(isinstance(item, str) for item in items):
        sentences = Sentences(cast(list[str], items), "references")
        sentences.refuse_file_names("give files as pathlib.Path, or put the sentences in a list of their own")
        return [sentences]
    return [open_text(item, encoding, f"references[{index}]") for index, item in enumerate(items)]


def _read_translations(
    files: Sequence[TextFile], references: References, tokenized: bool, encoding: str
) -> tuple[list[list[str]], list[tuple[str, ...]]]:
    texts, by_sentence = read_with_references(files, references, encoding)
    for file, lines in zip(files, texts, strict=True):
        if not tokenized and 2 * sum(line.rstrip().endswith(" .") for line in lines) > len(lines):
            _log.warning("%s looks tokenised; detokenise it, or give --tokenized", file.name)
    return texts, by_sentence
