"""The two Prolog formats.

Boxer's (C&C, depccg, the PMB) has leaves like `t(np:nb/n, 'the', ...)`. The older one (EasyCCG) quotes its
categories, and its leaves `lf(1, 2, 'N')` refer to facts `w(1, 2, 'word', ...)` that follow the tree.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile
from moses_ext.text.xml import DEEPEST
from reorder.ccg._native import Derivation
from reorder.ccg.formats.entries import TOO_DEEP, Entry, leaf, located, node

# Parsers leave quotes unescaped (`''s'`) and punctuation bare (`t(., '.'`), so no Prolog reader takes this.
_QUOTED = r"(?>'.+?'(?=\s*[,)\]]))"
_BARE = r"(?:[^\s,']|(?<=[/\\])\s++(?=[(\w])|\s++(?=[/\\]))++"  # Prolog itself writes `s/ (s\np)`
_TOKEN = re.compile(
    rf"""\s*+ (?: (?P<open>\w+)\(
              | (?: (?P<close>\)(?:\.(?!,))?)
                  | (?P<atom> {_QUOTED} | \[ (?:{_QUOTED}|[^'()])*+ | {_BARE}(?=\s*,) | ,(?=\s*,) | \w+ )
                ) \s* ,?
          )""",
    re.VERBOSE,
)
_POS = re.compile(rf"\bpos:({_QUOTED})")
_ATOMS = {"period": ".", "comma": ",", "colon": ":", "semi": ";", "semicolon": ";", "conj": "conj"}
_REMEDY = "give the Prolog of C&C, EasyCCG, depccg or the PMB"


@dataclass
class _Term:
    name: str
    line: int
    atoms: list[str] = field(default_factory=list)
    arity: int = 0  # the arguments that are terms


def read_prolog(file: TextFile) -> Iterator[Entry]:
    tree: list[_Term] = []
    words: dict[tuple[str, ...], _Term] = {}
    for clause in _clauses(file):
        if clause[-1].name == "w":
            words[tuple(clause[-1].atoms[:2])] = clause[-1]
        elif clause[-1].name == "ccg":
            if tree:
                yield _entry(file, tree, words)
            tree, words = clause, {}
    if not tree:
        raise input_error(file.name, None, "Prolog with no derivations", _REMEDY)
    yield _entry(file, tree, words)


def _clauses(file: TextFile) -> Iterator[list[_Term]]:
    """The terms of each, arguments first."""
    unclosed: list[_Term] = []
    closed: list[_Term] = []
    for number, line in enumerate(file.lines(), 1):
        line, at = line.strip(), 0
        while at < len(line) and not line.startswith(("%", ":-"), at):
            token = _TOKEN.match(line, at)
            if not token or not (unclosed or token["open"]):
                raise input_error(file.name, number, f"cannot read '{line[at : at + 60]}'", _REMEDY)
            at = token.end()
            if token["open"] == "ccg" and unclosed:
                raise _cut_short(file, unclosed[0])
            if token["open"]:
                unclosed.append(_Term(token["open"], number))
                if len(unclosed) > DEEPEST:
                    raise input_error(file.name, number, *TOO_DEEP)
            elif token["atom"]:
                unclosed[-1].atoms.append(token["atom"])
            else:
                closed.append(unclosed.pop())
                if unclosed:
                    unclosed[-1].arity += 1
                else:
                    yield closed
                    closed = []
    if unclosed:
        raise _cut_short(file, unclosed[0])


def _cut_short(file: TextFile, clause: _Term) -> TartibError:
    return input_error(file.name, clause.line, "this clause is cut short", "copy or make the file again")


def _entry(file: TextFile, clause: list[_Term], words: dict[tuple[str, ...], _Term]) -> Entry:
    *terms, root = clause
    built: list[Derivation] = []
    for term in terms:
        first = len(built) - term.arity
        with located(file, term.line):
            built[first:] = [_build(term, built[first:], words)]
    text = "".join(root.atoms[:1])
    number = int(text) if text.isdecimal() and len(text) < 10 else None
    # depccg can write no failed parse, so its numbers count only the others.
    return Entry(root.line, number, Derivation.join(built), may_skip=True)


def _build(term: _Term, children: list[Derivation], words: dict[tuple[str, ...], _Term]) -> Derivation:
    atoms = term.atoms
    if atoms and children:
        return node(_category(atoms[-1] if atoms[0].startswith("'") else atoms[0]), children)
    if term.name == "t" and len(atoms) > 1:
        named = _POS.search(atoms[-1]) if atoms[-1].startswith("[") else None
        pos = named[1] if named else "".join(atoms[3:4])
        return leaf(_category(atoms[0]), _unquoted(atoms[1]), _unquoted(pos))
    if term.name == "lf" and len(atoms) == 3:
        word = words.get(tuple(atoms[:2]))
        if word is None or len(word.atoms) < 5:
            raise TartibError(f"no w({atoms[0]}, {atoms[1]}, ...) gives this leaf's word; {_REMEDY}")
        return leaf(_category(atoms[2]), _unquoted(word.atoms[2]), _unquoted(word.atoms[4]))
    raise TartibError(f"'{term.name}(' is neither a rule nor a leaf; {_REMEDY}")


def _unquoted(atom: str) -> str:
    return re.sub(r"\\(['\\])", r"\1", atom[1:-1]) if atom.startswith("'") else atom


@lru_cache(10_000)
def _category(atom: str) -> str:
    """In CCGbank's spelling: `S[dcl]\\NP` for `s:dcl\\np`."""
    if atom.startswith("'"):
        return atom[1:-1]

    def spell(match: re.Match[str]) -> str:
        name, feature = match.groups()
        return _ATOMS.get(name, name.upper()) + (f"[{'X' if feature == '_' else feature}]" if feature else "")

    return re.sub(r"([a-z]+)(?::(\w+))?", spell, "".join(atom.split()))
