"""Every derivation of a sentence, scored by the definitions: no states, no pruning, no recombination."""

import math
from dataclasses import dataclass, field

from oracles.backoff import arpa_text, log_probability

COLUMNS = {
    "msd": {"mono": 0, "swap": 1, "left": 2, "right": 2},
    "mslr": {"mono": 0, "swap": 1, "left": 2, "right": 3},
    "monotonicity": {"mono": 0, "swap": 1, "left": 1, "right": 1},
    "leftright": {"mono": 0, "right": 0, "swap": 1, "left": 1},
}


def column_count(name):
    _, orientations, direction, _ = name.split("-")
    return len(set(COLUMNS[orientations].values())) * (2 if direction == "bidirectional" else 1)


def factor(target, number):
    return tuple(token.split("|")[number] for token in target)


@dataclass
class ToyModel:
    """Targets have two factors. Reordering tables are keyed on the source and one target factor."""

    table: list  # (source, target, probabilities)
    language_models: list  # (factor, n-grams)
    reorderings: list  # (name, factor, {(source, target): probabilities})
    distortion_limit: int = -1
    weights: dict = field(default_factory=dict)

    def sizes(self):
        sizes = {"UnknownWordPenalty0": 1, "WordPenalty0": 1, "PhrasePenalty0": 1, "Distortion0": 1, "TM0": 2}
        sizes |= {f"LM{i}": 1 for i in range(len(self.language_models))}
        return sizes | {f"RO{i}": column_count(name) for i, (name, _, _) in enumerate(self.reorderings)}

    def write(self, folder, settings="", table_limit=0):
        def write_table(name, rows):
            lines = (" ||| ".join(" ".join(map(str, part)) for part in row) + "\n" for row in rows)
            (folder / name).write_text("".join(lines))
            return folder / name

        lines = ["[feature]", "UnknownWordPenalty", "WordPenalty", "PhrasePenalty", "Distortion"]
        lines.append(
            f"PhraseDictionaryMemory name=TM0 num-features=2 path={write_table('pt', self.table)} "
            f"input-factor=0 output-factor=0,1 table-limit={table_limit}"
        )
        for i, (number, ngrams) in enumerate(self.language_models):
            (folder / f"lm{i}").write_text(arpa_text(ngrams))
            lines.append(f"KENLM name=LM{i} factor={number} path={folder}/lm{i}")
        for i, (name, number, entries) in enumerate(self.reorderings):
            path = write_table(f"ro{i}", ((*key, scores) for key, scores in entries.items()))
            lines.append(
                f"LexicalReordering name=RO{i} num-features={column_count(name)} type={name}-allff "
                f"input-factor=0 output-factor={number} path={path}"
            )
        lines += ["[weight]", *(f"{name}= {' '.join(map(str, w))}" for name, w in self.weights.items())]
        lines += ["[distortion-limit]", str(self.distortion_limit), "[output-factors]", "0", "1", settings]
        (folder / "moses.ini").write_text("\n".join(lines) + "\n")
        return folder / "moses.ini"

    def derivations(self, words):
        """(score, text, features) for each, best first."""
        options = [
            (start, end, target, scores)
            for start in range(len(words))
            for end in range(start + 1, len(words) + 1)
            for source, target, scores in self.table
            if source == tuple(words[start:end])
        ]
        known = {start for start, end, _, _ in options if end == start + 1}
        options += [(i, i + 1, (f"{word}|UNK",), None) for i, word in enumerate(words) if i not in known]

        def extend(steps, uncovered):
            if not uncovered:
                yield steps
            for option in options:
                start, end = option[:2]
                if set(range(start, end)) <= uncovered and self._allows(steps, start, end, min(uncovered)):
                    yield from extend([*steps, option], uncovered - set(range(start, end)))

        found = []
        for steps in extend([], set(range(len(words)))):
            features = self._features(words, steps)
            score = sum(w * v for n in features for w, v in zip(self.weights[n], features[n], strict=True))
            found.append((score, " ".join(token for step in steps for token in step[2]), features))
        return sorted(found, key=lambda derivation: -derivation[0])

    def _allows(self, steps, start, end, gap):
        limit = self.distortion_limit
        jump = abs(start - (steps[-1][1] if steps else 0))
        return limit < 0 or (jump <= limit and (start == gap or end - gap <= limit))

    def _features(self, words, steps):
        values = {name: [0.0] * size for name, size in self.sizes().items()}
        for i, (start, _, target, scores) in enumerate(steps):
            values["PhrasePenalty0"][0] += 1
            values["WordPenalty0"][0] -= len(target)
            values["Distortion0"][0] -= abs(start - (steps[i - 1][1] if i else 0))
            values["UnknownWordPenalty0"][0] -= 0 if scores else 100
            for column, probability in enumerate(scores or ()):
                values["TM0"][column] += math.log(probability)
        output = [token for step in steps for token in step[2]]
        for i, (number, ngrams) in enumerate(self.language_models):
            values[f"LM{i}"][0] = log_probability(ngrams, factor(output, number)) * math.log(10)
        for i, (name, number, entries) in enumerate(self.reorderings):
            for payer, column in _events(name, [step[:2] for step in steps]):
                start, end, target, _ = steps[payer]
                if scores := entries.get((tuple(words[start:end]), factor(target, number))):
                    values[f"RO{i}"][column] += math.log(scores[column])
        return values


def _events(name, spans):
    """(phrase that pays, column) for each orientation that a model scores."""
    kind, orientations, direction, _ = name.split("-")
    columns = COLUMNS[orientations]
    blocks = [(0, 0)]
    for i, span in enumerate(spans):
        previous = spans[i - 1] if i else (0, 0)
        if direction != "forward":
            yield i, columns[_orientation(blocks[-1] if kind == "hier" else previous, span)]
        if direction != "backward" and i:
            seen = _orientation(previous, span)
            covered = {position for earlier in spans[: i + 1] for position in range(*earlier)}
            if kind == "hier" and seen == "right" and previous[1] not in covered:
                seen = "mono"
            if kind == "hier" and seen == "left" and previous[0] - 1 not in covered:
                seen = "swap"
            yield i - 1, columns[seen] + (column_count(name) // 2 if direction == "bidirectional" else 0)
        while blocks and _orientation(blocks[-1], span) in ("mono", "swap"):
            top = blocks.pop()
            span = (min(top[0], span[0]), max(top[1], span[1]))
        blocks.append(span)


def _orientation(previous, span):
    if span[0] == previous[1]:
        return "mono"
    if span[1] == previous[0]:
        return "swap"
    return "right" if span[0] > previous[1] else "left"
