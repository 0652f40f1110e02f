"""How far each edge bends. player/js/router.js makes the same choices in the browser."""

import math
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from mmb_explorer.frames.layout.boxes import Box, bounds_of
from mmb_explorer.frames.layout.curves import CORNER, Bend

_CLEARANCE = 5.0
_WIDE_CLEARANCE = 20.0
_SAMPLE_STEP, _MOST_SAMPLES = 10.0, 120
_BEND_COST, _MARK_COST, _MARK_ROOM = 0.03, 8.0, 14.0
_THROUGH_COST = 20.0
_SIDES = [0, *(side * size for size in (16, 30, 46, 64, 88, 120, 160, 220) for side in (1, -1))]
_BENDS = np.array(
    sorted(product(_SIDES, _SIDES), key=lambda b: max(map(abs, b)) + abs(b[0] - b[1]) / 2), float
)
"""The gentlest first, and an even arc before a lopsided one."""


class Router:
    """Routes edges in one fixed order, each avoiding the nodes and the marks of those before it.

    So an edge has the same curve in every frame and both panels.
    """

    def __init__(self, boxes: Mapping[str, Box], order: Iterable[tuple[str, str]]) -> None:
        self.boxes = boxes
        self.bounds = bounds_of(boxes.values())
        self._order = iter(order)
        self._rank = {name: i for i, name in enumerate(boxes)}
        self._all = np.array(list(boxes.values())).reshape(-1, 4)
        self._bends: dict[tuple[str, str], Bend] = {}
        self._taken: dict[str, list[np.ndarray]] = {name: [] for name in boxes}

    def bend(self, a: str, b: str) -> Bend:
        while (a, b) not in self._bends:
            self._route(*sorted(next(self._order, (a, b)), key=self._rank.__getitem__))
        return self._bends[a, b]

    def wide_bend(self, a: str, b: str) -> Bend:
        """A line that shows a missing edge keeps well away from the pattern it belongs to."""
        first, second = _BENDS[self._costs(a, b, _WIDE_CLEARANCE).argmin()].tolist()
        return first, second

    def _route(self, a: str, b: str) -> None:
        if (a, b) in self._bends:
            return
        costs = self._costs(a, b, _CLEARANCE)
        spots = _mark_spots(self.boxes[a], self.boxes[b])
        for name, at_end in zip((a, b), spots, strict=True):
            taken = np.reshape(self._taken[name], (-1, 2))
            nearest = np.linalg.norm(at_end[:, None] - taken, axis=2).min(
                axis=1, initial=_MARK_ROOM
            )
            costs += _MARK_COST * (1 - nearest / _MARK_ROOM)
        best = costs.argmin()
        self._taken[a].append(spots[0, best])
        self._taken[b].append(spots[1, best])
        first, second = _BENDS[best].tolist()
        self._bends[a, b], self._bends[b, a] = (first, second), (-second, -first)

    def _costs(self, a: str, b: str, clearance: float) -> np.ndarray:
        """For each bend: its size, and its samples that near a node or leave the picture."""
        start, end = self.boxes[a], self.boxes[b]
        count = min(_MOST_SAMPLES, math.ceil(math.dist(start[:2], end[:2]) / _SAMPLE_STEP))
        x, y = _on_curves(start, end, np.arange(1, count) / max(count, 1))
        others = np.delete(self._all, [self._rank[a], self._rank[b]], axis=0)
        # Only a box within reach of a sample, under some bend, is worth comparing with it.
        reach_x, reach_y = others[:, 2] / 2 + clearance, others[:, 3] / 2 + clearance
        sample, box = np.nonzero(
            (x.min(axis=0)[:, None] < others[:, 0] + reach_x)
            & (x.max(axis=0)[:, None] > others[:, 0] - reach_x)
            & (y.min(axis=0)[:, None] < others[:, 1] + reach_y)
            & (y.max(axis=0)[:, None] > others[:, 1] - reach_y)
        )
        gap = np.maximum(
            np.abs(x[:, sample] - others[box, 0]) - others[box, 2] / 2,
            np.abs(y[:, sample] - others[box, 1]) - others[box, 3] / 2,
        )
        left, top, width, height = self.bounds
        outside = (x < left) | (x > left + width) | (y < top) | (y > top + height)
        near = ((gap >= 0) & (gap < clearance)).sum(axis=1)
        through = (gap < 0).sum(axis=1) + outside.sum(axis=1)
        return _BEND_COST * np.arange(len(_BENDS)) + near + _THROUGH_COST * through


def _on_curves(a: Box, b: Box, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    dx, dy = b.x - a.x, b.y - a.y
    aside = 3 * t * (1 - t) * (_BENDS[:, :1] * (1 - t) + _BENDS[:, 1:] * t)
    aside /= math.hypot(dx, dy) or 1.0
    return a.x + dx * t - dy * aside, a.y + dy * t + dx * aside


def _mark_spots(a: Box, b: Box) -> np.ndarray:
    """For each end and each bend, where the centre of the mark would be."""
    centre_x, centre_y, width, height = np.array([a, b]).T
    before, after = np.array([0.0, 1.0]), np.array([1.0, 0.0])
    for _ in range(14):
        middle = (before + after) / 2
        x, y = _on_curves(a, b, middle)
        dx = np.maximum(np.abs(x - centre_x) - width / 2 + CORNER, 0)
        dy = np.maximum(np.abs(y - centre_y) - height / 2 + CORNER, 0)
        is_past = np.hypot(dx, dy) - CORNER > 7
        before, after = np.where(is_past, before, middle), np.where(is_past, middle, after)
    return np.array(_on_curves(a, b, after)).T
