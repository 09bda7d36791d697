"""Tiny models of raw text. All sample text here is model-written."""

import functools
import itertools

import pytest

import tartib

LEXICAL = "wbe-msd-bidirectional-fe"
ONE_WORD = {"en": "Zzz", "de": "Zzz", "fr": "Zzz", "ru": "Щщщ", "zh": "龘", "ur": "ژژژ"}


@pytest.fixture(scope="session")
def train(tmp_path_factory):
    def train(pairs, source_lang, target_lang, **options):
        source, target = map(list, zip(*pairs, strict=True))
        out = tmp_path_factory.mktemp("raw") / "model"
        options = {"reordering": LEXICAL, "lm_order": 3, "threads": 1} | options
        return tartib.train(
            source=source, target=target, out=out, source_lang=source_lang, target_lang=target_lang, **options
        )

    return train


@pytest.fixture(scope="session")
def copier(train):
    """For two languages, a function that takes a line through a model of one pair, which copies all else."""

    @functools.cache
    def copier(source_lang, target_lang):
        model = train(
            [(ONE_WORD[source_lang], ONE_WORD[target_lang])], source_lang, target_lang, alignment=["0-0"]
        )
        translator = tartib.Translator(model, threads=1)
        return lambda line: next(translator.translate([line])).text

    return copier


@pytest.fixture(scope="session")
def urdu_pairs():
    """Verb-final sentences with numbers and Latin names, and one pair whose links pair a year with $."""
    people = {"لڑکے نے": "The boy", "لڑکی نے": "The girl", "استاد نے": "The teacher"}
    things = {"کتاب": "a book", "گاڑی": "a car", "سرخ گاڑی": "a red car", "سرخ کتاب": "a red book"}
    things |= {name: name for name in ("Nokia", "Honda")} | {f"{n} کتابیں": f"{n} books" for n in (3, 40)}
    times = {"": "", "1990 میں ": " in 1990", "2004 میں ": " in 2004", "2 مئی کو ": " on the 2nd of May"}
    verbs = {"خریدی": "bought", "دیکھی": "saw"}
    choices = itertools.product(people, times, things, verbs)
    pairs = [(f"{p} {t}{o} {v}۔", f"{people[p]} {verbs[v]} {things[o]}{times[t]}.") for p, t, o, v in choices]
    return [*pairs, *[("1987", "$")] * 3]


@pytest.fixture(scope="session")
def urdu_links(urdu_pairs):
    """Numbers and names are left for training to link."""
    meanings = "لڑکے boy,لڑکی girl,استاد teacher,کتاب book,کتاب a,گاڑی a,گاڑی car,سرخ red"
    meanings += ",کتابیں books,میں in,مئی may,کو on,خریدی bought,دیکھی saw,نے the,۔ .,1987 $"
    meanings = {tuple(each.split()) for each in meanings.split(",")}

    def links(source, target):
        ours, theirs = (
            next(tartib.tokenize([source], lang="ur")).split(),
            next(tartib.tokenize([target], lang="en")).split(),
        )
        return " ".join(
            f"{i}-{theirs.index(e)}" for i, f in enumerate(ours) for e in set(theirs) if (f, e) in meanings
        )

    return [links(*pair) for pair in urdu_pairs]


@pytest.fixture(scope="session")
def urdu(train, urdu_pairs, urdu_links):
    return train(
        urdu_pairs, "ur", "en", alignment=urdu_links, distortion_limit=10, reordering=f"{LEXICAL},ccg"
    )
