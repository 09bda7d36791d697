"""The design of a factored model, from the options of train-model.perl, and its moses.ini."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from moses_ext.decoder.config import Config
from moses_ext.decoder.mapping import check_path
from moses_ext.decoder.settings import Settings
from moses_ext.decoder.writing import config_text
from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature
from moses_ext.features.generation import GenerationTable
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.penalties import Distortion, PhrasePenalty, UnknownWordPenalty, WordPenalty
from moses_ext.features.phrase_table import TableFeature
from moses_ext.ini import Value
from moses_ext.phrases.reordering import ReorderingModel
from tartib.model.moses_ini import reordering_feature, search_switches
from tartib.options.training import TrainOptions

_STEPS = re.compile(r"t\d{1,3}(,[tg]\d{1,3})*(:t\d{1,3}(,[tg]\d{1,3})*)*")


class FactorMap(NamedTuple):
    """From some factors to others. `str()` gives it as in options and in the names of files: `0-0,1`."""

    given: tuple[int, ...]
    made: tuple[int, ...]

    def __str__(self) -> str:
        return "-".join(",".join(map(str, side)) for side in self)


@dataclass(frozen=True)
class Design:
    alignment: FactorMap
    translation: Sequence[FactorMap]
    reordering: Sequence[FactorMap]
    generation: Sequence[FactorMap]
    lm_factors: Sequence[int]
    steps: str

    @staticmethod
    def of(options: TrainOptions) -> "Design":
        """Raises TartibError for a bad value."""
        alignment = _factor_maps(options.alignment_factors or "0-0", "--alignment-factors")
        reordering = _factor_maps(options.reordering_factors or "0-0", "--reordering-factors")
        if len(alignment) > 1:
            raise TartibError("words are aligned once; give --alignment-factors one pair, such as 0-0")
        if any(len(side) > 1 for each in reordering for side in each):
            raise TartibError(
                "a reordering table reads one factor a side; give --reordering-factors like 0-0"
            )
        if not _STEPS.fullmatch(steps := options.decoding_steps or "t0"):
            raise TartibError(
                f"'{steps}' are not decoding steps; write them like t0,g0,t1, or t0:t1 for two paths"
            )
        return Design(
            alignment[0],
            _factor_maps(options.translation_factors or "0-0", "--translation-factors"),
            reordering,
            _factor_maps(options.generation_factors or "", "--generation-factors"),
            _factors(Value(options.lm_factors or "0", "--lm-factors")),
            steps,
        )

    def config(
        self,
        input_factors: int,
        reordering: Sequence[str],
        lms: Sequence[tuple[int, str]],
        distortion_limit: int,
    ) -> str:
        """`reordering` names the lexicalised models, and `lms` are factors with files.

        Raises TartibError if the steps do not give every factor that is read.
        """
        tables: dict[str, TableFeature | GenerationTable] = {}
        for number, each in enumerate(self.translation):
            tables[f"t{number}"] = TableFeature.new(
                f"TranslationModel{number}",
                path=Path(f"phrase-table.{each}.gz"),
                input_factors=each.given,
                output_factors=each.made,
            )
        for number, each in enumerate(self.generation):
            tables[f"g{number}"] = GenerationTable.new(
                f"GenerationModel{number}",
                path=Path(f"generation.{each}.gz"),
                input_factors=each.given,
                output_factors=each.made,
            )
        paths = [path.split(",") for path in self.steps.split(":")]
        for step in sorted({step for path in paths for step in path} ^ tables.keys()):
            problem = "leave out the table" if step in tables else "have no table for"
            raise TartibError(
                f"the --decoding-steps {self.steps} {problem} {step}; make them match the factors"
            )

        features: list[Feature] = [
            UnknownWordPenalty.new(),
            WordPenalty.new(),
            PhrasePenalty.new(),
            *tables.values(),
        ]
        pairs = [(each, name) for each in self.reordering for name in reordering]
        for number, (each, name) in enumerate(pairs):
            model = ReorderingModel.parse(name)
            features.append(
                reordering_feature(
                    f"LexicalReordering{number}", model, f"{each}.{name}", 0.3, each.given[0], each.made[0]
                )
            )
        features.append(Distortion.new())
        for number, (factor, file) in enumerate(lms):
            features.append(
                LanguageModelFeature.new(f"LM{number}", [0.5 / len(lms)], path=Path(file), factor=factor)
            )

        settings = Settings(input_factors=tuple(range(input_factors)))
        for path in paths:
            try:
                check_path([tables[step] for step in path], features, settings)
            except TartibError as error:
                problem = str(error).partition(": ")[2].rpartition("; ")[0]
                raise TartibError(
                    f"on the path {','.join(path)}, {problem}; correct the factor options"
                ) from None
        switches = {name: [str(value)] for name, value in search_switches(distortion_limit).items()}
        switches["input-factors"] = list(map(str, settings.input_factors))
        mapping = [[tables[step].name for step in path] for path in paths]
        return config_text(Config((), features, {}, mapping, settings, switches))


def _factor_maps(text: str, option: str) -> list[FactorMap]:
    maps = []
    for part in text.split("+") if text else ():
        if part.count("-") != 1:
            raise TartibError(f"'{part}' is not a pair of factor lists; write {option} like 0-0,1+1-2")
        maps.append(FactorMap(*(_factors(Value(side, option)) for side in part.split("-"))))
    if len(set(maps)) < len(maps):
        raise TartibError(f"{option} has a pair twice; remove one")
    return maps


def _factors(value: Value) -> tuple[int, ...]:
    factors = tuple(item.factor() for item in value.items())
    if not factors or len(set(factors)) < len(factors):
        raise value.error(f"'{value.text}' is not a list of factors", "write it like 0,1")
    return factors
