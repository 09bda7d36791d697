"""Finds plug-ins by name.

Code is only ever imported because it is installed as an entry point, or because the caller named it. A model
folder holds a plug-in's name, and nothing that could be imported.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import TracebackType
from typing import TypeVar

from moses_ext.errors import TartibError

GROUP = "tartib.plugins"
VARIABLE = "TARTIB_PLUGINS"
HOW_TO_ADD = f"install the package that has it, or name it as module:Class in {VARIABLE}"


class PluginError(TartibError):
    """A plug-in has failed. Unlike a line that is refused, that ends the run."""


class Plugin:
    """The base of every kind of plug-in. It goes by the name of its class."""


_Kind = TypeVar("_Kind", bound=Plugin)
_registered: dict[str, type[Plugin]] = {}


def register(plugin: type[_Kind]) -> type[_Kind]:
    """Makes a plug-in known to this process, without installing it. It can decorate the class."""
    _registered[_checked(plugin, repr(plugin)).__name__] = plugin
    return plugin


def find_plugin(name: str, kind: type[_Kind]) -> type[_Kind] | None:
    """The plug-in of that name, which must be of that kind. The caller's own hide installed ones."""
    plugin = _registered.get(name) or _named(os.environ.get(VARIABLE, "")).get(name) or _installed(name)
    if plugin is None or issubclass(plugin, kind):
        return plugin
    raise TartibError(
        f"the plug-in {name} is not of a kind that can be used here; "
        "give a span labeller to --reordering, and any other to --feature"
    )


def given_names(given: str | Sequence[str]) -> list[str]:
    """One name or several, among which a caller might put a plug-in's class."""
    names = [given] if isinstance(given, str | type) else list(given)
    for name in names:
        if not isinstance(name, str):
            raise TartibError(f"{name!r} is not a name; register a plug-in's class, and give its name")
    return names


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turns what a plug-in raises into an error that names it, and the line of its code."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, PluginError | MemoryError):
            raise
        if isinstance(error, TartibError):
            raise PluginError(f"in the plug-in {name}: {error}") from error
        problem = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise plugin_error(name, f"raised {problem}{_place(error)}") from error


def plugin_error(name: str, problem: str) -> PluginError:
    return PluginError(f"the plug-in {name} {problem}; mend it, or tell its author")


def _place(error: BaseException) -> str:
    """The outermost line of the traceback that is neither the caller's nor Python's import machinery."""
    traceback = error.__traceback__ and error.__traceback__.tb_next  # past `blaming`, to the `with`
    skipped = {"contextlib", "importlib", __name__.partition(".")[0], traceback and _package(traceback)}
    while traceback:
        if _package(traceback) not in skipped:
            return f" ({traceback.tb_frame.f_code.co_filename}:{traceback.tb_lineno})"
        traceback = traceback.tb_next
    return ""


def _package(traceback: TracebackType) -> str:
    return str(traceback.tb_frame.f_globals.get("__name__", "")).partition(".")[0]


@cache
def _named(listed: str) -> dict[str, type[Plugin]]:
    """`listed` is like `module:Class,other:Class`."""
    plugins = {}
    for target in filter(None, map(str.strip, listed.split(","))):
        module, colon, name = target.partition(":")
        if not colon:
            raise TartibError(f"{VARIABLE}: '{target}' names no class; write it as module:Class")
        with blaming(target):
            plugins[name] = _checked(getattr(import_module(module), name), target)
    return plugins


def _installed(name: str) -> type[Plugin] | None:
    from importlib.metadata import entry_points

    for entry in entry_points(group=GROUP, name=name):
        with blaming(name):
            plugin = _checked(entry.load(), name)
        if plugin.__name__ != name:
            raise plugin_error(name, f"is the class {plugin.__name__}, but the two names must be the same")
        return plugin
    return None


def _checked(plugin: object, shown_as: str) -> type[Plugin]:
    if not (isinstance(plugin, type) and issubclass(plugin, Plugin)):
        raise plugin_error(shown_as, "is not a subclass of one of the classes in tartib.plugins")
    # Moses' tuning reads a name with an underscore as that of a sparse score.
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", plugin.__name__):
        raise plugin_error(shown_as, "needs a name of ASCII letters and digits")
    return plugin
