"""Dependency trees as lists of heads, with their properties by the definitions."""

from hypothesis import strategies as st

from synth.dependency import Tree


def ancestors(heads, word):
    while (word := heads[word]) >= 0:
        yield word


def is_projective(heads):
    return all(
        head in ancestors(heads, between)
        for word, head in enumerate(heads)
        if head >= 0
        for between in range(min(word, head) + 1, max(word, head))
    )


def random_heads(rng, size):
    order = rng.sample(range(size), size)
    heads = [-1] * size
    for place, word in enumerate(order[1:], 1):
        heads[word] = rng.choice(order[:place])
    return heads


def projective_heads(rng, size):
    while not is_projective(heads := random_heads(rng, size)):
        pass
    return heads


@st.composite
def trees(draw, labels=("dep",)):
    rng, size = draw(st.randoms(use_true_random=True)), draw(st.integers(1, 9))
    words = rng.choices(["a", "b", "#", "_", "书", "|", "10 000"], k=size)
    return Tree(words, rng.choices("NV", k=size), random_heads(rng, size), rng.choices(labels, k=size))
