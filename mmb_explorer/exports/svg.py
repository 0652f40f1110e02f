"""Shapes as SVG."""

import re
from xml.sax.saxutils import escape

from mmb_explorer.exports.shapes import Curve, Disc, Drawing, Paint, Polygon, Rectangle, Shape, Text
from mmb_explorer.frames.layout import Point

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(drawing: Drawing) -> str:
    size = f'width="{drawing.width:.1f}" height="{drawing.height:.1f}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" '
            f'viewBox="0 0 {drawing.width:.1f} {drawing.height:.1f}" stroke-linejoin="round" '
            'font-family="Arial, Helvetica, Liberation Sans, sans-serif" xml:space="preserve">',
            f"<title>{_text(drawing.description or 'A graph')}</title>",
            f'<rect {size} fill="{drawing.paper}"/>',
            *map(_element, drawing.shapes),
            "</svg>\n",
        ]
    )


def _element(shape: Shape) -> str:
    match shape:
        case Curve(points, paint):
            return f'<path d="M{_points(points[:1])} C{_points(points[1:])}" {_paint(paint)}/>'
        case Polygon(points, paint):
            return f'<path d="M{_points(points)}{"Z" if paint.fill else ""}" {_paint(paint)}/>'
        case Disc((x, y), radius, paint):
            return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {_paint(paint)}/>'
        case Rectangle(left, top, width, height, corner, paint):
            return (
                f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}" '
                f'rx="{corner:.1f}" {_paint(paint)}/>'
            )
        case Text((x, y), text, size, colour, centred, bold):
            style = ' text-anchor="middle"' * centred + ' font-weight="bold"' * bold
            return (
                f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}" fill="{colour}"{style} '
                f'textLength="{shape.width:.1f}" lengthAdjust="spacingAndGlyphs">'
                f"{_text(text)}</text>"
            )


def _text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))


def _points(points: tuple[Point, ...]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _paint(paint: Paint) -> str:
    attributes = f'fill="{paint.fill or "none"}"'
    if paint.stroke:
        attributes += f' stroke="{paint.stroke}" stroke-width="{paint.width:.2f}"'
    if paint.dash:
        attributes += f' stroke-dasharray="{" ".join(f"{length:.1f}" for length in paint.dash)}"'
    return attributes
