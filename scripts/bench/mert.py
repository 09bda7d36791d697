"""Runs Moses' extractor and mert, and Tartib's MERT, on the same n-best lists from the same weights.

python scripts/bench/mert.py MOSES MODEL SOURCE REFERENCE... --threads 2
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from measure import Measurement, measure

from moses_ext.text import TextFile, write_atomically
from moses_ext.tuning import Pool, read_nbest
from tartib.model.loading import open_decoder

Weights = dict[str, list[float]]

# In a process of its own, so that starting Python, reading the lists and counting n-grams are timed too.
OPTIMIZE = """
import json, sys
from moses_ext.text import TextFile
from moses_ext.tuning import Pool, read_nbest

weights, nbest, seed, threads, *references = sys.argv[1:]
weights = json.loads(weights)
tuneable = {name: [True] * len(values) for name, values in weights.items()}
pool = Pool(list(zip(*(TextFile(path).lines() for path in references))), tuneable)
for sentence, candidates in enumerate(read_nbest(nbest)):
    pool.add(sentence, candidates)
print(json.dumps(pool.optimize(weights, optimizer="mert", seed=int(seed), threads=int(threads))))
"""


def decode(model: Path, source: str, nbest: Path, threads: int) -> Weights:
    """Returns the weights of the features in the lists, scaled as mert-moses.pl scales them."""
    decoder = open_decoder(model, threads=threads)
    if not nbest.exists():
        with write_atomically(nbest) as stream:
            for number, found in enumerate(
                decoder.translate(TextFile(source).lines(), nbest=100, distinct=True)
            ):
                stream.writelines(f"{translation.nbest_line(number)}\n".encode() for translation in found)
    weights = {f.name: f.weights for f in decoder.config.features if all(f.tuneable)}
    norm = sum(abs(weight) for values in weights.values() for weight in values)
    return {name: [weight / norm for weight in values] for name, values in weights.items()}


def run_moses(
    moses: Path, work: Path, nbest: Path, references: list[str], start: Weights, seed: int, threads: int
) -> tuple[Measurement, Weights]:
    """With the switches of mert-moses.pl. mert writes weights.txt into the working directory."""
    flat = [weight for values in start.values() for weight in values]
    (work / "init.opt").write_text(f"{' '.join(map(str, flat))}\n{'0 ' * len(flat)}\n{'1 ' * len(flat)}\n")
    shared = "--sctype BLEU --scconfig case:true --scfile scores.dat --ffile features.dat"
    script = f"""
        cd "$1" && "$2/extractor" {shared} -r "$3" -n "$4" &&
        "$2/mert" {shared} -d {len(flat)} --ifile init.opt -n 20 -r {seed} --threads {threads}
    """
    run = measure(
        ["sh", "-c", script, "sh", work, moses / "bin", ",".join(references), nbest], log=work / "log"
    )
    found = map(float, (work / "weights.txt").read_text().split())
    return run, {name: [next(found) for _ in values] for name, values in start.items()}


def run_tartib(
    work: Path, nbest: Path, references: list[str], start: Weights, seed: int, threads: int
) -> tuple[Measurement, Weights]:
    command = [sys.executable, "-c", OPTIMIZE, json.dumps(start), str(nbest), str(seed), str(threads)]
    run = measure([*command, *references], log=work / "log", stdout=work / "weights.json")
    return run, json.loads((work / "weights.json").read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=Path, help="the root of a Moses build, holding bin/")
    parser.add_argument("model", type=Path, help="a model folder or a moses.ini")
    parser.add_argument("source", help="tokenised and escaped")
    parser.add_argument("references", nargs="+", type=Path, help="plain text files")
    parser.add_argument("--nbest", type=Path, help="the lists to use; made from the source if absent")
    parser.add_argument("--runs", type=int, default=3, help="each with another seed")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    references = [str(path.resolve()) for path in arguments.references]
    moses, threads, seeds = arguments.moses.resolve(), arguments.threads, range(1, arguments.runs + 1)

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        nbest = (arguments.nbest or work / "nbest").resolve()
        start = decode(arguments.model, arguments.source, nbest, threads)
        results = {
            "Tartib": [run_tartib(work, nbest, references, start, seed, threads) for seed in seeds],
            "Moses": [run_moses(moses, work, nbest, references, start, seed, threads) for seed in seeds],
        }
        tuneable = {name: [True] * len(values) for name, values in start.items()}
        pool = Pool(list(zip(*(TextFile(path).lines() for path in references), strict=True)), tuneable)
        for sentence, candidates in enumerate(read_nbest(nbest)):
            pool.add(sentence, candidates)

    print(f"{len(pool)} candidates; BLEU {pool.bleu(start):.2f} at the start")
    print(f"{'':8}{'wall (s)':>10}{'CPU (s)':>10}  BLEU of each run")
    times = {}
    for name, runs in results.items():
        wall, cpu = times[name] = fmean(run.wall for run, _ in runs), fmean(run.cpu for run, _ in runs)
        print(f"{name:8}{wall:10.1f}{cpu:10.1f}", *(f"{pool.bleu(weights):6.2f}" for _, weights in runs))
    ratios = (slow / fast for slow, fast in zip(times["Moses"], times["Tartib"], strict=True))
    print(f"{'ratio':8}" + "".join(f"{ratio:10.1f}" for ratio in ratios))


if __name__ == "__main__":
    main()
