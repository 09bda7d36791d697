"""The report's panels on how one system translated one sentence."""

from collections.abc import Iterator
from functools import cached_property

from moses_ext.decoder import Translation
from moses_ext.text import StrPath, protect, split_words
from reorder.parser import Parser
from synth.dependency import DependencyParser
from synth.features import SourceParser
from synth.synthesis import target_tree
from synth.synthesis.loading import file_feature
from synth.synthesis.pieces import parse_pieces
from tartib.inspection.explanation import Analysis, best_two, explain
from tartib.inspection.system import System
from tartib.inspection.tables import contest_table, verdict
from tartib.report.alignment import alignment_figure
from tartib.report.charts import lead_chart
from tartib.report.dependencies import tree_figure
from tartib.report.derivation import derivation_figure, span_figure
from tartib.report.markup import Content, note, tag
from tartib.report.reordering import reordering_figure
from tartib.report.tables import html_table

PANELS = (
    "Phrases",
    "Alignment",
    "Why it won",
    "CCG derivation",
    "Span labels",
    "Source tree",
    "Target tree",
)
_LONGEST = 100  # words; a figure of more cannot be taken in
_SPAN = 7  # words, for a model whose manifest does not say


class Illustrator:
    """`parser` is a CCG model in place of the English one."""

    def __init__(self, system: System, parser: StrPath | None) -> None:
        self.system = system
        is_english = system.settings.get("target_lang", "en") == "en"
        can_parse = system.label_models and (parser is not None or is_english)
        self._parser = Parser(parser, threads=1) if can_parse else None

    def omissions(self) -> Iterator[str]:
        """What its sentences lack, and why."""
        if not self.system.label_models:
            yield "CCG derivations or span labels, since the model has no label model"
        elif not self._parser:
            yield "CCG derivations or span labels, which need a --parser for the target language"
        if not self.system.is_synthesis:
            yield "dependency trees, which only a synthesis model builds"

    def panels(self, line: str) -> dict[str, Content]:
        """By their names in PANELS."""
        source = self.system.processing.source(line)
        if not 0 < len(split_words(source)) <= _LONGEST:
            return {"Phrases": note(f"Only lines of 1 to {_LONGEST} words are drawn.")}
        translations = best_two(self.system, source)
        explanation = explain(self.system, source, translations)
        winner = explanation.winner
        why = [
            html_table(contest_table(explanation)),
            tag("p", verdict(explanation)),
            lead_chart(explanation),
        ]
        return {
            "Phrases": tag("div.moves", reordering_figure(winner)),
            "Alignment": alignment_figure(winner),
            "Why it won": why,
            **(dict(self._syntax(source, translations[0], winner)) if winner.words else {}),
        }

    def _syntax(self, source: str, best: Translation, winner: Analysis) -> Iterator[tuple[str, Content]]:
        if self._parser:
            ((derivation, _),) = self._parser.parse([winner.words])
            longest = self.system.settings.get("max_length", _SPAN)
            yield "CCG derivation", derivation_figure(derivation, winner.words)
            yield "Span labels", span_figure(derivation, winner.words, winner.steps, longest)
        if self.system.is_synthesis:
            trees = parse_pieces(self._source_parser, split_words(protect(source)))
            yield "Source tree", list(map(tree_figure, trees))
            yield "Target tree", tree_figure(target_tree(best))

    @cached_property
    def _source_parser(self) -> DependencyParser:
        return DependencyParser(file_feature(self.system.config, SourceParser).path)
