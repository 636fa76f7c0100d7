"""Draws a grooved disk with the names of its parts, and its displacement diagram."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import cadgen
from scripts.diagrams.panel import BLUE, CENTRE_LINE, GREEN, GREY, INK, RED, STEEL, TEXT_SIZE, Panel, arc
from scripts.example_cams import contour, polar, radius_at, step_direction

DISK = {"diameter": 150, "thickness": 16, "bore": 18, "keyway": {"angle": 90, "width": 6, "depth": 2.8}}
TRACK = {"name": "x", "roller": 12, "depth": 7, "law": "harmonic", "motion_angle": 36}
DESIGN = {"disk": DISK, "track": [TRACK | {"radii": [42, 53, 46, 59, 55, 48]}]}


def contact_normal(pitch_curve: np.ndarray, angle: float) -> complex:
    """Returns the outward unit normal of the pitch curve, where the ray at `angle` crosses it."""
    near = np.array([angle - 0.5, angle + 0.5])
    before, after = polar(radius_at(pitch_curve, near), near)
    return -1j * (after - before) / abs(after - before)


def _draw_pressure_angle(panel: Panel, pitch_curve: np.ndarray, angle: float) -> None:
    """Draws the roller at `angle`, with the follower's direction and the direction of the contact force."""
    centre, normal = polar(radius_at(pitch_curve, angle), angle), contact_normal(pitch_curve, angle)
    between = np.angle(normal / centre, deg=True)
    panel.shape(arc(TRACK["roller"] / 2, centre=centre), STEEL)
    panel.arrow(centre, centre + polar(42, angle), RED)
    panel.arrow(centre - normal * TRACK["roller"] / 2, centre + 42 * normal, RED)
    panel.line(arc(31, angle, angle + between, centre), RED, 1.6)
    panel.text(centre + polar(42, angle) - 3 - 7j, "direction of\nthe follower", RED, "right")
    panel.text(centre + 42 * normal + 7j, "force on\nthe roller", RED)
    panel.label(centre + polar(31, angle + between / 2), centre + polar(50, angle - 8), "pressure angle", RED)


def _draw_disk(panel: Panel, model: cadgen.Model) -> None:
    data = model.data()
    (track,) = data["tracks"]
    steps, sign = track["steps"], step_direction(model, track)
    pitch_curve, inner, outer = (contour(model, layer) for layer in ("CENTRE", "WALL_INNER", "WALL_OUTER"))
    first, span = steps[0], steps[1]["start_angle"]
    panel.grooved_face(DISK, inner, outer)
    panel.line(pitch_curve, BLUE, 1.3, CENTRE_LINE)
    panel.line(arc(track["base_radius"]), GREEN, 1.3, "dashed")
    for step in steps:
        panel.line(polar(np.array([16, 75]), sign * step["start_angle"]), GREY, 0.7)
        panel.text(polar(26, sign * (step["start_angle"] + span / 2)), f"step {step['step']}")
    panel.shape(arc(TRACK["roller"] / 2, centre=first["from"]), STEEL)
    panel.zero_line(104, "0°, +X")

    move_end, step_end = sign * first["motion_angle"], sign * span
    panel.line(polar(np.array([first["to"], 83]), move_end), GREY, 0.7)
    panel.line(polar(np.array([75, 103]), step_end), GREY, 0.7)
    panel.curved_arrow(80, 0, move_end, both_ends=True)
    panel.curved_arrow(80, move_end, step_end, both_ends=True)
    panel.curved_arrow(100, 0, step_end, both_ends=True)
    panel.text(polar(89.5, move_end / 2), "move")
    panel.text(polar(89, (move_end + step_end) / 2), "dwell")
    panel.text(polar(103, step_end / 2), "step 1", align="left")
    panel.line(arc(first["from"], 0, sign * 52), RED, 0.7)
    panel.dimension(polar(first["from"], sign * 46), polar(first["to"], sign * 46))
    panel.text(polar(66, sign * 47), "lift", RED, weight="bold")

    panel.curved_arrow(82, 93 - 20 * sign, 93 + 20 * sign, BLUE)
    panel.text(polar(90, 97), "the steps run this way", BLUE)
    turning = 1 if data["rotation"] == "ccw" else -1
    panel.curved_arrow(82, 270 - 20 * turning, 270 + 20 * turning)
    panel.text(-90j, f'the disk turns this way: rotation = "{data["rotation"]}"')

    panel.label(first["from"] + 2 - 3j, 88 - 14j, "roller")
    panel.label(polar(radius_at(outer, -26), -26), 88 - 32j, "outer wall")
    panel.label(polar(radius_at(pitch_curve, -42), -42), 88 - 50j, "pitch curve", BLUE)
    panel.label(polar(radius_at(inner, -62), -62), 88 - 68j, "inner wall")
    panel.label(polar(track["base_radius"], 200), -82 - 34j, "base circle", GREEN)
    panel.label(polar(DISK["bore"] / 2, 234), polar(92, 234), "bore")
    steepest = steps[2]["start_angle"] + steps[2]["motion_angle"] / 2
    _draw_pressure_angle(panel, pitch_curve, sign * steepest)


def _draw_displacement(axes: Axes, model: cadgen.Model) -> None:
    (track,) = model.data()["tracks"]
    turns, steps = np.arange(361), track["steps"]
    axes.plot(turns, track["least_radius"] + model.motion("x", turns).travel, color=BLUE, lw=1.8)
    for step in steps:
        axes.plot([step["turn"], step["turn"]], [38, 66], color=GREY, lw=0.7)
        axes.plot([step["turn"]], [step["from"]], "o", color=BLUE)
        axes.text(step["turn"] + 30, 63, f"step {step['step']}", ha="center", size=TEXT_SIZE, color=INK)
    axes.set(xlim=(-3, 360), ylim=(38, 67), xticks=range(0, 361, 60), yticks=[40, 50, 60])
    axes.set_xlabel("turn of the disk, degrees. The dots are the design's radii.", size=TEXT_SIZE)
    axes.set_ylabel("radius of the\npitch curve, mm", size=TEXT_SIZE)
    axes.spines[["top", "right"]].set_visible(False)


def draw() -> Figure:
    model, figure = cadgen.check(DESIGN), Figure((8.6, 8.8), layout="constrained")
    disk, displacement = figure.subplots(2, height_ratios=[4.4, 1])
    _draw_disk(Panel(disk, -112 - 96j, 124 + 97j, "A grooved disk, seen from the front"), model)
    _draw_displacement(displacement, model)
    return figure
