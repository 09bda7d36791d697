"""The two styles of dependency tree."""

from collections.abc import Callable
from typing import Literal

from moses_ext.errors import TartibError
from synth.dependency._native import Tree, with_function_heads

HeadStyle = Literal["content", "function"]


def head_style(name: str) -> Callable[[Tree], Tree]:
    """What gives a tree of Universal Dependencies that style."""
    if name not in ("content", "function"):
        raise TartibError(f"there is no style of heads '{name}'; give --heads content or --heads function")
    return with_function_heads if name == "function" else lambda tree: tree
