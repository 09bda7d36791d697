"""`tartib ccg`: the group of commands on CCG derivations, and `tartib ccg labels`."""

import sys
from typing import Annotated

import typer
from typer import Argument, Option

import tartib
from tartib.cli import parsing
from tartib.cli.options import Encoding, Threads

app = typer.Typer(help="Parse with Combinatory Categorial Grammar, and label spans.", no_args_is_help=True)


@app.command()
def labels(
    derivations: Annotated[
        str, Argument(metavar="DERIVATIONS", help="AUTO, XML, Prolog or supertags; - is standard input.")
    ],
    max_length: Annotated[int, Option(help="The most words in a span.")] = 7,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Label every short span with the categories that equivalent derivations give it.

    Prints lines of: sentence TAB start TAB end TAB labels. Numbers count from 0, and the end is exclusive.
    """
    tartib.ccg_labels(
        derivations, sys.stdout.buffer, max_length=max_length, encoding=encoding, threads=threads
    )


for command in (parsing.parse, parsing.train, parsing.evaluate):
    app.command()(command)
