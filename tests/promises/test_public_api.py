"""public_api.txt has a line for each public name and command. Programs rely on them, so none is dropped.

After an addition, run this file as a script to list it, and read the difference. A function or command that
gains an option gets a second line beside its first.
"""

import ast
import inspect
import pkgutil
import re
import typing
from dataclasses import is_dataclass
from enum import Enum
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
from typer.main import get_command

from tartib.cli.app import make_app

LIST = Path(__file__).with_name("public_api.txt")
ROOTS = ("moses_ext", "reorder", "synth", "tartib")
MODULES = ("tartib.plugins",)  # public, beside the roots and the subpackages of all but `tartib`
ONLY_RETURNED = ("moses_ext.decoder.Translation",)  # its constructor takes private types
# Defaults that gave a poor model, and are now worked out from the data. Every call still runs, and the old
# value can still be given. docs/commands.md says so for each.
CORRECTED_DEFAULTS = {
    "[--distortion-limit=6]": "[--distortion-limit]",
    "distortion_limit=6,": "distortion_limit=None,",
}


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
    """The members of classes that have no public name of their own, under the first that gives them.

    If `listed` is None, those of all classes, under everything that gives them.
    """
    for kind in classes_in(hint):
        if listed is None:
            is_new = f" -> {kind.__name__}." not in path
        else:
            is_new = kind not in listed
            listed.add(kind)
        if is_new:
            yield from members(kind, f"{path} -> {kind.__name__}", listed)


def names(repeating):
    roots = list(map(import_module, ROOTS))
    inner = (
        found for root in roots[:-1] for found in pkgutil.iter_modules(root.__path__, f"{root.__name__}.")
    )
    packages = [*roots, *(import_module(found.name) for found in inner if found.ispkg)]
    packages += [import_module(name) for name in MODULES if find_spec(name)]
    exported = ((package, name) for package in packages for name in getattr(package, "__all__", ()))
    values = {f"{package.__name__}.{name}": getattr(package, name) for package, name in exported}
    listed = None if repeating else {value for value in values.values() if isinstance(value, type)}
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


def present(repeating=False):
    return {*names(repeating), *commands(get_command(make_app()), "tartib")}


class Argument(typing.NamedTuple):
    spellings: frozenset
    default: str | None  # None if it is required

    def keeps(self, old):
        return self.spellings >= old.spellings and old.default in (None, self.default)


def function_arguments(line):
    """Those that have a place, with the function's name as the first, and those that have only a name."""
    name, _, rest = line.partition("(")
    rest = re.sub("<.*?>", lambda found: repr(found[0]), rest)  # such as a dataclass's <factory>
    found = ast.parse(f"def f({rest}: ...").body[0].args

    def argument(spellings, default):
        return Argument(frozenset(spellings), default and ast.unparse(default))

    spellings = [["/"] for _ in found.posonlyargs] + [["/", one.arg] for one in found.args]
    defaults = [None] * (len(spellings) - len(found.defaults)) + found.defaults
    placed = [argument([name], None), *map(argument, spellings, defaults)]
    named = list(map(argument, ([one.arg] for one in found.kwonlyargs), found.kw_defaults))
    if found.vararg:
        placed.append(Argument(frozenset(["*"]), "()"))
    if found.kwarg:
        named.append(Argument(frozenset(["**"]), "{}"))
    return placed, named


def command_arguments(line):
    """The command's words and what follows them in order, and its flags."""
    placed, named = [], []
    for word in re.findall(r"\[.*?\](?= |$)|\S+", line):
        optional = word.startswith("[")
        spellings, _, default = (word[1:-1] if optional else word).partition("=")
        group = named if spellings.startswith("-") else placed
        group.append(Argument(frozenset(spellings.split("|")), default if optional else None))
    return placed, named


