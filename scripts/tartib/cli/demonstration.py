"""`tartib demo`."""

from typing import Annotated

from typer import Option

import tartib
from moses_ext.text import split_words


def demo(
    out: Annotated[str | None, Option(metavar="DIR", help="Keep the model in this folder.")] = None,
    corpus: Annotated[str | None, Option(metavar="DIR2", help="Copy the corpus to this folder.")] = None,
) -> None:
    """Train and translate on a small model-written Urdu-English corpus."""
    from reorder.orientation import collapse_microtags

    result = tartib.demo(out=out, corpus=corpus)
    source, translation = result.sources[0], result.translations[0]
    words = split_words(source)
    rows = [("Phrase", "CCG labels", "Orientation", "Source words")]
    for phrase in translation.phrases:
        labels = " ".join(collapse_microtags(phrase.factors[1]))
        # The Urdu goes last, where a terminal that runs it right to left cannot upset the columns.
        origin = f"[{phrase.start}, {phrase.end})  {' '.join(words[phrase.start : phrase.end])}"
        rows.append((" ".join(phrase.words), labels, phrase.orientation, origin))
    widths = [max(len(row[column]) for row in rows) for column in range(3)]

    print(f"\nUrdu:     {source}\nEnglish:  {translation}\n")
    for *cells, origin in rows:
        print(*(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)), origin, sep="   ")
    print(f"\nBLEU on {len(result.sources)} held-out sentences of this toy language: {result.bleu:.1f}")
