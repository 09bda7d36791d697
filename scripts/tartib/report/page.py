"""The report: one HTML file that needs no other, no network and no script."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from xml.etree.ElementTree import Element, tostring

from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer
from moses_ext.metrics.tables import TITLES
from moses_ext.text import StrPath, write_atomically
from tartib.inspection.arguments import check_count
from tartib.inspection.differences import Differences, find_differences
from tartib.inspection.labels import rank_labels
from tartib.inspection.outputs import Outputs, is_model, read_outputs
from tartib.inspection.system import System, open_system
from tartib.inspection.tables import (
    SIDES,
    Figure,
    Table,
    difference_count,
    ngram_table,
    score_figures,
    system_table,
)
from tartib.model.tuned import IniText
from tartib.pipeline.inputs import Paths, listed
from tartib.report.charts import label_chart, legend, moves_chart, tuning_chart
from tartib.report.markup import Content, columns, note, style, tag
from tartib.report.panels import Illustrator
from tartib.report.sentences import sentence_cards
from tartib.report.tables import html_table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_LABELS = 20  # in a chart
_NGRAMS = 8  # at least, in the table of differences


def inspect_report(
    model: StrPath,
    out: StrPath,
    *,
    source: StrPath | None = None,
    references: Paths = (),
    against: StrPath | None = None,
    sentences: int = 10,
    parser: StrPath | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> None:
    """Writes the report on `model` to the file `out`.

    It draws the first `sentences` lines of `source`, or those on which `against` differs most. That is a
    second model, or a file of translations. With it or with `references`, all of `source` is translated.
    """
    check_count(sentences, "--sentences")
    given = [model] if against is None else [model, against]
    is_scored = against is not None or bool(listed(references))
    if source is None and is_scored:
        raise TartibError("there is nothing to score or compare; give --source")
    with ExitStack() as stack:
        models = [model, *filter(is_model, given[1:])]
        systems = [stack.enter_context(open_system(each, threads)) for each in models]
        stream = stack.enter_context(write_atomically(out))  # now, so that a bad path wastes no work
        named = dict(zip(("",) if against is None else SIDES, systems, strict=False))  # B may be a file
        illustrators = {name: Illustrator(system, parser) for name, system in named.items()}

        sections: dict[str, Content] = {}
        moves: Sequence[Sequence[str]] = []
        if source is None:
            cards: Content = note("No sentences are drawn; give --source.")
        else:
            most = None if is_scored else sentences
            outputs = read_outputs(given, models, source, references, False, encoding, threads, most=most)
            moves, differences = outputs.moves, None
            if against is not None:
                differences = find_differences(
                    (os.fspath(model), os.fspath(against)), outputs, max(sentences, _NGRAMS), threads
                )
                sections["Two systems"] = _comparison(differences)
            elif outputs.references:
                sections["Scores"] = _scores(outputs, threads)
            cards = list(sentence_cards(illustrators, outputs, differences, sentences))
        sections["Sentences"] = cards
        sections["Orientations"] = list(_orientations(named, moves))
        sections["Tuning"] = columns({name: _tuning(system) for name, system in named.items()})
        sections["Weights"] = columns({name: _weights(system) for name, system in named.items()})
        page = tostring(_page(systems, given, sections), encoding="unicode", method="html")
        stream.write(f"<!DOCTYPE html>\n{page}\n".encode())


def _page(systems: Sequence[System], given: Sequence[StrPath], sections: Mapping[str, Content]) -> Element:
    title = " against ".join(os.fspath(each) for each in given)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{title} · Tartib"),
        style("figures.css", "page.css"),
    )
    anchors = {name: name.lower().replace(" ", "-") for name in sections}
    body = tag(
        "body",
        tag("header", tag("h1", title), note(" against ".join(map(_description, systems)).capitalize())),
        tag("nav", (tag("a", name, href=f"#{anchor}") for name, anchor in anchors.items()), legend()),
        tag(
            "main", (tag("section", tag("h2", n), content, id=anchors[n]) for n, content in sections.items())
        ),
    )
    return tag("html", head, body, lang="en")


def _description(system: System) -> str:
    kind = "a synthesis model" if system.is_synthesis else "a phrase-based model"
    languages = "→".join(
        str(system.settings[k]) for k in ("source_lang", "target_lang") if system.settings.get(k)
    )
    labels = " and ".join(system.label_models)
    details = [
        languages,
        "raw text" if system.processing.languages else "tokenised",
        labels and f"{labels} labels",
    ]
    return f"{kind} ({', '.join(filter(None, details))})"


def _scores(outputs: Outputs, threads: int | None) -> Element:
    scorer = Scorer(outputs.references, tokenized=outputs.tokenized, threads=threads)
    row = [Figure(f"{len(outputs.sources):,}"), *score_figures(scorer.score(outputs.translations[0]))]
    return tag("div.scroll", html_table(Table("", ["Lines", *TITLES.values()], [row])))


def _comparison(differences: Differences) -> Element:
    parts = [
        tag("div.scroll", html_table(system_table(differences)), tag("p", difference_count(differences)))
    ]
    if differences.ngrams:
        table = ngram_table(differences)
        parts.append(tag("div.scroll", tag("h3", table.title), html_table(table)))
    return tag("div.columns", parts)


def _orientations(systems: Mapping[str, System], moves: Sequence[Sequence[str]]) -> Iterator[Element]:
    if any(moves):
        yield tag("h3", "In the translations")
        yield tag("div.scroll", moves_chart(zip((s.name for s in systems.values()), moves, strict=False)))
    for name, system in systems.items():
        if not system.label_models:
            yield note(f"{name or 'The model'} has no label model, so there is no chart of labels.")
            continue
        for ranking in rank_labels(system, _LABELS):
            yield tag(
                "h3", tag("b.side", name) if name else None, f"The commonest {ranking.model} labels, by swaps"
            )
            yield tag("div.scroll", label_chart(ranking))


def _tuning(system: System) -> Content:
    ini = IniText(system.ini)
    if not (curve := ini.curve()):
        return note(
            "The model was tuned, but holds no curve."
            if ini.untuned_weights()
            else "Tartib has not tuned the model."
        )
    best = max(curve, key=lambda point: point.bleu)
    summary = f"BLEU on the tuning text went from {curve[0].bleu:.2f} to {best.bleu:.2f}"
    return [tuning_chart(curve), note(f"{summary}, at a length ratio of {best.length:.3f}.")]


def _weights(system: System) -> Element:
    rows = [[f.name, "  ".join(f"{w:z.3f}" for w in f.weights)] for f in system.config.features if f.weights]
    return tag("div.weights", html_table(Table("", ["Feature", "Weights"], rows)))
