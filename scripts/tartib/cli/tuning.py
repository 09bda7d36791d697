"""`tartib tune`."""

from typing import Annotated, cast

from typer import Argument, Option

import tartib
from tartib.cli.options import Encoding, References, Scheduler, Seed, Threads


def tune(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder, or a moses.ini.")],
    source: Annotated[str, Option(metavar="FILE", help="Held-out sentences to translate.")],
    reference: References,
    optimizer: Annotated[
        str, Option(metavar="NAME", help="mira, mert or pro. MERT tunes no sparse features.")
    ] = "mira",
    seed: Seed = 1,
    out: Annotated[
        str | None, Option(metavar="DIR2", help="Leave DIR as it is, and make this the tuned model.")
    ] = None,
    restart: Annotated[
        bool, Option("--restart", help="Set out from the weights that DIR had before it was first tuned.")
    ] = False,
    nbest: Annotated[int, Option(metavar="N", help="Translations of each sentence in each iteration.")] = 100,
    max_iterations: Annotated[int, Option(metavar="N", help="Translate the source at most N times.")] = 15,
    max_sentence_length: Annotated[
        int | None, Option(help="Refuse lines with more words.  [default: 10000]")
    ] = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the weights with the best BLEU on held-out text, and write them to the model's moses.ini.

    The text is raw or tokenised as the model's training text was. After an interruption, the same command
    goes on from the last finished iteration.
    """
    from moses_ext.tuning import Optimizer

    tartib.tune(
        model,
        source,
        reference,
        optimizer=cast(Optimizer, optimizer),
        seed=seed,
        out=out,
        restart=restart,
        nbest=nbest,
        max_iterations=max_iterations,
        max_sentence_length=max_sentence_length,
        encoding=encoding,
        threads=threads,
        scheduler=scheduler,
    )
