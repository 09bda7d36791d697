"""The types of feature that this package has. A new one is registered by adding it to FEATURES."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature
from moses_ext.features.generation import GenerationTable
from moses_ext.features.hooks import Trainable, Trainer
from moses_ext.features.input_scores import InputScores
from moses_ext.features.interpolated_table import InterpolatedTable
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.line import FeatureLine, split_line
from moses_ext.features.neural_joint import NeuralJoint
from moses_ext.features.neural_translation import CTranslate2Feature, TransformerFeature
from moses_ext.features.operation_sequence import OperationSequence
from moses_ext.features.penalties import Distortion, PhrasePenalty, UnknownWordPenalty, WordPenalty
from moses_ext.features.phrase_table import TableFeature
from moses_ext.features.pretrained_lm import PretrainedLmFeature
from moses_ext.features.sparse_reordering import SparseReordering
from moses_ext.features.sparse_words import PhraseLength, WordDeletion, WordInsertion, WordTranslation
from moses_ext.features.unknown_words import MorphologyFeature, Spelling, Transliteration
from moses_ext.ini import Value
from moses_ext.plugins.features import PluginFeature, PluginTrainer
from moses_ext.plugins.finding import HOW_TO_ADD

FeatureTypes = Sequence[type[Feature]]

# In the order in which the search adds up their scores. Of two with one `type`, the later reads the line.
FEATURES: FeatureTypes = (
    PhrasePenalty,
    WordPenalty,
    UnknownWordPenalty,
    TableFeature,
    InterpolatedTable,
    GenerationTable,
    InputScores,
    Distortion,
    ReorderingFeature,
    LanguageModelFeature,
    Spelling,
    Transliteration,
    MorphologyFeature,
    OperationSequence,
    SparseReordering,
    PhraseLength,
    WordDeletion,
    WordInsertion,
    WordTranslation,
    NeuralJoint,
    TransformerFeature,
    CTranslate2Feature,
    PretrainedLmFeature,
    PluginFeature,
)


def read_features(
    lines: Iterable[Value], folder: Path, overwrites: Iterable[Value], types: FeatureTypes
) -> list[Feature]:
    """The features, each with weights of 1, in the order of n-best lists: the stateful ones first.

    `overwrites` are like `LM0 path=other`.
    """
    readers = {name: kind for kind in types for name in (kind.type, *kind.other_types)}
    features: list[Feature] = []
    unnamed: Counter[str] = Counter()
    changes = [(split_line(change)[0], change) for change in overwrites]
    for value in lines:
        line = FeatureLine(value, folder)
        if line.type not in readers:
            remedy = "remove it and tune again, or decode with Moses"
            raise value.error(f"the feature {line.type} is not supported", remedy)
        if not line.name:
            line.name = f"{line.type}{unnamed[line.type]}"
            unnamed[line.type] += 1
        if "/" in line.name:  # exported files are named after their features
            raise value.error(f"a feature cannot be named {line.name}", "give it a name= without /")
        for changed, change in changes:
            if changed == line.name:
                line.overwrite(change)
        line.default("tuneable", str(readers[line.type].is_tuned))
        feature = readers[line.type].read(line)
        _check_is_new(feature, features)
        features.append(feature)
    for changed, change in changes:
        if all(feature.name != changed for feature in features):
            raise change.error(f"there is no feature {changed}", "name one of those in the configuration")
    return sorted(features, key=lambda feature: not feature.is_stateful)


def _check_is_new(feature: Feature, earlier: Iterable[Feature]) -> None:
    for other in earlier:
        if other.name == feature.name:
            raise feature.line.error(f"two features are named {feature.name}", "give one another name=")
        if other.type == feature.type and not feature.is_repeatable:
            raise feature.line.error(f"there are two {feature.type} features", "remove one")


def find_trainer(asked: str, types: FeatureTypes) -> Trainer:
    """`asked` is the `option` of one of the `types`, or the name of a plug-in with any `key=value` for it."""
    trainable = {kind.option: kind for kind in types if issubclass(kind, Trainable)}
    if asked in trainable:
        return trainable[asked]
    if trainer := PluginTrainer.find(Value(asked, "--feature")):
        return trainer
    raise TartibError(
        f"there is no feature '{asked}'; give one of {', '.join(trainable)}, or for a plug-in {HOW_TO_ADD}"
    )
