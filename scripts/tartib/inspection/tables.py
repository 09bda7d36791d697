"""The answers as tables and sentences, for the terminal and the report to lay out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from moses_ext.metrics import Scores
from moses_ext.metrics.tables import TITLES
from reorder.orientation.evaluation import OrientationScores
from tartib.inspection.differences import Differences, Run, SentenceDifference, mark_changes
from tartib.inspection.explanation import Analysis, Explanation
from tartib.inspection.labels import LabelRanking
from tartib.inspection.phrases import PhraseEntries
from tartib.inspection.system import Orientations

SIDES = ("A", "B")  # stand for two systems, whose paths may be long
DIRECTIONS = {"backward": "to the phrase before", "forward": "to the phrase after"}

_TIE = 0.0005  # in model score: what rounds to 0


class Figure(str):
    """A number as it is printed. Its column is set flush right."""


Cell = str | Sequence[Run]


@dataclass(frozen=True)
class Table:
    """Source text goes last in a row, where a terminal that runs it right to left cannot upset the rest."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)


def phrase_tables(found: PhraseEntries) -> Iterator[Table | str]:
    if not found.entries:
        yield f"The model has no translation of: {found.source}"
        if found.parts:
            yield Table("It has these parts", [], [[part] for part in found.parts])
        return
    standard = all(len(entry.scores) >= 4 for entry in found.entries)
    rows = [
        [
            Figure(rank),
            entry.target,
            Figure(f"{entry.score:.2f}"),
            *(Figure(f"{entry.scores[place]:.3f}") for place in (2, 0) if standard),
            Figure("" if entry.count is None else f"{entry.count:,.0f}"),
            *map(" ".join, entry.labels.values()),
        ]
        for rank, entry in enumerate(found.entries, 1)
    ]
    first = found.entries[0]
    probabilities = ["p(e|f)", "p(f|e)"] if standard else []
    headings = ["", "Translation", "Score", *probabilities, "Count", *first.labels]
    yield Table(f"The best {len(rows)} of {found.total:,} for: {found.source}", headings, rows)
    for way, meaning in DIRECTIONS.items():
        kinds = {
            name: o[way] for entry in found.entries for name, o in entry.orientations.items() if way in o
        }
        rows = [
            [Figure(rank), entry.target, *(_percentages(entry.orientations[n].get(way, {})) for n in kinds)]
            for rank, entry in enumerate(found.entries, 1)
        ]
        headings = [f"{name.replace('Reordering', '')}\n{_initials(kind)}" for name, kind in kinds.items()]
        if kinds:
            yield Table(f"Orientation {meaning}, %", ["", "Translation", *headings], rows)


def _percentages(chances: Mapping[str, float]) -> Figure:
    return Figure("".join(f"{100 * chance:4.0f}" for chance in chances.values()))


def _initials(orientations: Mapping[str, float]) -> str:
    return "".join(f"{''.join(word[0] for word in name.upper().split()):>4}" for name in orientations)


def label_table(ranking: LabelRanking, direction: str) -> Table:
    def figures(orientations: Orientations) -> list[Figure]:
        return [Figure(f"{100 * chance:.1f}") for chance in orientations[direction].values()]

    rows = [[" ".join(r.labels), Figure(f"{r.entries:,}"), *figures(r.orientations)] for r in ranking.ranked]
    if ranking.prior:
        rows.append(["all phrases", "", *figures(ranking.prior)])
    names = next((row.orientations for row in ranking.ranked), ranking.prior).get(direction, {})
    title = f"{ranking.model}: orientation {DIRECTIONS[direction]}, %"
    return Table(title, ["Labels", "Entries", *map(str.capitalize, names)], rows)


def orientation_table(scores: OrientationScores) -> Table:
    fits = {"all": scores.overall, "all, a constant guess": scores.guess, **scores.by_orientation}
    fits |= {f"pairs seen {times}": fit for times, fit in scores.by_frequency.items()}
    rows = [
        [name, *map(Figure, (f"{fit.instances:,}", f"{fit.cross_entropy:.3f}", f"{fit.accuracy:.1f}%"))]
        for name, fit in fits.items()
    ]
    title = f"{scores.feature}, {scores.direction} ({scores.orientations})"
    return Table(title, ["", "Instances", "Bits", "Accuracy"], rows)


def why_tables(explanation: Explanation) -> Iterator[Table | str]:
    yield contest_table(explanation)
    yield verdict(explanation)
    yield feature_table(explanation)
    yield _step_table("The winner's phrases", explanation.winner)
    if explanation.rival:
        yield _step_table("The rival's phrases", explanation.rival)


