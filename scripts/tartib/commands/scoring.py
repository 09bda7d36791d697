"""Scoring and comparing translations."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from itertools import islice
from typing import cast

from moses_ext.errors import TartibError, input_error
from moses_ext.metrics import Comparison, Scorer, Scores
from moses_ext.metrics.comparison import SignificanceTest, compare_systems
from moses_ext.metrics.mismatches import Lines, NamedText, compose, forms_differ, warn_of_mismatches
from moses_ext.metrics.scorer import score_stream
from moses_ext.metrics.settings import Settings
from moses_ext.metrics.spooling import Spooled
from moses_ext.metrics.tokenizers import tell_language
from moses_ext.scratch import temporary_folder
from moses_ext.text import StrPath, TextFile, check_parallel
from moses_ext.text.segments import each_version, match_order
from moses_ext.text.sentences import FileOrSentences, Sentences, open_text
from tartib.pipeline.inputs import Paths, listed

References = StrPath | Iterable[FileOrSentences]
"""One file, or several sets of references. See `score` for what a list of strings means."""


def score(
    hypothesis: FileOrSentences,
    references: References,
    *,
    tokenized: bool = False,
    lowercase: bool = False,
    target_lang: str | None = None,
    tokenize: str | None = None,
    chrf_word_order: int = 0,
    wordnet: bool = True,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Scores:
    """Scores translations, in a file or a list, against one or more sets of references.

    Each set is a file, or a list with a reference for each sentence. If `references` is a list of strings,
    they are what `hypothesis` is: sentences beside a list, and names of files beside a file.
    `moses_ext.metrics.Scorer` describes the options. Memory does not grow with the files.
    """
    settings = Settings(
        tokenized=tokenized,
        lowercase=lowercase,
        target_lang=target_lang,
        tokenize=tokenize,
        chrf_word_order=chrf_word_order,
        wordnet=wordnet,
        threads=threads,
    )
    file = open_text(hypothesis, encoding, "hypothesis")
    with temporary_folder() as folder:
        translations, sets = _read([file], references, encoding, partial(Spooled, folder=folder))
        language, normalize = _examine(translations, sets, settings)
        sentences = zip(*(map(normalize, text.lines) for text in (*translations, *sets)), strict=True)
        return score_stream(sentences, settings, language)


def compare(
    systems: Mapping[str, Paths],
    references: Paths,
    *,
    test: SignificanceTest = "randomization",
    trials: int = 10000,
    seed: int = 1,
    tokenized: bool = False,
    lowercase: bool = False,
    target_lang: str | None = None,
    tokenize: str | None = None,
    chrf_word_order: int = 0,
    wordnet: bool = True,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Comparison:
    """`systems` holds, by name, a file of translations for each tuning run. The first is the baseline."""
    settings = Settings(
        tokenized=tokenized,
        lowercase=lowercase,
        target_lang=target_lang,
        tokenize=tokenize,
        chrf_word_order=chrf_word_order,
        wordnet=wordnet,
        threads=threads,
    )
    paths = {name: listed(runs) for name, runs in systems.items()}
    all_runs = [
        open_text(path, encoding, name, "hypothesis") for name, runs in paths.items() for path in runs
    ]
    translations, sets = _read(all_runs, references, encoding, list)
    _, normalize = _examine(translations, sets, settings)
    by_sentence = list(zip(*(map(normalize, text.lines) for text in sets), strict=True))
    unclaimed = (list(map(normalize, text.lines)) for text in translations)
    by_system = {name: list(islice(unclaimed, len(runs))) for name, runs in paths.items()}
    scorer = Scorer(by_sentence, **asdict(settings))
    return compare_systems(scorer, by_system, test=test, trials=trials, seed=seed)


def read_with_references(
    files: Sequence[TextFile], references: References, encoding: str
) -> tuple[list[list[str]], list[tuple[str, ...]]]:
    """The lines of each file, and the references of each sentence."""
    texts, sets = _read(files, references, encoding, list)
    return [list(text.lines) for text in texts], list(zip(*(text.lines for text in sets), strict=True))


def _read(
    files: Sequence[TextFile], references: References, encoding: str, keep: Callable[[Iterable[str]], Lines]
) -> tuple[list[NamedText], list[NamedText]]:
    """The files and the sets of references, which are equally long. `keep` stores the lines of one."""
    beside_list = any(isinstance(file, Sentences) for file in files)
    reference_files = _open_references(references, encoding, strings_are_sentences=beside_list)
    if not reference_files:
        raise TartibError("there is nothing to score against; give at least one --reference")
    if sum(file.path == "-" for file in (*reference_files, *files)) > 1:
        raise TartibError("standard input can be read only once; give the other files by name")

    def read(file: TextFile) -> NamedText:
        match_order(file, reference_files[0])
        return NamedText(file.name, keep(file.lines()))

    # The references are read first: another file may be a pipe from a decoder that has hours to go.
    sets = [read(version) for file in reference_files for version in each_version(file)]
    texts = list(map(read, files))
    check_parallel({text.name: len(text.lines) for text in (*sets, *texts)})
    if not any(line.strip() for text in sets for line in text.lines):
        raise input_error(sets[0].name, None, "holds no words", "give a --reference that does")
    return texts, sets


def _open_references(references: References, encoding: str, strings_are_sentences: bool) -> list[TextFile]:
    if isinstance(references, str | os.PathLike):
        return [open_text(references, encoding, "references")]
    items = list(references)
    if strings_are_sentences and items and all(isinstance(item, str) for item in items):
        sentences = Sentences(cast(list[str], items), "references")
        sentences.refuse_file_names("give files as pathlib.Path, or put the sentences in a list of their own")
        return [sentences]
    return [open_text(item, encoding, f"references[{index}]") for index, item in enumerate(items)]


def _examine(
    translations: Sequence[NamedText], references: Sequence[NamedText], settings: Settings
) -> tuple[str | None, Callable[[str], str]]:
    """Warns of what would lower the scores. Returns the language, and what to do to each line first."""
    language = settings.language() or tell_language(line for text in references for line in text.lines)
    warn_of_mismatches(translations, references, settings, language)
    return language, compose if forms_differ(translations, references) else str
