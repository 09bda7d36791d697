"""The steps that lead from two files to a tokenised, clean and aligned corpus."""

import logging
from dataclasses import dataclass

from moses_ext.alignment._native import LONGEST_SENTENCE
from moses_ext.alignment.symmetrizing import check_heuristic
from moses_ext.errors import TartibError, input_error
from moses_ext.resources import memory_bytes, thread_count
from moses_ext.text import check_parallel
from moses_ext.text.japanese import has_segmenter
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Stage
from tartib.steps.aligning import make_alignment
from tartib.steps.cleaning import clean
from tartib.steps.corpus import ParallelText, Prepared
from tartib.steps.embedding_links import make_embedding_links
from tartib.steps.tokenizing import prepare_text, settle_language

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class AlignmentOptions:
    """How a corpus is cleaned and aligned. The constructor raises TartibError for a bad value."""

    max_sentence_length: int
    max_ratio: float
    heuristic: str
    seed: int
    threads: int | None
    memory: int | str
    aligner: str | None = None
    """A pretrained encoder, in place of the statistical aligner."""

    def __post_init__(self) -> None:
        if not 1 <= self.max_sentence_length <= LONGEST_SENTENCE:
            raise TartibError(
                f"sentences cannot be limited to {self.max_sentence_length} words; "
                f"give --max-sentence-length a number from 1 to {LONGEST_SENTENCE}"
            )
        if not 1 <= self.max_ratio <= LONGEST_SENTENCE:
            raise TartibError(
                f"--max-ratio cannot be {self.max_ratio:g}; give a number from 1 to {LONGEST_SENTENCE}"
            )
        check_heuristic(self.heuristic)
        thread_count(self.threads)
        memory_bytes(self.memory)


def prepare_corpus(
    stage: Stage,
    source: Text,
    target: Text,
    links: Text | None,
    languages: tuple[str | None, str],
    tokenized: bool,
    options: AlignmentOptions,
    workers: Workers | None = None,
) -> ParallelText:
    """Does what the user has not done. Tokenised text that comes with its `links` is left as it is."""
    if links and options.aligner:
        raise TartibError("--aligner makes the links that --alignment gives; give one or the other")
    check_parallel({text.name: text.line_count for text in (source, target, links) if text})
    source_lang, target_lang = languages
    workers = workers or Workers(options.threads, options.memory)
    if not tokenized:
        source_lang = settle_language(source, source_lang, "--source-lang")
        settle_language(target, target_lang, "--target-lang")
    sides = (
        prepare_text(stage, source, "source", None if tokenized else source_lang, workers),
        prepare_text(
            stage, target, "target", None if tokenized else target_lang, workers, learns_orthography=True
        ),
    )
    source, target = (side.tokens for side in sides)
    before_cleaning = None if tokenized and links else source
    if before_cleaning:
        source = clean(stage, source, target, options.max_sentence_length, options.max_ratio)
    text = ParallelText(
        source,
        sides[1],
        links or _align(stage, source, target, options, workers),
        source_lang,
        stage.scratch,
        before_cleaning,
        sides[0].units,
        japanese_words=not tokenized and "ja" in (source_lang, target_lang) and has_segmenter(),
    )
    if links:
        _ = text.aligned.corpus  # finds a bad link now, and not after parsing
    if links and not tokenized:
        _check_links_count_tokens(links, sides)
        _log.info("Taking the links of %s to count the words that tartib tokenize gives", links.name)
    return text


def _align(stage: Stage, source: Text, target: Text, options: AlignmentOptions, workers: Workers) -> Text:
    if options.aligner:
        return make_embedding_links(stage, source, target, options.aligner, options.threads)
    return make_alignment(stage, source, target, options.heuristic, options.seed, options.memory, workers)


def _check_links_count_tokens(links: Text, sides: tuple[Prepared, Prepared]) -> None:
    """Links between the words as typed would pass for links between our tokens, which are more.

    They give themselves away by never reaching the extra positions.
    """
    for index, side in enumerate(sides):
        split_lines = []
        for number, (line, raw, tokens) in enumerate(
            zip(links.lines(), side.raw.lines(), side.tokens.lines(), strict=True), 1
        ):
            typed, extra = len(raw.split()), len(tokens.split()) - len(raw.split())
            if extra <= 0 or not line.strip():
                continue
            reached = {link.partition("-")[2 * index] for link in line.split()}
            if not reached.isdisjoint(map(str, range(typed, typed + extra))):
                break
            split_lines.append(number)
        else:
            if split_lines:
                raise input_error(
                    links.name,
                    split_lines[0],
                    f"the links seem to count the words of {side.raw.name} as typed, not its tokens",
                    "give --tokenized, or align the output of tartib tokenize, or leave out --alignment",
                )
