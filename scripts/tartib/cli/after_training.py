"""`tartib update` and `tartib deploy`."""

from typing import Any

import tartib
from tartib.cli.flags import flags_of
from tartib.options.after_training import DeployOptions, UpdateOptions


@flags_of(UpdateOptions)
def update(**options: Any) -> None:
    """Add sentence pairs or post-edits to a model, in seconds, and keep its weights."""
    tartib.update(**options)


@flags_of(DeployOptions)
def deploy(**options: Any) -> None:
    """Copy a model without what only training needs."""
    tartib.deploy(**options)
