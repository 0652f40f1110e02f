"""The best parents of a variable among those before it, by growing and then shrinking.

Sets of variables are bit masks here, because an order search asks millions of times.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mmb.independence.source import Floats
from mmb.score.scorer import Scorer

_TINY = 1e-9
_PROHIBITIVE = float(1 << 23)  # not infinite, because costs are subtracted


class Family(NamedTuple):
    cost: float
    parents: tuple[int, ...]
    sensitive_to: int
    """Only these variables could change the family by entering or leaving the candidates."""


class FixedParents:
    """Stands in for the search of a variable whose parents must stay as they are."""

    def __init__(self, parents: Iterable[int]) -> None:
        self._parents = tuple(parents)
        self._mask = sum(1 << parent for parent in self._parents)

    def among(self, before: int, allowed: int = -1) -> Family:
        return Family(_PROHIBITIVE if self._mask & ~before else 0.0, self._parents, self._mask)


class _Growth:
    """One set of parents, with the variables that would improve it, best first."""

    __slots__ = ("basis", "best", "options", "parents")

    def __init__(self, parents: tuple[int, ...], basis: Floats, options: list[int]) -> None:
        self.parents = parents
        self.basis = basis
        self.options = options
        self.best: tuple[float, tuple[int, ...]] | None = None


class ParentSearch:
    """Remembers each step that it took, like the grow-shrink trees of Andrews et al. (2023)."""

    def __init__(self, scorer: Scorer, child: int, banned: Iterable[int] = ()) -> None:
        self._scorer = scorer
        self._child = child
        self._banned = [child, *banned]
        self._least_share = -math.expm1(-scorer.penalty / scorer.n)
        self._grown = {0: self._growth((), np.empty((0, scorer.size)))}

    def among(self, before: int, allowed: int = -1) -> Family:
        grown, candidates = self._grown, before & allowed
        chosen = sensitive_to = 0
        step = grown[0]
        while True:
            for bit in step.options:
                sensitive_to |= bit
                if bit & candidates:
                    break
            else:
                if step.best is None:
                    step.best = self._shrink(step.parents)
                return Family(*step.best, sensitive_to & allowed)
            chosen |= bit
            if chosen not in grown:
                grown[chosen] = self._extend(step, bit.bit_length() - 1)
            step = grown[chosen]

    def _extend(self, step: _Growth, parent: int) -> _Growth:
        """One more row of a Cholesky factor."""
        row = self._scorer.correlation[parent] - step.basis[:, parent] @ step.basis
        row /= math.sqrt(max(row[parent], _TINY))
        return self._growth((*step.parents, parent), np.concatenate((step.basis, row[None])))

    def _growth(self, parents: tuple[int, ...], basis: Floats) -> _Growth:
        scorer, child = self._scorer, self._child
        scorer.count(scorer.size - len(parents) - 1, effort=0.08)
        shared = scorer.correlation[child] - basis[:, child] @ basis
        left = 1 - (basis * basis).sum(axis=0)
        if left[child] < _TINY or len(parents) >= scorer.n // 3:
            return _Growth(parents, basis, [])
        # A variable that the parents already determine, as each parent is, has nothing to add.
        left[left < _TINY] = np.inf
        explained = shared * shared / left
        explained[self._banned] = 0
        useful = (explained > self._least_share * left[child]).nonzero()[0]
        ranked = useful[(-explained[useful]).argsort(kind="stable")].tolist()
        return _Growth(parents, basis, [1 << j for j in ranked])

    def _shrink(self, grown: tuple[int, ...]) -> tuple[float, tuple[int, ...]]:
        scorer, parents = self._scorer, list(grown)
        if not parents:
            return 0.0, ()
        index = [*parents, self._child]
        precision = np.linalg.inv(scorer.correlation.take(index, 0).take(index, 1))
        while parents:
            shares = precision[-1, :-1] ** 2 / precision.diagonal()[:-1]
            weakest = int(shares.argmin())
            if shares[weakest] > self._least_share * precision[-1, -1]:
                break
            keep = [i for i in range(len(precision)) if i != weakest]
            column = precision[weakest]
            precision = precision - np.outer(column, column / column[weakest])
            precision = precision.take(keep, 0).take(keep, 1)
            del parents[weakest]
        # Every arc pays in full here, so that equivalent DAGs tie and the search can cross them.
        cost = scorer.penalty * len(parents) - scorer.n * math.log(max(precision[-1, -1], _TINY))
        return cost, tuple(parents)