def keeps(new, old):
    """Whether every use that the line `old` allows means the same under the line `new`."""
    if new.startswith("tartib ") and old.startswith("tartib "):
        arguments = command_arguments
    elif "(" in new and "(" in old and new.partition("(")[0] == old.partition("(")[0]:
        arguments = function_arguments
    else:
        return new == old
    (placed, named), (old_placed, old_named) = arguments(new), arguments(old)
    if len(placed) < len(old_placed) or not all(map(Argument.keeps, placed, old_placed)):
        return False
    others = placed[len(old_placed) :] + named
    kept = all(any(one.keeps(was) for one in others) for was in old_named)
    added = [one for one in others if not any(map(one.keeps, old_named))]
    return kept and all(one.default is not None for one in added)


def broken(listed, lines):
    return [old for old in listed if old not in lines and not any(keeps(new, old) for new in lines)]


def listed_lines():
    return set(LIST.read_text().splitlines())


def test_all_that_is_public_is_listed():
    assert sorted(present() - listed_lines()) == []


def test_all_that_is_listed_still_works():
    listed = sorted(listed_lines())
    for old, new in CORRECTED_DEFAULTS.items():
        listed = [line.replace(old, new) if re.match(r"tartib[ .]train\b", line) else line for line in listed]
    assert broken(listed, present(repeating=True)) == []


FUNCTION = "tartib.f(a, b, c=1, *, out, seed=1, **search)"
COMMAND = "tartib f model text --out [--seed=1] [--json]"


@pytest.mark.parametrize(
    "old, part, replacement",
    [
        (FUNCTION, "c=1", "c=1, d=None"),
        (FUNCTION, "out,", "plugins=(), out,"),
        (FUNCTION, "out,", "out=None,"),
        (FUNCTION, "out, seed=1", "seed=1, names=<factory>, out"),
        (COMMAND, "--out", "[--plugin] --out"),
        (COMMAND, "--out", "[--out|-o]"),
        (COMMAND, "text", "text [more]"),
    ],
)
def test_an_addition_keeps_a_line(old, part, replacement):
    assert broken([old], {old.replace(part, replacement)}) == []


@pytest.mark.parametrize(
    "old, part, replacement",
    [
        pytest.param(FUNCTION, ", c=1", "", id="removed"),
        pytest.param(FUNCTION, ", seed=1", "", id="removed keyword"),
        pytest.param(FUNCTION, ", **search", "", id="removed other keywords"),
        pytest.param(FUNCTION, "c=1", "d=1", id="renamed"),
        pytest.param(FUNCTION, "seed", "random", id="renamed keyword"),
        pytest.param(FUNCTION, ".f", ".g", id="renamed function"),
        pytest.param(FUNCTION, "a, b", "b, a", id="reordered"),
        pytest.param(FUNCTION, "c=1", "d=0, c=1", id="displaced"),
        pytest.param(FUNCTION, "c=1", "c=2", id="new default"),
        pytest.param(FUNCTION, "seed=1", "seed=None", id="new default of a keyword"),
        pytest.param(FUNCTION, "seed=1", "seed", id="no default"),
        pytest.param(FUNCTION, "out,", "out, lang,", id="one more required"),
        pytest.param(FUNCTION, "c=1, *", "*, c=1", id="only by name"),
        pytest.param(FUNCTION, "a,", "a, /,", id="only by place"),
        pytest.param(COMMAND, " [--json]", "", id="removed flag"),
        pytest.param(COMMAND, " text", "", id="removed argument"),
        pytest.param(COMMAND, "--json", "--as-json", id="renamed flag"),
        pytest.param(COMMAND, " f ", " g ", id="renamed command"),
        pytest.param(COMMAND, "model text", "text model", id="reordered arguments"),
        pytest.param(COMMAND, "seed=1", "seed=2", id="new default of a flag"),
        pytest.param(COMMAND, "[--json]", "[--json=True]", id="switched on"),
        pytest.param(COMMAND, "[--json]", "--json", id="flag now required"),
        pytest.param(COMMAND, "--out", "--out --lang", id="one more required flag"),
        pytest.param("tartib.Result.bleu", "bleu", "score", id="renamed member"),
    ],
)
def test_any_other_change_breaks_a_line(old, part, replacement):
    assert broken([old], {old.replace(part, replacement)}) == [old]


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in sorted(listed_lines() | present())))
