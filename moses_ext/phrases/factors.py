"""Factored text, whose words are like `houses|house|NNS`, and the generation tables that it gives."""

from collections import Counter
from collections.abc import Iterator, Sequence

from moses_ext.errors import input_error
from moses_ext.tables._native import MAX_FACTORS
from moses_ext.text import TextFile, protect, split_words


def factor_count(text: TextFile) -> int:
    """How many the first word has."""
    first = next((words[0] for words in map(split_words, text.lines()) if words), "")
    return min(MAX_FACTORS, first.count("|") + 1)


def factored_lines(text: TextFile, factors: Sequence[int]) -> Iterator[list[list[str]]]:
    """Each word of each line, as its values of those `factors`."""
    for number, line in enumerate(text.lines(), 1):
        words = [token.split("|") for token in split_words(line)]
        for parts in words:
            if max(factors) >= len(parts) or not all(parts):
                problem = f"'{'|'.join(parts)}' lacks a factor"
                raise input_error(text.name, number, problem, f"give each word factors 0 to {max(factors)}")
        yield [[parts[factor] for factor in factors] for parts in words]


def generation_table(text: TextFile, given: Sequence[int], generated: Sequence[int]) -> Iterator[str]:
    """Lines with the `given` factors of a word, the `generated` ones, and both conditional probabilities."""
    pairs = Counter(
        ("|".join(map(protect, word[: len(given)])), "|".join(map(protect, word[len(given) :])))
        for words in factored_lines(text, [*given, *generated])
        for word in words
    )
    inputs, outputs = Counter[str](), Counter[str]()
    for (source, target), count in pairs.items():
        inputs[source] += count
        outputs[target] += count
    for (source, target), count in sorted(pairs.items()):
        yield f"{source} {target} {count / inputs[source]:.7f}  {count / outputs[target]:.7f}"
