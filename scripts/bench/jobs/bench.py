"""What the jobs have in common: the data, the models, and how a command is timed."""

import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from measure import TARTIB, Command, Measurement, measure, median, on_cores

from moses_ext.text import TextFile, write_atomically

LEXICAL = "wbe-msd-bidirectional-fe"
MODELS = {"plain": ["--reordering", LEXICAL], "ccg": ["--reordering", f"{LEXICAL},ccg"], "default": []}


@dataclass(frozen=True)
class Bench:
    moses: Path
    work: Path
    corpus: list[Path]
    lm_text: list[Path]
    dev: list[Path]
    test: Path
    distortion_limit: int
    dev_lines: int | None
    pop_limits: list[int]
    threads: list[int]
    runs: int

    @property
    def output(self) -> Path:
        """That of the latest command."""
        return self.work / "output"

    def training(self, model: str, out: Path) -> list[str | Path]:
        source, target, links = self.corpus
        command: list[str | Path] = [TARTIB, "train", "--tokenized", "--out", out, *MODELS[model]]
        command += ["--source", source, "--target", target, "--alignment", links]
        command += [part for text in self.lm_text for part in ("--lm-text", str(text))]
        return [*command, "--distortion-limit", str(self.distortion_limit)]

    def model(self, name: str) -> Path:
        if not (self.work / name / "moses.ini").exists():
            self.prepare(self.training(name, self.work / name))
        return self.work / name

    def plain_text(self, name: str, paths: Iterable[Path]) -> Path:
        with write_atomically(self.work / name) as stream:
            stream.writelines(block for path in paths for block in TextFile(path).blocks())
        return self.work / name

    def prepare(self, command: Command) -> None:
        subprocess.run(command, check=True, capture_output=True)

    def time(self, command: Command, threads: int, stdin: Path | None = None, runs: int = 1) -> Measurement:
        with on_cores(threads):
            log = self.work / "log"
            return median(measure(command, log=log, stdin=stdin, stdout=self.output) for _ in range(runs))
