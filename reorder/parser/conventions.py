"""Maps the Groningen and Parallel Meaning Banks to CCGbank's conventions (docs/methods/ccg-parser.md)."""

import re
from collections.abc import Iterator
from functools import cache

from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile
from reorder.ccg import Category, Derivation, combine
from reorder.parser.treebank import Sentence, read_columns, read_treebank
from reorder.parser.words import normalize

_N, _NP, _ADJECTIVE, _CONJ = map(Category, ("N", "NP", "N/N", "conj"))
_PUNCTUATION = {",": ",", ".": ".", "?": ".", "!": ".", ";": ";", "(": "LRB", ")": "RRB", '"': "RQU"}
_PUNCTUATION |= dict.fromkeys([":", "-", "--", "..."], ":")
_MONTH = re.compile("january|february|march|april|may|june|july|august|september|october|november|december")
# Verbs whose categories look like those of modifiers, as in "help build", "keep going" and "..., he said".
_VERBAL = re.compile(r"VB \(+S\[b\]\\NP\)/|VBG \(+S\[ng\]\\NP\)/|VB[DPZ] \(S\[dcl\]\\S\[dcl\]\)[\\/]NP")
_GMB_SENTENCES = {Category(text) for text in ("S[dcl]", "S[q]", "S[wq]", "NP")}

_PMB_VERBS = {"EPS": "VBD", "ENS": "VBZ", "EXS": "VB", "EXG": "VBG"}  # by semantic tag
_PMB_REWRITES = [
    (r"^pr$", r"(s\\np)\\(s\\np)"),  # particles are adverbs
    (r"\((np?)/pp\)", r"\1"),  # nouns take no arguments
    (r"^(np?)/pp$", r"\1"),
    (r"^\(n\\n\)/n$|^\(np\\np\)/n$", r"(np\\np)/np"),
    (r"\(n\\n\)/", r"(np\\np)/"),
    (r"^pp/n$", "pp/np"),
    (r"^(\(s:adj\\np\))\\n$", r"\1\\np"),
    (r"^\((s:\w+\\np)\)\\\(\(\1\)/np\)$", "np"),  # reflexive pronouns
    (r"^\(s:dcl/\(s:b\\np\)\)/np$", r"((s:b\\np)/(s:b\\np))/np"),  # "let's"
    (r":expl", ""),
]


def read_gmb(file: TextFile, *, sound_only: bool = False) -> list[Sentence]:
    """With `sound_only`, leaves out derivations whose root shows that the GMB's parser went wrong."""
    sentences = []
    for sentence in read_treebank(file):
        if sentence.tree is None:
            continue
        tags = _map_supertags(sentence.words, sentence.hints["pos"], sentence.supertags)
        tree = _rebuild(sentence.tree, iter(tags))
        if not sound_only or tree.category in _GMB_SENTENCES:
            sentences.append(Sentence.of(tree))
    if not sentences:
        raise input_error(file.name, None, "holds no English sentence", "give it with --treebank instead")
    return sentences


def read_pmb(file: TextFile) -> list[Sentence]:
    """Sentences with supertags but no trees. Those with a multiword other than a noun are left out."""
    sentences = []
    for rows in read_columns(file, 5, "the PMB's CoNLL"):
        words, pos_tags, tags = [], [], []
        texts = _detach_prepositions([fields[4] for _, fields in rows])
        for (number, (token, _, _, semantic_tag, *_)), text in zip(rows, texts, strict=True):
            try:
                tag = _spell_pmb(text)
            except TartibError:
                raise input_error(file.name, number, f"'{text}' is no category", "check column 5") from None
            parts = token.replace("~", " ").split() or ["~"]
            if len(parts) > 1 and tag.shape not in (_N, _ADJECTIVE):
                break
            pos = "VB" if token.lower() in ("let", "do") else _PMB_VERBS.get(semantic_tag, "")
            words += parts
            tags += [_ADJECTIVE] * (len(parts) - 1) + [tag]
            pos_tags += [pos] * len(parts)
        else:
            sentences.append(Sentence(words, _map_supertags(words, pos_tags, tags)))
    if not sentences:
        raise input_error(file.name, None, "holds no usable sentence", "give a CoNLL file of the PMB")
    return sentences


