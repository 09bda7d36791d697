"""Table 2 of Mehay and Brew (2012) on any corpus: trains, tunes, translates and compares each system.

python scripts/bench/reordering.py WORK --dev dev.ur dev.en.* --test test.ur test.en.* \\
    -- --source train.ur --target train.en --source-lang ur --distortion-limit 15

What follows -- goes to `tartib train`. `--system NAME FLAGS` replaces the paper's systems with your own, of
which the first is the baseline. Everything is kept in WORK, and the same command does only what is missing.
"""

import argparse
import hashlib
import json
import logging
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

import tartib
from moses_ext.metrics.tables import format_comparison
from moses_ext.text import TextFile, write_atomically
from moses_ext.tuning import Optimizer
from tartib.cli.running import run
from tartib.model.manifest import CONFIG, MANIFEST, read_manifest
from tartib.pipeline.inputs import file_sha256

PAPER = {
    "LR": "--reordering wbe-msd-bidirectional-fe",
    "NO-LR": "--reordering none",
    "ST+LR": "--reordering wbe-msd-bidirectional-fe,supertag",
    "CCG+LR": "--reordering wbe-msd-bidirectional-fe,ccg",
}
DECISIONS = {"best": "The best derivation", "mbr": "Minimum Bayes risk over the 200 best"}

log = logging.getLogger("tartib")


def train(model: Path, flags: Sequence[str]) -> None:
    """Training itself skips the steps that this model, or one beside it, has finished."""
    command = [str(Path(sys.executable).with_name("tartib")), "train", *flags, "--out", str(model)]
    if status := subprocess.run(command, check=False).returncode:
        raise SystemExit(status)


def fingerprint(files: Sequence[str | Path], *settings: object) -> str:
    return hashlib.sha256(json.dumps([*map(file_sha256, files), *settings]).encode()).hexdigest()[:10]


def tune(model: Path, seed: int, arguments: argparse.Namespace) -> Path:
    """The tuned model is named for all that decides it, so a change of data or settings is never missed."""
    settings = arguments.optimizer, arguments.max_iterations
    key = fingerprint([model / MANIFEST, model / CONFIG, *arguments.dev], *settings)
    tuned: Path = arguments.work / "runs" / f"{model.name}.{seed}.{key}"
    if not (tuned / CONFIG).exists():
        log.info("Tuning %s, run %d", model.name, seed)
        source, *references = arguments.dev
        tartib.tune(
            model,
            source,
            references,
            optimizer=arguments.optimizer,
            max_iterations=arguments.max_iterations,
            seed=seed,
            out=tuned,
            threads=arguments.threads,
        )
    return tuned


def translate(tuned: Path, decision: str, arguments: argparse.Namespace) -> Path:
    source = arguments.test[0]
    output = tuned / f"{decision}.{fingerprint([source])}.txt"
    if not output.exists():
        lines = TextFile(source).lines()
        with write_atomically(output) as stream:
            for best in tartib.translate(tuned, lines, mbr=decision == "mbr", threads=arguments.threads):
                stream.write(f"{best.text}\n".encode())
    return output


def experiment(arguments: argparse.Namespace, training: list[str]) -> None:
    for path in (*arguments.dev, *arguments.test):
        TextFile(path).check_exists()
    if arguments.threads:
        training += ["--threads", str(arguments.threads)]
    systems = dict(arguments.system or PAPER)
    outputs: dict[str, dict[str, list[Path]]] = {decision: {} for decision in DECISIONS}
    for name, flags in systems.items():
        model = arguments.work / "models" / name
        train(model, [*training, *shlex.split(flags)])
        for seed in range(1, arguments.runs + 1):
            tuned = tune(model, seed, arguments)
            for decision, runs in outputs.items():
                copy = arguments.work / f"{name}.{decision}.{seed}"
                shutil.copyfile(translate(tuned, decision, arguments), copy)
                runs.setdefault(name, []).append(copy)

    tokenized = read_manifest(model).settings["tokenized"]
    for decision, runs in outputs.items():
        comparison = tartib.compare(
            runs, arguments.test[1:], tokenized=tokenized, lowercase=True, threads=arguments.threads
        )
        print(f"## {DECISIONS[decision]}\n\n{format_comparison(comparison, 'markdown')}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("work", type=Path)
    for name in ("--dev", "--test"):
        parser.add_argument(
            name, nargs="+", required=True, metavar="FILE", help="the source, then references"
        )
    parser.add_argument("--system", nargs=2, action="append", metavar=("NAME", "FLAGS"))
    parser.add_argument("--runs", type=int, default=3, help="tuning runs of each system")
    parser.add_argument(
        "--optimizer", choices=get_args(Optimizer), default="mert", help="the paper's is mert"
    )
    parser.add_argument("--max-iterations", type=int, default=15, help="of each tuning run")
    parser.add_argument("--threads", type=int)
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:cut])
    if min(len(arguments.dev), len(arguments.test)) < 2 or arguments.runs < 1:
        parser.error("give --dev and --test a source and at least one reference, and --runs 1 or more")
    run(parser.prog, lambda: experiment(arguments, sys.argv[cut + 1 :]))


if __name__ == "__main__":
    main()
