"""Flags that several commands share, for those that have no record in `tartib.options`."""

from typing import Annotated

from typer import Option

from tartib.cli.flags import option_of
from tartib.options import shared

Encoding = Annotated[str, option_of(shared.Encoding)]
Threads = Annotated[int | None, option_of(shared.Threads)]
Scheduler = Annotated[str | None, option_of(shared.Scheduler)]
Tokenized = Annotated[bool, option_of(shared.Tokenized)]
Seed = Annotated[int, option_of(shared.Seed)]
ParserModel = Annotated[str | None, option_of(shared.ParserModel)]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
References = Annotated[list[str], Option(metavar="FILE", help="Reference translations. May be repeated.")]
Glossary = Annotated[
    str | None,
    Option(metavar="FILE", help="Terms and the translations that they must get, as TSV, CSV or xlsx."),
]