def _detach_prepositions(texts: list[str]) -> Iterator[str]:
    """Turns the prepositional argument of a noun into a modifier."""
    possessed = takes_pp = False
    for text in texts:
        if takes_pp and text.startswith("pp/"):
            text = text.replace("pp", r"(np\np)", 1)
        # In "my friend" the possessive fills the noun's argument; in "friend of mine" the next word does.
        is_noun = re.fullmatch(r"\(*np?(/pp\)?)*", text) is not None
        takes_pp = is_noun and text.count("/pp") > possessed
        possessed = "np/(n/pp)" in text or (possessed and not is_noun)
        yield text


@cache
def _spell_pmb(text: str) -> Category:
    for pattern, replacement in _PMB_REWRITES:
        text = re.sub(pattern, replacement, text)
    text = re.sub(r"\b(?<!:)(np|pp|n|s|lrb|rrb)\b", lambda atom: atom[0].upper(), text)
    return _without_particles(Category(re.sub(r":(\w+)", r"[\1]", text)))


def _without_particles(category: Category) -> Category:
    if not category.is_functor:
        return category
    result = _without_particles(category.result)
    if category.argument.name == "pr":
        return result
    return Category.functor(result, category.slash, category.argument)


def _map_supertags(words: list[str], pos_tags: list[str], supertags: list[Category]) -> list[Category]:
    words = [normalize(word) for word in words]
    tags = [_map_supertag(*token) for token in zip(words, pos_tags, supertags, strict=True)]
    for i in [i for i, tag in enumerate(tags[:-1]) if tag.name == "RQU"][::2]:
        tags[i] = Category("LQU")
    for i, (word, tag) in enumerate(zip(words, tags, strict=True)):
        if pos_tags[i] == "EX" and tag == _NP:
            _mark_existential(tags, i)
        elif tag.slash == "/" and tag.argument == _N and _N in tags[i:]:
            noun = tags.index(_N, i)
            is_sum = word == "$" and re.fullmatch(r"[0.,]+|[mb]illion|trillion", words[noun])
            if is_sum or (_MONTH.fullmatch(word) and noun == i + 1 and words[noun] in ("0", "00")):
                tags[noun] = Category("N[num]")
                tags[i] = Category.functor(tag.result, "/", tags[noun])
    return tags


def _mark_existential(tags: list[Category], there: int) -> None:
    for i in range(there + 1, len(tags)):
        if str(tags[i]).lstrip("(").startswith("S[dcl]\\NP"):
            tags[there] = Category("NP[thr]")
            tags[i] = Category(str(tags[i]).replace("\\NP", "\\NP[thr]", 1))
            return


def _map_supertag(word: str, pos: str, tag: Category) -> Category:
    conjoins = tag.name in ("CONJ", "conj", "COMMA", "SEMI")
    if word in _PUNCTUATION and (conjoins or tag.is_punctuation or tag.shape.is_modifier):
        return Category(_PUNCTUATION[word])
    if _VERBAL.match(f"{pos} {tag}"):
        return _respell(tag)
    return _generalize(_respell(tag))


@cache
def _respell(category: Category) -> Category:
    text = re.sub(r"\[(nom|nam|num|app|X)\]", "", str(category)).replace("CONJ", "conj")
    return Category(re.sub(r"(?<![\\/])NP/N(?!P)", "NP[nb]/N", text))


@cache
def _generalize(category: Category) -> Category:
    """Takes from modifiers the features that they copy from their heads. Those of adjectives stay."""
    if not category.is_functor:
        return category
    if category.is_modifier and "[adj]" not in str(category):
        return category.shape
    return Category.functor(_generalize(category.result), category.slash, _generalize(category.argument))


def _rebuild(tree: Derivation, tags: Iterator[Category]) -> Derivation:
    """The same brackets over new supertags, with the categories that now follow from them."""
    children = [_rebuild(child, tags) for child in tree.children]
    if not children:
        return Derivation.leaf(next(tags), tree.words[0], pos=tree.pos_tags[0])
    parent = _generalize(_respell(tree.category))
    if len(children) == 1:
        return Derivation.node(parent.shape if parent.shape.is_raised else parent, children)
    left, right = (child.category for child in children)
    results = [result for _, result in combine(left, right)]
    if left == _CONJ or tree.children[0].category.name in ("CONJ", "COMMA", "SEMI"):
        fitting = [result for result in results if result.is_conjunct]
    else:
        fitting = [result for result in results if result.shape == parent.shape]
    if not fitting and right.is_conjunct and left.is_punctuation:
        fitting = [right]
    if not fitting and left.is_conjunct and right.is_punctuation:
        fitting = [left]
    return Derivation.node(fitting[0] if fitting else parent, children)
