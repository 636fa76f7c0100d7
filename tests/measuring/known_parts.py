"""A groove and a plate cam in which no two sizes are equal, and points on them from the tests' geometry."""

import math

import numpy as np

from tests import oracle
from tests.measuring.simulator import centre_of, touched

RADII = [61.3, 63.9, 62.2, 65.15, 63.3, 60.55, 58.95, 60.1, 59.4]
ROLLER, BALL, BORE, DIAMETER, RATIO, KEYWAY = 11, 3, 22, 164, 2.3, 70
WIDTH_ZONE, BORE_ZONE = 0.043, 0.021
"""These are the zones of 11 H9 and of 22 H7 in ISO 286, in mm."""
BASE, PLATE_ROLLER, LIFT = 36, 14, 11.5
SEGMENTS = [
    {"angle": 104, "lift": LIFT, "law": "cycloidal"},
    {"angle": 47},
    {"angle": 128, "lift": -LIFT, "law": "3-4-5"},
    {"angle": 81},
]


def groove(track=None, disk=None, **tables):
    keys = {"name": "x", "roller": ROLLER, "depth": 6.5, "radii": RADII, "ratio": RATIO, "axis": "y"}
    blank = {"diameter": DIAMETER, "thickness": 19, "bore": BORE, "keyway": {"angle": KEYWAY}}
    return {"name": "part", "disk": blank | (disk or {}), "track": [keys | (track or {})]} | tables


def plate(segments=SEGMENTS, base=BASE):
    track = {"name": "x", "kind": "plate", "roller": PLATE_ROLLER, "base_radius": base, "segments": segments}
    blank = {"thickness": 9, "bore": BORE, "keyway": {"angle": KEYWAY}}
    return {"name": "part", "disk": blank, "track": [track]}


def groove_wall(side=-1, count=900, design=None, ball=BALL):
    """Returns a ball's centres along the inner wall (-1) or the outer (1), and the outward normals."""
    return touched(centre_of(design or groove()), side * (ROLLER - ball) / 2, count)


def plate_pitch_curve(segments=SEGMENTS, base=BASE):
    starts = base + PLATE_ROLLER / 2 + np.cumsum([0, *(segment.get("lift", 0) for segment in segments[:-1])])
    turn, radius = oracle.smooth_motion({"segments": segments}, starts, 0.05)
    return radius * np.exp(1j * turn)


def plate_wall(segments=SEGMENTS, base=BASE, count=720):
    return touched(plate_pitch_curve(segments, base), -PLATE_ROLLER / 2, count)


def bore_points(diameter=BORE + BORE_ZONE / 2, count=12):
    return (diameter - BALL) / 2 * np.exp(1j * (0.1 + math.tau * np.arange(count) / count))


def noise(sigma, count, seed=1):
    """Returns normal errors whose mean is exactly 0, and whose standard deviation is exactly `sigma`."""
    errors = np.random.default_rng(seed).normal(size=count)
    return sigma * (errors - errors.mean()) / errors.std()


def degrees(points):
    return np.angle(points, deg=True) % 360


def between(points, start, end):
    return (degrees(points) - start) % 360 < (end - start) % 360


def turned(points, angle):
    return points * np.exp(1j * math.radians(angle))


def move_angle(start, end, r=ROLLER / 2):
    """Returns the degrees that a move of two arcs takes, by the cosine rule."""
    low, high = min(start, end) + r, max(start, end) - r
    return math.degrees(math.acos((low**2 + high**2 - 4 * r**2) / (2 * low * high)))


def dwell_before(step):
    """Returns the angles at which the dwell before a step of the groove starts and ends."""
    end = 40 * (step - 1)
    return end - 40 + move_angle(RADII[step - 2], RADII[(step - 1) % 9]), end


def table(path, header, *columns, places=4):
    lines = (",".join(f"{value:.{places}f}" for value in row) for row in zip(*columns, strict=True))
    path.write_text("\n".join([header, *lines, ""]))
    return path


def worksheet(path, from_bore, widths, from_rim):
    """Writes a caliper's readings of a groove, to 0.01 mm."""
    header = "step,bore edge to inner wall (mm),width (mm),outer wall to rim (mm)"
    return table(path, header, range(1, len(widths) + 1), from_bore, widths, from_rim, places=2)


def caliper_readings(radii=RADII, width=11.02):
    radii = np.array(radii)
    return radii - width / 2 - BORE / 2, np.full(len(radii), width), DIAMETER / 2 - radii - width / 2
