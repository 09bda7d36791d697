"""Moses' tables by brute force, straight from their definitions. A sentence is (source, target, links)."""

import gzip
import itertools
import math
from collections import Counter, defaultdict

import numpy as np
from hypothesis import strategies as st

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.text import Corpus, TextFile

ALL_MODELS = [
    "-".join(parts)
    for parts in itertools.product(
        ["wbe", "phrase", "hier"],
        ["msd", "mslr", "monotonicity", "leftright"],
        ["backward", "forward", "bidirectional"],
        ["fe", "f"],
    )
]
COLUMNS = {
    "msd": [["mono"], ["swap"], ["dleft", "dright"]],
    "mslr": [["mono"], ["swap"], ["dleft"], ["dright"]],
    "monotonicity": [["mono"], ["swap", "dleft", "dright"]],
    "leftright": [["mono", "dright"], ["swap", "dleft"]],
}


@st.composite
def sentences(draw, longest=7):
    # Words that sort before and after `|||`, and words that begin others.
    words = st.lists(st.sampled_from(["a", "a!", "a\x01", "ab", "~", "ü"]), min_size=1, max_size=longest)
    source, target = draw(words), draw(words)
    order = draw(st.permutations(range(len(source))))
    links = {(j, i) for i, j in enumerate(order[: len(target)]) if draw(st.integers(0, 4)) < 4}
    link = st.tuples(st.integers(0, len(source) - 1), st.integers(0, len(target) - 1))
    return source, target, links | draw(st.sets(link, max_size=2))


def corpora(longest=7):
    """Each begins with a sentence that yields a phrase pair, as a corpus must."""
    return st.lists(sentences(longest), max_size=6).map(lambda rest: [(["a"], ["a"], {(0, 0)}), *rest])


def read_corpus(source, target, alignment, scratch):
    sides = [Corpus(TextFile(path), str(scratch)) for path in (source, target)]
    return AlignedCorpus(*sides, TextFile(alignment), scratch)


def save_corpus(folder, source, target, alignment):
    paths = [folder / f"train.{side}" for side in ("f", "e", "links")]
    for path, text in zip(paths, (source, target, alignment), strict=True):
        path.write_text(text, encoding="utf-8")
    return read_corpus(*paths, folder)


def save_sentences(folder, corpus):
    return save_corpus(
        folder,
        "".join(" ".join(source) + "\n" for source, _, _ in corpus),
        "".join(" ".join(target) + "\n" for _, target, _ in corpus),
        "".join(show_links(links) + "\n" for _, _, links in corpus),
    )


def read_lines(path):
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode().split("\n")[:-1]


def show_links(links):
    return " ".join(f"{j}-{i}" for i, j in sorted((i, j) for j, i in links))


def blocks(sentence, limit=math.inf):
    """Every (s, t, u, v): source s to t and target u to v, with a link inside and none leading out."""
    source, target, links = sentence

    def spans(words):
        pairs = itertools.combinations_with_replacement(range(len(words)), 2)
        return [(first, last) for first, last in pairs if last - first < limit]

    return [
        (s, t, u, v)
        for s, t in spans(source)
        for u, v in spans(target)
        if all((s <= j <= t) == (u <= i <= v) for j, i in links) and any(s <= j <= t for j, _ in links)
    ]


def phrases(sentence, block):
    s, t, u, v = block
    return " ".join(sentence[0][s : t + 1]), " ".join(sentence[1][u : v + 1])


def orientation(sentence, block, forward, neighbours):
    """`neighbours` are the blocks to consult, or None for the word-based model."""
    source, target, links = sentence
    s, t, u, v = block
    row = v + 1 if forward else u - 1
    linked = {j for j, i in links | {(-1, -1), (len(source), len(target))} if i == row}
    left, right = ("swap", "mono") if forward else ("mono", "swap")
    far_left, far_right = ("dleft", "dright") if forward else ("dright", "dleft")
    if neighbours is None:
        starts = ends = set()
        has_left = any(0 <= j < s for j in linked)
        has_right = any(t < j < len(source) for j in linked)
        distant = {far_left: has_left and not has_right, far_right: has_right and not has_left}
    else:
        starts = {other[0] for other in neighbours if other[3] == row}
        ends = {other[1] for other in neighbours if other[3] == row}
        distant = {
            far_left: any(j <= s - 2 for j in ends),
            far_right: any(t + 2 <= j <= len(source) - 2 for j in starts),
        }
    evidence = distant | {
        left: (s - 1 in linked and t + 1 not in linked) or s - 1 in ends,
        right: (t + 1 in linked and s - 1 not in linked) or t + 1 in starts,
    }
    return next((name for name in ("mono", "swap", "dright", "dleft") if evidence[name]), "dright")


