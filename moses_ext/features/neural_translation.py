"""Neural translation models in a second pass. They add translations to the search's list, and score them all.

This is the reranking of merged lists of Marie and Fujita (2018).
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Protocol, Self

from moses_ext.extras import needing
from moses_ext.features.feature import Feature, FileFeature, Loader
from moses_ext.features.hooks import Proposal, Proposer
from moses_ext.features.line import FeatureLine

if TYPE_CHECKING:
    from moses_ext.decoder import Translation

DIRECTIONS = ("l2r", "r2l", "t2s")  # left to right, right to left, and target to source

_GUIDE_SIZE = 100
_FIRST_WEIGHTS = {"l2r": 2.0, "r2l": 1.0, "t2s": 1.0, "words": 0.75, "proposed": 0.0, "stand-in": 1.0}


class NeuralSystem(Protocol):
    """What a feature needs of a loaded model. Words are protected, as in tables."""

    def score(
        self, source: Sequence[str], targets: Sequence[Sequence[str]], direction: str
    ) -> list[float] | None:
        """Log probabilities, or None if a sentence is too long for the network."""

    def propose(
        self, sources: Sequence[Sequence[str]], lists: Sequence[Sequence["Translation"]], count: int
    ) -> list[list[Proposal]]:
        """Up to `count` translations of each source. `lists` are those of the search."""


@dataclass(frozen=True, kw_only=True)
class NeuralTranslation(Proposer, FileFeature):
    """Its scores are the log probability in each of its directions, and the number of words.

    If it proposes, two more follow: whether a translation is a proposal, and for those a stand-in for the
    search's score, which is that of the last in the search's list. The stand-in's weight stays 1.
    """

    batch_size = 16
    is_repeatable = is_tuned_last = True

    size: int
    proposals: int = 0
    directions: tuple[str, ...] = ("l2r",)

    @classmethod
    def with_first_weights(cls, name: str, **fields: Any) -> Self:
        names = _score_names(fields.get("directions", cls.directions), fields.get("proposals", 0))
        feature = cls.new(name, [_FIRST_WEIGHTS[name] for name in names], **fields)
        return replace(feature, tuneable=tuple(name != "stand-in" for name in names))

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        fields = cls._read_own(line)
        proposals = line.take("proposals", "0").integer(0, 100)
        names = _score_names(fields.get("directions", cls.directions), proposals)
        line.default("tuneable-components", ",".join(str(int(name != "stand-in")) for name in names))
        size = line.take("list-size", "20").integer(1, 100_000)
        return cls(path=line.path(), size=size, proposals=proposals, **fields, **line.common(len(names)))

    @classmethod
    def _read_own(cls, line: FeatureLine) -> dict[str, Any]:
        raise NotImplementedError

    def arguments(self) -> dict[str, object]:
        return {"list-size": self.size, "proposals": self.proposals}

    def source_factors(self) -> tuple[int, ...]:
        return (0,)

    @property
    def list_size(self) -> int:
        return self.size

    @property
    def guide_size(self) -> int:
        return _GUIDE_SIZE if self.proposals else 0

    def propose(
        self, loaded: NeuralSystem, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterable[Sequence[Proposal]]:
        return loaded.propose(sources, lists, self.proposals)

    def rescore(
        self, loaded: NeuralSystem, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterator["array[float]"]:
        for source, translations in zip(sources, lists, strict=True):
            targets = [each._protected_words() for each in translations]
            scores = [loaded.score(source, targets, way) if source else None for way in self.directions]
            columns: list[Sequence[float]] = [column for column in scores if column]
            if len(columns) == len(scores):
                columns.append(list(map(len, targets)))
            else:  # the network cannot read them, so the search's ranking stands
                columns = [[0] * len(targets)] * (len(scores) + 1)
            if self.proposals:
                # Another feature's proposals have had their stand-in, and so have values.
                is_new = [
                    each._native.is_proposed and not any(each._native.values.dense) for each in translations
                ]
                last = translations[is_new.count(False) - 1].score
                columns += [is_new, [flag * last for flag in is_new]]
            yield array("f", (value for row in zip(*columns, strict=True) for value in row))


@dataclass(frozen=True, kw_only=True)
class TransformerFeature(NeuralTranslation):
    """The Transformer that `--neural` trains.

    A small network leaves out what it cannot translate, and BLEU hardly minds. So a proposal is dropped if
    more than `longest_gap` source words in a row have no link.
    """

    type = "Transformer"

    longest_gap: int | None = None

    @classmethod
    def _read_own(cls, line: FeatureLine) -> dict[str, Any]:
        written = line.take("directions", "l2r")
        directions = tuple(each.text for each in written.items())
        if not directions or not set(directions) <= set(DIRECTIONS):
            raise written.error(
                f"'{written.text}' are not directions", f"list some of {','.join(DIRECTIONS)}"
            )
        gap = line.optional("longest-gap")
        return {"directions": directions, "longest_gap": gap.integer(0) if gap else None}

    def arguments(self) -> dict[str, object]:
        return {"directions": self.directions, **super().arguments(), "longest-gap": self.longest_gap}

    def propose(
        self, loaded: NeuralSystem, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterator[list[Proposal]]:
        for source, proposals in zip(sources, super().propose(loaded, sources, lists), strict=True):
            most = len(source) if self.longest_gap is None else self.longest_gap
            yield [proposal for proposal in proposals if _longest_gap(proposal, len(source)) <= most]

    def load(self, loader: Loader) -> NeuralSystem:
        with needing("neural", f"{self.path}: a Transformer"):
            from moses_ext.neural.transformer.system import TransformerSystem
        return TransformerSystem(self.path)


@dataclass(frozen=True, kw_only=True)
class CTranslate2Feature(NeuralTranslation):
    """A user's own model. It works on ordinary text if it has `languages`, and else on the table's tokens."""

    type = "CTranslate2"

    languages: tuple[str, ...] = ()  # of the source and the target

    @classmethod
    def _read_own(cls, line: FeatureLine) -> dict[str, Any]:
        if not (written := line.optional("languages")):
            return {}
        if len(written.items()) != 2:
            raise written.error("there must be two languages", "write them like languages=zh,en")
        return {"languages": tuple(each.text for each in written.items())}

    def arguments(self) -> dict[str, object]:
        return {"languages": self.languages or None, **super().arguments()}

    def load(self, loader: Loader) -> NeuralSystem:
        with needing("neural", f"{self.path}: a CTranslate2 model"):
            from moses_ext.neural.ctranslate2_system import CTranslate2System
        return CTranslate2System(self.path, self.languages)


def _longest_gap(proposal: Proposal, source_length: int) -> int:
    linked = [-1, *sorted(source for source, _ in proposal.links), source_length]
    return max(after - before - 1 for before, after in pairwise(linked))


def _score_names(directions: Sequence[str], proposals: int) -> list[str]:
    return [*directions, "words", *(["proposed", "stand-in"] if proposals else [])]
