"""The candidates that decoding has found, and the optimisers that work on them."""

import math
from array import array
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Literal

from moses_ext.errors import TartibError
from moses_ext.resources import thread_count
from moses_ext.tuning import _native
from moses_ext.tuning.nbest import Candidates, CandidateTable, Values

Optimizer = Literal["mert", "mira", "pro"]
Weights = dict[str, tuple[float, ...]]

_OPTIMIZERS = {"mert": _native.mert, "mira": _native.mira, "pro": _native.pro}
_LARGEST = 1e15  # products of values and weights must fit single precision


def check_optimizer(name: str) -> None:
    if name not in _OPTIMIZERS:
        raise TartibError(f"there is no optimiser '{name}'; give --optimizer one of {', '.join(_OPTIMIZERS)}")


class Pool:
    """`references` holds, for each sentence, all of its references. Empty ones among several are ignored.

    `tuneable` names the dense features, and says of each component whether its weight may change. Any other
    feature is sparse; if it is named `Dense_key`, its weight is fixed when all those of `Dense` are, or
    when `Dense` is among `fixed_sparse`.

    Tuned weights keep the sum of their magnitudes, and so their balance with beam thresholds and with
    `penalties`: fixed features that are meant to outweigh the rest. If another weight is fixed and not 0,
    it sets the scale instead.
    """

    def __init__(
        self,
        references: Sequence[Sequence[str]],
        tuneable: Mapping[str, Sequence[bool]],
        *,
        penalties: Collection[str] = (),
        fixed_sparse: Collection[str] = (),
    ) -> None:
        if any(isinstance(texts, str) for texts in references):
            raise TypeError("each sentence needs a sequence of references, not a string")
        self._dense = {name: tuple(flags) for name, flags in tuneable.items()}
        self._dense_count = sum(map(len, self._dense.values()))
        self._sparse: dict[str, int] = {}  # places in the native vectors, after the dense values
        self._penalties = set(penalties)
        fixed = [*fixed_sparse, *(name for name, flags in self._dense.items() if not any(flags))]
        self._fixed_prefixes = tuple(f"{name}_" for name in fixed)
        self._empty = set(range(len(references)))
        self._sentences = len(references)
        self._native = _native.Pool(references, self._dense_count)

    def __len__(self) -> int:
        """The number of candidates. Those of a sentence with equal values and BLEU counts are one."""
        return len(self._native)

    def add(self, sentence: int, candidates: Candidates) -> None:
        """`sentence` counts from 0."""
        if not 0 <= sentence < self._sentences:
            raise TartibError(
                f"there are translations of sentence {sentence}, but references for only {self._sentences}; "
                "give references for each sentence"
            )
        table = self._tabulate(candidates)
        sparse = {row: self._places(values, self._sparse) for row, values in table.sparse.items()}
        _check_finite(
            [*table.dense, *(v for pairs in sparse.values() for _, v in pairs)], f"sentence {sentence}"
        )
        rows = [sparse.get(row, ()) for row in range(len(table.texts))]
        self._native.add(sentence, table.texts, table.dense.tolist(), rows)
        if table.texts:
            self._empty.discard(sentence)

    def _tabulate(self, candidates: Candidates) -> CandidateTable:
        sizes = {name: len(flags) for name, flags in self._dense.items()}
        if isinstance(candidates, CandidateTable):
            if list(candidates.sizes.items()) != list(sizes.items()):
                raise TartibError(f"the n-best list has other features; give {', '.join(sizes)}")
            return candidates
        dense = [value for _, features in candidates for value in self._dense_values(features)]
        sparse = {
            i: self._sparse_values(c.features)
            for i, c in enumerate(candidates)
            if len(c.features) > len(sizes)
        }
        return CandidateTable(sizes, [text for text, _ in candidates], array("f", dense), sparse)

    def score(self, translations: Sequence[str]) -> tuple[float, float]:
        """The BLEU, in percent, and the length ratio of one translation for each sentence."""
        if len(translations) != self._sentences:
            raise TartibError(
                f"{len(translations)} translations for {self._sentences} sentences; give one for each"
            )
        counts = self._native.count(translations)
        return 100 * counts.bleu, counts.ngrams[0] / max(counts.reference_length, 1)

    def bleu(self, weights: Values) -> float:
        """Of the candidates that `weights` score highest, in percent."""
        return 100 * self._native.bleu_with(self._vector(weights)[0])

    def optimize(
        self, weights: Values, *, optimizer: Optimizer = "mira", seed: int = 1, threads: int | None = None
    ) -> Weights:
        """New weights, to six digits, found from `weights`. MERT leaves sparse weights as they are."""
        check_optimizer(optimizer)
        start, sparse_names = self._vector(weights)
        names = [name for name, flags in self._dense.items() for _ in flags] + sparse_names
        tuneable = [flag for flags in self._dense.values() for flag in flags]
        tuneable += [
            optimizer != "mert" and not name.startswith(self._fixed_prefixes) for name in sparse_names
        ]
        self._check_choice(tuneable)
        keep_norm = all(
            free or weight == 0 or name in self._penalties
            for name, weight, free in zip(names, start, tuneable, strict=True)
        )
        found = _OPTIMIZERS[optimizer](
            self._native, start, tuneable, keep_norm, seed % 2**64, thread_count(threads)
        )
        rounded = (
            float(f"{new:.6g}") if free else old
            for old, new, free in zip(start, found, tuneable, strict=True)
        )
        dense = {name: tuple(islice(rounded, len(flags))) for name, flags in self._dense.items()}
        sparse = zip(sparse_names, rounded, strict=True)
        return dense | {name: (weight,) for name, weight in sparse if weight or name in weights}

    def _check_choice(self, tuneable: Sequence[bool]) -> None:
        if not any(tuneable):
            raise TartibError("no weight can be tuned; make a feature tuneable")
        if not self._native.has_matches():
            raise TartibError(
                "no translation shares a word with its references; check their language and tokenisation"
            )
        if not self._native.offers_choice(tuneable):
            raise TartibError(
                "the n-best lists are constant: no sentence has translations that differ in both BLEU and a "
                "tuneable feature; tune on more sentences, with words that the model knows"
            )

    def _vector(self, weights: Values) -> tuple[list[float], list[str]]:
        """Also names its sparse part: the features of the pool, then any that only `weights` has."""
        if self._empty or not self._sentences:
            raise TartibError(
                f"the n-best list of sentence {min(self._empty, default=0)} is empty; "
                "give at least one translation of each sentence"
            )
        for name in weights:
            if name not in self._dense and name not in self._sparse and "_" not in name:
                raise TartibError(f"there is no feature {name}; give weights for {', '.join(self._dense)}")
        vector = self._dense_values(weights)
        places = dict(self._sparse)
        sparse = dict(self._places(self._sparse_values(weights), places))
        vector += [sparse.get(place, 0.0) for place in places.values()]
        _check_finite(vector, "the weights")
        return vector, list(places)

    def _dense_values(self, named: Values) -> list[float]:
        values: list[float] = []
        for name, flags in self._dense.items():
            if len(part := named.get(name, ())) != len(flags):
                raise TartibError(f"{name} has {len(part)} number(s); give {len(flags)}")
            values += part
        return values

    def _sparse_values(self, named: Values) -> dict[str, float]:
        values = {}
        for name, part in named.items():
            if name not in self._dense:
                if len(part) != 1:
                    raise TartibError(f"{name} has {len(part)} numbers, but is not a dense feature; give one")
                values[name] = part[0]
        return values

    def _places(self, sparse: Mapping[str, float], places: dict[str, int]) -> list[tuple[int, float]]:
        """New names are added to `places`."""
        return [(places.setdefault(name, self._dense_count + len(places)), v) for name, v in sparse.items()]


def _check_finite(numbers: Iterable[float], place: str) -> None:
    if not math.hypot(*numbers) < _LARGEST:
        raise TartibError(f"a number in {place} is NaN or beyond {_LARGEST:g}; correct it")
