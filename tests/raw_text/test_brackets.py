from hypothesis import given
from hypothesis import strategies as st

from moses_ext.raw_text.brackets import stray_brackets


def is_balanced(words):
    text = "".join(words).replace("a", "")
    while "()" in text or "{}" in text:
        text = text.replace("()", "").replace("{}", "")
    return not text


pieces = st.lists(st.sampled_from("(){}a"), max_size=6)


@given(pieces, pieces, pieces)
def test_what_is_left_is_balanced_and_has_the_kept_pair(before, inside, after):
    target = [*before, "(", *inside, ")", *after]
    kept = {len(before), len(before) + len(inside) + 1}
    stray = stray_brackets(["(", "a", ")"], target, kept)
    assert is_balanced(word for place, word in enumerate(target) if place not in stray)
    assert not stray & kept
    assert bool(stray) != (is_balanced(inside) and is_balanced(before + after))
