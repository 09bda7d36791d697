"""`tartib export` and `tartib decorate`."""

from typing import Any

import tartib
from tartib.cli.flags import flags_of
from tartib.options.stock_moses import DecorateOptions, ExportOptions


@flags_of(ExportOptions)
def export(**options: Any) -> None:
    """Write a model for stock Moses or its scripts, and print the path of its moses.ini."""
    print(tartib.export(**options))


@flags_of(DecorateOptions)
def decorate(**options: Any) -> None:
    """Add CCG reordering to a Moses system, and print the path of the new moses.ini.

    Give the tokenised corpus and the alignment that the system was trained on.
    """
    print(tartib.decorate(**options))
