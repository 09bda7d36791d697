"""The last step of training: the indexes that let the decoder start at once."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from threading import Semaphore

from moses_ext.decoder.config import read_config
from moses_ext.decoder.loading import indexed_features, indexing_pool
from moses_ext.resources import room_within
from tartib.model.loading import open_decoder
from tartib.model.manifest import CONFIG, cache_folder
from tartib.model.processing import load_processing
from tartib.model.registry import REGISTRY

_log = logging.getLogger(__name__)

_BYTES_PER_FILE = 64 * 2**20  # whatever its size, since it is sorted on disk


def index_model(folder: Path, memory: int | str, threads: int | None) -> None:
    _log.info("Indexing the model for the decoder")
    config, cache = read_config(folder / CONFIG, registry=REGISTRY), cache_folder(folder)
    loader = config.loader(lambda _: cache)
    run_indexing([partial(feature.load, loader) for feature in indexed_features(config)], memory, threads)
    open_decoder(folder, threads=threads)
    load_processing(folder).output("")


def run_indexing(jobs: Sequence[Callable[[], object]], memory: int | str, threads: int | None) -> None:
    """Each job indexes one file. As many run at once as `memory` and `threads` allow."""
    room = Semaphore(max(1, room_within(memory) // _BYTES_PER_FILE))

    def run(job: Callable[[], object]) -> None:
        with room:
            job()

    with indexing_pool(threads) as pool:
        list(pool.map(run, jobs))
