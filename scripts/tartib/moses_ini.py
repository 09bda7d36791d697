"""The moses.ini of a freshly trained model, with the weights that train-model.perl starts from."""

from collections.abc import Mapping, Sequence

from moses_ext.decoder.writing import ini_text
from moses_ext.phrases import ReorderingModel
from reorder.orientation.decoration import ABSENT_FACTOR, LABEL_MODEL, feature_name

# Rounded from tuned Urdu systems.
_OWN_WEIGHTS = {
    "Spelling": "0 0.15 -0.2 0 0.3",
    "Transliteration": "-0.5 0.2 0.3",
    "Preordering": "0.5 0.1 1 0.25",
}


def initial_config(
    *,
    lexical: Sequence[str],
    labels: Sequence[str],
    language_models: Sequence[str],
    others: Mapping[str, str],
    distortion_limit: int,
) -> str:
    """`lexical` and `labels` name the reordering models, and `language_models` the LMs' files.

    `others` are the features that Moses lacks, each with its file.
    """
    features = ["UnknownWordPenalty", "WordPenalty", "PhrasePenalty"]
    weights = ["UnknownWordPenalty0= 1", "WordPenalty0= -1", "PhrasePenalty0= 0.2"]

    def add(kind: str, name: str, size: int, weight: float, arguments: str) -> None:
        features.append(f"{kind} name={name} num-features={size} {arguments}")
        weights.append(f"{name}=" + f" {weight:g}" * size)

    def add_reordering(name: str, model: ReorderingModel, table: str, source: int, target: int) -> None:
        factors = f"input-factor={source}" + (
            f" output-factor={target}" if model.conditioning == "fe" else ""
        )
        arguments = f"type={model.name}-allff {factors} path=reordering-table.{table}.gz"
        add("LexicalReordering", name, model.score_count, 0.3, arguments)

    table = f"phrase-table.{'+'.join(labels)}.gz" if labels else "phrase-table.gz"
    factors = ",".join(map(str, range(len(labels) + 1)))
    add(
        "PhraseDictionaryMemory",
        "TranslationModel0",
        4,
        0.2,
        f"path={table} input-factor=0 output-factor={factors}",
    )
    for index, name in enumerate(lexical):
        add_reordering(f"LexicalReordering{index}", ReorderingModel.parse(name), name, 0, 0)
    for factor, name in enumerate(labels, 1):
        add_reordering(feature_name(name), LABEL_MODEL, name, ABSENT_FACTOR, factor)
    features.append("Distortion")
    weights.append("Distortion0= 0.1" if "Preordering" in others else "Distortion0= 0.3")
    for index, file in enumerate(language_models):
        add("KENLM", f"LM{index}", 1, 0.5 / len(language_models), f"factor=0 path={file}")
    for kind, file in others.items():
        features.append(f"{kind} name={kind}0 path={file}")
        weights.append(f"{kind}0= {_OWN_WEIGHTS[kind]}")

    sections = {
        "input-factors": ["0"],
        "mapping": ["0 T 0"],
        "distortion-limit": [str(distortion_limit)],
        "search-algorithm": ["1"],
        "cube-pruning-pop-limit": ["400"],
        "feature": features,
        "weight": weights,
    }
    return ini_text(sections)
