"""A package may use only those below it, in Python, in C++ and in the build."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = {"moses_ext": "moses_ext", "reorder": "reorder", "synth": "synth", "tartib": "scripts/tartib"}
RANKS = {package: rank for rank, package in enumerate(FOLDERS)}
PYTHON, CPP = (".py", ".pyi"), (".cpp", ".hpp")

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"](.+?)[>"]', re.MULTILINE)
# An import by name, from either language.
DYNAMIC_IMPORT = re.compile(r"""\b(?:import_|import_module|__import__)\(\s*f?["'](\w+)""")
HIGHER_CONCEPTS = re.compile(
    r"pre-?order|ccg|supertag|microtag|\breorder[./`]\w"
    r"|synthes[ia]|\bsynth\b|dependency.?(tree|pars)|TargetSyntax|word.ordering",
    re.IGNORECASE,
)


def sources(root, package, suffixes):
    return sorted(path for path in (root / FOLDERS[package]).rglob("*") if path.suffix in suffixes)


def imported(path):
    """The top-level packages, also those imported inside a function or only for their types."""
    text = path.read_text()
    yield from DYNAMIC_IMPORT.findall(text)
    for node in ast.walk(ast.parse(text)) if path.suffix in PYTHON else ():
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def included(root, path):
    """The packages that have the file's headers. Each is sought beside the file, then from the bottom up."""
    folders = [path.parent, *(root / folder / "native" for folder in FOLDERS.values()), root]
    for name in INCLUDE.findall(path.read_text()):
        found = [(folder / name).resolve() for folder in folders if (folder / name).is_file()]
        if found:
            yield next(package for package in FOLDERS if found[0].is_relative_to(root / FOLDERS[package]))


def uses_in_code(root):
    """Yields a package, one that it uses, and where."""
    for package in FOLDERS:
        for path in sources(root, package, PYTHON + CPP):
            for used in [*imported(path), *included(root, path)]:
                yield package, used, str(path.relative_to(root))


def uses_in_build(root):
    """The same for the libraries that each concept is linked to."""
    text = re.sub(r"#.*", "", (root / "CMakeLists.txt").read_text())
    concepts = [arguments.split() for arguments in re.findall(r"\btartib_concept\((.*?)\)", text, re.DOTALL)]
    packages = {concept: package for package, concept, *_ in concepts}
    links = [names for _, *names in concepts]
    links += [
        arguments.split() for arguments in re.findall(r"target_link_libraries\((.*?)\)", text, re.DOTALL)
    ]
    for target, *libraries in links:
        for library in libraries:
            user = packages.get(target.removesuffix("_module"))
            if user and library in packages:
                yield user, packages[library], f"{target} links {library}"


def upward(uses):
    return sorted({where for user, used, where in uses if RANKS.get(used, -1) > RANKS[user]})


@pytest.mark.parametrize("find_uses", [uses_in_code, uses_in_build])
def test_no_package_uses_a_higher_one(find_uses):
    uses = list(find_uses(ROOT))
    assert {("reorder", "moses_ext"), ("synth", "reorder")} <= {(user, used) for user, used, _ in uses}
    assert upward(uses) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("moses_ext/a.py", "import os, reorder.ccg as ccg"),
        ("moses_ext/a/b.pyi", "from synth import dependency"),
        ("synth/a.py", "def late():\n    from tartib.model import loading"),
        ("reorder/a.py", "import_module('synth.ordering')"),
        ("reorder/native/a/b.cpp", 'nb::module_::import_("synth.dependency");'),
        ("reorder/native/a/b.hpp", '#include "learning/weights.hpp"'),
        ("moses_ext/native/a/b.cpp", '#include "../../../synth/native/learning/weights.hpp"'),
    ],
)
def test_each_kind_of_use_is_seen(tmp_path, name, text):
    for path, content in {tmp_path / name: text, tmp_path / "synth/native/learning/weights.hpp": ""}.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content)
    assert upward(uses_in_code(tmp_path)) == [name]


def test_each_kind_of_link_is_seen(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "tartib_concept(moses_ext lm\n  ccg)\ntartib_concept(reorder ccg lm)\n"
        "target_link_libraries(lm_module PRIVATE ccg)\n"
    )
    assert upward(uses_in_build(tmp_path)) == ["lm links ccg", "lm_module links ccg"]


def test_the_base_names_nothing_of_the_packages_above():
    """Not even in a comment or a message."""
    mentions = [
        f"{path.relative_to(ROOT)}:{number}: {line.strip()}"
        for path in sources(ROOT, "moses_ext", PYTHON + CPP)
        for number, line in enumerate([path.name, *path.read_text().splitlines()])
        if HIGHER_CONCEPTS.search(line)
    ]
    assert not mentions, "\n".join(mentions)
