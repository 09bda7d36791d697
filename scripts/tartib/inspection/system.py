"""A model, opened to be looked into."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from moses_ext.decoder.decoder import Decoder
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.ini import as_sections
from moses_ext.scratch import temporary_folder
from moses_ext.tables._native import ReorderingTable
from moses_ext.text import StrPath, restore, split_words, unescape
from reorder.orientation import collapse_microtags
from reorder.orientation.decoration import feature_name
from reorder.orientation.tables import LABEL_MODELS
from synth.features import is_synthesis
from tartib.model.config import read_model_config
from tartib.model.loading import make_decoder
from tartib.model.manifest import MANIFEST, config_path, model_cache, read_manifest, reading_model
from tartib.model.processing import load_processing

Orientations = dict[str, dict[str, float]]
"""Probabilities by direction, `backward` or `forward`, and then by orientation."""

Factors = Mapping[int, Sequence[str]]
"""Of each word of a target phrase, by the factor's number."""

_DERIVATIONS = 5000  # to try for each distinct translation: labels multiply those of one text
_TAG = 1  # the factor, in a synthesis model


class System:
    """Files are loaded when they are first needed. Make one with `open_system`."""

    def __init__(self, model: StrPath, scratch: Path, threads: int | None) -> None:
        self.name = os.fspath(model)
        self.ini = config_path(model)
        self.config = read_model_config(
            self.ini, as_sections({"threads": threads, "n_best_factor": _DERIVATIONS})
        )
        self.is_synthesis = is_synthesis(self.config)
        self.processing = load_processing(model)
        self.scratch = scratch
        folder = self.ini.parent
        self.settings = read_manifest(folder).settings if (folder / MANIFEST).exists() else {}
        self._cache = model_cache(folder) or scratch
        self._reordering_tables: dict[str, ReorderingTable] = {}

    def cache_for(self, file: Path) -> Path | None:
        """Files in `scratch` are used once, and get none."""
        return None if file.parent == self.scratch else self._cache

    @cached_property
    def decoder(self) -> Decoder:
        return make_decoder(self.config, self.cache_for)

    @cached_property
    def label_models(self) -> dict[str, ReorderingFeature]:
        """The reordering features that read a target factor alone, by names such as `ccg`."""
        trained = self.settings.get("reordering")
        known = [*LABEL_MODELS, *(map(str, trained) if isinstance(trained, list) else ())]
        names = {feature_name(name): name for name in known}
        return {
            names.get(feature.name, feature.name): feature
            for feature in self.config.of_type(ReorderingFeature)
            if feature.output_factor and feature.input_factor not in self.config.settings.input_factors
        }

    def labels(self, factors: Factors) -> dict[str, list[str]]:
        """Those of a phrase under each label model. A synthesis model has `tags` in their place."""
        if self.is_synthesis:
            return {"tags": list(factors[_TAG])}
        return {
            name: collapse_microtags(map(restore, factors.get(feature.output_factor or 0, ())))
            for name, feature in self.label_models.items()
        }

    def reordering_table(self, feature: ReorderingFeature) -> ReorderingTable:
        if feature.name not in self._reordering_tables:
            self._reordering_tables[feature.name] = feature.load_table(self.config.loader(self.cache_for))
        return self._reordering_tables[feature.name]

    def orientations(self, feature: ReorderingFeature, source: str, factors: Factors) -> Orientations:
        """What `feature` expects of a phrase pair, spelled as in the tables. Empty if it lacks the pair."""
        model = feature.model
        scores = self.reordering_table(feature).find(
            source if feature.input_factor in self.config.settings.input_factors else "",
            "" if feature.output_factor is None else " ".join(factors.get(feature.output_factor, ())),
        )
        if not scores:
            return {}
        chances = map(math.exp, scores)
        return {way: {name: next(chances) for name in model.orientation_names} for way in model.directions}


@contextmanager
def open_system(model: StrPath, threads: int | None = None) -> Iterator[System]:
    """`model` is a folder or a moses.ini. One that has no cache gets a temporary one."""
    with reading_model(model), temporary_folder() as scratch:
        yield System(model, scratch, threads)


def readable(tokens: str) -> list[str]:
    """The words of a model's text, without their escapes."""
    return [unescape(restore(word)) for word in split_words(tokens)]