def contest_table(explanation: Explanation) -> Table:
    winner, rival = explanation.winner, explanation.rival
    ours, theirs = mark_changes(winner.words, (rival or winner).words)
    rows: list[list[Cell]] = [["Winner", ours]]
    if rival:
        rows.append(["Rival", theirs])
    if explanation.unreached:
        rows.append(["Asked for", explanation.unreached])
    return Table("", [], rows)


def verdict(explanation: Explanation) -> str:
    winner, rival = explanation.winner, explanation.rival
    if rival is None:
        return "The search found no other translation."
    lead = winner.score - rival.score
    if winner.words == rival.words:
        outcome = "The rival has the winner's words."
    elif abs(lead) < _TIE:
        outcome = "The two are tied."
    elif lead < 0:
        outcome = f"The rival scores {-lead:.3f} more, so it lost to pruning: a search error."
    else:
        outcome = f"The winner leads by {lead:.3f}, most of all on {next(iter(explanation.leads))}."
    if explanation.unreached:
        return f"The search could not build what was asked for, and the rival is the nearest. {outcome}"
    return outcome


def feature_values(explanation: Explanation) -> dict[str, list[float]]:
    """Of the winner and any rival, in the order of `leads`. Sparse scores that lead nowhere share a row."""
    sides = [side for side in (explanation.winner, explanation.rival) if side]
    values: dict[str, list[float]] = {}
    for name, lead in explanation.leads.items():
        row = "Other sparse scores" if "_" in name and not lead else name
        sums = values.setdefault(row, [0] * len(sides))
        for place, side in enumerate(sides):
            sums[place] += side.features.get(name, 0)
    return values


def feature_table(explanation: Explanation) -> Table:
    """Its rows are those of `feature_values`, and then the total."""
    totals = [side.score for side in (explanation.winner, explanation.rival) if side]
    values = [*feature_values(explanation).items(), ("Total", totals)]
    rows = [
        [name, *(Figure(f"{v:z.3f}") for v in pair), *(_signed(pair[0] - v, 3) for v in pair[1:])]
        for name, pair in values
    ]
    return Table("Weighted features", ["Feature", "Winner", "Rival", "Lead"][: len(rows[0])], rows)


def _signed(value: float, digits: int) -> Figure:
    return Figure(f"{value:+.{digits}f}" if round(value, digits) else "")


def _step_table(title: str, analysis: Analysis) -> Table:
    rows = [
        [
            " ".join(step.words) + (" (unknown)" if step.unknown else ""),
            *map(" ".join, step.labels.values()),
            step.orientation,
            f"[{step.start}, {step.end})",
            " ".join(analysis.source[step.start : step.end]),
        ]
        for step in analysis.steps
    ]
    labels = analysis.steps[0].labels if analysis.steps else {}
    return Table(title, ["Phrase", *labels, "Orientation", "Span", "Source"], rows)


def difference_tables(found: Differences) -> Iterator[Table | str]:
    yield system_table(found)
    yield difference_count(found)
    if found.ngrams:
        yield ngram_table(found)
    yield from map(_sentence_table, found.sentences)


def system_table(found: Differences) -> Table:
    rows: list[list[Cell]] = [[side] for side in SIDES]
    headings = [""]
    if found.scores and found.wins:
        headings += [*TITLES.values(), "Lines won"]
        for row, scores, wins in zip(rows, found.scores, found.wins, strict=True):
            row += [*score_figures(scores), Figure(f"{wins:,}")]
    return Table(
        "", [*headings, "System"], [[*row, name] for row, name in zip(rows, found.names, strict=True)]
    )


def difference_count(found: Differences) -> str:
    return f"{found.differing:,} of {found.lines:,} lines differ, {found.order_only:,} only in word order."


def ngram_table(found: Differences) -> Table:
    title = f"What one {'gets right' if found.scores else 'writes'} more often"
    counts = [[Figure(a), Figure(b), _signed(b - a, 0), text] for text, (a, b) in found.ngrams.items()]
    return Table(title, [*SIDES, "B - A", "Words"], counts)


def score_figures(scores: Scores) -> list[Figure]:
    """In the order of TITLES."""
    return [Figure(f"{getattr(scores, metric):.{3 if metric == 'length' else 2}f}") for metric in TITLES]


def _sentence_table(sentence: SentenceDifference) -> Table:
    rows: list[list[Cell]] = [["Source", sentence.source]] if sentence.source else []
    rows += [["Reference", text] for text in sentence.references[:1]]
    rows += [[side, runs] for side, runs in zip(SIDES, sentence.translations, strict=True)]
    return Table(f"Line {sentence.line}: {sentence_summary(sentence)}", [], rows)


def sentence_summary(sentence: SentenceDifference) -> str:
    bleu = ", BLEU {:.1f} for A and {:.1f} for B".format(*sentence.bleu) if sentence.bleu else ""
    return ("another order" if sentence.order_only else "other words") + bleu
