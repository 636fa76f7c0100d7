"""Writes arcs, lines and dots as SVG path data. The points given have Y upwards."""

from collections.abc import Iterable

from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Arc

_MAX_GAP = 1e-6
"""Arcs whose ends are nearer than this, in mm, are joined."""
_MIN_SAGITTA = 1e-3
"""A flatter arc than this, in mm, is written as a line, since the path has only three decimals."""


def _xy(point: complex) -> str:
    return f"{format_number(point.real)} {format_number(-point.imag)}"


def path(*chains: Iterable[Arc]) -> str:
    """Returns the path data of chains of arcs. A new subpath begins wherever two arcs do not join."""
    parts = []
    for chain in chains:
        here = None
        for arc in (piece for whole in chain for piece in whole.quarters()):
            if here is None or abs(arc.start - here) > _MAX_GAP:
                parts.append(f"M{_xy(arc.start)}")
            if arc.sagitta < _MIN_SAGITTA:
                parts.append(f"L{_xy(arc.end)}")
            else:
                radius = format_number(1 / abs(arc.curvature))
                parts.append(f"A{radius} {radius} 0 0 {int(arc.sweep < 0)} {_xy(arc.end)}")
            here = arc.end
    return "".join(parts)


def polyline(points: Iterable[complex]) -> str:
    return "M" + " ".join(map(_xy, points))


def dots(points: Iterable[complex]) -> str:
    """Returns a subpath of no length at each point, which a round line cap shows as a dot."""
    return "".join(f"M{_xy(point)}h0" for point in points)
