"""Defines the cams that the manual measures and draws, and reads their geometry through the public API.

A point is a complex number in mm. Angles are degrees.
"""

import math

import numpy as np

import cadgen

GROOVED_DISK = {
    "disk": {
        "diameter": 140,
        "thickness": 16,
        "bore": 18,
        "keyway": {"angle": 105, "width": 6, "depth": 2.8},
    },
    "track": [
        {
            "name": "x",
            "roller": 12,
            "depth": 7,
            "radii": [50, 52.5, 55, 53.5, 51, 50, 52.5, 55, 53.5, 51, 50, 50],
        }
    ],
    "probing": {"points": 240},
}
"""docs/copying.md copies this disk, and docs/inspecting.md inspects it."""

PLATE_CAM = {
    "disk": {"thickness": 12, "bore": 20, "keyway": {"angle": 90, "width": 6, "depth": 2.8}},
    "track": [
        {
            "name": "cam",
            "kind": "plate",
            "roller": 16,
            "base_radius": 32,
            "segments": [
                {"angle": 110, "lift": 14, "law": "cycloidal"},
                {"angle": 50},
                {"angle": 120, "lift": -14, "law": "harmonic"},
                {"angle": 80},
            ],
        }
    ],
}
"""docs/copying.md copies this cam from a dial gauge's readings."""

_CHORD = 0.1
"""Arcs are cut into chords of at most this length, in mm. On a radius of 6 mm they stray by 0.0002 mm."""
_ON_THE_CURVE = 0.01
"""A point this near to a contour, in mm, lies on it. That is ten times the default `fit_error`."""


def polar(radius, degrees):
    """Returns the point at a radius and an angle. Either may be an array."""
    return radius * np.exp(1j * np.radians(degrees))


def contour(model: cadgen.Model, layer: str, track: str | None = None) -> np.ndarray:
    """Returns close points along one layer of a track's profile DXF, as seen from the track's face."""
    (polyline,) = model.profile(track).modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
    vertices = [(complex(x, y), bulge) for x, y, bulge in polyline.get_points("xyb")]
    pieces = []
    for (start, bulge), (end, _) in zip(vertices, [*vertices[1:], vertices[0]], strict=True):
        sweep = 4 * math.atan(bulge)
        length = abs(end - start) / np.sinc(sweep / math.tau)
        parts = np.linspace(0, 1, math.ceil(length / _CHORD), endpoint=False)
        along = np.expm1(1j * sweep * parts) / np.expm1(1j * sweep) if sweep else parts
        pieces.append(start + (end - start) * along)
    return np.concatenate(pieces)


def radius_at(points: np.ndarray, degrees):
    """Returns the radius at which the ray at each angle crosses a contour."""
    return np.interp(degrees, np.angle(points, deg=True), np.abs(points), period=360)


def step_direction(model: cadgen.Model, track: dict) -> int:
    """Returns 1 if the steps run counter-clockwise as seen from the track's face, and -1 if clockwise.

    `track` is one of `model.data()["tracks"]`, with a radial follower. The answer is the direction in which
    the follower's motion lies on the pitch curve of the profile DXF, so it assumes no convention.
    """
    turns = np.arange(360)
    radii = track["least_radius"] + model.motion(track["name"], turns).travel
    pitch_curve = contour(model, "CENTRE", track["name"])
    (direction,) = (
        sign for sign in (1, -1) if np.abs(radius_at(pitch_curve, sign * turns) - radii).max() < _ON_THE_CURVE
    )
    return direction
