"""`tartib synth train`."""

from typing import Any

import typer

import tartib
from tartib.cli.flags import flags_of
from tartib.options.synthesis import SynthTrainOptions

app = typer.Typer(help="Translate by dependency synthesis.", no_args_is_help=True)


@app.command()
@flags_of(SynthTrainOptions)
def train(**options: Any) -> None:
    """Train a model that translates by building the target's dependency tree.

    The source side needs a parser: give --source-treebank, --source-parser or --source-trees.
    """
    tartib.synth_train(**options)
