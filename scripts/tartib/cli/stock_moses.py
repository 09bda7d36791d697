"""`tartib export`."""

from typing import Annotated, Literal

from typer import Argument, Option

import tartib


def export(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder.")],
    decoder: Annotated[Literal["moses", "moses2"], Option("--for", help="The decoder that will run it.")],
    out: Annotated[str, Option(metavar="DIR2", help="The folder to write.")],
    factor_free: Annotated[
        bool,
        Option("--factor-free", help="No label factors: each phrase pair scores as its commonest labels."),
    ] = False,
) -> None:
    """Write a model for stock Moses, with absolute paths, and print the path of its moses.ini."""
    print(tartib.export(model, decoder=decoder, out=out, factor_free=factor_free))
