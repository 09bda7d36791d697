"""A model of a few dozen German words, with their endings and compounds. The words are model-written."""

import tartib

NOUNS = {
    "arbeit": "work",
    "fenster": "window",
    "garten": "garden",
    "geburt": "birth",
    "hochzeit": "wedding",
    "hut": "hat",
    "kirche": "church",
    "könig": "king",
    "lampe": "lamp",
    "lehrer": "teacher",
    "ort": "place",
    "schule": "school",
    "spiegel": "mirror",
    "sprache": "language",
    "stein": "stone",
    "tasche": "bag",
    "tisch": "table",
    "wagen": "car",
    "wolle": "wool",
    "zimmer": "room",
    "erde": "earth",
    "bad": "bath",
}
OTHERS = {
    **{f"{noun}s": NOUNS[noun] for noun in ("lehrer", "wagen", "spiegel", "zimmer", "garten")},
    "arbeitszimmer": "work room",
    "arbeitstisch": "work table",
    "geburtsstein": "birth stone",
    "geburtszimmer": "birth room",
    "hochzeitswagen": "wedding car",
    "kirchgarten": "church garden",
    "sprachlehrer": "language teacher",
    "wolltasche": "wool bag",
    "erdspiegel": "earth mirror",
    "plastiktasche": "plastic bag",
    "plastiklampe": "plastic lamp",
    "steinhut": "stone hat",
    "gartenhut": "garden hat",
    "daniel": "daniel",
    "nummer": "number @num@",
    "@year@": "year",
}


def train(out, words=NOUNS | OTHERS, **options):
    links = [" ".join(f"0-{i}" for i in range(len(target.split()))) for target in words.values()]
    return tartib.train(
        source=list(words),
        target=list(words.values()),
        alignment=links,
        out=out,
        tokenized=True,
        lm_order=2,
        reordering="wbe-msd-bidirectional-fe",
        unknown_words="guess",
        **options,
    )
