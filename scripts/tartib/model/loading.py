"""From a model folder or a moses.ini to a decoder."""

from collections.abc import Mapping
from functools import partial

from moses_ext.decoder.config import Config
from moses_ext.decoder.decoder import Decoder
from moses_ext.features.feature import CacheFor
from moses_ext.ini import as_sections
from moses_ext.text import StrPath
from moses_ext.workers import Workers
from synth.features import is_synthesis
from tartib.model.config import read_model_config
from tartib.model.manifest import config_path, model_cache, reading_model


def spread(decoder: Decoder, workers: Workers, model: StrPath, switches: Mapping[str, object]) -> Decoder:
    """The `decoder` that `open_decoder` gave for `model` and `switches`, searching on `workers`."""
    workers.check_sees(ini := config_path(model).absolute())
    return decoder.on(workers, partial(open_decoder, ini, threads=1, **switches))


def open_decoder(model: StrPath, **switches: object) -> Decoder:
    """Only a folder that Tartib made gets a cache; nothing is written beside a user's own moses.ini."""
    with reading_model(model):
        ini = config_path(model)
        cache = model_cache(ini.parent)
        return make_decoder(read_model_config(ini, as_sections(switches)), lambda _: cache)


def make_decoder(config: Config, cache_for: CacheFor) -> Decoder:
    """Of the kind that the model is for."""
    if is_synthesis(config):
        from synth.synthesis.decoder import SynthesisDecoder

        return SynthesisDecoder(config, cache=cache_for)
    return Decoder(config, cache=cache_for)
