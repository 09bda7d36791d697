"""A trained model, opened to take new text."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from moses_ext.decoder.config import Config
from moses_ext.errors import input_error
from moses_ext.ini import Value
from moses_ext.text import StrPath
from synth.features import is_synthesis
from tartib.model.config import read_model_config
from tartib.model.manifest import MANIFEST, cache_folder, config_path, read_manifest
from tartib.model.processing import Processing, load_processing


@dataclass(frozen=True)
class TrainedModel:
    """A phrase-based model of plain words, in the folder that training made. The caller holds its lock."""

    ini: Path
    config: Config
    settings: dict[str, Any]
    processing: Processing

    @classmethod
    def open(cls, model: StrPath) -> Self:
        ini = config_path(model)
        settings = read_manifest(ini.parent).settings if (ini.parent / MANIFEST).exists() else None
        if settings is None or "for" in settings:
            raise input_error(model, None, "is not a folder that tartib train made", "give one of those")
        config = read_model_config(ini)
        is_factored = any(value for key, value in settings.items() if key.endswith("_factors"))
        if (
            is_synthesis(config)
            or is_factored
            or not config.has_one_table
            or len(config.tables[0].weights) < 4
        ):
            problem = "is not a phrase-based model of plain words with one table"
            raise input_error(model, None, problem, "train it again with the new pairs in its corpus")
        return cls(ini, config, settings, load_processing(model))

    def number(self, setting: str, default: float) -> float:
        """One of the manifest's."""
        given = self.settings.get(setting)
        return Value(str(default if given is None else given), str(self.ini.with_name(MANIFEST))).number(0)

    def align(self, pairs: Iterable[tuple[str, str]], heuristic: str, scratch: Path) -> list[str]:
        """The `pairs` are in its tokens."""
        from moses_ext.alignment.new_pairs import align_new_pairs

        cache = cache_folder(self.ini.parent)
        table = self.config.tables[0].load(self.config.loader(lambda _: cache))
        return align_new_pairs(table, pairs, heuristic, scratch)
