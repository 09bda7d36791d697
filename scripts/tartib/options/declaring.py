"""What is derived from a record of options: a dataclass whose fields are annotated with a `Flag`."""

import inspect
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import Any, ParamSpec, TypeVar, get_args

_Options = ParamSpec("_Options")
_Record = TypeVar("_Record")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Flag:
    """How an option appears on the command line."""

    metavar: str | None
    help: str
    spelling: str | None = None
    """By default the field's name, and for a bool, its `--no-` form too."""
    repeated: bool = False
    """Whether the flag may be given several times, to make a list."""
    parse: Callable[[Any], object] | None = None
    """Turns what was typed into what the function takes."""
    is_setting: bool = True
    """False if it says only how the work is done, and makes no difference to the result."""


def takes(
    record: Callable[_Options, _Record],
) -> Callable[[Callable[[_Record], _Result]], Callable[_Options, _Result]]:
    """Makes a function of one `record` take the record's fields, at run time and for type checkers."""

    def decorate(function: Callable[[_Record], _Result]) -> Callable[_Options, _Result]:
        @wraps(function)
        def command(*arguments: _Options.args, **options: _Options.kwargs) -> _Result:
            return function(record(*arguments, **options))

        declared = inspect.signature(record).parameters.values()
        parameters = [option.replace(annotation=get_args(option.annotation)[0]) for option in declared]
        set_signature(command, parameters, function.__annotations__["return"])
        return command

    return decorate


def set_signature(function: object, parameters: list[inspect.Parameter], result: object) -> None:
    """For `help`, editors and typer to see."""
    vars(function)["__signature__"] = inspect.Signature(parameters, return_annotation=result)
    function.__annotations__ = {each.name: each.annotation for each in parameters} | {"return": result}


def settings_of(options: Any) -> dict[str, Any]:
    """What a manifest keeps of a record, as JSON. Files are left out, since it has their hashes."""
    settings = {}
    for field in fields(options):
        kind, flag = get_args(field.type)
        if flag.is_setting and os.PathLike[str] not in get_args(kind):
            settings[field.name] = json.loads(json.dumps(getattr(options, field.name)))
    return settings


def shared_with(kind: Any, options: object) -> dict[str, Any]:
    """The values of those `options` that the dataclass `kind` has fields for, by name."""
    return {
        field.name: getattr(options, field.name) for field in fields(kind) if hasattr(options, field.name)
    }
