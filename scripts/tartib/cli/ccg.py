"""`tartib ccg`: the group of commands on CCG derivations."""

import typer

app = typer.Typer(help="Parse with Combinatory Categorial Grammar, and label spans.", no_args_is_help=True)
