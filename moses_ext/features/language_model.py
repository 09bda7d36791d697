"""N-gram language models of the target."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from moses_ext.features import _native
from moses_ext.features.feature import UPDATES_KEY, Feature, FileFeature, IndexWriter, Loader, Placed
from moses_ext.features.line import FeatureLine
from moses_ext.lm._native import Model
from moses_ext.lm.model import DEFAULT_LOAD, LOAD_METHODS, load_native, with_updates, write_lm_index

_DICTIONARY_BOUND = 10**7
_MISSING_UNKNOWN = -100  # what KenLM gives it


class NgramFeature(FileFeature):
    """One whose file is an n-gram model, as ARPA text or a KenLM binary."""

    is_indexed = True

    def index_writer(self, loader: Loader, quantize: bool) -> IndexWriter:
        return partial(write_lm_index, quantize=quantize)

    def load(self, loader: Loader) -> Model:
        return load_native(loader.open(self.path), loader.cache_for(self.path))


@dataclass(frozen=True, kw_only=True)
class LanguageModelFeature(NgramFeature):
    type = "KENLM"
    other_types = ("SRILM", "IRSTLM")
    first_weights = (0.5,)
    is_repeatable = is_stateful = takes_lattices = in_moses = in_moses2 = True

    factor: int = 0
    counts_unknown: bool = False  # in a second score
    load_method: str = DEFAULT_LOAD
    highest_order: int | None = None  # that SRILM and IRSTLM would use of the file
    dictionary_bound: int | None = (
        None  # IRSTLM shares the unknown word's probability among so many, less its own
    )

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        load = line.take("load", "lazy" if line.take("lazyken", "0").boolean() else DEFAULT_LOAD)
        if (method := DEFAULT_LOAD if load.text == "populate" else load.text) not in LOAD_METHODS:
            raise load.error(f"there is no load={method}", f"give one of {', '.join(LOAD_METHODS)}")
        order = line.optional("order")  # KenLM takes the file's
        counts_unknown = line.take("oov-feature", "0").boolean()
        return cls(
            path=line.path(),
            other_files=line.files(UPDATES_KEY),
            factor=line.take("factor", "0").factor(),
            counts_unknown=counts_unknown,
            load_method=method,
            highest_order=order.integer(1) if order and line.type != cls.type else None,
            dictionary_bound=line.take("dub", str(_DICTIONARY_BOUND)).integer(1)
            if line.type == "IRSTLM"
            else None,
            **line.common(1 + counts_unknown),
        )

    def index_writer(self, loader: Loader, quantize: bool) -> IndexWriter:
        return partial(write_lm_index, quantize=quantize, needs_end=not self.dictionary_bound)

    def load(self, loader: Loader) -> Model:
        file, cache = loader.open(self.path), loader.cache_for(self.path)
        model = load_native(file, cache, self.load_method, needs_end=not self.dictionary_bound)
        if self.highest_order is not None and self.highest_order < model.order:
            problem = f"a model of order {model.order} cannot be cut down to order={self.highest_order}"
            raise self.line.error(problem, "estimate one of that order, or raise order= and tune again")
        updates = self.open_updates(loader)
        return with_updates(model, updates) if updates else model

    @property
    def written_type(self) -> str:
        return "IRSTLM" if self.dictionary_bound else self.type

    def arguments(self) -> dict[str, object]:
        load = None if self.load_method == DEFAULT_LOAD else self.load_method
        return {
            "factor": self.factor,
            "oov-feature": self.counts_unknown or None,
            "load": load,
            "dub": self.dictionary_bound,
        }

    def target_factors(self) -> tuple[int, ...]:
        return (self.factor,)

    def native_model(self, first: int, model: Model) -> _native.LanguageModel:
        return _native.LanguageModel(
            model, first, self.factor, self.counts_unknown, self._unknown_offset(model)
        )

    def _unknown_offset(self, model: Model) -> float:
        """From KenLM's score of an unknown word to IRSTLM's, which gives 0 to an <unk> that a file lacks."""
        if not self.dictionary_bound:
            return 0
        lacks_unknown = model.score("<unk>").unknown_log_probability < _MISSING_UNKNOWN + 1
        shares = max(1, self.dictionary_bound - model.vocabulary_size)
        return -math.log10(shares) - _MISSING_UNKNOWN * lacks_unknown

    @classmethod
    def natives(cls, features: Sequence[Placed[Self]]) -> Iterator[_native.Factory]:
        models = [feature.native_model(first, model) for feature, first, model in features]
        yield _native.language_models(cls.type, features[0].first, models)
