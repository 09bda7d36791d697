"""Options that several commands share."""

from typing import Annotated

from typer import Option

Encoding = Annotated[str, Option(help="Encoding of input files that have no byte-order mark.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Threads = Annotated[int | None, Option(help="Threads to use.  [default: all cores]", show_default=False)]
Tokenized = Annotated[
    bool, Option("--tokenized", help="The text is tokenised and escaped as Moses takes it; touch nothing.")
]
