"""From a command's start to its end, with one sentence to translate."""

from measure import COLUMNS, TARTIB, markdown

from jobs.bench import MODELS, Bench
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines


def run(bench: Bench) -> str:
    line = write_lines(bench.work / "line", [next(TextFile(bench.test).lines())])
    commands = {"--help": ["--help"]} | {f"translate {m}": ["translate", str(bench.model(m))] for m in MODELS}
    threads, runs = max(bench.threads), 3 * bench.runs
    rows = [
        [name, *bench.time([TARTIB, *flags], threads, line, runs).cells()] for name, flags in commands.items()
    ]
    return markdown(["tartib", *COLUMNS], rows)
