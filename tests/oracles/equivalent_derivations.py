"""Brute force: parse the supertags in every way, with lambda terms, and keep what gives the same term.

It shares nothing with the library. A category is an atom's name or (result, slash, argument); a tree is
(category, rule, *children), where the rule is "word", "raise", "absorb", "fixed" or (slash, degree).
"""

import itertools
from collections import defaultdict

FORWARD, BACKWARD = "/", "\\"
OPPOSITE = {FORWARD: BACKWARD, BACKWARD: FORWARD}
MAX_DEGREE = 4


def text(category, bracket=False):
    if isinstance(category, str):
        return category
    result, slash, argument = category
    whole = text(result, True) + slash + text(argument, True)
    return f"({whole})" if bracket else whole


def auto(tree):
    category, _, *children = tree
    if not children:
        return f"(<L {text(category)} XX XX w {text(category)}>)"
    return f"(<T {text(category)} 0 {len(children)}> {' '.join(map(auto, children))} )"


# A meaning is a Python function, or a tuple of a head and its arguments.


def apply(function, argument):
    return function(argument) if callable(function) else (*function, argument)


def composed(primary, secondary, degree):
    if degree == 0:
        return apply(primary, secondary)
    return lambda z: composed(primary, apply(secondary, z), degree - 1)


def raised(meaning):
    return lambda function: apply(function, meaning)


def normal(meaning, depth=0):
    """The beta-normal form, with variables numbered by the depth of their binder."""
    if callable(meaning):
        return ("lambda", normal(meaning((depth,)), depth + 1))
    return (meaning[0], *(normal(argument, depth) for argument in meaning[1:]))


def heads(term):
    """The words and fixed rules in a normal form."""
    own = {term[0]} if isinstance(term[0], str) and term[0] != "lambda" else set()
    return frozenset(own.union(*map(heads, term[1:])))


def arguments(term, fixed_arity):
    """The heads in each subterm that a word or a variable is applied to."""
    skipped = 1 if term[0] == "lambda" else fixed_arity.get(term[0], 0)
    found = {heads(argument) for argument in term[1 + skipped :]}
    return found.union(*(arguments(argument, fixed_arity) for argument in term[1:]))


def compose_categories(primary, slash, secondary, degree):
    if isinstance(primary, str) or primary[1] != slash:
        return None
    if degree == 0:
        return primary[0] if primary[2] == secondary else None
    if isinstance(secondary, str):
        return None
    inner = compose_categories(primary, slash, secondary[0], degree - 1)
    return inner and (inner, *secondary[1:])


def functors_in(category):
    if isinstance(category, str):
        return set()
    return {category} | functors_in(category[0]) | functors_in(category[2])


