"""The baseline to beat: stock moses, tuned by mert-moses.pl with its defaults, once.

python scripts/bench/tuned_moses.py MOSES MODEL WORK --dev dev.ur --references dev.en. --test devtest.ur

MODEL is a folder from `tartib train` with Moses' own reordering models, whose tables equal those of
train-model.perl. The translation of the test text is WORK/output. mert seeds itself from the clock, so each
WORK is another run. An interrupted run goes on from its last finished iteration.
"""

import argparse
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from moses_ext.text import write_atomically


def run(command: Sequence[str | Path], log: Path) -> None:
    with log.open("ab") as messages:
        if subprocess.run(command, stdout=messages, stderr=messages, check=False).returncode:
            raise SystemExit(f"{command[0]} failed: see {log}")


def prepare(moses: Path, model: Path, work: Path) -> None:
    """Writes a moses.ini with absolute paths and a binary LM, which loads faster and scores the same."""
    run([moses / "bin/build_binary", model / "lm.arpa.gz", work / "lm"], work / "log")
    ini = (model / "moses.ini").read_text().replace("path=lm.arpa.gz", f"path={work}/lm")
    with write_atomically(work / "moses.ini") as out:
        out.write(re.sub(r"path=(?!/)", lambda _: f"path={model}/", ini).encode())


def tuning_command(moses: Path, dev: Path, references: Path, work: Path, threads: str) -> list[str | Path]:
    command: list[str | Path] = [moses / "scripts/training/mert-moses.pl", dev, references]
    command += [moses / "bin/moses", work / "moses.ini", "--mertdir", moses / "bin"]
    command += ["--working-dir", work / "tuning", "--threads", threads]
    return [*command, "--decoder-flags", f"-threads {threads} -v 0"]


def tune(moses: Path, dev: Path, references: Path, work: Path, threads: str) -> None:
    resume = (work / "tuning/finished_step.txt").exists()
    if not resume:
        shutil.rmtree(work / "tuning", ignore_errors=True)
    run([*tuning_command(moses, dev, references, work, threads), *["--continue"] * resume], work / "log")


def translate(moses: Path, test: Path, work: Path, threads: str) -> None:
    filtered = work / "filtered"
    shutil.rmtree(filtered, ignore_errors=True)
    script = moses / "scripts/training/filter-model-given-input.pl"
    run([script, filtered, work / "tuning/moses.ini", test], work / "log")
    command: list[str | Path] = [moses / "bin/moses", "-f", filtered / "moses.ini", "-i", test]
    command += ["-threads", threads, "-v", "0"]
    with write_atomically(work / "output") as out:
        out.write(subprocess.run(command, capture_output=True, check=True).stdout)


def absolute(path: str) -> Path:
    return Path(path).absolute()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=absolute, help="the root of a Moses build, holding bin/")
    parser.add_argument("model", type=absolute)
    parser.add_argument("work", type=absolute)
    parser.add_argument("--dev", type=absolute, required=True)
    parser.add_argument(
        "--references", type=absolute, required=True, help="a file, or the stem of files 0, 1, ..."
    )
    parser.add_argument("--test", type=absolute, required=True)
    parser.add_argument("--threads", default="1")
    arguments = parser.parse_args()

    work = arguments.work
    work.mkdir(parents=True, exist_ok=True)
    if not (work / "moses.ini").exists():
        prepare(arguments.moses, arguments.model, work)
    if not (work / "tuning/moses.ini").exists():
        tune(arguments.moses, arguments.dev, arguments.references, work, arguments.threads)
    if not (work / "output").exists():
        translate(arguments.moses, arguments.test, work, arguments.threads)


if __name__ == "__main__":
    main()
