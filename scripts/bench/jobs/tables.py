"""Lexical, phrase and reordering tables, beside train-model.perl. They must come out equal."""

import gzip
import hashlib
import shutil
import sys
from pathlib import Path

from measure import COLUMNS, Measurement, markdown

from jobs.bench import LEXICAL, Bench

# In a process of its own, so that starting Python and reading the corpus are timed too.
TRAIN = """
import sys
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.text import Corpus, TextFile

work, model, threads = sys.argv[1:]
sides = [Corpus(TextFile(f"{work}/corpus.{side}"), work) for side in "fe"]
corpus = AlignedCorpus(*sides, TextFile(f"{work}/corpus.links"), work)
train_tables(corpus, f"{work}/tartib", TableOptions(reordering=[model], threads=int(threads)))
"""


def run(bench: Bench) -> str:
    work, rows = bench.work / "tables", []
    for threads in bench.threads:
        shutil.rmtree(work, ignore_errors=True)
        (work / "moses").mkdir(parents=True)
        for suffix, path in zip(("f", "e", "links"), bench.corpus, strict=True):
            bench.plain_text(f"tables/corpus.{suffix}", [path])
        ours = bench.time(
            [sys.executable, "-c", TRAIN, work, LEXICAL, str(threads)], threads, runs=bench.runs
        )
        theirs = run_moses(bench, work, threads)
        for path in (work / "tartib").iterdir():
            if fingerprint(path) != fingerprint(work / "moses" / path.name):
                sys.exit(f"{path} is not Moses'")
        rows.append(["train-model.perl", threads, *theirs.cells(), ""])
        rows.append(["Tartib", threads, *ours.cells(), f"{theirs.wall / ours.wall:.1f}"])
    shutil.rmtree(work)
    return markdown(["", "Threads", *COLUMNS, "Times as fast"], rows)


def run_moses(bench: Bench, work: Path, threads: int) -> Measurement:
    command = f"""
        -first-step 4 -last-step 7 -f f -e e -alignment links -max-phrase-length 7 -reordering {LEXICAL}
        -parallel -cores {threads} -sort-parallel {threads} -sort-buffer-size 1G
    """.split()
    command += ["-corpus", str(work / "corpus"), "-alignment-file", str(work / "corpus")]
    command += ["-root-dir", str(work), "-model-dir", str(work / "moses")]
    return bench.time([bench.moses / "scripts/training/train-model.perl", *command], threads)


def fingerprint(path: Path) -> str:
    if path.suffix == ".gz":
        with gzip.open(path) as table:
            return hashlib.file_digest(table, "sha256").hexdigest()
    # Moses writes the lines of a lexical table in no fixed order.
    return hashlib.sha256(b"\n".join(sorted(path.read_bytes().split(b"\n")))).hexdigest()
