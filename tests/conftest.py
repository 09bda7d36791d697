import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from hypothesis import settings

from recording import StockPrograms, recording_path

os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # torch's idle threads would spin on other tests' cores
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real corpora and Moses' reference outputs, which are not part of the repository."""
    folder = Path(os.environ.get("TARTIB_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "reference").is_dir():
        pytest.skip("needs the corpora and reference outputs; set TARTIB_SHARED to their folder")
    return folder


@pytest.fixture(scope="session")
def moses():
    """The root of a Moses build, holding bin/ and scripts/. Prefer `stock`, which is never skipped."""
    if "TARTIB_MOSES" not in os.environ:
        pytest.skip("needs Moses; set TARTIB_MOSES to the root of a build")
    return Path(os.environ["TARTIB_MOSES"])


@pytest.fixture
def stock(request):
    """Runs one of Moses' programs, or replays its recorded output. See recording.py."""
    root = Path(os.environ["TARTIB_MOSES"]).resolve() if os.environ.get("TARTIB_MOSES") else None
    record = os.environ.get("TARTIB_RECORD") == "1"
    if record and not root:
        pytest.fail("TARTIB_RECORD needs TARTIB_MOSES, the root of a Moses build", pytrace=False)
    return StockPrograms(recording_path(request.path, request.node.name), root, record)


@pytest.fixture(scope="session")
def cli():
    """Runs an installed command. With `fails`, checks for a one-line error and returns that line."""

    def run(*arguments, stdin="", fails=False, program="tartib", cwd=None):
        command = [Path(sys.executable).with_name(program), *map(str, arguments)]
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        done = subprocess.run(command, input=data, capture_output=True, cwd=cwd)
        errors = done.stderr.decode()
        assert "Traceback" not in errors, errors
        assert done.returncode == (1 if fails else 0), errors
        if fails:
            assert errors.splitlines()[-1].startswith(f"{program}: "), errors
            return errors.splitlines()[-1]
        return done.stdout.decode()

    return run


@pytest.fixture(scope="session")
def demo_corpus():
    return Path(__file__).parents[1] / "scripts/tartib/demo_corpus"


@pytest.fixture(scope="session")
def demo_model(tmp_path_factory):
    """The demo's model, with CCG labels. Copy it before changing it."""
    import tartib

    folder = tmp_path_factory.mktemp("demo") / "model"
    tartib.demo(out=folder)
    return folder


@pytest.fixture(scope="session")
def stored_model(tmp_path_factory):
    """Unpacks a tiny model of promises/stored/ into a new folder, and returns its path."""

    def unpack(kind, version=1):
        folder = tmp_path_factory.mktemp("stored")
        with tarfile.open(Path(__file__).parent / f"promises/stored/{kind}.{version}.tar.xz") as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since Python 3.11.4
            archive.extractall(folder)
        return folder / "model"

    return unpack
