"""`tartib train`."""

from typing import Annotated

from typer import Option

import tartib
from tartib.cli.options import Encoding, Threads, Tokenized


def train(
    source: Annotated[
        str, Option(metavar="FILE", help="The source side of the corpus, a sentence to a line.")
    ],
    target: Annotated[str, Option(metavar="FILE", help="Its translation, line for line.")],
    out: Annotated[str, Option(metavar="DIR", help="The model folder. Finished steps in it are reused.")],
    source_lang: Annotated[str | None, Option(metavar="CODE", help="Such as ur or zh.")] = None,
    target_lang: Annotated[
        str, Option(metavar="CODE", help="The parser that comes with Tartib is for en.")
    ] = "en",
    tokenized: Tokenized = False,
    alignment: Annotated[
        str | None, Option(metavar="FILE", help="Word links like 0-0 2-1, source first.")
    ] = None,
    lm: Annotated[
        list[str] | None,
        Option(
            metavar="FILE",
            help="An ARPA model to use. Without --lm-text, none is estimated. May be repeated.",
        ),
    ] = None,
    lm_text: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="Text to add to the target side for the LM. May be repeated."),
    ] = None,
    lm_order: Annotated[int, Option(metavar="N", help="Order of the estimated LM.")] = 5,
    reordering: Annotated[
        str | None,
        Option(
            metavar="NAME,NAME",
            help="Moses' names of reordering models, ccg, supertag, or none.  "
            "[default: wbe-msd-bidirectional-fe,ccg]",
        ),
    ] = None,
    derivations: Annotated[
        str | None, Option(metavar="FILE", help="Your own CCG parses of the target side, as AUTO.")
    ] = None,
    parser: Annotated[
        str | None, Option(metavar="FILE", help="A parser model from tartib ccg train.")
    ] = None,
    beta: Annotated[float, Option(help="Keep labels this often as frequent as a pair's commonest.")] = 0.5,
    max_length: Annotated[int, Option(metavar="N", help="Most words in a phrase.")] = 7,
    smoothing: Annotated[
        str | None, Option(metavar="NAME", help="good-turing or kneser-ney, for phrase probabilities.")
    ] = None,
    distortion_limit: Annotated[
        int, Option(metavar="N", help="Longest jump in the source; -1 for no limit.")
    ] = 6,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    memory: Annotated[
        str, Option(metavar="SIZE", help="How much to sort in memory; the rest goes to disk.")
    ] = "512M",
) -> None:
    """Train a phrase-based model with CCG reordering."""
    tartib.train(
        source=source,
        target=target,
        out=out,
        source_lang=source_lang,
        target_lang=target_lang,
        tokenized=tokenized,
        alignment=alignment,
        lm=lm or (),
        lm_text=lm_text or (),
        lm_order=lm_order,
        reordering=reordering,
        derivations=derivations,
        parser=parser,
        beta=beta,
        max_length=max_length,
        smoothing=smoothing,
        distortion_limit=distortion_limit,
        encoding=encoding,
        threads=threads,
        memory=memory,
    )
