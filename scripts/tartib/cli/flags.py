"""Gives a command the flags that a record in `tartib.options` declares."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import IO, Annotated, Any, Literal, get_args, get_origin

from typer import Argument, Option

from tartib.options.declaring import Flag, set_signature


def flags_of(record: type) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The decorated function is called with the options by name, as the record takes them."""
    declared = inspect.signature(record).parameters

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def command(**given: Any) -> None:
            function(**{name: _value(declared[name], value) for name, value in given.items()})

        set_signature(command, list(map(_for_typer, declared.values())), None)
        return command

    return decorate


def option_of(annotated: Any) -> Any:
    """Typer's form of a shared option, for a command that has no record."""
    _, flag = get_args(annotated)
    return _option(flag)


def _option(flag: Flag, show_default: bool = True) -> Any:
    spellings = [flag.spelling] if flag.spelling else []
    return Option(*spellings, metavar=flag.metavar, help=flag.help, show_default=show_default)


def _for_typer(option: inspect.Parameter) -> inspect.Parameter:
    kind, flag = get_args(option.annotation)
    default = option.default
    if _takes_stream(kind):
        default = None
    elif default == ():
        default = None if flag.repeated else ""
    if option.kind is option.KEYWORD_ONLY:
        described = _option(flag, show_default=default != "")
    else:
        described = Argument(metavar=flag.metavar, help=flag.help)
    annotation = Annotated[_typed_as(kind, flag), described]  # type: ignore[valid-type]
    return option.replace(kind=option.KEYWORD_ONLY, default=default, annotation=annotation)


def _typed_as(kind: Any, flag: Flag) -> Any:
    """Of the forms that Python may give, the one that can be typed."""
    if flag.repeated:
        return list[str]
    forms = [kind] if get_origin(kind) is Literal else get_args(kind) or [kind]
    if str in forms:
        return str
    if get_origin(forms[0]) is Literal and flag.metavar:  # the help lists the choices in words
        return str
    return forms[0]


def _value(option: inspect.Parameter, given: Any) -> Any:
    kind, flag = get_args(option.annotation)
    if _takes_stream(kind):
        return given or sys.stdout.buffer
    if given in (None, []):
        return option.default
    return flag.parse(given) if flag.parse else given


def _takes_stream(kind: Any) -> bool:
    return IO[bytes] in get_args(kind)
