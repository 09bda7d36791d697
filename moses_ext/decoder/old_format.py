"""Configurations from before Moses 2.1, which list files and weights in a section for each kind."""

from collections.abc import Iterator
from itertools import islice

from moses_ext.ini import Section, Value

_TABLES = {"0": "PhraseDictionaryMemory", "1": "PhraseDictionaryBinary", "2": "PhraseDictionaryOnDisk"}
_TABLES |= {"12": "PhraseDictionaryCompact"}
_LANGUAGE_MODELS = {"0": "SRILM", "1": "IRSTLM", "8": "KENLM", "9": "KENLM"}


def convert_old_format(sections: dict[str, Section]) -> tuple[list[Value], list[Value]]:
    """Takes the old sections out, and returns the lines of [feature] and [weight] that they stand for."""
    features: list[Value] = []
    weights: list[Value] = []
    taken: list[tuple[str, Iterator[Value]]] = []

    def lines(name: str, fields: str) -> Iterator[tuple[Value, list[str]]]:
        for line in sections.pop(name).values if name in sections else ():
            words = [word.text for word in line.words()]
            words = words[:-1] if words[-1] == "sparse" else words  # a table's sparse scores are always read
            if len(words) != len(fields.split()):
                raise line.error(f"'{line.text}' is not a line of [{name}]", f"give: {fields}")
            yield line, words

    def numbers(name: str) -> Iterator[Value]:
        taken.append((name, sections.pop(name).words() if name in sections else iter(())))
        return taken[-1][1]

    def add(line: Value, kind: str, arguments: str, size: int, source: Iterator[Value]) -> None:
        name = f"{kind}{sum(feature.words()[0].text == kind for feature in features)}"
        features.append(line.part(f"{kind} {arguments}"))
        values = list(islice(source, size))
        if values or arguments:
            weights.append(
                (values or [line])[-1].part(" ".join([f"{name}=", *(value.text for value in values)]))
            )

    heading = sections["ttable-file"].heading
    lm_weights = numbers("weight-l")
    counts_unknown = "lmodel-oov-feature" in sections and sections.pop("lmodel-oov-feature").flag()
    for line, (kind, factor, _, path) in lines("lmodel-file", "type factor order path"):
        arguments = f"factor={factor} path={path} oov-feature={int(counts_unknown)}"
        add(
            line,
            _LANGUAGE_MODELS.get(kind, f"LanguageModel{kind}"),
            arguments,
            1 + counts_unknown,
            lm_weights,
        )

    has_distortion = "weight-d" in sections
    distortion_weights = numbers("weight-d")
    if has_distortion:
        add(heading, "Distortion", "", 1, distortion_weights)
    for line, (factors, kind, size, path) in lines("distortion-file", "factors type scores path"):
        source, _, target = factors.partition("-")
        arguments = (
            f"type={kind} input-factor={source} output-factor={target} num-features={size} path={path}"
        )
        add(line, "LexicalReordering", arguments, line.part(size).integer(), distortion_weights)

    if "weight-p" in sections:
        add(heading, "PhrasePenalty", "", 1, numbers("weight-p"))
    add(heading, "WordPenalty", "", 1, numbers("weight-w"))
    add(heading, "UnknownWordPenalty", "", 1, numbers("weight-u"))

    table_weights = numbers("weight-t")
    limits = [limit.text for limit in numbers("ttable-limit")] or ["20"]
    tables = lines("ttable-file", "type input-factors output-factors scores path")
    for index, (line, (kind, source, target, size, path)) in enumerate(tables):
        arguments = f"input-factor={source} output-factor={target} num-features={size} path={path}"
        arguments += f" table-limit={limits[min(index, len(limits) - 1)]}"
        add(
            line,
            _TABLES.get(kind, f"PhraseDictionary{kind}"),
            arguments,
            line.part(size).integer(),
            table_weights,
        )

    generation_weights = numbers("weight-generation")
    for line, (source, target, size, path) in lines(
        "generation-file", "input-factors output-factors scores path"
    ):
        arguments = f"input-factor={source} output-factor={target} num-features={size} path={path}"
        add(line, "Generation", arguments, line.part(size).integer(), generation_weights)

    for name, values in taken:
        for surplus in values:
            raise surplus.error(f"[{name}] has more weights than there are scores", "remove the surplus")
    return features, weights
