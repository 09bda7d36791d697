"""The commands of `tartib`, each declared only when it is needed."""

from importlib import import_module
from typing import Annotated

import typer

# The module that has each: a function of that name, or for a group of commands, its `app`.
_COMMANDS = {
    "demo": "demonstration",
    "train": "training",
    "tune": "tuning",
    "translate": "translation",
    "update": "after_training",
    "deploy": "after_training",
    "serve": "serving",
    "score": "scoring",
    "compare": "scoring",
    "export": "stock_moses",
    "decorate": "stock_moses",
    "tokenize": "steps",
    "detokenize": "steps",
    "align": "steps",
    "lm": "steps",
}
_GROUPS = {
    "ccg": "ccg",
    "dep": "dependencies",
    "inspect": "inspection",
    "order": "ordering",
    "synth": "synthesis",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("tartib", version("tartib"))
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Declares the options that come before a command."""


def make_app(command: str | None = None) -> typer.Typer:
    """With `command` alone if there is such a one, since declaring all the others takes time."""
    app = typer.Typer(
        help="Statistical machine translation that uses syntax to get word order right.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    modules = _COMMANDS | _GROUPS
    for name in [command] if command in modules else modules:
        module = import_module(f"tartib.cli.{modules[name]}")
        if name in _GROUPS:
            app.add_typer(module.app, name=name)
        else:
            app.command()(getattr(module, name))
    return app
