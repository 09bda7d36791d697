"""Labels of several words, as they are spread over the words' factors."""

from collections.abc import Iterable


def collapse_microtags(microtags: Iterable[str]) -> list[str]:
    """The labels of a phrase: `NP( NP+ NP)` is one `NP`."""
    labels = []
    inside = False
    for microtag in microtags:
        if inside:
            inside = not microtag.endswith(")")
        else:
            inside = microtag.endswith("(")
            labels.append(microtag.removesuffix("("))
    return labels
