"""Draws each kind of follower with its keys, at the moment when step 1 starts."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import cadgen
from scripts.diagrams.panel import BLUE, CENTRE_LINE, GREY, STEEL, Panel, arc, rectangle
from scripts.example_cams import contour, polar

ROLLER = 18
FOLLOWERS = [
    {"kind": "radial"},
    {"kind": "offset", "offset": 16},
    {"kind": "flat", "face_width": 34},
    {"kind": "rocker", "pivot": 70, "arm": 54, "side": "ccw"},
    {"kind": "rocker", "pivot": 70, "arm": 54, "side": "cw"},
    {"kind": "flat-rocker", "pivot": 70, "offset": 14, "side": "ccw"},
]


def solved(follower: dict) -> cadgen.Model:
    """Returns one plate cam under this follower."""
    segments = [{"angle": 130, "lift": 10}, {"angle": 130, "lift": -10}, {"angle": 100}]
    track = {"name": "cam", "kind": "plate", "base_radius": 27, "law": "cycloidal", "segments": segments}
    track |= {"follower": follower, "roller": None if "flat" in follower["kind"] else ROLLER}
    return cadgen.check({"disk": {"thickness": 10, "bore": 12}, "track": [track]})


def _draw_slider(panel: Panel, follower: dict, start: complex, geometry: dict) -> None:
    along = polar(1, geometry["direction"])
    panel.shape(start + along * rectangle(-2.5j, 34 + 2.5j), STEEL)
    panel.arrow(start + along * (16 + 7j), start + along * (32 + 7j), BLUE, "<|-|>")
    if follower["kind"] == "flat":
        half = follower["face_width"] / 2
        panel.shape(rectangle(start - 1j * half, start + 4 + 1j * half), STEEL)
        panel.dimension(start + 4 + 1j * half, start + 4 - 1j * half, 7)
        panel.key(start + 14 - 11j, "face_width", "left")
    elif follower["kind"] == "offset":
        nearest = start - along * (start / along).real
        panel.line([nearest - 14 * along, start], GREY, 0.9, CENTRE_LINE)
        panel.dimension(0j, nearest)
        panel.key(nearest / 2 - 5 + 2j, "offset", "right")
    else:
        panel.dimension(start - ROLLER / 2, start + ROLLER / 2, -17)
        panel.key(start + 3 - 24j, "roller")


def _draw_rocker(panel: Panel, follower: dict, start: complex, geometry: dict) -> None:
    pivot = complex(geometry["pivot_x"], geometry["pivot_y"])
    side = 1 if pivot.imag > 0 else -1
    if follower["kind"] == "rocker":
        along = (start - pivot) / abs(start - pivot)
        panel.shape(pivot + along * rectangle(-2.5j, abs(start - pivot) + 2.5j), STEEL)
        panel.dimension(pivot, start, 15 * side)
        panel.key((pivot + start) / 2 + 18, "arm", "left")
    else:
        top = complex(start.real, pivot.imag)
        panel.shape(rectangle(top - 2.5j, pivot + 2.5j), STEEL)
        panel.shape(rectangle(start - 14j * side, top + 4 + 2.5j * side), STEEL)
        panel.dimension(top, pivot, 9 * side)
        panel.key(pivot + 3 + 9j * side, "offset", "left")
    panel.shape(arc(4.5, centre=pivot), "white")
    panel.dot(pivot)
    panel.dimension(0j, pivot)
    panel.key(0.64 * pivot - 5 + 4j * side, "pivot", "right")
    panel.key(16 - 46j * side, f'side = "{geometry["side"]}"')


def _draw_follower(axes: Axes, follower: dict) -> None:
    model = solved(follower)
    (track,) = model.data()["tracks"]
    geometry, start = track["follower_geometry"], complex(track["steps"][0]["from"])
    swings = "pivot" in follower
    height = 70j if swings else 42j
    panel = Panel(axes, -42 - height, 86 + height, f'"{follower["kind"]}"')
    panel.shape(contour(model, "WALL_INNER"))
    panel.shape(arc(6), "white")
    (_draw_rocker if swings else _draw_slider)(panel, follower, start, geometry)
    if track["roller"]:
        panel.shape(arc(track["roller"] / 2, centre=start), STEEL)
        panel.dot(start)
    panel.zero_line(74, "+X")


def draw() -> Figure:
    figure = Figure((10, 6.6), layout="constrained")
    for axes, follower in zip(figure.subplots(2, 3, height_ratios=[42, 70]).flat, FOLLOWERS, strict=True):
        _draw_follower(axes, follower)
    return figure
