"""`tartib tokenize`, `tartib align` and `tartib lm`: steps of training, on their own."""

import sys
from typing import Annotated

from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.options import (
    Encoding,
    Heuristic,
    MaxRatio,
    MaxSentenceLength,
    Memory,
    Parallel,
    Seed,
    Source,
    SourceLang,
    Target,
    TargetLang,
    Threads,
    Tokenized,
)

_Lang = Annotated[str, Option(metavar="CODE", help="Such as en, ur or zh.")]


def tokenize(
    lang: _Lang,
    keep_case: Annotated[bool, Option("--keep-case", help="Do not lowercase.")] = False,
    encoding: Encoding = "utf-8",
) -> None:
    """Tokenise standard input as training does."""
    for line in tartib.tokenize(TextFile("-", encoding).lines(), lang=lang, keep_case=keep_case):
        print(line, flush=True)


def align(
    source: Source = None,
    target: Target = None,
    parallel: Parallel = None,
    forward: Annotated[
        str | None, Option(metavar="FILE", help="In place of text: links, at most one for each target word.")
    ] = None,
    reverse: Annotated[
        str | None, Option(metavar="FILE", help="With --forward: links, at most one for each source word.")
    ] = None,
    out: Annotated[str | None, Option(metavar="FILE", help="[default: standard output]")] = None,
    source_lang: SourceLang = None,
    target_lang: TargetLang = "en",
    tokenized: Tokenized = False,
    max_sentence_length: MaxSentenceLength = 100,
    max_ratio: MaxRatio = 9,
    heuristic: Heuristic = "grow-diag-final-and",
    seed: Seed = 1,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Align the words of a parallel corpus.

    Each pair gets a line of links like 0-0 2-1, source first. In raw text, they count the words that
    tartib tokenize gives.
    """
    tartib.align(
        source=source,
        target=target,
        parallel=parallel,
        forward=forward,
        reverse=reverse,
        out=out or sys.stdout.buffer,
        source_lang=source_lang,
        target_lang=target_lang,
        tokenized=tokenized,
        max_sentence_length=max_sentence_length,
        max_ratio=max_ratio,
        heuristic=heuristic,
        seed=seed,
        encoding=encoding,
        threads=threads,
    )


def lm(
    texts: Annotated[list[str], Argument(metavar="TEXT...", help="Files with a sentence to a line.")],
    out: Annotated[str | None, Option(metavar="FILE", help="[default: standard output]")] = None,
    dev: Annotated[
        list[str] | None,
        Option(
            metavar="FILE", help="Interpolate one model for each TEXT, to fit this text. May be repeated."
        ),
    ] = None,
    order: Annotated[int, Option(metavar="N", help="The length of the longest n-grams.")] = 5,
    lang: _Lang = "en",
    tokenized: Tokenized = False,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    memory: Memory = "512M",
) -> None:
    """Estimate a Kneser-Ney language model, as ARPA."""
    tartib.lm(
        texts,
        out=out or sys.stdout.buffer,
        dev=dev or (),
        order=order,
        lang=lang,
        tokenized=tokenized,
        encoding=encoding,
        threads=threads,
        memory=memory,
    )
