"""public_api.txt has a line for each public name and command. A change to a line may break a user's program.

After an addition, run this file as a script to write the list again, and read the difference.
"""

import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path

from typer.main import get_command

from tartib.cli import make_app

LIST = Path(__file__).with_name("public_api.txt")


def parameters(function):
    """Names, kinds and defaults. Native functions have none to show."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return ""
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return "" if text.endswith("*args, **kwargs)") else re.sub(r"<function .*? at \w+>", "...", text)


def names():
    roots = list(map(import_module, ("moses_ext", "reorder", "synth", "tartib")))
    inner = (
        found for root in roots[:-1] for found in pkgutil.iter_modules(root.__path__, f"{root.__name__}.")
    )
    for package in [*roots, *(import_module(found.name) for found in inner if found.ispkg)]:
        for name in getattr(package, "__all__", ()):
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            is_class = isinstance(value, type) and not issubclass(value, Exception)
            yield path + (parameters(value) if is_class or inspect.isfunction(value) else "")
            if is_class:
                inherited = {
                    member for base in (tuple, int) if issubclass(value, base) for member in dir(base)
                }
                for member in {*dir(value), *getattr(value, "__dataclass_fields__", ())} - inherited:
                    if not member.startswith("_"):
                        method = getattr(value, member, None)
                        yield f"{path}.{member}{parameters(method) if inspect.isfunction(method) else ''}"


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
