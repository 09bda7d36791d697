"""The one JSON reader. Nothing is taken from a file until all of it has the expected types."""

import json
import math
from dataclasses import is_dataclass
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from moses_ext.errors import input_error
from moses_ext.text.reading import TextFile

_Record = TypeVar("_Record")


def read_record(file: TextFile, kind: type[_Record], remedy: str, version: int | None = None) -> _Record:
    """`kind` is a dataclass, or a list, tuple, dict or union of those and of JSON's own types.

    With `version`, the file must have a `format_version`, and no later one. `remedy` is for a damaged file.
    """
    try:
        content = json.loads(b"".join(file.blocks()))
        if version is not None and (found := _build(content.pop("format_version"), int)) > version:
            problem = f"has format version {found}, which only a newer release reads"
            raise input_error(file.name, None, problem, "upgrade Tartib")
        record: _Record = _build(content, kind)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        line = error.lineno if isinstance(error, json.JSONDecodeError) else None
        raise input_error(file.name, line, "damaged", remedy) from None
    return record


def _build(value: Any, kind: Any) -> Any:
    if type(value) is kind and kind is not float:
        if kind is str and not value.isascii():
            value.encode()  # JSON can spell half a character
        return value
    if kind is Any or (kind is float and type(value) in (int, float) and math.isfinite(value)):
        return value
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:  # with None
        return None if value is None else _build(value, parts[0])
    if origin in (list, tuple) and type(value) is list:
        kinds = [parts[0]] * len(value) if origin is list or parts[-1] is ... else parts
        return origin(_build(item, part) for item, part in zip(value, kinds, strict=True))
    if origin and issubclass(dict, origin) and type(value) is dict:
        return {_build(key, str): _build(item, parts[1]) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        fields = get_type_hints(kind)
        return kind(**{name: _build(item, fields[name]) for name, item in value.items()})
    raise TypeError
