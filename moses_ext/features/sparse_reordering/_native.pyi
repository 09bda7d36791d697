from collections.abc import Mapping, Sequence

from moses_ext.features._native import Factory, Reference

class Templates:
    def __init__(
        self,
        reference: Reference,
        columns: Sequence[int],
        phrase: bool,
        stack: bool,
        between: bool,
        source: Mapping[str, Sequence[str]],
        target: Mapping[str, Sequence[str]],
        fixed_weights: Mapping[str, float] | None,
    ) -> None: ...

def sparse_reordering(name: str, first: int, templates: Templates, /) -> Factory: ...
