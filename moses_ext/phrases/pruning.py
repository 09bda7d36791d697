"""The options that prune a phrase table, in the spelling of Moses' tools."""

import math
from dataclasses import dataclass

from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.phrases import _native

_EPSILON = 0.001
_AROUND_ALPHA = {"a+e": _EPSILON, "a-e": -_EPSILON}


@dataclass(frozen=True)
class TablePruning:
    """The constructor raises TartibError for a bad value."""

    min_score: str | None = None
    """Like `2:0.0001,0:0.01`: the number of a score from 0, and the least that it may be."""
    top_n: int | None = None
    """The most translations of a source phrase."""
    significance: str | float | None = None
    """The least -ln p. `a+e` is just above that of a pair whose phrases occur once each, and `a-e` below."""
    spare: str | None = None
    """Like `10,2`: how many translations of a phrase of one word, of two, and so on, need not be significant.
    By default that is one of each word, which would otherwise become unknown."""

    def __post_init__(self) -> None:
        self.native(1)
        if self.spare is not None and self.significance is None:
            raise TartibError("--spare makes exceptions to --significance; give that too")

    def native(self, instances: int) -> _native.TablePruning:
        """For a corpus with this many `instances` of phrase pairs."""
        most = 0 if self.top_n is None else Value(str(self.top_n), "--top-n").integer(1, 10**9)
        counts = Value("1" if self.spare is None else str(self.spare), "--spare").items()
        spared = [count.integer(0, 10**9) for count in counts]
        return _native.TablePruning(
            self._least_scores(), most, self._least_significance(instances), instances, spared
        )

    def _least_scores(self) -> list[float]:
        least = [0.0] * 4
        for item in Value(str(self.min_score), "--min-score").items() if self.min_score else ():
            number, colon, score = item.text.partition(":")
            if not colon or number not in ("0", "1", "2", "3"):
                raise TartibError(
                    f"--min-score cannot be '{item.text}'; give a score from 0 to 3 and its least value, "
                    "like 2:0.0001"
                )
            least[int(number)] = Value(score, "--min-score").number(0, 1)
        return least

    def _least_significance(self, instances: int) -> float:
        if self.significance is None:
            return 0
        if (given := str(self.significance)) in _AROUND_ALPHA:
            return max(0, math.log(max(instances, 1)) + _AROUND_ALPHA[given])
        try:
            return Value(given, "--significance").number(0, 10**6)
        except TartibError:
            raise TartibError(
                f"--significance cannot be '{given}'; give a+e, a-e or a number such as 20"
            ) from None
