"""Times the synthesis decoder beside stock moses, loading and parsing included.

python scripts/bench/synthesis.py MOSES TUNED MODEL SOURCE --threads 2

TUNED is a folder that tuned_moses.py made for SOURCE: it has filtered tables and a binary LM. MODEL is from
`tartib synth train`. The two models differ, so their scores cannot be compared.
"""

import argparse
import tempfile
from pathlib import Path

from measure import COLUMNS, TARTIB_MOSES, markdown, measure, median


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=Path, help="the root of a Moses build, holding bin/")
    parser.add_argument("tuned", type=Path)
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path, help="tokenised and escaped")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    arguments = parser.parse_args()

    decoders = {
        "moses": [arguments.moses / "bin/moses", "-f", arguments.tuned / "filtered/moses.ini", "-v", "0"],
        "Tartib": [TARTIB_MOSES, "-f", arguments.model / "moses.ini"],
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, decoder in decoders.items():
            command, log = [*decoder, "-threads", arguments.threads], Path(folder, "log")
            # The first run is not counted: it leaves the files in the page cache.
            _, *runs = (measure(command, log=log, stdin=arguments.source) for _ in range(arguments.runs + 1))
            rows.append([name, *median(runs).cells()])
    print(markdown(["", *COLUMNS], rows), end="")


if __name__ == "__main__":
    main()
