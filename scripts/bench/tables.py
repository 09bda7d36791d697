"""Times Moses' train-model.perl and Tartib on the same tables, and checks that they are equal.

python scripts/bench/tables.py MOSES SOURCE TARGET ALIGNMENT --threads 2
"""

import argparse
import gzip
import hashlib
import sys
import tempfile
from pathlib import Path

from measure import Measurement, measure

from moses_ext.phrases import ReorderingModel
from moses_ext.text import TextFile

# In a process of its own, so that starting Python and reading the corpus are timed too.
TRAIN = """
import sys
from moses_ext.phrases import AlignedCorpus, TableOptions, train_tables
from moses_ext.text import Corpus, TextFile

work, model, threads = sys.argv[1:]
sides = [Corpus(TextFile(f"{work}/corpus.{side}"), work) for side in "fe"]
corpus = AlignedCorpus(*sides, TextFile(f"{work}/corpus.links"), work)
train_tables(corpus, f"{work}/tartib", TableOptions(reordering=[model], threads=int(threads)))
"""


def run_moses(moses: Path, work: Path, model: str, threads: int, sort_buffer: str) -> Measurement:
    command = f"""
        -first-step 4 -last-step 7 -f f -e e -alignment links -max-phrase-length 7 -reordering {model}
        -parallel -cores {threads} -sort-parallel {threads} -sort-buffer-size {sort_buffer}
    """.split()
    command += ["-corpus", str(work / "corpus"), "-alignment-file", str(work / "corpus")]
    command += ["-root-dir", str(work), "-model-dir", str(work / "moses")]
    (work / "moses").mkdir()
    return measure([moses / "scripts/training/train-model.perl", *command], log=work / "moses.log")


def fingerprint(path: Path) -> str:
    if path.suffix == ".gz":
        with gzip.open(path) as table:
            return hashlib.file_digest(table, "sha256").hexdigest()
    # Moses writes the lines of a lexical table in no fixed order.
    return hashlib.sha256(b"\n".join(sorted(path.read_bytes().split(b"\n")))).hexdigest()


def report(moses: Measurement, tartib: Measurement) -> None:
    print(f"{'':18}{'wall (s)':>10}{'CPU (s)':>10}{'memory (MB)':>13}")
    for name, run in {"train-model.perl": moses, "Tartib": tartib}.items():
        print(f"{name:18}{run.wall:10.1f}{run.cpu:10.1f}{run.peak_memory / 1e6:13.0f}")
    memory = moses.peak_memory / tartib.peak_memory
    print(f"{'ratio':18}{moses.wall / tartib.wall:10.1f}{moses.cpu / tartib.cpu:10.1f}{memory:13.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=Path, help="the root of a Moses build, holding bin/ and scripts/")
    parser.add_argument("source", help="tokenised and escaped, with no empty line")
    parser.add_argument("target")
    parser.add_argument("alignment")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--reordering", default="wbe-msd-bidirectional-fe", help="one fe model")
    parser.add_argument("--sort-buffer", default="1G", help="for each of Moses' sorts")
    arguments = parser.parse_args()
    model = ReorderingModel.parse(arguments.reordering).name

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for suffix, path in {
            "f": arguments.source,
            "e": arguments.target,
            "links": arguments.alignment,
        }.items():
            with (work / f"corpus.{suffix}").open("wb") as plain:
                plain.writelines(TextFile(path).blocks())
        tartib = measure([sys.executable, "-c", TRAIN, work, model, str(arguments.threads)], log=work / "log")
        moses = run_moses(arguments.moses.resolve(), work, model, arguments.threads, arguments.sort_buffer)
        report(moses, tartib)
        names = sorted(path.name for path in (work / "tartib").iterdir())
        different = [
            name
            for name in names
            if fingerprint(work / "tartib" / name) != fingerprint(work / "moses" / name)
        ]
    if different:
        sys.exit(f"Different: {', '.join(different)}")
    print(f"Equal: {', '.join(names)}")


if __name__ == "__main__":
    main()