def in_table_order(lines):
    return sorted(lines, key=str.encode)


def reordering_tables(corpus, limit):
    """The lines of every model, by name."""
    counts = defaultdict(lambda: defaultdict(Counter))
    for sentence in corpus:
        kinds = {"wbe": None, "phrase": blocks(sentence, limit), "hier": blocks(sentence)}
        for block, kind, forward in itertools.product(kinds["phrase"], kinds, (False, True)):
            f, e = phrases(sentence, block)
            event = forward, orientation(sentence, block, forward, kinds[kind])
            counts[kind, "fe"][f"{f} ||| {e}"][event] += 1
            counts[kind, "f"][f][event] += 1

    def lines(kind, orientations, direction, conditioning):
        for key, seen in counts[kind, conditioning].items():
            scores = []
            for forward in {"backward": [False], "forward": [True], "bidirectional": [False, True]}[
                direction
            ]:
                row = [sum(seen[forward, name] for name in column) + 0.5 for column in COLUMNS[orientations]]
                scores += [f"{count / sum(row):g}" for count in row]
            yield f"{key} ||| {' '.join(scores)}"

    return {name: in_table_order(lines(*name.split("-"))) for name in ALL_MODELS}


def mirrored(corpus):
    return [(target, source, {(i, j) for j, i in links}) for source, target, links in corpus]


def lexical_table(corpus):
    """p(target word | source word) as printed, by (target word, source word)."""
    counts = Counter()
    for source, target, links in corpus:
        counts.update((target[i], source[j]) for j, i in links)
        counts.update((e, "NULL") for i, e in enumerate(target) if all(i != link[1] for link in links))
        counts.update(("NULL", f) for j, f in enumerate(source) if all(j != link[0] for link in links))
    totals = Counter(f for _, f in counts.elements())
    return {(e, f): f"{count / totals[f]:.7f}" for (e, f), count in counts.items()}


def half_table(corpus, limit):
    """p(e|f), lex(e|f), the links, c(f) and c(f,e), by (f, e)."""
    lexicon = lexical_table(corpus)
    seen = defaultdict(Counter)
    totals = Counter()
    for sentence in corpus:
        for s, t, u, v in blocks(sentence, limit):
            f, e = phrases(sentence, (s, t, u, v))
            rows = (sorted(j - s for j, i in sentence[2] if i == row) for row in range(u, v + 1))
            seen[f, e][tuple(map(tuple, rows))] += 1
            totals[f] += 1
    table = {}
    for (f, e), variants in seen.items():
        _, rows = max((count, rows) for rows, count in variants.items())
        weight = 1.0
        for word, row in zip(e.split(" "), rows, strict=True):
            given = [f.split(" ")[j] for j in row] or ["NULL"]
            weight *= sum(float(lexicon[word, other]) for other in given) / len(given)
        scores = f"{float(np.float32(variants.total() / totals[f])):g} {float(np.float32(weight)):g}"
        links = show_links((j, i) for i, row in enumerate(rows) for j in row)
        table[f, e] = scores, links, totals[f], variants.total()
    return table


def phrase_table(corpus, limit):
    inverse = half_table(mirrored(corpus), limit)
    return in_table_order(
        f"{f} ||| {e} ||| {inverse[e, f][0]} {scores} ||| {links} ||| "
        f"{inverse[e, f][2]} {total} {count} ||| |||"
        for (f, e), (scores, links, total, count) in half_table(corpus, limit).items()
    )
