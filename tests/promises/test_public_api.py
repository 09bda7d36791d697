"""public_api.txt has a line for each public name and command. A change to a line may break a user's program.

After an addition, run this file as a script to write the list again, and read the difference.
"""

import ast
import inspect
import pkgutil
import re
import typing
from dataclasses import is_dataclass
from enum import Enum
from importlib import import_module
from pathlib import Path

from typer.main import get_command

from tartib.cli.app import make_app

LIST = Path(__file__).with_name("public_api.txt")
ROOTS = ("moses_ext", "reorder", "synth", "tartib")
ONLY_RETURNED = ("moses_ext.decoder.Translation",)  # its constructor takes private types


def parameters(function):
    """Names, kinds and defaults. Native functions have none to show."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return ""
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return "" if text.endswith("*args, **kwargs)") else re.sub(r"<function .*? at \w+>", "...", text)


def hints(owner):
    """Its annotations, including those whose types are imported only for the type checker."""
    module = inspect.getmodule(owner)
    scope = dict(vars(module))
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            exec(compile(ast.Module(node.body, []), "", "exec"), scope)
    return typing.get_type_hints(owner, scope)


def classes_in(hint):
    if isinstance(hint, type) and hint.__module__.partition(".")[0] in ROOTS:
        yield hint
    for part in typing.get_args(hint):
        yield from classes_in(part)


def members(kind, path, listed):
    inherited = {member for base in (tuple, int) if issubclass(kind, base) for member in dir(base)}
    fields = hints(kind) if is_dataclass(kind) or issubclass(kind, tuple) else {}
    for name in sorted({*dir(kind), *fields} - inherited):
        if not name.startswith("_"):
            member = inspect.getattr_static(kind, name, None)
            yield f"{path}.{name}{parameters(member) if inspect.isfunction(member) else ''}"
            function = getattr(member, "fget", getattr(member, "func", member))
            given = hints(function).get("return") if inspect.isfunction(function) else fields.get(name)
            yield from results(given, f"{path}.{name}", listed)


def results(hint, path, listed):
    """The members of classes that have no public name of their own, under the first that gives them."""
    for kind in classes_in(hint):
        if kind not in listed:
            listed.add(kind)
            yield from members(kind, f"{path} -> {kind.__name__}", listed)


def names():
    roots = list(map(import_module, ROOTS))
    inner = (
        found for root in roots[:-1] for found in pkgutil.iter_modules(root.__path__, f"{root.__name__}.")
    )
    packages = [*roots, *(import_module(found.name) for found in inner if found.ispkg)]
    exported = ((package, name) for package in packages for name in getattr(package, "__all__", ()))
    values = {f"{package.__name__}.{name}": getattr(package, name) for package, name in exported}
    listed = {value for value in values.values() if isinstance(value, type)}
    for path, value in sorted(values.items()):
        if inspect.isfunction(value):
            yield path + parameters(value)
            yield from results(hints(value).get("return"), path, listed)
        elif isinstance(value, type) and not issubclass(value, Exception):
            yield path + ("" if issubclass(value, Enum) or path in ONLY_RETURNED else parameters(value))
            yield from members(value, path, listed)
        else:
            yield path


def commands(command, path):
    flags = []
    for parameter in command.params:
        default = "" if parameter.default in (None, False) or parameter.required else f"={parameter.default}"
        spellings = "|".join([*parameter.opts, *parameter.secondary_opts])
        flags.append(spellings if parameter.required else f"[{spellings}{default}]")
    yield " ".join([path, *flags])
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def present():
    return sorted({*names(), *commands(get_command(make_app()), "tartib")})


def test_the_public_api_is_as_listed():
    assert present() == LIST.read_text().splitlines()


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in present()))
