"""The data as a score sees them: a correlation matrix, and a price for each edge."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from mmb.independence.source import Floats

# How much of its child an edge explains, as a multiple of the child's noise.
_WEAK, _STRONG = 0.08, 0.25
_DISCOUNT = 0.3


@dataclass
class Scorer:
    """A model costs its deviance plus a price for each edge, as in the BIC. Lower is better."""

    correlation: Floats
    n: int
    penalty: float
    """The drop in deviance that an edge must bring."""
    tick: Callable[[], None]
    n_scores: int = 0
    effort: float = 0.0
    """The work done so far, in units of roughly a millisecond."""
    most_effort: float = math.inf
    """Searches wind up here. It is a count, so that no result depends on the machine's speed."""

    @property
    def size(self) -> int:
        return len(self.correlation)

    @property
    def may_go_on(self) -> bool:
        return self.effort < self.most_effort

    def price(self, strength: float) -> float:
        """The price of an edge whose chi-squared statistic is `strength`.

        Strong edges cost less. Of two models that fit alike, the one that needs weak edges is
        more likely to be patching over a wrong structure.
        """
        if strength <= self.penalty:
            return self.penalty
        span = max(math.log(_STRONG * self.n / self.penalty), 2.0)
        return self.penalty * (1 - _DISCOUNT * min(math.log(strength / self.penalty) / span, 1.0))

    def is_weak(self, strength: float) -> bool:
        """Weak edges are what a missed hidden cause leaves behind. With enough rows, none is."""
        return strength < min(max(_WEAK * self.n, 2 * self.penalty), 25 * self.penalty)

    def count(self, n_scores: int, effort: float) -> None:
        self.n_scores += n_scores
        self.effort += effort
        self.tick()
