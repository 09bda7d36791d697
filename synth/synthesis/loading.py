"""From a configuration to the native model. What synthesis cannot do is refused by name."""

from collections.abc import Mapping
from typing import Any

from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import native_table, placed, places
from moses_ext.decoder.settings import CUBE_PRUNING, Settings
from moses_ext.errors import TartibError
from moses_ext.features.feature import FileFeature
from moses_ext.features.hooks import Rescorer
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.penalties import Distortion, PhrasePenalty, WordPenalty
from moses_ext.features.phrase_table import TableFeature
from synth import features
from synth.features import BEST_FIRST, SynthesisSettings
from synth.synthesis import _native

# The features that have one value, in the order of the native enum.
_SINGLE = (
    features.DependencySynthesis,
    features.TargetSyntax,
    features.SurfacePatterns,
    features.BilingualSyntax,
    features.SourceContext,
    features.SourceOrder,
    WordPenalty,
    PhrasePenalty,
    Distortion,
    features.DroppedWords,
    features.InsertedWords,
)
_OTHERS = (features.SourceParser, TableFeature, LanguageModelFeature, Rescorer)
_PHRASE_BASED_SWITCHES = (
    "beam_threshold",
    "cube_pruning_diversity",
    "drop_unknown",
    "input_factors",
    "inputtype",
    "lminimum_bayes_risk",
    "consensus_decoding",
    "early_distortion_cost",
    "max_phrase_length",
    "monotone_at_punctuation",
    "output_search_graph",
    "report_segmentation_enriched",
    "xml_input",
)


def check_config(config: Config) -> None:
    for feature in config.features:
        if not isinstance(feature, (*_SINGLE, *_OTHERS)):
            raise feature.line.error(f"synthesis has no feature {feature.shown}", "remove it")
        if isinstance(feature, LanguageModelFeature) and (
            feature.factor > 1 or feature.counts_unknown or feature.dictionary_bound
        ):
            raise feature.line.error(
                "a language model for synthesis reads words or tags",
                "give KENLM with factor=0 or 1, and no oov-feature",
            )
    if len(config.tables) > 1 or config.tables[0].output_factors != (0, 1, 2, 3):
        raise config.tables[-1].line.error(
            "synthesis takes one table, of word|tag|head|label",
            "give a plain table to tartib synth train --phrase-table",
        )
    for name in _PHRASE_BASED_SWITCHES:
        if getattr(config.settings, name) != getattr(Settings, name):
            raise TartibError(f"-{name.replace('_', '-')} is for phrase-based models only; leave it out")


def file_feature(config: Config, kind: type[FileFeature]) -> FileFeature:
    for feature in config.of_type(kind):
        return feature
    raise config.tables[0].line.error(
        f"this synthesis model has no {kind.type}", f"add a line like '{kind.type} path=...' under [feature]"
    )


def native_model(config: Config, files: Mapping[str, Any], sparse: _native.Weights) -> _native.Model:
    place_of = {type(feature): place for feature, place in places(config).items()}
    lms = placed(config, files, LanguageModelFeature)
    return _native.Model(
        weights=[weight for feature in config.features for weight in feature.weights],
        places=[place_of.get(kind, -1) for kind in _SINGLE],
        table=native_table(config.tables[0], config, files),
        language_models=[feature.native_model(first, lm) for feature, first, lm in lms],
        sparse=sparse,
        joins_only=isinstance(config.settings, SynthesisSettings) and config.settings.joins_only,
    )


def search_options(settings: Settings) -> _native.SearchOptions:
    assert isinstance(settings, SynthesisSettings)
    is_cube = settings.search_algorithm in (CUBE_PRUNING, BEST_FIRST)  # which finds substitute oracles by it
    return _native.SearchOptions(
        best_first=settings.search_algorithm == BEST_FIRST,
        pop_limit=settings.cube_pruning_pop_limit if is_cube else settings.stack,
        gap_limit=settings.distortion_limit,
        expansions=settings.expansions,
        chart_factor=settings.chart_factor,
        goal_ratio=settings.goal_ratio,
    )
