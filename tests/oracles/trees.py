"""A short way to write derivations: a leaf is "word category", a node is (category, *children)."""

from reorder.ccg import Category, Derivation


def tree(node):
    if isinstance(node, str):
        word, category = node.split()
        return Derivation.leaf(Category(category), word)
    category, *children = node
    return Derivation.node(Category(category), [tree(child) for child in children])
