"""The key of a step: a hash of its code and of its arguments. Equal keys mean equal files."""

import hashlib
import inspect
import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

from tartib.pipeline.code import code_hash, unknown_code
from tartib.pipeline.inputs import Text, file_sha256

RESOURCES = frozenset({"threads", "memory", "workers", "scratch"})
"""Arguments and fields with these names say how the work is done. No result may depend on them."""


def step_key(
    make: Callable[..., object], arguments: Mapping[str, object], ignoring: Collection[str] = RESOURCES
) -> str:
    """`make` must be a module's own function, since any other could see more than its `arguments`."""
    if not inspect.isfunction(make) or make.__closure__:
        raise TypeError(f"{make} cannot be a step; give a function that takes all that it needs")
    named = {name: value for name, value in arguments.items() if name not in ignoring}
    return key_of([make.__name__, code_hash(make.__module__), named], ignoring)


def key_of(value: object, ignoring: Collection[str] = RESOURCES) -> str:
    """Texts and paths count by their content, classes by their code, and dataclasses by code and fields."""
    return hashlib.sha256(json.dumps(_described(value, ignoring)).encode()).hexdigest()[:16]


def files_among(values: Iterable[str]) -> list[Path]:
    """Those of a plug-in's arguments that name a file, so that a key can cover what the plug-in may read."""
    return [Path(value) for value in values if os.path.isfile(value)]  # noqa: PTH113 (it never raises)


def _described(value: object, ignoring: Collection[str]) -> object:
    """As JSON. A value of an unknown type is refused, so that none is left out unnoticed."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Text):
        return value.sha256
    if isinstance(value, Path):
        return file_sha256(value)
    if isinstance(value, type):
        return _described_class(value)
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name not in ignoring]
        values = {name: _described(getattr(value, name), ignoring) for name in names}
        return [type(value).__qualname__, code_hash(type(value).__module__), values]
    if isinstance(value, Mapping):
        return [_described(item, ignoring) for item in value.items()]
    if isinstance(value, list | tuple):
        return [_described(item, ignoring) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(json.dumps(_described(item, ignoring)) for item in value)
    raise TypeError(f"a key cannot stand for a {type(value).__name__}")


def _described_class(plugin: type) -> object:
    """Its attributes count too, since a program may set them from anywhere."""
    if "<locals>" in plugin.__qualname__:
        return unknown_code(f"the class {plugin.__name__} is defined inside a function")
    attributes: dict[str, object] = {}
    for base in reversed(plugin.__mro__):
        for name, value in vars(base).items():
            if isinstance(value, type):
                attributes[name] = repr(value)
            elif not name.startswith("__"):
                with suppress(TypeError, OSError, RecursionError):  # a method, or a path to no file
                    attributes[name] = _described(value, ())
    return [plugin.__qualname__, code_hash(plugin.__module__), attributes]
