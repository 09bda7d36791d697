"""The XML of C&C and depccg, whose trees nest, and that of Jigg, whose nodes refer to each other."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile
from moses_ext.text.xml import DEEPEST, read_elements
from reorder.ccg._native import Derivation
from reorder.ccg.formats.entries import TOO_DEEP, Entry, leaf, located, node

_REMEDY = "give the XML of C&C, depccg or Jigg"


def read_xml(file: TextFile) -> Iterator[Entry]:
    line = 0
    for line, element in read_elements(file, {"ccg", "sentence"}):
        with located(file, line):
            tree = _candc_tree(element) if element.tag == "ccg" else _jigg_tree(element)
        if tree.words == ["FAILED"] and str(tree.category) == "NP":  # depccg's mark
            tree = Derivation()
        text = element.get("sentence", "")
        number = int(text) if text.isdecimal() and len(text) < 10 else None
        yield Entry(line, number, tree, may_skip=element.tag == "ccg" and number is None)
    if not line:
        raise input_error(file.name, None, "XML with no derivations", _REMEDY)


def _candc_tree(ccg: Element) -> Derivation:
    built: dict[Element, Derivation] = {}
    for element in reversed(list(ccg.iter())[1:]):  # children before parents
        if element.tag == "lf":
            built[element] = leaf(_get(element, "cat"), _get(element, "word"), element.get("pos"))
        elif element.tag == "rule":
            built[element] = node(_get(element, "cat"), [built.pop(child) for child in element])
        else:
            raise TartibError(f"the derivation has a <{element.tag}>; {_REMEDY}")
    return Derivation.join([built[child] for child in ccg])


def _jigg_tree(sentence: Element) -> Derivation:
    """The first of an n-best list."""
    ccg = sentence.find("ccg")
    if ccg is None or not len(ccg):
        return Derivation()
    unused = {part.get("id"): part for part in (*sentence.iter("token"), *ccg)}
    roots = _get(ccg, "root").split()
    order: list[tuple[str, Element, list[str]]] = []
    pending = [(name, 1) for name in roots]
    while pending:
        name, depth = pending.pop()
        if depth > DEEPEST:
            raise TartibError("; ".join(TOO_DEEP))
        if (part := unused.pop(name, None)) is None:
            raise TartibError(f"the node '{name[:60]}' is missing or used twice; {_REMEDY}")
        children = _get(part, "child", "terminal", "children").split() if part.tag == "span" else []
        order.append((name, part, children))
        pending += ((child, depth + 1) for child in children)
    tokens = {name: part for name, part, _ in order if part.tag != "span"}
    built: dict[str, Derivation] = {}
    for name, part, children in reversed(order):
        if name in tokens:
            continue
        category = _get(part, "category", "symbol").replace("=true]", "]")
        if len(children) == 1 and (token := tokens.get(children[0])) is not None:
            built[name] = leaf(category, _get(token, "surf", "form"), token.get("pos"))
        else:
            built[name] = node(category, _take(built, children))
    return Derivation.join(_take(built, roots))


def _take(built: dict[str, Derivation], names: list[str]) -> list[Derivation]:
    if not all(name in built for name in names):
        raise TartibError(f"a word has no <span> of its own; {_REMEDY}")
    return [built.pop(name) for name in names]


def _get(element: Element, *names: str) -> str:
    """The attribute, by any of its names."""
    for name in names:
        if value := element.get(name):
            return value
    raise TartibError(f"a <{element.tag}> of this derivation has no '{names[0]}'; {_REMEDY}")
