"""The names of Moses' lexicalised reordering models, such as `wbe-msd-bidirectional-fe`."""

from dataclasses import dataclass
from typing import Self

from moses_ext.errors import TartibError

# The column in which each set of orientations counts: monotone, swap, discontinuous left, and right.
_COLUMNS = {
    "msd": (0, 1, 2, 2),
    "mslr": (0, 1, 2, 3),
    "monotonicity": (0, 1, 1, 1),
    "leftright": (0, 1, 1, 0),
}
_NAMES = {
    "msd": ("monotone", "swap", "discontinuous"),
    "mslr": ("monotone", "swap", "discontinuous left", "discontinuous right"),
    "monotonicity": ("monotone", "other"),
    "leftright": ("right", "left"),
}
_CHOICES = {
    "kind": ("wbe", "phrase", "hier"),
    "orientations": tuple(_COLUMNS),
    "direction": ("backward", "forward", "bidirectional"),
    "conditioning": ("fe", "f"),
}
_FIELD_OF = {choice: field for field, choices in _CHOICES.items() for choice in choices}
_OLD_NAMES = {"orientation": "msd", "unidirectional": "backward"}


@dataclass(frozen=True, kw_only=True)
class ReorderingModel:
    """A model by the four parts of its name. Make one with `parse`."""

    kind: str = "wbe"
    orientations: str
    direction: str = "backward"
    conditioning: str

    @classmethod
    def parse(cls, name: str) -> Self:
        """Reads a name as train-model.perl does: the parts in any order, and by default wbe and backward."""

        def error(problem: str, remedy: str) -> TartibError:
            return TartibError(f"the reordering model '{name}' {problem}; {remedy}")

        fields: dict[str, str] = {}
        for written in name.split("-"):
            part = _OLD_NAMES.get(written, written)
            if part == "allff":  # one weight for each score, as always
                continue
            if part == "collapseff":
                raise error("has collapseff, which is not supported", "leave it out and tune again")
            if part not in _FIELD_OF:
                pattern = ", ".join("|".join(choices) for choices in _CHOICES.values())
                raise error(f"has the unknown part '{part}'", f"join one of each with hyphens: {pattern}")
            if (earlier := fields.setdefault(_FIELD_OF[part], part)) != part:
                raise error(f"has both {earlier} and {part}", "name two models, or drop one part")
        for field in ("orientations", "conditioning"):
            if field not in fields:
                raise error(f"does not name its {field}", f"add one of {', '.join(_CHOICES[field])}")
        return cls(**fields)

    @property
    def name(self) -> str:
        """The canonical name: all four parts, in the order in which Moses names its tables."""
        return f"{self.kind}-{self.orientations}-{self.direction}-{self.conditioning}"

    @property
    def backward(self) -> bool:
        return self.direction != "forward"

    @property
    def forward(self) -> bool:
        return self.direction != "backward"

    @property
    def directions(self) -> tuple[str, ...]:
        """In the order of the columns."""
        return ("backward", "forward") if self.backward and self.forward else (self.direction,)

    @property
    def columns(self) -> tuple[int, int, int, int]:
        """The column, within a direction, for monotone, swap, discontinuous left and discontinuous right."""
        return _COLUMNS[self.orientations]

    @property
    def orientation_names(self) -> tuple[str, ...]:
        """Of the columns of one direction."""
        return _NAMES[self.orientations]

    @property
    def score_count(self) -> int:
        """The number of probabilities on a line of the table. Those for backward come first."""
        return (self.backward + self.forward) * len(self.orientation_names)
