"""A picture as plain shapes, which each format then only has to spell. y grows downward."""

from typing import NamedTuple

from mmb_explorer.frames.layout import Point
from mmb_explorer.frames.layout.boxes import text_width


class Paint(NamedTuple):
    """Colours are given as #rrggbb."""

    stroke: str | None = None
    fill: str | None = None
    width: float = 1.0
    dash: tuple[float, ...] = ()


class Curve(NamedTuple):
    points: tuple[Point, ...]
    """The start, two control points and the end of a cubic curve."""
    paint: Paint


class Polygon(NamedTuple):
    points: tuple[Point, ...]
    """Two points make a line."""
    paint: Paint


class Disc(NamedTuple):
    centre: Point
    radius: float
    paint: Paint


class Rectangle(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    corner: float
    paint: Paint


class Text(NamedTuple):
    at: Point
    """On the baseline: the left end, or the middle when `centred`."""
    text: str
    size: float
    colour: str
    centred: bool = False
    bold: bool = False

    @property
    def width(self) -> float:
        """The room that the layout gave it, which no font may overrun."""
        return text_width(self.text) * self.size * (1.08 if self.bold else 1.0)


Shape = Curve | Polygon | Disc | Rectangle | Text


class Drawing(NamedTuple):
    width: float
    height: float
    paper: str
    shapes: list[Shape]
    description: str = ""


def mixed(colour: str, paper: str, share: float) -> str:
    """A colour thinned with the paper's.

    >>> mixed("#000000", "#ffffff", 0.2)
    '#cccccc'
    """
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(paper[1:]), strict=True)
    return "#" + bytes(round(share * ink + (1 - share) * blank) for ink, blank in channels).hex()
