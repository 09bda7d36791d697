"""Writes a configuration as a moses.ini that stock decoders read too."""

from collections.abc import Iterable, Mapping, Sequence

from moses_ext.decoder.config import Config
from moses_ext.decoder.mapping import mapping_lines
from moses_ext.features.feature import Feature
from moses_ext.features.writing import feature_sections, weight_line

_OUR_SWITCHES = ("cache-dir", "encoding", "max-sentence-length", "model-encoding", "server-host")


def new_config_text(features: Sequence[Feature], switches: Mapping[str, object]) -> str:
    """For a model with one phrase table, and switches that have one value each."""
    settings = {name: [str(value)] for name, value in switches.items()}
    return _ini_text({"input-factors": ["0"], "mapping": ["0 T 0"], **settings, **feature_sections(features)})


def config_text(config: Config) -> str:
    """Paths are written as they stand. Switches that Moses lacks are left out."""
    sections = feature_sections(config.features)
    sections["weight"] += (weight_line(name, [weight]) for name, weight in config.sparse_weights.items())
    switches = {name: values for name, values in config.switches.items() if name not in _OUR_SWITCHES}
    mapping = mapping_lines(config.mapping, config.features)
    return _ini_text({"input-factors": ["0"], **switches, "mapping": mapping, **sections})


def _ini_text(sections: Mapping[str, Iterable[str]]) -> str:
    return "\n".join("\n".join([f"[{name}]", *lines, ""]) for name, lines in sections.items())
