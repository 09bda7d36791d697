"""`tartib serve`."""

from typing import Annotated

from typer import Argument, Option

import tartib
from tartib.cli.options import Encoding, Glossary, Threads


def serve(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder, or a moses.ini.")],
    host: Annotated[
        str, Option(help="The address to listen on; 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(help="0 takes any free one.")] = 8080,
    glossary: Glossary = None,
    max_characters: Annotated[int, Option(help="Refuse a request with more text.")] = 10_000,
    max_queue: Annotated[int, Option(help="Refuse a request while so many are waiting.")] = 256,
    watch: Annotated[
        bool, Option("--watch", help="Load the model again whenever it is updated or tuned.")
    ] = False,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Translate over HTTP: as JSON, by Moses' XML-RPC, and on a page for a browser."""
    tartib.serve(
        model,
        host=host,
        port=port,
        glossary=glossary,
        max_characters=max_characters,
        max_queue=max_queue,
        watch=watch,
        encoding=encoding,
        threads=threads,
    )
