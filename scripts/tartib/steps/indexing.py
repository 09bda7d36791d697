"""The last step of training: the indexes that let the decoder start at once."""

import logging
import re
from itertools import islice
from pathlib import Path
from threading import Condition

from moses_ext.decoder.config import read_config
from moses_ext.decoder.loading import indexed_features, indexing_pool
from moses_ext.features.feature import FileFeature
from moses_ext.features.language_model import NgramFeature
from moses_ext.kneser_ney._native import MAX_ORDER
from moses_ext.lm.model import is_kenlm_binary
from moses_ext.resources import PROCESS_BYTES, memory_bytes
from moses_ext.text import TextFile
from tartib.model.loading import open_decoder
from tartib.model.manifest import CONFIG, cache_folder
from tartib.model.processing import load_processing
from tartib.model.registry import REGISTRY

_log = logging.getLogger(__name__)

_TABLE_BYTES = 64 * 2**20  # whatever its size, since it is sorted on disk
_NGRAM_BYTES = 90  # a language model is indexed in memory


def index_model(folder: Path, memory: int | str, threads: int | None) -> None:
    """Within `memory`. A language model that needs more is left for its first use."""
    _log.info("Indexing the model for the decoder")
    config, cache = read_config(folder / CONFIG, registry=REGISTRY), cache_folder(folder)
    free, freed = max(memory_bytes(memory) - PROCESS_BYTES, _TABLE_BYTES), Condition()
    needs = {feature: _memory_for(feature) for feature in indexed_features(config)}
    too_large = [feature for feature, need in needs.items() if need > free]
    for feature in too_large:
        message = "  %s is over --memory, so its first use will index it, in about %.1f GB"
        _log.info(message, feature.path.name, needs.pop(feature) / 1e9)

    def index(feature: FileFeature) -> None:
        nonlocal free
        with freed:
            freed.wait_for(lambda: needs[feature] <= free)
            free -= needs[feature]
        try:
            feature.load(config.loader(lambda _: cache))
        finally:
            with freed:
                free += needs[feature]
                freed.notify_all()

    with indexing_pool(threads) as pool:
        list(pool.map(index, needs))
    if not too_large:
        open_decoder(folder, threads=threads)
        load_processing(folder).output("")


def _memory_for(feature: FileFeature) -> int:
    if not isinstance(feature, NgramFeature) or is_kenlm_binary(feature.path):
        return _TABLE_BYTES
    header = "\n".join(islice(TextFile(feature.path).lines(), 1 + MAX_ORDER))
    return _NGRAM_BYTES * sum(map(int, re.findall(r"^ngram \d+=(\d+)$", header, re.MULTILINE)))
