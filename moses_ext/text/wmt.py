"""The test sets of WMT, NIST and IWSLT: SGML, mteval's XML, and WMT's XML since 2021.

Most are not well-formed, for their text has bare `&` and `<`. So they are scanned for tags, as mteval does.
"""

import html
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from moses_ext.errors import input_error
from moses_ext.text.xml import without_prolog

_log = logging.getLogger(__name__)

SOURCE, REFERENCE, HYPOTHESIS = "source", "reference", "hypothesis"

Key = tuple[str, str, int]
"""The IDs of a document and of a segment, and how often the two have come before."""

_SETS = {"srcset": SOURCE, "refset": REFERENCE, "tstset": HYPOTHESIS}
_PARTS = {"src": SOURCE, "ref": REFERENCE, "hyp": HYPOTHESIS, "supplemental": "supplement"}
_START = re.compile(
    r"<(?:(?:srcset|refset|tstset|mteval)[\s>]|dataset(?:\s+\w+=|>\s*<)|doc\s[^<>]*(?:docid|sysid)|seg\s+id=)",
    re.IGNORECASE,
)
_TAG = re.compile(r"""<!--.*?(?:-->|\Z)|<(/?)(\w++)((?:"[^"<\n]*+"|[^<>])*+)>""", re.DOTALL)
_SEGMENT_TAG = re.compile(r"<(/?)seg(?:\s[^<>]*+)?>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""\b(\w++)\s*+=\s*+("[^"]*"|'[^']*'|[^\s/]+)""")
_ESCAPE = re.compile(
    r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});", re.DOTALL
)
_STRUCTURE = {"seg", "p", "doc", "hl"}  # no text belongs after their tags


@dataclass
class Version:
    """The source, a reference or a system's translation."""

    kind: str
    name: str
    language: str
    segments: dict[Key, str] = field(default_factory=dict)


def starts_test_set(text: str) -> bool:
    return bool(_START.match(without_prolog(text)))


class TestSet:
    """All of a file's `text`. Test suites have no references, and are left out beside any translation."""

    __test__ = False

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        versions: dict[tuple[str, ...], Version] = {}
        seen: Counter[tuple[tuple[str, ...], str, str]] = Counter()
        is_suite: dict[Key, bool] = {}
        for context, number, segment in _segments(name, text):
            which = context["kind"], context["name"], context["language"]
            if context["kind"] == "supplement":
                continue
            place = which, context["document"], number
            key = context["document"], number, seen[place]
            seen[place] += 1
            if which not in versions:
                versions[which] = Version(*which)
            versions[which].segments[key] = segment
            is_suite.setdefault(key, bool(context["suite"]))
        if not versions:
            raise input_error(name, None, "a test set with no <seg>", "give one that has segments")
        self.versions = list(versions.values())
        self.keys = list(is_suite)
        """In the file's order."""
        if any(is_suite.values()) and any(version.kind != SOURCE for version in self.versions):
            _log.warning("%s: leaving out %d segments of test suites", name, sum(is_suite.values()))
            self.keys = [key for key in self.keys if not is_suite[key]]

    def of_kind(self, kind: str) -> list[Version]:
        """Translators who did different documents make one version."""
        versions = [version for version in self.versions if version.kind == kind]
        merged = {key: text for version in versions for key, text in version.segments.items()}
        are_disjoint = len(merged) == sum(len(version.segments) for version in versions)
        if are_disjoint and len({version.language for version in versions}) == 1:
            return [Version(kind, versions[0].name, versions[0].language, merged)]
        return versions


def _segments(name: str, text: str) -> Iterator[tuple[dict[str, str], str, str]]:
    """What the tags around each segment say, its ID, and its text."""
    context = {"kind": SOURCE, "name": "", "language": "", "document": "", "suite": ""}
    set_name, last, position = "", "", 0
    unclosed: Counter[str] = Counter()

    def line(at: int) -> int:
        return text.count("\n", 0, at) + 1

    def check_no_text(end: int) -> None:
        if last in _STRUCTURE and (stray := text[position:end].lstrip()):
            raise input_error(name, line(end - len(stray)), "text outside a <seg>", "put it in one")

    while tag := _TAG.search(text, position):
        check_no_text(tag.start())
        position = tag.end()
        if not tag[2]:
            continue
        last, is_end = tag[2].lower(), bool(tag[1])
        attributes = {key.lower(): value.strip("\"'") for key, value in _ATTRIBUTE.findall(tag[3])}
        if last in _SETS or last == "dataset":
            unclosed[last] += -1 if is_end else 1
        if is_end:
            continue
        if last in _SETS:
            set_name = attributes.get("refid") or attributes.get("sysid", "")
            language = attributes.get("srclang" if last == "srcset" else "trglang", "")
            context |= {"kind": _SETS[last], "name": set_name, "language": language}
        elif last == "doc":
            document = attributes.get("docid") or attributes.get("id", "")
            author = set_name or attributes.get("sysid") or attributes.get("site", "")
            context |= {"document": document, "name": author, "suite": attributes.get("testsuite", "")}
        elif last in _PARTS:
            author = attributes.get("system") or attributes.get("translator", "")
            context |= {"kind": _PARTS[last], "name": author, "language": attributes.get("lang", "")}
        elif last == "seg" and tag[3].endswith("/"):
            yield context, attributes.get("id", ""), ""
        elif last == "seg":
            end = _SEGMENT_TAG.search(text, position)
            if not (end and end[1]):
                raise input_error(name, line(position), "this <seg> is not closed", "end it with </seg>")
            yield context, attributes.get("id", ""), _plain(text[position : end.start()])
            position = end.end()
    if missing := next(iter(+unclosed), None):
        problem = f"there is no </{missing}>, so the file was cut short"
        raise input_error(name, line(len(text) - 1), problem, "copy or make it again")
    check_no_text(len(text))


def _plain(segment: str) -> str:
    text = _ESCAPE.sub(lambda match: html.unescape(match[0]) if match[1] is None else match[1], segment)
    return " ".join(filter(None, (part.strip(" \t\r") for part in text.split("\n"))))
