"""Runs Moses' own programs for a test, or replays what they gave when they were last run.

A test takes the fixture `stock` and calls it as it would the program:

    def test_decoding(stock, tmp_path):
        ...  # write moses.ini and the tables into tmp_path
        nbest = stock("bin/moses", "-f", "moses.ini", "-n-best-list", "-", "5", cwd=tmp_path, stdin="a b\\n")

If TARTIB_MOSES names a build that has the program, it is run; with TARTIB_RECORD=1 as well, the run is saved
in tests/recorded/, to be committed. Otherwise the saved run is replayed, provided that the arguments, the
standard input and the files are still the same. So make those from fixed seeds, and keep the output small.
"""

import gzip
import hashlib
import json
import lzma
import os
import re
import subprocess
import tempfile
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("recorded")
REMEDY = "Run the test with TARTIB_MOSES=<a Moses build> TARTIB_RECORD=1, and commit what that writes"


def recording_path(module, test):
    """A test's name can hold any of its parameters, so a hash stands for those."""
    function, _, parameters = test.partition("[")
    suffix = f".{_digest(parameters.encode())[:8]}" if parameters else ""
    return FOLDER / module.parent.name / module.stem / f"{function}{suffix}.json.xz"


class StockPrograms:
    """Serves one test, whose runs are saved in order at `path`. `root` is the Moses build, or None."""

    def __init__(self, path, root, record):
        self._path, self._root, self._record = path, root, record
        self._runs = []

    def __call__(self, program, *arguments, cwd=None, stdin="", reads=("*",), writes=()):
        """Returns the standard output of `program`, which is a path from the root of the build.

        It sees only the files of `cwd` that match a pattern in `reads`, and those of its own that match one
        in `writes` are put there. Absolute paths into `cwd`, in arguments and files, are made relative.
        """
        arguments = [_relative(str(argument).encode(), cwd).decode() for argument in arguments]
        files = {name: _relative(data, cwd) for name, data in _read(cwd, reads).items()} if cwd else {}
        inputs = {"the command": [program, *arguments], "the standard input": _digest(stdin.encode())}
        inputs |= {"the outputs wanted": list(writes)} | {name: _digest(data) for name, data in files.items()}

        if self._record or (self._root and (self._root / program).exists()):
            run = {"inputs": inputs, **_run([self._root / program, *arguments], stdin, files, writes)}
        else:
            run = self._replay(inputs)
        self._runs.append(run)
        if self._record:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_bytes(lzma.compress(json.dumps(self._runs, indent=1).encode()))
        _write(cwd, {name: text.encode("latin-1") for name, text in run["files"].items()})
        return run["stdout"]

    def _replay(self, inputs):
        runs = json.loads(lzma.decompress(self._path.read_bytes())) if self._path.exists() else []
        if len(runs) <= len(self._runs):
            pytest.fail(f"{self._path}: this run was never recorded. {REMEDY}", pytrace=False)
        run = runs[len(self._runs)]
        changed = [name for name in inputs | run["inputs"] if inputs.get(name) != run["inputs"].get(name)]
        if changed:
            pytest.fail(f"{self._path}: changed since: {', '.join(changed)}. {REMEDY}", pytrace=False)
        return run


def _run(command, stdin, files, writes):
    """In a folder of its own, so that the result depends on no file but those that are checked."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write(folder, files)
        environment = os.environ | {"LC_ALL": "C"}
        done = subprocess.run(command, input=stdin.encode(), cwd=folder, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode(errors="replace")[-2000:]
        written = {name: data.decode("latin-1") for name, data in _read(folder, writes).items()}
    return {"stdout": done.stdout.decode(), "files": written}


def _read(folder, patterns):
    """Uncompressed, since two compressors can give different bytes for the same text."""
    paths = sorted(path for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    files = {str(path.relative_to(folder)): path.read_bytes() for path in paths}
    return {name: gzip.decompress(data) if name.endswith(".gz") else data for name, data in files.items()}


def _write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(gzip.compress(data, 1) if name.endswith(".gz") else data)


def _relative(data, folder):
    return re.sub(re.escape(bytes(folder)) + rb"(?![^/\s])", b".", data) if folder else data


def _digest(data):
    return hashlib.sha256(data).hexdigest()[:16]
