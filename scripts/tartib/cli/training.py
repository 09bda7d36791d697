"""`tartib train`."""

from typing import Annotated, Literal

from typer import Option

import tartib
from tartib.cli.options import (
    Alignment,
    Beta,
    Derivations,
    Encoding,
    Heuristic,
    LanguageModels,
    LmTexts,
    MaxLength,
    MaxRatio,
    MaxSentenceLength,
    Memory,
    ModelFolder,
    Parallel,
    ParserModel,
    Reuse,
    Scheduler,
    Seed,
    Source,
    SourceLang,
    Target,
    TargetLang,
    Threads,
    Tokenized,
    models_to_reuse,
)


def train(
    *,
    source: Source = None,
    target: Target = None,
    parallel: Parallel = None,
    out: ModelFolder,
    source_lang: SourceLang = None,
    target_lang: TargetLang = "en",
    tokenized: Tokenized = False,
    max_sentence_length: MaxSentenceLength = 100,
    max_ratio: MaxRatio = 9,
    alignment: Alignment = None,
    heuristic: Heuristic = "grow-diag-final-and",
    seed: Seed = 1,
    lm: LanguageModels = None,
    lm_text: LmTexts = None,
    lm_dev: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="Interpolate one LM for each text, to fit this text. May be repeated."),
    ] = None,
    lm_order: Annotated[int, Option(metavar="N", help="Order of the estimated LM.")] = 5,
    reordering: Annotated[
        str | None,
        Option(
            metavar="NAME,NAME",
            help="Moses' names of reordering models, ccg, supertag, supertag-lm, preordering, or none. "
            "Without it, the model has all that was found to help.",
        ),
    ] = None,
    derivations: Derivations = None,
    parser: ParserModel = None,
    beta: Beta = 0.5,
    max_length: MaxLength = 7,
    smoothing: Annotated[
        str | None, Option(metavar="NAME", help="good-turing or kneser-ney, for phrase probabilities.")
    ] = None,
    extended_scores: Annotated[
        bool | None,
        Option(help="Score rare phrases and unlinked words too.  [default: on, but off with --reordering]"),
    ] = None,
    separate_lms: Annotated[
        bool | None,
        Option(help="Add an LM of each --lm-text alone.  [default: on, but off with --reordering]"),
    ] = None,
    unknown_words: Annotated[
        Literal["copy", "guess"] | None,
        Option(
            help="Copy them, or guess from other spellings and by transliteration.  "
            "[default: guess, but copy with --reordering]"
        ),
    ] = None,
    distortion_limit: Annotated[
        int, Option(metavar="N", help="Longest jump in the source; -1 for no limit.")
    ] = 6,
    reuse: Reuse = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    memory: Memory = "512M",
    scheduler: Scheduler = None,
) -> None:
    """Train a phrase-based model with syntactic reordering, from raw or tokenised text."""
    tartib.train(
        source=source,
        target=target,
        parallel=parallel,
        out=out,
        source_lang=source_lang,
        target_lang=target_lang,
        tokenized=tokenized,
        max_sentence_length=max_sentence_length,
        max_ratio=max_ratio,
        alignment=alignment,
        heuristic=heuristic,
        seed=seed,
        lm=lm or (),
        lm_text=lm_text or (),
        lm_dev=lm_dev or (),
        lm_order=lm_order,
        reordering=reordering,
        derivations=derivations,
        parser=parser,
        beta=beta,
        max_length=max_length,
        smoothing=smoothing,
        extended_scores=extended_scores,
        separate_lms=separate_lms,
        unknown_words=unknown_words,
        distortion_limit=distortion_limit,
        reuse=models_to_reuse(reuse),
        encoding=encoding,
        threads=threads,
        memory=memory,
        scheduler=scheduler,
    )
