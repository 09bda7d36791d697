"""The alignment error rate (Och and Ney 2003) of links from `tartib align`.

python scripts/bench/alignment_error.py GOLD LINKS

GOLD counts words from 1, and writes a link that is only possible like `2p3`.
"""

import argparse

from moses_ext.text import TextFile


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("gold")
    parser.add_argument("links")
    arguments = parser.parse_args()

    right = total = 0
    for gold, line in zip(TextFile(arguments.gold).lines(), TextFile(arguments.links).lines(), strict=True):
        found = {"-".join(str(int(position) + 1) for position in link.split("-")) for link in line.split()}
        sure, possible = {link for link in gold.split() if "-" in link}, set(gold.replace("p", "-").split())
        right += len(found & sure) + len(found & possible)
        total += len(found) + len(sure)
    print(f"{100 * (1 - right / total):.1f}")


if __name__ == "__main__":
    main()
