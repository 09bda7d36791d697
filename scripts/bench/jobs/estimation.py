"""A 5-gram model of the target side and the other text, from plain text to plain ARPA, beside lmplz."""

from measure import COLUMNS, TARTIB, Command, markdown, median

from jobs.bench import Bench


def run(bench: Bench) -> str:
    text, rows = bench.plain_text("lm-text", [bench.corpus[1], *bench.lm_text]), []
    lmplz: Command = [bench.moses / "bin/lmplz", "-o", "5", "-S", "512M", "-T", bench.work]
    for threads in bench.threads:
        tartib: Command = [TARTIB, "lm", "--tokenized", "--memory", "512M", "--threads", str(threads), text]
        rounds = [[bench.time(c, threads, text) for c in (lmplz, tartib)] for _ in range(bench.runs)]
        theirs, ours = map(median, zip(*rounds, strict=True))
        rows.append(["lmplz", threads, *theirs.cells(), ""])
        rows.append(["Tartib", threads, *ours.cells(), f"{theirs.wall / ours.wall:.2f}"])
    return markdown(["", "Threads", *COLUMNS, "Times as fast"], rows)
