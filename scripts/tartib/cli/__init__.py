"""The command line. Commands parse flags and call the function of the same name in `tartib`.

They import what they need only when they run, so that `--help` and `translate` start quickly.
"""

import sys
from typing import Annotated

import typer

import tartib
from tartib.cli import (
    ccg,
    demonstration,
    dependencies,
    inspection,
    ordering,
    parsing,
    scoring,
    steps,
    stock_moses,
    synthesis,
    training,
    translation,
    tuning,
)
from tartib.cli.running import run

app = typer.Typer(
    help="Statistical machine translation that uses syntax to get word order right.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("tartib", version("tartib"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Declares the options that come before a command."""


app.command()(demonstration.demo)
app.command()(training.train)
app.command()(tuning.tune)
app.command()(translation.translate)
app.command()(scoring.score)
app.command()(scoring.compare)
app.command()(stock_moses.export)
app.command()(stock_moses.decorate)
app.command()(steps.tokenize)
app.command()(steps.align)
app.command()(steps.lm)
for command in (parsing.parse, parsing.train, parsing.evaluate):
    ccg.app.command()(command)
app.add_typer(ccg.app, name="ccg")
app.add_typer(dependencies.app, name="dep")
app.add_typer(inspection.app, name="inspect")
app.add_typer(ordering.app, name="order")
app.add_typer(synthesis.app, name="synth")


def main() -> None:
    run("tartib", app)


def moses_main() -> None:
    run("tartib-moses", lambda: tartib.moses(sys.argv[1:]))
