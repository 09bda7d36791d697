"""The README and docs/ as a reader would follow them.

Code blocks run page by page, in the folder that the tutorial leaves. One that needs outside data has `norun`
after its language, and only its flags are checked. A `console` block shows a command after `$ `, and then its
output, or with a last line of `...` the start of it.
"""

import ast
import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from typer.main import get_command

import tartib
from tartib.cli.app import make_app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
FENCE = re.compile(r"^```(\w*)( norun)?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Up to the end of the command: a line end, a pipe, a redirection or a comment.
COMMAND = re.compile(r"""(?:^|[ /])tartib ((?:<\([^)]*\)|"[^"]*"|[^\n|<>;&#])+)""", re.MULTILINE)
CLI = get_command(make_app())


class Block(NamedTuple):
    language: str
    norun: str
    code: str


def blocks(page):
    return [Block(*found) for found in FENCE.findall(page.read_text())]


def prose(page):
    return FENCE.sub("", page.read_text())


def runnable(page):
    return [block for block in blocks(page) if block.language and not block.norun]


def each_page(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def run(program, code, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [*program, "-c", code],
        cwd=folder,
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout


def follow(page, folder):
    """Runs the shell blocks in turn, and then the Python ones as one program. Returns the last folder."""
    bash, program = ["bash", "-euo", "pipefail"], ""
    for language, _, code in runnable(page):
        if language == "sh":
            folder = Path(run(bash, f"{code}echo; pwd", folder).splitlines()[-1])
        elif language == "console":
            command, shown = code.removeprefix("$ ").split("\n", 1)
            printed = run(bash, command, folder)
            assert printed.startswith(shown[:-4]) if shown.endswith("...\n") else printed == shown, printed
        else:
            assert language == "python"
            program += code
    if program:
        run([sys.executable], program, folder)
    return folder


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    return follow(TUTORIAL, tmp_path_factory.mktemp("manual"))


def test_the_tutorial_makes_a_system_that_translates(tutorial):
    assert tartib.score(tutorial / "test.out", tutorial / "test.en", tokenized=True, threads=1).bleu > 80
    assert "# tuning" in (tutorial / "model/moses.ini").read_text()
    assert 'class="derivation"' in (tutorial / "report.html").read_text()


@each_page([page for page in PAGES if runnable(page) and page != TUTORIAL])
def test_the_examples_run(page, tutorial):
    assert follow(page, tutorial) == tutorial


def command_of(words):
    """The command that `words` begin with, and its arguments."""
    command = CLI
    while words and not words[0].startswith("-") and hasattr(command, "commands"):
        command, words = command.commands[words[0]], words[1:]
    return command, words


def flags_of(command):
    """Also those of the commands under it."""
    own = {flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)}
    return own.union(["--help"], *map(flags_of, getattr(command, "commands", {}).values()))


@each_page(PAGES)
def test_the_parser_accepts_each_command_line(page):
    for block in blocks(page):
        code = re.sub(r"\$seed", "1", block.code.replace("\\\n", " "))
        for line in COMMAND.findall(code) if block.language in ("sh", "console") else ():
            command, arguments = command_of(shlex.split(re.sub(r"<\(.*?\)", "pipe", line)))
            assert command.make_context(line, arguments).args == []


@each_page(PAGES)
def test_the_flags_in_the_prose_exist(page):
    others = {"--discount_fallback", "--local-directory", "--nthreads"}  # of lmplz and dask
    for span in re.findall(r"`((?:tartib |--)[^`]*)`", prose(page)):
        words = span.split()
        is_command = words[0] == "tartib" and words[1] != "COMMAND"
        command = command_of(words[1:])[0] if is_command else CLI
        assert set(re.findall(r"--[\w-]+", span)) <= flags_of(command) | others, span


@each_page([page for page in PAGES if any(b.language == "python" and b.norun for b in blocks(page))])
def test_python_that_cannot_run_fits_the_signatures(page):
    tree = ast.parse("".join(block.code for block in blocks(page) if block.language == "python"))
    calls = [n for n in ast.walk(tree) if isinstance(n, ast.Call) and ast.unparse(n).startswith("tartib.")]
    assert calls
    for call in calls:
        inspect.signature(getattr(tartib, call.func.attr)).bind(
            *call.args, **{k.arg: k for k in call.keywords}
        )


def test_every_function_is_on_the_python_page():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in tartib.__all__ if not re.search(rf"`(tartib\.)?{name}`", page)] == []


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!https://)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page.resolve(), anchor


@each_page(PAGES)
def test_links_lead_somewhere(page):
    assert [(to, a) for to, a in links(page) if not to.exists() or (a and a not in anchors(to))] == []


def test_every_page_is_in_an_index():
    indexes = [page for page in PAGES if page.name == "README.md"]
    listed = {target for index in indexes for target, _ in links(index)}
    assert [page for page in PAGES[1:] if page.resolve() not in listed] == []
