"""From a configuration to the native model. What synthesis cannot do is refused by name."""

from collections.abc import Mapping
from typing import Any

from moses_ext.decoder.config import Config
from moses_ext.decoder.features import FileFeature, LanguageModelFeature
from moses_ext.decoder.loading import native_language_models, native_tables, places
from moses_ext.decoder.settings import BEST_FIRST, CUBE_PRUNING, Settings
from moses_ext.errors import TartibError
from synth.synthesis import _native

# The features that have one value, in the order of the native enum.
_SINGLE = (
    "DependencySynthesis",
    "TargetSyntax",
    "SurfacePatterns",
    "BilingualSyntax",
    "SourceContext",
    "SourceOrder",
    "WordPenalty",
    "PhrasePenalty",
    "Distortion",
    "DroppedWords",
    "InsertedWords",
)
_PHRASE_BASED_SWITCHES = (
    "beam_threshold",
    "cube_pruning_diversity",
    "drop_unknown",
    "input_factors",
    "lminimum_bayes_risk",
    "max_phrase_length",
    "monotone_at_punctuation",
    "output_search_graph",
    "report_segmentation_enriched",
    "xml_input",
)


def check_config(config: Config) -> None:
    for feature in config.features:
        if feature.type not in (*_SINGLE, "SourceParser", "PhraseDictionaryMemory", "KENLM"):
            raise feature.line.error(f"synthesis has no feature {feature.type}", "remove it")
        if isinstance(feature, LanguageModelFeature) and (feature.factor > 1 or feature.counts_unknown):
            raise feature.line.error(
                "a language model for synthesis reads words or tags", "give factor=0 or 1, and no oov-feature"
            )
    if len(config.tables) > 1 or config.tables[0].output_factors != (0, 1, 2, 3):
        raise config.tables[-1].line.error(
            "synthesis takes one table, of word|tag|head|label",
            "give a plain table to tartib synth train --phrase-table",
        )
    for name in _PHRASE_BASED_SWITCHES:
        if getattr(config.settings, name) != getattr(Settings, name):
            raise TartibError(f"-{name.replace('_', '-')} is for phrase-based models only; leave it out")


def file_feature(config: Config, kind: str) -> FileFeature:
    for feature in config.of_type(FileFeature):
        if feature.type == kind:
            return feature
    raise config.tables[0].line.error(
        f"this synthesis model has no {kind}", f"add a line like '{kind} path=...' under [feature]"
    )


def native_model(config: Config, files: Mapping[str, Any], sparse: _native.Weights) -> _native.Model:
    place_of = {feature.type: place for feature, place in places(config).items()}
    return _native.Model(
        weights=[weight for feature in config.features for weight in feature.weights],
        places=[place_of.get(kind, -1) for kind in _SINGLE],
        table=native_tables(config, files)[0],
        language_models=native_language_models(config, files),
        sparse=sparse,
    )


def search_options(settings: Settings) -> _native.SearchOptions:
    is_cube = settings.search_algorithm in (CUBE_PRUNING, BEST_FIRST)  # which finds substitute oracles by it
    return _native.SearchOptions(
        best_first=settings.search_algorithm == BEST_FIRST,
        pop_limit=settings.cube_pruning_pop_limit if is_cube else settings.stack,
        gap_limit=settings.distortion_limit,
        expansions=settings.expansions,
        chart_factor=settings.chart_factor,
        goal_ratio=settings.goal_ratio,
    )
