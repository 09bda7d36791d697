"""`tartib export` and `tartib decorate`."""

from typing import Annotated, Literal

from typer import Argument, Option

import tartib
from tartib.cli.options import (
    Beta,
    Derivations,
    Encoding,
    MaxLength,
    Memory,
    ParserModel,
    Scheduler,
    Threads,
)

For = Annotated[
    Literal["moses", "moses2", "tartib-moses"], Option("--for", help="The decoder that will run it.")
]
Out = Annotated[str, Option(metavar="DIR2", help="The folder to write.")]
FactorFree = Annotated[
    bool, Option("--factor-free", help="No label factors: each phrase pair scores as its commonest labels.")
]


def export(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder.")],
    decoder: For,
    out: Out,
    factor_free: FactorFree = False,
) -> None:
    """Write a model for stock Moses or its scripts, and print the path of its moses.ini."""
    print(tartib.export(model, decoder=decoder, out=out, factor_free=factor_free))


def decorate(
    moses_ini: Annotated[str, Argument(metavar="MOSES_INI", help="Your system. Its files are only read.")],
    source: Annotated[str, Option(metavar="FILE", help="The source side of its tokenised corpus.")],
    target: Annotated[str, Option(metavar="FILE", help="Its translation, line for line.")],
    alignment: Annotated[str, Option(metavar="FILE", help="Word links like 0-0 2-1, source first.")],
    out: Out,
    decoder: For = "moses",
    factor_free: FactorFree = False,
    reordering: Annotated[str, Option(metavar="NAME,NAME", help="ccg, supertag or both.")] = "ccg",
    derivations: Derivations = None,
    parser: ParserModel = None,
    beta: Beta = 0.5,
    max_length: MaxLength = 7,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    memory: Memory = "512M",
    scheduler: Scheduler = None,
) -> None:
    """Add CCG reordering to a Moses system, and print the path of the new moses.ini.

    Give the tokenised corpus and the alignment that the system was trained on.
    """
    ini = tartib.decorate(
        moses_ini,
        source=source,
        target=target,
        alignment=alignment,
        out=out,
        decoder=decoder,
        factor_free=factor_free,
        reordering=reordering,
        derivations=derivations,
        parser=parser,
        beta=beta,
        max_length=max_length,
        encoding=encoding,
        threads=threads,
        memory=memory,
        scheduler=scheduler,
    )
    print(ini)
