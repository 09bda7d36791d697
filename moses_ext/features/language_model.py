"""N-gram language models of the target."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from moses_ext.features import _native
from moses_ext.features.feature import Feature, FileFeature, Loader, Placed
from moses_ext.features.line import FeatureLine
from moses_ext.lm._native import Model
from moses_ext.lm.model import load_native


class NgramFeature(FileFeature):
    """One whose file is an n-gram model, as ARPA text or a KenLM binary."""

    is_indexed = True

    def load(self, loader: Loader) -> Model:
        return load_native(loader.open(self.path), loader.cache_for(self.path))


@dataclass(frozen=True, kw_only=True)
class LanguageModelFeature(NgramFeature):
    type = "KENLM"
    first_weights = (0.5,)
    is_repeatable = is_stateful = in_moses = in_moses2 = True

    factor: int = 0
    counts_unknown: bool = False  # in a second score

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        for key in ("order", "lazyken", "load"):  # the file gives the order, and is always mapped
            line.optional(key)
        counts_unknown = line.take("oov-feature", "0").boolean()
        return cls(
            path=line.path(),
            factor=line.take("factor", "0").factor(),
            counts_unknown=counts_unknown,
            **line.common(1 + counts_unknown),
        )

    def arguments(self) -> dict[str, object]:
        return {"factor": self.factor, "oov-feature": self.counts_unknown or None}

    def target_factors(self) -> tuple[int, ...]:
        return (self.factor,)

    def native_model(self, first: int, model: Model) -> _native.LanguageModel:
        return _native.LanguageModel(model, first, self.factor, self.counts_unknown)

    @classmethod
    def natives(cls, features: Sequence[Placed[Self]]) -> Iterator[_native.Factory]:
        models = [feature.native_model(first, model) for feature, first, model in features]
        yield _native.language_models(cls.type, features[0].first, models)
