"""A parallel corpus with its word alignment, read and checked before any training."""

import logging
import os

from moses_ext.phrases import _native
from moses_ext.text import Corpus, StrPath, TextFile, check_parallel

_log = logging.getLogger(__name__)


class AlignedCorpus(_native.AlignedCorpus):
    """Two corpora and a file with a line of links like `0-0 2-1` (source first) for each sentence pair.

    Pairs with an empty side keep their place, but training skips them. The links are kept on disk in the
    folder `scratch`. There is a warning of skipped pairs, unless the corpus was `cleaned` by emptying lines.
    """

    def __init__(
        self, source: Corpus, target: Corpus, alignment: TextFile, scratch: StrPath, *, cleaned: bool = False
    ) -> None:
        check_parallel({source.name: len(source), target.name: len(target)})
        super().__init__(source, target, alignment, os.fspath(scratch))
        check_parallel({source.name: len(source), alignment.name: len(self)})
        self._check_links()
        if self.skipped and not cleaned:
            _log.warning(
                "Skipping %d of %d sentence pairs, which have an empty side", self.skipped, len(self)
            )
