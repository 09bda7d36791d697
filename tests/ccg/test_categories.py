import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from reorder.ccg import Category

atoms = st.sampled_from(["S", "S[dcl]", "S[X]", "NP", "NP[nb]", "N", "conj", ",", ":", "."]).map(Category)
categories = st.recursive(
    atoms, lambda parts: st.builds(Category.functor, parts, st.sampled_from("/\\|"), parts), max_leaves=8
)


def test_parts():
    verb = Category(r"(S[dcl]\NP)/NP")
    assert (verb.result, verb.slash, verb.argument) == (Category(r"S[dcl]\NP"), "/", Category("NP"))
    assert (verb.arity, verb.shape) == (2, Category(r"(S\NP)/NP"))
    assert (verb.result.result.name, verb.result.result.feature) == ("S", "dcl")
    assert Category(r"(S\NP)\(S\NP)").is_modifier
    assert not Category(r"(S[dcl]\NP)/(S[b]\NP)").is_modifier
    assert Category(r"S/(S\NP)").is_raised
    assert not Category("S/(S/NP)").is_raised
    assert not hasattr(Category("NP"), "result")


def test_conj_covers_the_whole_category():
    conjunct = Category(r"S[dcl]\NP[conj]")
    assert conjunct.is_conjunct
    assert conjunct.conjoined == Category(r"S[dcl]\NP")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"S\NP/NP", r"(S\NP)/NP"),
        ("((NP))", "NP"),
        (r"(S[dcl]\NP_12)/(S[b]_13\NP_12:B)_13", r"(S[dcl]\NP)/(S[b]\NP)"),
        (r"((S[X]{Y}\NP{Z}){Y}/NP{W*}<2>){_}", r"(S[X]\NP)/NP"),
        ("N[_G365]/N[_G365]", "N[X]/N[X]"),
        (r"NP\.,NP", r"NP\NP"),
        (r"(S\NP)[conj]", r"S\NP[conj]"),
        ("S[mod=nm,form=base]", "S[mod=nm,form=base]"),
    ],
)
def test_spellings(written, meant):
    assert str(Category(written)) == meant


@pytest.mark.parametrize("text", ["", "S/", "/S", "(S", "S)", "S[", "S[]", "S NP", "(S)(S)", "S{", "S<1"])
def test_not_a_category(text):
    with pytest.raises(TartibError, match="is not a category"):
        Category(text)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("(" * 100_000 + "S" + ")" * 100_000, "255 levels"),
        ("S" + "/S" * 100_000, "255 levels"),
        ("/".join(["(S" + "/S" * 100 + ")"] * 100), "4095 parts"),
    ],
    ids=["deep", "long", "wide"],
)
def test_huge_categories_are_refused(text, limit):
    with pytest.raises(TartibError, match=f"more than {limit}"):
        Category(text)


@given(categories | categories.map(Category.conjunct), categories)
def test_text_identifies_a_category(first, second):
    assert Category(str(first)) == first
    assert hash(Category(str(first))) == hash(first)
    assert (first == second) == (str(first) == str(second))
    assert first.unifies(second) == second.unifies(first)


@pytest.mark.parametrize(
    ("first", "second", "unify"),
    [
        ("S", "S[dcl]", True),
        ("S[X]", "S[dcl]", True),
        ("S[b]", "S[dcl]", False),
        ("NP[nb]", "NP[expl]", True),
        ("NP[thr]", "NP[expl]", False),
        ("NP", "NP[conj]", False),
        ("S/S", "S[dcl]/S[dcl]", True),
        ("S/S", "S[dcl]/S[b]", False),  # one variable
        ("N/N", "N[num]/N[nom]", True),
        ("S/S", r"S\S", False),
    ],
)
def test_unification(first, second, unify):
    assert Category(first).unifies(Category(second)) == unify
