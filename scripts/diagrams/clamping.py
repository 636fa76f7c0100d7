"""Draws a disk on the mill: with the front face up, turned over about X, and from the side."""

import numpy as np
from matplotlib.figure import Figure

import cadgen
from scripts.diagrams.panel import BLUE, CENTRE_LINE, GREEN, GREY, INK, RED, STEEL, Panel, arc, rectangle
from scripts.example_cams import contour, polar, radius_at, step_direction

DISK = {"diameter": 140, "thickness": 22, "bore": 22, "keyway": {"angle": 30, "width": 6, "depth": 2.8}}
FRONT = {"name": "x", "face": "front", "roller": 12, "depth": 7, "radii": [48, 51, 54, 51, 48, 52, 50, 48]}
BACK = FRONT | {"name": "y", "face": "back", "radii": [46, 49, 46, 49, 52, 49, 46, 46]}
DESIGN = {"disk": DISK, "track": [FRONT, BACK]}
RIM = DISK["diameter"] / 2
SAFE_HEIGHT = 10
"""This is the default `machining.safe_height`, in mm."""


def _draw_face(panel: Panel, model: cadgen.Model, name: str, mirror: int) -> None:
    """Draws one face from above. `mirror` is -1 if its angles are the reverse of those on the front."""
    inner, outer = (contour(model, layer, name) for layer in ("WALL_INNER", "WALL_OUTER"))
    keyway = mirror * DISK["keyway"]["angle"]
    panel.grooved_face(DISK, inner, outer, mirror)
    for angle in (135, 225, 315, 45):
        panel.shape(polar(1, angle) * rectangle(RIM - 5 - 6j, RIM + 16 + 6j), STEEL)
    panel.line([0, polar(RIM, keyway)], GREEN, 1, CENTRE_LINE)
    panel.curved_arrow(30, 0, keyway, GREEN)
    panel.text(-26j, f"keyway\nat {keyway:+}°".replace("-", "−"), GREEN)
    panel.arrow(0j, complex(RIM + 16), RED)
    panel.arrow(0j, 1j * (RIM + 12), RED)
    panel.text(RIM + 18, "+X\n0°", RED, "left")
    panel.text(complex(3, RIM + 10), "+Y", RED, "left")
    panel.dot(0j, RED)
    panel.text(-13 + 0j, "X0 Y0", RED, "right")


def _draw_side(panel: Panel, model: cadgen.Model) -> None:
    """Draws the section along X, with the front face up. It shows the first groove only."""
    walls = [contour(model, layer, "x") for layer in ("WALL_INNER", "WALL_OUTER")]
    floor, back, bore = -1j * FRONT["depth"], -1j * DISK["thickness"], DISK["bore"] / 2
    panel.shape(rectangle(-100 + back - 4j, 100 + back), GREY)
    for side, angle in ((1, 0), (-1, 180)):
        inner, outer = (float(radius_at(wall, angle)) for wall in walls)
        half = np.array([bore, inner, inner + floor, outer + floor, outer, RIM, RIM + back, bore + back])
        for points, fill in (
            (half, {}),
            (rectangle(RIM - 5 + 0j, RIM + 22 + 5j), {"fill": STEEL}),
            (rectangle(RIM + 14 + back, RIM + 22 + 0j), {"fill": STEEL}),
        ):
            panel.shape(side * points.real + 1j * points.imag, **fill)
    panel.line([back, 0], INK, 0.8, CENTRE_LINE)
    panel.line([-bore, bore], RED, 0.8)
    panel.arrow(0j, 22j, RED)
    panel.dot(0j, RED)
    panel.text(2 + 20j, "+Z", RED, "left")
    panel.text(2 + 4j, "Z0 is on the upper face", RED, "left")
    panel.line([-100 + 1j * SAFE_HEIGHT, 100 + 1j * SAFE_HEIGHT], BLUE, 1, "dashed")
    panel.dimension(-30 + 0j, -30 + 1j * SAFE_HEIGHT)
    panel.key(-32 + 5j, "safe_height", "right")
    panel.text(100 + 1j * (SAFE_HEIGHT + 4), "Clamps must stay below this line.", BLUE, "right")


def draw() -> Figure:
    model, figure = cadgen.check(DESIGN), Figure((10, 7.6), layout="constrained")
    axes = figure.subplot_mosaic([["front", "back"], ["side", "side"]], height_ratios=[1.75, 1])
    front, back = model.data()["tracks"]
    # Both tracks run the same way on the disk, so the profiles show whether the back is seen mirrored.
    mirror = step_direction(model, front) * step_direction(model, back)
    corners = -84 - 78j, 102 + 86j
    _draw_face(Panel(axes["front"], *corners, "1. Front face up"), model, "x", 1)
    panel = Panel(axes["back"], *corners, "2. Turned over about X: back face up")
    _draw_face(panel, model, "y", mirror)
    turn = arc(12, 40, 330)
    turn = 0.35 * turn.real + RIM + 7 + 1j * turn.imag
    panel.line(turn, BLUE, 1.6)
    panel.arrow(turn[-12], turn[-1], BLUE)
    _draw_side(Panel(axes["side"], -104 - 28j, 104 + 25j, "The first set-up, from the side"), model)
    return figure
