"""A hash of the code that a module can run: its own, and that of all that it imports, however indirectly.

Imports are read from the source, so those inside functions count, and nothing is loaded. A native module is
linked statically, so its file stands for all the C++ behind it. An installed library counts by its version.
"""

import ast
import hashlib
import json
import logging
import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec
from importlib.metadata import PackageNotFoundError, version
from importlib.util import resolve_name
from pathlib import Path

from moses_ext import IMPORTED_NS
from tartib.pipeline.inputs import file_sha256

_log = logging.getLogger(__name__)

_PACKAGES = ("moses_ext", "reorder", "synth", "tartib")
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
# These only call steps and bring them their arguments, which are in the key by value.
_NOT_FOLLOWED = ("tartib.pipeline.staging", "tartib.options.")


def code_hash(module: str) -> str:
    """If the code that runs cannot be told from the files, the hash is random, so that it matches nothing."""
    own = {*_PACKAGES, module.partition(".")[0]}
    stamps: dict[str, list[str] | None] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        package = name.partition(".")[0]
        if name in stamps or name.startswith(_NOT_FOLLOWED):
            continue
        if package not in own and package in sys.stdlib_module_names:
            continue
        if package not in own and (release := _library_release(package)):
            stamps[package] = [release]
        elif file := _file_of(name):
            source = _read(name, file, _changed_ns(file))
            stamps[name] = [source.sha256, *map(_data_hash, source.data)]
            if IMPORTED_NS < _changed_ns(file) <= time.time_ns():
                return unknown_code(f"{file} has changed since this program began")
            waiting += source.imports
        elif name == module:
            return unknown_code(f"the module {module} has no file")
        else:
            stamps[name] = None  # an optional library that is not installed
    return hashlib.sha256(json.dumps(stamps, sort_keys=True).encode()).hexdigest()


def unknown_code(reason: str) -> str:
    """Stands for code that cannot be hashed. It is never the same twice."""
    _warn_once(reason)
    return os.urandom(16).hex()


@cache
def _warn_once(reason: str) -> None:
    _log.warning("Work that depends on it will not be reused, since %s", reason)


@dataclass(frozen=True)
class _Source:
    sha256: str
    imports: list[str]
    data: list[Path]
    """The files beside it whose names it holds, as in `Path(__file__).with_name("english.npz")`."""


@cache
def _read(module: str, file: Path, changed_ns: int) -> _Source:
    """`changed_ns` only keeps apart the file's versions in the cache."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes()))) if file.suffix == ".py" else []
    except (SyntaxError, ValueError):  # it cannot run either
        nodes = []
    package = module if file.stem == "__init__" else module.rpartition(".")[0]
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
    data = [path for path in sorted(file.parent.iterdir()) if path.name in texts and path.is_file()]
    return _Source(file_sha256(file), [name for node in nodes for name in _imported(node, package)], data)


def _imported(node: ast.AST, package: str) -> Iterator[str]:
    """A package's `__init__` counts only if a name comes from it, and not a whole module."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and (package or not node.level):
        origin = resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            yield f"{origin}.{alias.name}" if _spec(f"{origin}.{alias.name}") else origin


def _spec(module: str) -> ModuleSpec | None:
    """Like `importlib.util.find_spec`, which would import the packages above the module."""
    if loaded := getattr(sys.modules.get(module), "__spec__", None):
        return loaded if isinstance(loaded, ModuleSpec) else None
    package, folders = module.rpartition(".")[0], None
    if package:
        above = _spec(package)
        if not (above and above.submodule_search_locations):
            return None
        folders = above.submodule_search_locations
    return next(filter(None, (finder.find_spec(module, folders) for finder in sys.meta_path)), None)


def _file_of(module: str) -> Path | None:
    spec = _spec(module)
    origin = spec.origin if spec else getattr(sys.modules.get(module), "__file__", None)  # as for a script
    return Path(origin) if origin and Path(origin).is_file() else None


@cache
def _library_release(package: str) -> str | None:
    """None for code that was not installed as a copy, since that can be edited and keep its version."""
    spec = _spec(package)
    places = [spec.origin or "", *(spec.submodule_search_locations or ())] if spec else []
    installed = [Path(place) for place in places if _LIBRARY_FOLDERS & set(Path(place).parts)]
    if not installed or (places[0] and installed[0] != Path(places[0])):
        return None
    try:
        return version(package)
    except PackageNotFoundError:  # it is installed under another name
        return str(_changed_ns(installed[0]))


def _data_hash(file: Path) -> str:
    return _hash_of_version(file, _changed_ns(file)) if file.is_file() else ""


@cache
def _hash_of_version(file: Path, changed_ns: int) -> str:
    return file_sha256(file)


def _changed_ns(file: Path) -> int:
    """Unlike the time of modification, this is not carried over by a copy or a move."""
    return file.stat().st_ctime_ns
