"""`tartib train`."""

from typing import Any

import tartib
from tartib.cli.flags import flags_of
from tartib.options.training import TrainOptions


@flags_of(TrainOptions)
def train(**options: Any) -> None:
    """Train a phrase-based model with syntactic reordering, from raw or tokenised text."""
    tartib.train(**options)
