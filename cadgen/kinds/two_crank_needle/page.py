"""Builds the report of the kind "two-crank-needle"."""

import numpy as np

from cadgen.core.notation import format_bare_length, format_number
from cadgen.geometry.arcs import Contour
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.kinds.two_crank_needle.linkage import Scheme
from cadgen.kinds.two_crank_needle.solver import TwoCrank
from cadgen.report.chart import TURN, Axis, Chart, LengthAxis, Series, level
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Page, Section


def _figure(solved: TwoCrank, scheme: Scheme) -> Figure:
    """Draws a scheme at its maximum pressure angle. Both schemes get the same scale."""
    joints, apart = solved.joints(scheme), solved.centre_distance
    chain = [*joints, *(-joint.conjugate() for joint in reversed(joints))]
    depth = max(other.slider_crank.farthest for other in solved.schemes)
    layers = [
        Layer(
            path(*(Contour.circle(apart / 2, side * apart / 2) for side in (1, -1))),
            "guide dashed",
            "pitch circles",
        ),
        Layer(polyline(chain), "c0", "cranks and rods"),
        Layer(
            polyline(-1j * (scheme.slider_crank.farthest - np.array([0, scheme.slider_crank.stroke]))),
            "c1",
            "stroke",
        ),
        Layer(dots([*joints[:3], *chain[-3:]]), "dots c0"),
    ]
    title = (
        f"{scheme.name}: e = {format_bare_length(scheme.slider_crank.offset)}, L = "
        f"{format_bare_length(scheme.slider_crank.rod)}"
    )
    return Figure(title, layers, [-apart + 0.5j * apart, apart - 1j * depth])


def page(solved: TwoCrank) -> Page:
    """Returns the report, with both schemes and the needle's motion over a turn."""
    turn = np.linspace(0, 360, 361)

    def chart(title: str, key: str, unit: Axis, *more: Series) -> Chart:
        series = [Series(scheme.name, turn, scheme.motion(turn)[key]) for scheme in solved.schemes]
        out = f"{solved.chosen.name}: needle out of the cloth"
        return Chart(
            title,
            "main shaft from the needle's lowest point, °",
            unit,
            [*series, *more],
            TURN,
            [solved.chosen.crossings()],
            out,
        )

    linkage = solved.design.linkage
    charts = [
        chart(
            "Height of the needle", "height", LengthAxis(), level("cloth", linkage.needle_in_cloth, 0, 360)
        ),
        chart("Pressure angle", "pressure_angle", "degrees", level("limit", linkage.pressure_angle, 0, 360)),
        chart("Velocity", "velocity", LengthAxis("{unit}/rad")),
        chart("Acceleration", "acceleration", LengthAxis("{unit}/rad²")),
    ]
    return Page(
        f"A two-crank needle drive. In scheme {solved.chosen.name} the needle is out of the cloth for "
        f"{format_number(solved.chosen.window, 1)}°.",
        [
            Section(
                "The two schemes", [*(_figure(solved, scheme) for scheme in solved.schemes), *solved.tables()]
            ),
            Section("Over a turn", charts),
        ],
    )
