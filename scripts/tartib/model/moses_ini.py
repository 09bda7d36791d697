"""The moses.ini of a freshly trained model. One that Moses could train has train-model.perl's weights."""

from collections.abc import Mapping, Sequence

from moses_ext.decoder.writing import ini_text
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.phrases.tables import EXTENDED_TABLE
from reorder.orientation.decoration import ABSENT_FACTOR, LABEL_MODEL, feature_name

# Rounded from tuned Urdu and Chinese systems.
_EXTENDED_WEIGHTS = [0.5, 0.3, 0.35, 0.2, 0]
_OWN_WEIGHTS = {
    "Spelling": "0 0.15 -0.2 0 0.3",
    "Transliteration": "-0.5 0.2 0.3",
    "Preordering": "0.7 0 0.9 0.2",
}


def initial_config(
    *,
    lexical: Sequence[str],
    labels: Sequence[str],
    extended: bool,
    language_models: Sequence[str],
    supertag_lm: str | None,
    others: Mapping[str, str],
    distortion_limit: int,
) -> str:
    """`lexical` and `labels` name the reordering models, and `language_models` the LMs' files.

    `others` are the features that Moses lacks, each with its file.
    """
    features = ["UnknownWordPenalty", "WordPenalty", "PhrasePenalty"]
    weights = ["UnknownWordPenalty0= 1", "WordPenalty0= -1", f"PhrasePenalty0= {0.6 if extended else 0.2}"]
    preorders = "Preordering" in others  # it takes over from distortion, and in part from the labels

    def add(kind: str, name: str, values: Sequence[float], arguments: str) -> None:
        features.append(f"{kind} name={name} num-features={len(values)} {arguments}")
        weights.append(f"{name}= {' '.join(format(value, 'g') for value in values)}")

    def add_reordering(name: str, model: ReorderingModel, table: str, source: int, target: int) -> None:
        factors = f"input-factor={source}" + (
            f" output-factor={target}" if model.conditioning == "fe" else ""
        )
        arguments = f"type={model.name}-allff {factors} path=reordering-table.{table}.gz"
        add(
            "LexicalReordering",
            name,
            [0.1 if preorders and table in labels else 0.3] * model.score_count,
            arguments,
        )

    table = (
        f"phrase-table.{'+'.join(labels)}.gz" if labels else EXTENDED_TABLE if extended else "phrase-table.gz"
    )
    factors = ",".join(map(str, range(len(labels) + 1)))
    add(
        "PhraseDictionaryMemory",
        "TranslationModel0",
        [0.2] * 4 + _EXTENDED_WEIGHTS * extended,
        f"path={table} input-factor=0 output-factor={factors}",
    )
    for index, name in enumerate(lexical):
        add_reordering(f"LexicalReordering{index}", ReorderingModel.parse(name), name, 0, 0)
    for factor, name in enumerate(labels, 1):
        add_reordering(feature_name(name), LABEL_MODEL, name, ABSENT_FACTOR, factor)
    features.append("Distortion")
    weights.append(f"Distortion0= {0 if preorders else 0.3}")
    for index, file in enumerate(language_models):
        add("KENLM", f"LM{index}", [0.5 / len(language_models)], f"factor=0 path={file}")
    if supertag_lm:
        add("KENLM", "SupertagLM0", [0.1], f"factor={labels.index('supertag') + 1} path={supertag_lm}")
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
