import itertools

import pytest
from nltk.ccg import combinator, lexicon

from oracles.trees import tree
from reorder.ccg import Category, Rule, change_type, combine

VP_MODIFIER = r"(S\NP)\(S\NP)"


def results(left, right):
    return {(rule, str(result)) for rule, result in combine(Category(left), Category(right))}


@pytest.mark.parametrize(
    ("left", "right", "rule", "result"),
    [
        ("NP[nb]/N", "N", Rule.FORWARD_APPLICATION, "NP"),
        ("NP", r"(NP[nb]/N)\NP", Rule.BACKWARD_APPLICATION, "NP[nb]/N"),
        (r"S[pss]\NP", VP_MODIFIER, Rule.BACKWARD_APPLICATION, r"S[pss]\NP"),
        (r"S[X]/(S[X]\NP)", r"S[dcl]\NP", Rule.FORWARD_APPLICATION, "S[dcl]"),
        (r"S/(S\NP)", r"(S[dcl]\NP)/S[em]", Rule.FORWARD_COMPOSITION, "S[dcl]/S[em]"),
        ("S[em]/S[dcl]", r"S/(S\NP)", Rule.FORWARD_COMPOSITION, r"S[em]/(S[dcl]\NP)"),
        (r"S/(S\NP)", r"((S[dcl]\NP)/PP)/NP", Rule.FORWARD_COMPOSITION, "(S[dcl]/PP)/NP"),
        (r"S[dcl]\NP", r"S\S", Rule.BACKWARD_COMPOSITION, r"S[dcl]\NP"),
        ("S/S", r"S[dcl]\NP", Rule.FORWARD_CROSSED_COMPOSITION, r"S[dcl]\NP"),
        (r"(S[dcl]\NP)/(S[b]\NP)", VP_MODIFIER, Rule.BACKWARD_CROSSED_COMPOSITION, r"(S[dcl]\NP)/(S[b]\NP)"),
        (r"((S[b]\NP)/PP)/NP", VP_MODIFIER, Rule.BACKWARD_CROSSED_COMPOSITION, r"((S[b]\NP)/PP)/NP"),
        (r"(S[b]\NP)/NP", f"({VP_MODIFIER})/NP", Rule.BACKWARD_SUBSTITUTION, r"(S[b]\NP)/NP"),
        ("conj", r"S[ng]\NP", Rule.CONJUNCTION, r"S[ng]\NP[conj]"),
        (",", "NP", Rule.CONJUNCTION, "NP[conj]"),
        (r"S\NP", r"S[ng]\NP[conj]", Rule.COORDINATION, r"S[ng]\NP"),
        (",", "NP[conj]", Rule.LEFT_PUNCTUATION, "NP[conj]"),
        ("S[dcl]", ".", Rule.RIGHT_PUNCTUATION, "S[dcl]"),
        (",", "NP", Rule.TYPE_CHANGING, VP_MODIFIER),
        ("S[dcl]/S[dcl]", ",", Rule.TYPE_CHANGING, "S/S"),
    ],
)
def test_rules(left, right, rule, result):
    assert (rule, result) in results(left, right)
    assert tree((result, f"a {left}", f"b {right}")).rule == rule


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"(S[dcl]\NP)/(S[b]\NP)", r"S[ng]\NP"),
        ("N", "NP/N"),
        (r"S[b]\NP", r"S[ng]\NP[conj]"),
        ("NP/NP", "NP[conj]"),
        ("conj", "NP[conj]"),
    ],
)
def test_no_rule(left, right):
    assert not results(left, right)


def test_unary_rules():
    def changes(text):
        return {(rule, str(result)) for rule, result in change_type(Category(text))}

    assert changes("N[num]") == {(Rule.TYPE_CHANGING, "NP")}
    assert (Rule.TYPE_CHANGING, r"NP\NP") in changes(r"S[pss]\NP")
    assert (Rule.FORWARD_RAISING, r"S/(S\NP)") in changes("NP")
    assert (Rule.BACKWARD_RAISING, r"(S\NP)\((S\NP)/PP)") in changes("PP")
    assert not changes(r"S\NP")


def test_rules_of_other_grammars_are_named():
    assert tree((r"NP\NP", "and CONJ", "mice NP")).rule == Rule.CONJUNCTION
    assert tree(("N[nom]", "old N[nom]/N[nom]", "Rome N[nam]")).rule == Rule.FORWARD_APPLICATION
    assert tree(("NP", "cats NP", "dogs NP")).rule == Rule.OTHER
    assert tree(("PP", "home NP")).rule == Rule.TYPE_CHANGING


def test_against_nltk():
    """NLTK has application, composition of degree 1, and two of the four substitutions."""
    atoms = ["A", "B"]
    simple = [f"({a}{slash}{b})" for a in atoms for slash in "/\\" for b in atoms]
    texts = atoms + simple
    texts += [f"({a}{slash}{b})" for a in simple for slash in "/\\" for b in atoms]
    texts += [f"({a}{slash}{b})" for a in atoms for slash in "/\\" for b in simple]
    entries = lexicon.fromstring(":- A, B\n" + "\n".join(f"w => {text}" for text in texts))
    theirs = dict(zip(texts, (token.categ() for token in entries.categories("w")), strict=True))
    combinators = {
        combinator.ForwardApplication: {Rule.FORWARD_APPLICATION},
        combinator.BackwardApplication: {Rule.BACKWARD_APPLICATION},
        combinator.ForwardComposition: {Rule.FORWARD_COMPOSITION, Rule.FORWARD_CROSSED_COMPOSITION},
        combinator.BackwardComposition: {Rule.BACKWARD_COMPOSITION, Rule.BACKWARD_CROSSED_COMPOSITION},
        combinator.ForwardSubstitution: {Rule.FORWARD_SUBSTITUTION},
        combinator.BackwardSx: {Rule.BACKWARD_SUBSTITUTION},
    }
    fired = set()
    for (left, x), (right, y) in itertools.product(theirs.items(), repeat=2):
        if fools_nltk(Category(left), Category(right)) or fools_nltk(Category(right), Category(left)):
            continue
        ours = combine(Category(left), Category(right))
        for their_rule, rules in combinators.items():
            made = their_rule.combine(x, y) if their_rule.can_combine(x, y) else []
            expected = {Category(str(result)) for result in made}
            found = {result for rule, result in ours if rule in rules}
            fired |= rules if expected else set()
            assert expected <= found, (left, right)
            if not beyond_nltk(rules, Category(left), Category(right)):
                assert expected == found, (left, right)
    assert len(fired) == 8


def fools_nltk(primary, secondary):
    """NLTK overlooks the direction of a slash inside an argument."""
    if not (primary.is_functor and primary.argument.is_functor):
        return False
    flipped = str(primary.argument).translate(str.maketrans("/\\", "\\/"))
    return flipped in str(secondary)


def beyond_nltk(rules, left, right):
    if Rule.FORWARD_COMPOSITION in rules:
        return left.is_functor and right.arity == 2 and right.result != left.argument
    if Rule.BACKWARD_COMPOSITION in rules:
        return right.is_functor and left.arity == 2 and left.result != right.argument
    return bool(rules & {Rule.FORWARD_SUBSTITUTION, Rule.BACKWARD_SUBSTITUTION}) and left.slash == "\\"
