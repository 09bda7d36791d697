"""The tables of the label reordering models, by brute force."""

from collections import Counter, defaultdict

from oracles.phrase_tables import blocks, phrases


def true_orientations(sentence, block, pairs):
    """Backward and forward, from the phrase pairs beside this one and from the two corners."""
    _, _, u, v = block
    corner = len(sentence[0]), len(sentence[0]), len(sentence[1]), len(sentence[1])
    others = [*pairs, (-1, -1, -1, -1), corner]

    def orientation(neighbours):  # each is (earlier, later) in the target
        if any(earlier[1] + 1 == later[0] for earlier, later in neighbours):
            return "M"
        return "S" if any(later[1] + 1 == earlier[0] for earlier, later in neighbours) else "D"

    return (
        orientation([(other, block) for other in others if other[3] == u - 1]),
        orientation([(block, other) for other in others if other[2] == v + 1]),
    )


def microtags(labels):
    tags = []
    for label, length in labels:
        tags += [label] if length == 1 else [label + "(", *[label + "+"] * (length - 2), label + ")"]
    return tuple(tags)


def collapse(tags):
    labels, inside = [], False
    for tag in tags:
        if inside:
            inside = not tag.endswith(")")
        else:
            inside = tag.endswith("(")
            labels.append(tag.removesuffix("("))
    return tuple(labels)


def instances(corpus, limit):
    for number, sentence in enumerate(corpus):
        for block in blocks(sentence, limit):
            yield number, sentence, block, block[3] - block[2] + 1 == len(sentence[1])


def labelled_table(corpus, limit, labellers, beta, plain_table):
    """A labeller takes (sentence number, start, end) and returns labels with their lengths."""
    variants = defaultdict(Counter)
    for number, sentence, block, _ in instances(corpus, limit):
        f, e = phrases(sentence, block)
        factors = [microtags(labeller(number, block[2], block[3] + 1)) for labeller in labellers]
        variants[f, e][" ".join(map("|".join, zip(e.split(" "), *factors, strict=True)))] += 1
    lines = []
    for f, e, rest in (line.split(" ||| ", 2) for line in plain_table):
        seen = variants[f, e]
        kept = sorted(
            (-count, target) for target, count in seen.items() if count >= beta * max(seen.values())
        )
        lines += [f"{f} ||| {target} ||| {rest}" for _, target in kept]
    return lines


def reordering_table(corpus, limit, labeller, table, factor):
    """The probabilities of each sequence that `table` has as its `factor`, and of UNK."""
    counts, totals = defaultdict(Counter), Counter()
    pairs = [blocks(sentence, limit) for sentence in corpus]
    for number, sentence, block, whole in instances(corpus, limit):
        if not whole:
            events = list(enumerate(true_orientations(sentence, block, pairs[number])))
            counts[tuple(label for label, _ in labeller(number, block[2], block[3] + 1))].update(events)
            totals.update(events)
    columns = [(direction, orientation) for direction in (0, 1) for orientation in "MSD"]
    prior = {column: (totals[column] + 0.5) / (totals.total() / 2 + 1.5) for column in columns}
    targets = (line.split(" ||| ")[1].split(" ") for line in table)
    sequences = {("UNK",), *(tuple(word.split("|")[factor] for word in words) for words in targets)}

    def scores(seen):
        return [(seen[column] + 1.5 * prior[column]) / (seen.total() / 2 + 1.5) for column in columns]

    return {" ".join(tags): scores(counts[collapse(tags)]) for tags in sequences}
