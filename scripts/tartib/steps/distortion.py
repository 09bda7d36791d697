"""Choosing the distortion limit of a new model."""

import logging

from moses_ext.alignment.jumps import distortion_limit
from tartib.steps.corpus import AlignedText

_log = logging.getLogger(__name__)

_SAMPLE = 20_000  # sentence pairs


def choose_distortion_limit(given: int | None, text: AlignedText) -> int:
    if given is not None:
        return given
    corpus = text.corpus
    limit = distortion_limit(map(corpus.links, range(0, len(corpus), 1 + len(corpus) // _SAMPLE)))
    _log.info("The word links call for a distortion limit of %d", limit)
    return limit
