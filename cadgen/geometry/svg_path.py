"""SVG path data of exact arcs."""

from collections.abc import Iterable

from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Arc


def _xy(point: complex) -> str:
    return f"{format_number(point.real)} {format_number(-point.imag)}"


def path(*chains: Iterable[Arc]) -> str:
    """SVG path data with Y upwards. A new piece begins wherever the arcs do not join."""
    parts = []
    for chain in chains:
        here = None
        for arc in (piece for whole in chain for piece in whole.quarters()):
            if here is None or abs(arc.start - here) > 1e-6:
                parts.append(f"M{_xy(arc.start)}")
            if arc.sagitta < 1e-3:
                parts.append(f"L{_xy(arc.end)}")
            else:
                radius = format_number(1 / abs(arc.curvature))
                parts.append(f"A{radius} {radius} 0 0 {int(arc.sweep < 0)} {_xy(arc.end)}")
            here = arc.end
    return "".join(parts)


def polyline(points: Iterable[complex]) -> str:
    return "M" + " ".join(map(_xy, points))


def dots(points: Iterable[complex]) -> str:
    return "".join(f"M{_xy(point)}h0" for point in points)
