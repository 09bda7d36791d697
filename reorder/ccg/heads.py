"""Which child of a rule is its head."""

from reorder.ccg._native import Category


def head_of(left: Category, right: Category | None, parent: Category | None) -> int:
    """As in CCGbank: the functor, unless it is a modifier, a determiner or type-raised."""
    if right is None or parent is None or right.is_punctuation:
        return 0
    if left.is_punctuation or parent.is_conjunct:
        return 1
    if right.is_conjunct:
        return 0
    forward = left.slash == "/" and not (right.slash == "\\" and right.argument.shape in results(left))
    functor = left if forward else right
    yields = (
        functor.is_modifier or functor.is_raised or (functor.is_functor and functor.result.feature == "nb")
    )
    return int(forward == yields)


def results(category: Category) -> list[Category]:
    """The shapes of the category and of what it gives after each argument."""
    return [category.shape, *(results(category.result) if category.is_functor else [])]
