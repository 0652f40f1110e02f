"""The line and the two marks of an edge. player/js/geometry.js does the same in the browser."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmb.graphs.marks import Mark
from mmb_explorer.frames.layout.boxes import Box, Point

Bend = tuple[float, float]
"""How far the two control points of a cubic curve stand to the side of the straight line."""

CORNER = 12.0
CIRCLE_RADIUS = 5.5
ARROW_HALF_WIDTH = 5.8
_MARK_LENGTH = {Mark.TAIL: 13.5, Mark.CIRCLE: 2 * CIRCLE_RADIUS, Mark.ARROW: 13.5}
_MARK_GAP = {Mark.TAIL: 0.0, Mark.CIRCLE: 2.0, Mark.ARROW: 1.5}


class Tip(NamedTuple):
    """A mark reaches from `base`, where the line stops, to `point`, at the node."""

    point: Point
    base: Point

    @property
    def centre(self) -> Point:
        return (self.point[0] + self.base[0]) / 2, (self.point[1] + self.base[1]) / 2

    def across(self, half_width: float) -> tuple[Point, Point]:
        """The two ends of a bar through the base."""
        dx, dy = self.point[0] - self.base[0], self.point[1] - self.base[1]
        scale = half_width / (math.hypot(dx, dy) or 1.0)
        x, y = self.base
        return (x - dy * scale, y + dx * scale), (x + dy * scale, y - dx * scale)


class EdgeShape(NamedTuple):
    curve: tuple[Point, Point, Point, Point]
    tips: tuple[Tip, Tip]


def edge_shape(a: Box, b: Box, bend: Bend, mark_a: Mark, mark_b: Mark) -> EdgeShape:
    dx, dy = b.x - a.x, b.y - a.y
    length = math.hypot(dx, dy) or 1.0

    def at(t: float) -> Point:
        aside = 3 * t * (1 - t) * (bend[0] * (1 - t) + bend[1] * t) / length
        return a.x + dx * t - dy * aside, a.y + dy * t + dx * aside

    def end(box: Box, mark: Mark, inner: float, outer: float) -> tuple[float, Tip]:
        leaves = _bisect(lambda t: _distance(at(t), box) > _MARK_GAP[mark], inner, outer)
        point = at(leaves)
        stops = _bisect(lambda t: math.dist(at(t), point) > _MARK_LENGTH[mark], leaves, outer)
        return stops, Tip(point, at(stops))

    (start, tip_a), (stop, tip_b) = end(a, mark_a, 0.0, 1.0), end(b, mark_b, 1.0, 0.0)
    # A cubic is fixed by four of its points; these weights turn them into control points.
    on_curve = np.array([at(start + (stop - start) * i / 3) for i in range(4)])
    first, second = np.array([[-5, 18, -9, 2], [2, -9, 18, -5]]) @ on_curve / 6
    return EdgeShape((tip_a.base, tuple(first), tuple(second), tip_b.base), (tip_a, tip_b))


def _distance(point: Point, box: Box) -> float:
    dx = max(abs(point[0] - box.x) - box.w / 2 + CORNER, 0.0)
    dy = max(abs(point[1] - box.y) - box.h / 2 + CORNER, 0.0)
    return math.hypot(dx, dy) - CORNER


def _bisect(is_past: Callable[[float], bool], before: float, after: float) -> float:
    for _ in range(14):
        middle = (before + after) / 2
        before, after = (before, middle) if is_past(middle) else (middle, after)
    return after
