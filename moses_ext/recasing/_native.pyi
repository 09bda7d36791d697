from collections.abc import Sequence

from moses_ext.lm._native import Model

def likeliest_sentence(model: Model, choices: Sequence[Sequence[str]]) -> list[str]: ...
