"""The switches of Moses that set nothing here. Only a value that would change the result is refused."""

from moses_ext.ini import Section

# For its log, its caches and its chart decoder, or for what always holds here.
_WITHOUT_EFFECT = frozenset(
    """
    description text-type
    no-cache minphr-memory minlexr-memory clean-lm-cache use-persistent-cache persistent-cache-size
    max-chart-span non-terminals rule-limit source-label-overlap unknown-lhs s2t-parsing-algorithm
    default-non-term-for-empty-range-only include-lhs-in-search-graph unpruned-search-graph n-best-trees
    cube-pruning-deterministic-search phrase-drop-allowed
    server-log server-maxconn server-maxconn-backlog server-keepalive-maxconn server-keepalive-timeout
    server-timeout session-timeout session-cache-size
    """.split()  # noqa: SIM905
)
_OFF_BY_DEFAULT = frozenset(
    """
    always-create-direct-transopt continue-partial-translation cube-pruning-lazy-scoring
    daemon disable-discarding lattice-hypo-set lmodel-oov-feature mira
    print-all-derivations print-passthrough print-passthrough-in-n-best
    report-all-factors-in-n-best
    """.split()  # noqa: SIM905
)
_DEFAULTS = {
    "early-discarding-threshold": (0,),
    "link-param-count": (1,),
    "lmbr-map-weight": (0,),
    "max-partial-trans-opt": (10000,),
    "max-trans-opt-per-coverage": (5000,),
    "segment-time-out": (0, -1),
    "sort-word-alignment": (0,),
    "stack-diversity": (0,),
    "time-out": (0, -1),
    "translation-option-threshold": (0,),
}
# These name a file, or hold lines. With none, they ask for nothing.
_EMPTY_BY_DEFAULT = frozenset(
    """
    alternate-weight-setting context-string context-weights context-window distortion feature-add
    feature-name-overwrite lattice-samples output-search-graph-extended output-search-graph-hypergraph
    output-search-graph-pb output-search-graph-slf output-unknowns output-word-graph
    references spe-aln spe-src spe-trg translation-all-details translation-details tree-translation-details
    weight-add distortion-file generation-file lmodel-file weight-generation
    """.split()  # noqa: SIM905
)

OTHER_SHORT_NAMES = {
    "cbds": "cube-pruning-deterministic-search",
    "cbls": "cube-pruning-lazy-scoring",
    "da": "phrase-drop-allowed",
    "dd": "disable-discarding",
    "edt": "early-discarding-threshold",
    "sd": "stack-diversity",
    "T": "translation-details",
    "tot": "translation-option-threshold",
}


def changes_nothing(name: str, section: Section) -> bool:
    if name in _OFF_BY_DEFAULT:
        return not section.flag()
    if name in _DEFAULTS:
        return all(word.number() in _DEFAULTS[name] for word in section.words())
    return name in _WITHOUT_EFFECT or (name in _EMPTY_BY_DEFAULT and not section.values)
