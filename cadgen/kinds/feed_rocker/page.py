"""Builds the report of the kind "feed-rocker"."""

import numpy as np

from cadgen.core.notation import format_bare_length, format_length
from cadgen.geometry.arcs import Contour
from cadgen.geometry.svg_path import path, polyline
from cadgen.kinds.feed_rocker.profile_evaluation import roll_radius
from cadgen.kinds.feed_rocker.solver import FeedRocker
from cadgen.report.chart import Chart, LengthAxis, Series, level
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Page, Section


def _region(solved: FeedRocker) -> Chart:
    """Returns the chart of the admissible strokes and roll radii, with a dot for each profile."""
    design, limits, tan = solved.design, solved.design.limits, solved.rocker.chosen.profile.max_slope
    strokes = np.linspace(solved.region["least_stroke"], limits.stroke, 60)
    edge = roll_radius(design, strokes, strokes * tan)
    boundary = Series(
        "admissible inside", [*strokes, limits.stroke, strokes[0]], [*edge, limits.roll_radius, edge[0]]
    )
    widest = 1.3 * limits.stroke
    rises = [
        Series(
            f"y = {format_bare_length(rise, 1)}",
            [0, widest],
            roll_radius(design, np.array([0, widest]), rise),
            "guide",
        )
        for rise in limits.stroke * tan * np.array([0.35, 0.5, 0.75, 1])
    ]
    values = [
        candidate.values() for candidate in solved.ranking if candidate.profile.stroke < 3 * limits.stroke
    ]
    marks = [
        Series(candidate["name"], [candidate["a"]], [candidate["exact_roll_radius"]], "dots")
        for candidate in values
    ]
    return Chart(
        "Admissible roll radii, with lines of equal rise y",
        LengthAxis("stroke a, {unit}"),
        LengthAxis("roll radius, {unit}"),
        [*marks, boundary, *rises],
        shape="tall",
    )


def page(solved: FeedRocker) -> Page:
    """Returns the report, with the rocker's outline and the comparison of the profiles."""
    motions = [
        (
            candidate,
            candidate.profile.name,
            np.degrees(candidate.profile.angles),
            candidate.profile(candidate.profile.angles),
        )
        for candidate in solved.ranking
    ]
    shaft = "main shaft φ, °"
    pressure = [Series(name, m.x, np.degrees(np.arctan(m.slope))) for _, name, _, m in motions]
    limit = level("limit", solved.design.limits.pressure_angle, 0, max(m.x[-1] for *_, m in motions))
    charts = [
        Chart(
            "Theoretical profiles",
            LengthAxis("x, {unit}"),
            LengthAxis("y, {unit}"),
            [Series(name, m.x, m.y) for _, name, _, m in motions],
        ),
        Chart("Pressure angle", LengthAxis("x, {unit}"), "degrees", [*pressure, limit]),
        Chart(
            "Velocity y'",
            shaft,
            LengthAxis("{unit}/rad"),
            [Series(name, phi, m.velocity) for _, name, phi, m in motions],
        ),
        Chart(
            "The roll's acceleration ε",
            shaft,
            "rad/rad²",
            [Series(name, phi, candidate.epsilon) for candidate, name, phi, _ in motions],
        ),
    ]
    roller = Contour.circle(solved.design.rocker.roller / 2, solved.design.feed.distance)
    layers = [
        Layer(path(solved.rocker.slab.outline, *solved.rocker.slab.holes), "metal"),
        Layer(polyline(solved.rocker.path), "c1 dashed", "the roller's centre"),
        Layer(path(roller), "c1 thin"),
    ]
    figure = Figure(
        f"The rocker, with the {solved.rocker.chosen.profile.name} profile",
        layers,
        np.append(solved.rocker.slab.outline.sample(0.1), solved.rocker.path),
    )
    feed = solved.design.feed
    ranked = (
        "Admissible profiles rank first, then those that start without an impact, "
        "then by their largest acceleration."
    )
    return Page(
        f"A feed rocker for a stitch of {format_length(feed.stitch)}, on a roll of radius "
        f"{format_length(feed.roll_radius)}.",
        [
            Section("The part", [figure, _region(solved)]),
            Section("The four profiles", [ranked, *solved.tables(), *charts]),
        ],
    )