class BruteForce:
    def __init__(self, tree):
        self.words, self.fixed, self.absorbed, self.functors = [], {}, set(), set()
        self.goal = (tree[0], normal(self.read(tree)))
        self.raisable = arguments(self.goal[1], {name: len(rule[0]) for name, rule in self.fixed.items()})

    def read(self, tree):
        category, rule, *children = tree
        self.functors |= functors_in(category)
        if rule == "word":
            self.words.append(category)
            return (f"word {len(self.words) - 1}",)
        meanings = [self.read(child) for child in children]
        if rule == "raise":
            return raised(meanings[0])
        if rule == "absorb":
            mark, host = meanings if children[0][0] == "," else meanings[::-1]
            self.absorbed.add(mark)
            return host
        if rule == "fixed":
            name = f"rule {len(self.fixed)}"
            self.fixed[name] = ([child[0] for child in children], category)
            return (name, *meanings)
        slash, degree = rule
        return composed(*(meanings if slash == FORWARD else meanings[::-1]), degree)

    def categories(self):
        """For each span, the categories that it has in some derivation of the goal."""
        while True:
            known = len(self.functors)
            cells = self.parse()
            for cell in cells.values():
                # Raising over a raised category gives nothing but ever larger ones.
                for (category, term), _ in cell.items():
                    if not (term[0] == "lambda" and term[1][0] == 0):
                        self.functors |= self.spine(category)
            if len(self.functors) == known:
                break
        found, seen = defaultdict(set), set()
        pending = [((0, len(self.words)), self.goal)]
        while pending:
            span, key = item = pending.pop()
            if item not in seen:
                seen.add(item)
                found[span].add(text(key[0]))
                pending += cells[span][key][1]
        return found

    def spine(self, category):
        return set() if isinstance(category, str) else {category} | self.spine(category[0])

    def parse(self):
        """Maps each span, category and term to a meaning and to all the items that it is ever made from."""
        cells = defaultdict(dict)
        size = len(self.words)
        for length in range(1, size + 1):
            for start in range(size - length + 1):
                span = (start, start + length)
                agenda = [(self.words[start], (f"word {start}",), [])] if length == 1 else []
                for middle in range(start + 1, start + length):
                    spans = (start, middle), (middle, start + length)
                    for (a, (x, _)), (b, (y, _)) in itertools.product(*(cells[s].items() for s in spans)):
                        sources = [(spans[0], a), (spans[1], b)]
                        agenda += [(*made, sources) for made in self.binary(a[0], x, b[0], y)]
                while agenda:
                    category, meaning, sources = agenda.pop()
                    key = (category, normal(meaning))
                    if key not in cells[span]:
                        cells[span][key] = (meaning, [])
                        agenda += [(*made, [(span, key)]) for made in self.unary(*key, meaning)]
                    cells[span][key][1].extend(sources)
        return cells

    def binary(self, left, x, right, y):
        for degree in range(MAX_DEGREE + 1):
            if category := compose_categories(left, FORWARD, right, degree):
                yield category, composed(x, y, degree)
            if category := compose_categories(right, BACKWARD, left, degree):
                yield category, composed(y, x, degree)
        if x in self.absorbed:
            yield right, y
        if y in self.absorbed:
            yield left, x
        for name, (children, parent) in self.fixed.items():
            if children == [left, right]:
                yield parent, (name, x, y)

    def unary(self, category, term, meaning):
        for name, (children, parent) in self.fixed.items():
            if children == [category] and name not in heads(term):
                yield parent, (name, meaning)
        is_raised = term[0] == "lambda" and term[1][0] == 0 and len(term[1]) == 2
        if heads(term) in self.raisable and not is_raised:
            for result, slash, argument in self.functors:
                if argument == category:
                    yield (result, OPPOSITE[slash], (result, slash, argument)), raised(meaning)


def random_tree(random, category, words, crossed=True):
    """A derivation of `category` with that many words. Few atoms, so that the supertags have other parses."""

    def grow(category, words):
        if random.random() < 0.08:
            return (category, "fixed", grow("N", words)) if category != "N" else grow(category, words)
        if words == 1:
            return (category, "word")
        split = random.randint(1, words - 1)
        kind = random.random()
        if kind < 0.07:
            return (category, "absorb", *random.sample([(",", "word"), grow(category, words - 1)], 2))
        if kind < 0.14:
            return (category, "fixed", grow("K", split), grow(some_category(), words - split))
        slash, passed, result = random.choice([FORWARD, BACKWARD]), [], category
        while not isinstance(result, str) and len(passed) < 2 and random.random() < 0.45:
            if result[1] != slash and not crossed:
                break
            passed.insert(0, result[1:])
            result = result[0]
        if random.random() < 0.2:
            x = random.choice(["NP", "PP"])
            secondary = (result, OPPOSITE[slash], x)
            primary = ((result, slash, secondary), "raise", grow(x, split))
        else:
            secondary = result if random.random() < 0.3 else some_category()
            primary = grow((result, slash, secondary), split)
        for slash_and_argument in passed:
            secondary = (secondary, *slash_and_argument)
        children = primary, grow(secondary, words - split)
        return (category, (slash, len(passed)), *(children if slash == FORWARD else children[::-1]))

    def some_category():
        return random.choice(["NP", "NP", "PP", "S", ("S", BACKWARD, "NP"), ("S", FORWARD, "NP")])

    return grow(category, words)
