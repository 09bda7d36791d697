"""Why did this translation win?"""

from collections.abc import Sequence
from dataclasses import dataclass

from moses_ext.decoder import Phrase, Translation
from moses_ext.decoder.config import Config
from moses_ext.decoder.markup import read_markup
from moses_ext.ini import Value
from moses_ext.text import StrPath, escape, split_words, unescape
from tartib.inspection.arguments import typed_tokens
from tartib.inspection.forcing import force, words_of
from tartib.inspection.system import System, open_system, readable


@dataclass(frozen=True, kw_only=True)
class Step:
    """The translation of the source words from `start` up to but not including `end`."""

    start: int
    end: int
    words: list[str]
    labels: dict[str, list[str]]
    """By label model."""
    orientation: str
    """To the phrase before."""
    expected: dict[str, float]
    """The first label model's probability of each such orientation. Empty if there is none."""
    links: list[tuple[int, int]]
    """Source and target positions within the phrase."""
    unknown: bool


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """One derivation, in the model's tokens without their escapes."""

    source: list[str]
    steps: list[Step]
    """In target order."""
    features: dict[str, float]
    """What each adds to the score: its values times its weights."""
    score: float

    @property
    def words(self) -> list[str]:
        return [word for step in self.steps for word in step.words]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    winner: Analysis
    rival: Analysis | None
    """None if the search found no other translation."""
    unreached: str | None
    """The rival that was asked for, if the search could not build it. `rival` is then the nearest."""

    @property
    def leads(self) -> dict[str, float]:
        """By how much each feature prefers the winner, from the most to the least."""
        ours, theirs = self.winner.features, self.rival.features if self.rival else {}
        leads = {name: ours.get(name, 0) - theirs.get(name, 0) for name in ours | theirs}
        return dict(sorted(leads.items(), key=lambda item: -item[1]))


def inspect_why(model: StrPath, sentence: str, *, rival: str | None = None) -> Explanation:
    """The best translation of `sentence` by model score, against `rival` or else the runner-up.

    Both are raw or tokenised as the model's text was.
    """
    with open_system(model, threads=1) as system:
        source = typed_tokens(sentence, "sentence", lambda text: system.processing.with_classes(text)[0])
        if rival is None:
            return explain(system, source, best_two(system, source))
        target = typed_tokens(
            rival, "rival", lambda text: system.processing.with_classes(sentence, [text])[1][0]
        )
        winner = best_two(system, source)[0]
        # Words are shown without their escapes, so a rival that was copied from there may lack them.
        for spelling in dict.fromkeys([target, escape(unescape(target))]):
            forced = force(system, source, spelling)
            if words_of(forced) == split_words(spelling):
                return explain(system, source, [winner, forced])
        return explain(system, source, [winner, forced], " ".join(readable(target)))


def best_two(system: System, source: str) -> list[Translation]:
    """The best translation of a tokenised line, and the best with other words if there is one."""
    (found,) = system.decoder.translate([source], nbest=2, distinct=True, name="sentence")
    return found


def explain(
    system: System, source: str, translations: Sequence[Translation], unreached: str | None = None
) -> Explanation:
    winner, *rivals = (analyse(system, source, translation) for translation in translations)
    return Explanation(winner=winner, rival=rivals[0] if rivals else None, unreached=unreached)


def analyse(system: System, source: str, translation: Translation) -> Analysis:
    features = _weighted(system.config, translation)
    steps = [_step(system, phrase) for phrase in translation.phrases]
    return Analysis(
        source=_source_words(system, source), steps=steps, features=features, score=sum(features.values())
    )


def _source_words(system: System, source: str) -> list[str]:
    """Those that the phrases count, which XML markup is not."""
    if system.config.settings.xml_input != "pass-through":
        source = " ".join(read_markup(Value(source, "sentence"), system.config.settings.xml_brackets).tokens)
    return readable(source)


def _weighted(config: Config, translation: Translation) -> dict[str, float]:
    values = translation.features
    dense = {
        feature.name: sum(w * value for w, value in zip(feature.weights, values[feature.name], strict=True))
        for feature in config.features
        if feature.weights
    }
    sparse = translation.sparse_features.items()
    return dense | {name: config.sparse_weights.get(name, 0) * value for name, value in sparse}


def _step(system: System, phrase: Phrase) -> Step:
    model = next(iter(system.label_models.values()), None)
    return Step(
        start=phrase.start,
        end=phrase.end,
        words=readable(" ".join(phrase.words)),
        labels=system.labels(phrase.factors),
        orientation=phrase.orientation,
        expected=system.orientations(model, "", phrase.factors).get("backward", {}) if model else {},
        links=list(phrase.links),
        unknown=phrase.unknown,
    )
