"""Every order, transition sequence and CCG derivation of a small bag, by brute force."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np

SHIFT, LEFT_ARC, RIGHT_ARC = range(3)


def ngram_counts(sentences):
    padded = [["<s>", *sentence, "</s>"] for sentence in sentences]
    return Counter(
        tuple(words[i : i + n]) for words in padded for n in range(1, 6) for i in range(len(words) - n + 1)
    )


def stupid_backoff(counts, ngram):
    if len(ngram) == 1:
        return max(counts[ngram], 1) / sum(count for key, count in counts.items() if len(key) == 1)
    return counts[ngram] / counts[ngram[:-1]] if counts[ngram] else 0.4 * stupid_backoff(counts, ngram[1:])


def phrase_orders(words, counts, shortest):
    """The orders that rules of at least `shortest` words make, or else shorter ones."""
    orders = set(permutations(words))
    for least in range(shortest, 1, -1):
        rules = {order[:n] for order in orders for n in range(least, len(words) + 1) if counts[order[:n]]}
        rules |= {(word,) for word in words if not counts[(word,)]}
        if found := {order for order in orders if _is_made_of(order, rules)}:
            return found
    return orders


def _is_made_of(order, rules):
    return not order or any(
        order[:n] in rules and _is_made_of(order[n:], rules) for n in range(1, len(order) + 1)
    )


def transition_sequences(tags):
    """Each with its order of tokens and its heads by token. `tags` has the choices of each token."""

    def go_on(actions, stack, order, heads):
        if len(order) == len(tags) and len(stack) == 1:
            yield actions, order, heads | {stack[0]: -1}
        for token in set(range(len(tags))) - set(order):
            for tag in tags[token]:
                yield from go_on([*actions, (SHIFT, token, tag)], [*stack, token], (*order, token), heads)
        if len(stack) > 1:
            *rest, left, right = stack
            yield from go_on([*actions, (LEFT_ARC, -1, 0)], [*rest, right], order, heads | {left: right})
            yield from go_on([*actions, (RIGHT_ARC, -1, 0)], [*rest, left], order, heads | {right: left})

    return go_on([], [], (), {})


def windows(actions):
    """For each shift, the ten shifts that the network sees, or None."""
    said, stack = [], []  # an item is its head, and its outermost left and right dependents
    for action in actions:
        if action[0] == SHIFT:
            s2, s1, s0 = ([[None] * 3] * 3 + stack)[-3:]
            yield action, [*(said[::-1] + [None] * 4)[:4], s0[0], s1[0], s2[0], s0[1], s0[2], s1[2]]
            said.append(action)
            stack.append([action, None, None])
        else:
            *stack, left, right = stack
            stack.append([right[0], left[0], right[2]] if action[0] == LEFT_ARC else [*left[:2], right[0]])


def network_score(arrays, rows, actions):
    """Of up to four tokens, none of them "?". `rows` has the numbers of each one's embeddings."""

    def embed(shift):
        return arrays["embeddings"][[shift[2], *rows[shift[1]]] if shift else [0]].sum(axis=0)

    total = 0
    for done, (shift, window) in enumerate(windows(actions)):
        hidden = np.concatenate(list(map(embed, window))) @ arrays["input"]
        hidden = np.maximum(hidden + arrays["situations"][2 * (len(rows) - done)], 0)
        total += (hidden @ arrays["output"] + arrays["bias"]) @ embed(shift)
    return total


def ccg_derivations(kinds, categories, rules):
    """Each as its nodes bottom-up, with its order of kinds. `kinds` has the kind of each word."""
    if len(kinds) == 1:
        found = [([(0, category, kinds[0])], tuple(kinds)) for category in categories[kinds[0]]]
    else:
        found = []
        for size in range(1, len(kinds)):
            for some in set(combinations(sorted(kinds), size)):
                others = list((Counter(kinds) - Counter(some)).elements())
                rights = ccg_derivations(others, categories, rules)
                found += [
                    ([*left, *right, (2, parent, head)], first + second)
                    for left, first in ccg_derivations(list(some), categories, rules)
                    for right, second in rights
                    for a, b, parent, head in rules
                    if (a, b) == (left[-1][1], right[-1][1])
                ]
    latest = found
    for _ in range(2):
        latest = [
            ([*nodes, (1, parent, head)], order)
            for nodes, order in latest
            for a, b, parent, head in rules
            if (a, b) == (nodes[-1][1], -1)
        ]
        found = found + latest
    return found
