"""Draws where a caliper, a touch probe and a dial gauge measure the manual's example cams."""

import numpy as np
from matplotlib.figure import Figure

import cadgen
from scripts.diagrams.panel import (
    BLUE,
    CENTRE_LINE,
    GREEN,
    GREY,
    INK,
    RED,
    STEEL,
    Panel,
    arc,
    bore_outline,
    rectangle,
)
from scripts.example_cams import GROOVED_DISK, PLATE_CAM, contour, polar, radius_at, step_direction

DISK = GROOVED_DISK["disk"]
BALL_RADIUS = 1.5
"""This is half of the default `probing.stylus`, in mm."""


def _edges(track: dict, radius: float) -> list[float]:
    """Returns the radii of the bore, the two walls and the rim, in a dwell at this radius."""
    return [DISK["bore"] / 2, radius - track["width"] / 2, radius + track["width"] / 2, DISK["diameter"] / 2]


def _draw_section(panel: Panel, track: dict) -> list[float]:
    """Draws half of the disk, cut through the dwell before step 1, and returns the radii of its edges."""
    bore, inner, outer, rim = edges = _edges(track, track["steps"][0]["from"])
    floor, back = -1j * track["depth"], -1j * DISK["thickness"]
    panel.shape(np.array([bore, inner, inner + floor, outer + floor, outer, rim, rim + back, bore + back]))
    panel.line([back - 3j, 5j], INK, 0.8, CENTRE_LINE)
    panel.text(back - 6j, "axis")
    return edges


def _draw_face(panel: Panel, model: cadgen.Model) -> None:
    (track,) = model.data()["tracks"]
    sign, rim = step_direction(model, track), DISK["diameter"] / 2
    outer_wall = contour(model, "WALL_OUTER")
    panel.grooved_face(DISK, contour(model, "WALL_INNER"), outer_wall)
    dwell_angles = [
        sign * (step["start_angle"] - track["steps"][index - 1]["dwell"] / 2)
        for index, step in enumerate(track["steps"])
    ]
    for step, angle in zip(track["steps"], dwell_angles, strict=True):
        panel.line(polar(np.array([14, rim + 2]), angle), GREY, 0.6)
        panel.text(polar(rim + 7, angle), str(step["step"]))
    shown = 8
    edges = _edges(track, track["steps"][shown]["from"])
    for letter, near, far in zip("ABC", edges, edges[1:], strict=False):
        along = polar(1, dwell_angles[shown])
        panel.dimension(near * along, far * along)
        panel.text(((near + far) / 2 + 5j) * along, letter, RED, weight="bold")
    keyway = DISK["keyway"]["angle"]
    panel.line([0, polar(rim, keyway)], GREEN, 1, CENTRE_LINE)
    panel.curved_arrow(24, 0, keyway, GREEN)
    panel.label(polar(24, 33), 80 + 46j, "angle of\nthe keyway", GREEN)
    panel.dimension(complex(rim), polar(rim, keyway), colour=BLUE)
    panel.label(0.36 * rim + 0.64 * polar(rim, keyway), 52 + 76j, "chord between the two marks", BLUE)
    panel.label(complex(radius_at(outer_wall, 0)), 84 - 36j, "sharp corner")
    panel.zero_line(86, "0°: step 1\nstarts to move")


def draw_caliper() -> Figure:
    model, figure = cadgen.check(GROOVED_DISK), Figure((8.2, 8.8), layout="constrained")
    face, section = figure.subplots(2, height_ratios=[2.5, 1])
    _draw_face(Panel(face, -90 - 84j, 128 + 84j, "Measure in the dwell before each step"), model)
    panel = Panel(section, -8 - 25j, 84 + 11j, "Section along one numbered line")
    bore, inner, outer, rim = edges = _draw_section(panel, model.data()["tracks"][0])
    for letter, near, far in zip("ABC", edges, edges[1:], strict=False):
        panel.dimension(complex(near), complex(far), 4)
        panel.text((near + far) / 2 + 7j, letter, RED, weight="bold")
    panel.label(bore - 10j, bore + 3 - 20j, "bore's edge")
    panel.label(inner - 4j, inner - 2 - 20j, "inner wall")
    panel.label(outer - 4j, outer + 1 - 20j, "outer wall")
    panel.label(rim - 8j, rim + 4 - 8j, "rim")
    return figure


def draw_probe() -> Figure:
    figure = Figure((8.2, 3.9), layout="constrained")
    panel = Panel(figure.subplots(), -8 - 25j, 84 + 17j, "A touch probe in the bore and on each wall")
    bore, inner, outer, _ = _draw_section(panel, cadgen.check(GROOVED_DISK).data()["tracks"][0])
    for radius in (bore - BALL_RADIUS, inner + BALL_RADIUS, outer - BALL_RADIUS):
        panel.shape(rectangle(radius - 0.5 - 3j, radius + 0.5 + 9j), STEEL)
        panel.shape(arc(BALL_RADIUS, centre=radius - 3j), STEEL)
        panel.dot(radius - 3j, RED)
    panel.text(bore - BALL_RADIUS + 11.5j, "bore")
    panel.key(inner - 0.5 + 6j, "--wall inner", "right")
    panel.key(outer + 0.5 + 6j, "--wall outer", "left")
    panel.text(complex((inner + outer) / 2, 13), "The log holds the centres of the ball.")
    panel.dimension(inner - 3j, inner + 2 * BALL_RADIUS - 3j, -16)
    panel.key(inner + BALL_RADIUS - 22.5j, "--probe 3")
    return figure


def _draw_gauge(panel: Panel, model: cadgen.Model, tip: float) -> None:
    """Draws the plate cam, and a dial gauge on +X with its tip at the radius `tip`."""
    data = model.data()
    panel.shape(contour(model, "WALL_INNER"))
    panel.shape(bore_outline(PLATE_CAM["disk"]), "white")
    panel.dot(0j)
    panel.shape(tip + np.array([0, 5 + 1.2j, 18 + 1.2j, 18 - 1.2j, 5 - 1.2j]), "white")
    panel.shape(arc(10, centre=tip + 26), "white")
    panel.arrow(complex(tip + 26), tip + 26 + polar(9, 60))
    # A fixed gauge meets growing angles if the cam turns against them.
    sign = step_direction(model, data["tracks"][0])
    panel.curved_arrow(53, 90 + 22 * sign, 90 - 22 * sign, BLUE)
    panel.text(61j, "turn the cam this way", BLUE)


def draw_gauge() -> Figure:
    model, figure = cadgen.check(PLATE_CAM), Figure((10, 3.9), layout="constrained")
    on_follower, on_wall = figure.subplots(1, 2, width_ratios=[160, 130])
    (track,) = model.data()["tracks"]
    centre = complex(track["steps"][0]["from"])
    panel = Panel(on_follower, -52 - 52j, 108 + 68j, "Gauge on the follower: angle, lift")
    _draw_gauge(panel, model, centre.real + 28)
    panel.shape(centre + rectangle(-2.5j, 28 + 2.5j), STEEL)
    panel.shape(arc(track["roller"] / 2, centre=centre), STEEL)
    panel.label(centre + 17 - 1j, centre + 22 - 26j, "follower")
    panel = Panel(on_wall, -52 - 52j, 78 + 68j, "Gauge on the wall: angle, radius")
    radius = float(radius_at(contour(model, "WALL_INNER"), 0))
    _draw_gauge(panel, model, radius)
    panel.dimension(0j, complex(radius), -42)
    panel.text(radius / 2 - 48j, "radius", RED)
    return figure
