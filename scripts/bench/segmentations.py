"""Turns segmented Chinese into lattices that hold other segmentations too (Dyer et al. 2008).

python scripts/bench/segmentations.py train.zh < dev.zh > dev.plf

Beside the given words, a lattice has each character, and each word of the training text that they spell. An
arc has two probabilities: whether it is a given word, and its word's share of the training text. To decode
them, add these lines to a model's moses.ini, and tune it on such lattices:

[inputtype]
2
[max-phrase-length]
40
[feature]
InputFeature num-features=2
[weight]
InputFeature0= 1 0
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

from moses_ext.text import TextFile, split_words
from moses_ext.text.scripts import is_unspaced

_LONGEST_WORD = 6
_NOT_GIVEN = 0.37  # so that its logarithm counts such arcs


def lattice(words: Sequence[str], counts: Counter[str], total: int) -> str:
    """In PLF, with a node before each character. Words in other scripts are not cut."""
    pieces = [list(word) if all(map(is_unspaced, word)) else [word] for word in words]
    given = set(pairwise(accumulate(map(len, pieces), initial=0)))
    characters = [character for word in pieces for character in word]
    nodes = []
    for start in range(len(characters)):
        arcs = []
        for end in range(start + 1, len(characters) + 1):
            word, is_given = "".join(characters[start:end]), (start, end) in given
            if is_given or end == start + 1 or (end - start <= _LONGEST_WORD and word in counts):
                arcs.append((word, 1 if is_given else _NOT_GIVEN, (counts[word] + 1) / total, end - start))
        nodes.append(tuple(arcs))
    return repr(tuple(nodes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("training", help="the source side of the model's corpus")
    counts = Counter(
        word for line in TextFile(parser.parse_args().training).lines() for word in split_words(line)
    )
    total = counts.total()
    for line in TextFile("-").lines():
        print(lattice(split_words(line), counts, total))


if __name__ == "__main__":
    main()
