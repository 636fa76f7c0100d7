"""Makes random cams, and measures them with the faults of a real workshop. It uses none of the fit's code."""

import math
import random
from dataclasses import dataclass

import numpy as np

from tests import oracle
from tests.measuring.simulator import centre_of, stepped_disk, touched

LAWS = ("cycloidal", "harmonic", "modified-sine", "modified-trapezoid", "3-4-5", "4-5-6-7")


def smooth_cam(seed):
    """Returns a plate cam or a groove with two or three moves, of which no two sizes are equal."""
    rng = random.Random(seed)
    roller, base = rng.choice([8, 12, 16, 22]), round(rng.uniform(30, 60), 1)
    stroke = round(rng.uniform(0.12, 0.35) * base, 2)
    part = round(rng.uniform(0.3, 0.7) * stroke, 2)
    lifts = rng.choice([[stroke, -stroke], [stroke, -stroke], [part, round(stroke - part, 2), -stroke]])
    same, segments = rng.choice([rng.choice(LAWS), None]), []
    for lift in lifts:
        angle = rng.randint(85, 135) if len(lifts) == 2 else rng.randint(70, 92)
        segments.append({"angle": angle, "lift": lift, "law": same or rng.choice(LAWS)})
        if (
            len(segments) < 2 * len(lifts) - 1
            and lift != lifts[-1]
            and (len(lifts) == 3 or rng.random() < 0.7)
        ):
            segments.append({"angle": rng.randint(15, 26)})
    segments.append({"angle": 360 - sum(each["angle"] for each in segments)})
    rocker = {
        "kind": "rocker",
        "pivot": round(2.1 * base),
        "arm": round(1.7 * base),
        "side": rng.choice(["cw", "ccw"]),
    }
    track = {"name": "x", "roller": roller, "base_radius": base, "segments": segments}
    track |= {"kind": "plate"} if rng.random() < 0.75 else {"depth": 6}
    track["follower"] = rng.choice([None, None, rocker, {"kind": "offset", "offset": rng.choice([-7, 5])}])
    disk = {"thickness": 14, "bore": 20, "rotation": rng.choice(["cw", "ccw"]), "keyway": {"angle": 90}}
    return {"name": "cam", "disk": disk | ({} if "kind" in track else {"diameter": 230}), "track": [track]}


def start_radii(track):
    """Returns the pitch curve's radius where each segment starts. Lifts are along the follower's path."""
    follower, low = track.get("follower") or {}, track["base_radius"] + track["roller"] / 2
    travel = np.cumsum([0] + [each.get("lift", 0) for each in track["segments"][:-1]])
    if follower.get("kind") == "rocker":
        pivot, arm = follower["pivot"], follower["arm"]
        angle = math.acos((pivot**2 + arm**2 - low**2) / (2 * pivot * arm)) + travel / arm
        return np.sqrt(pivot**2 + arm**2 - 2 * pivot * arm * np.cos(angle))
    offset = follower.get("offset", 0)
    return np.hypot(math.sqrt(low**2 - offset**2) + travel, offset)


def pitch_curve(design):
    """Returns the pitch curve of a design's first track, as seen from the front."""
    track = design["track"][0]
    if "radii" in track:
        return centre_of(design)
    radii, sense = start_radii(track), 1 if design["disk"].get("rotation", "cw") == "cw" else -1
    turn, radius = oracle.smooth_motion(track, radii, 0.05)
    return radius * np.exp(1j * (sense * turn + oracle.swing(track.get("follower"), radii[0])(radius)))


def random_design(seed):
    return stepped_disk(seed) if seed % 2 else smooth_cam(seed)


def hump(angle, middle, width, flat=0.0):
    """Returns a raised cosine of height 1, whose fraction `flat` is a plateau. Angles are in degrees."""
    apart = np.abs((angle - middle + 180) % 360 - 180) / (width / 2)
    return np.cos(math.pi / 2 * ((apart - flat) / (1 - flat)).clip(0, 1)) ** 2


def lost_metal(kind, points, normals, rng):
    """Returns the wear at each point: of all "flanks", of one "flank", in "patches", or "none"."""
    angle, slope = np.angle(points, deg=True), np.abs((normals / points).imag * np.abs(points))
    steepness = (slope / max(slope.max(), 1e-9)) ** rng.uniform(0.7, 2)
    if kind == "flanks":
        return (
            rng.uniform(0.02, 0.15)
            * steepness
            * np.interp(angle, np.linspace(-180, 180, 30), rng.uniform(0.5, 1, 30))
        )
    if kind == "flank":
        return (
            rng.uniform(0.04, 0.2)
            * steepness
            * hump(angle, rng.choice(angle[slope > 0.6 * slope.max()]), rng.uniform(10, 40), 0.4)
        )
    humps = (
        hump(angle, rng.uniform(0, 360), rng.uniform(4, 30), rng.uniform(0, 0.4))
        for _ in range(rng.integers(1, 3))
    )
    # The patches are drawn for "none" too, so that both kinds use the same random numbers.
    patches = sum(rng.uniform(0.03, 0.25) * patch for patch in humps)
    return patches if kind == "patches" else np.zeros(len(points))


@dataclass
class Measurement:
    """Holds simulated points, the options to copy them with, and the faults that they have."""

    points: np.ndarray
    """These are seen from the track's face, in the order of measuring."""
    options: dict
    turn: float
    """The program starts this many degrees later than designed."""
    centre: complex
    wrong_ball: bool
    sparse: bool
    wear: str
    noise: float


def faulty_measurement(seed, design):
    """Measures a design up to 0.3 mm off centre.

    At random it adds wear, outliers or drift, takes few points, or states a wrong ball.
    """
    rng, track = np.random.default_rng(seed), design["track"][0]
    side = -1 if track.get("kind") == "plate" else rng.choice([-1, 1])
    ball = float(rng.choice([0, 1, 2, 3, 4]))
    stated = ball
    if wrong_ball := rng.random() < 0.2:
        others = [each for each in (0, 1, 2, 3, 4) if each != ball]
        stated = (
            float(rng.choice(others))
            if rng.random() < 0.7 or not ball
            else ball + rng.choice([-1, 1]) * rng.uniform(0.1, 0.6)
        )
    sparse, steps = rng.random() < 0.15, len(track.get("radii", ()))
    few, many = (
        (steps * rng.uniform(2, 8), steps * rng.uniform(16, 40))
        if steps
        else (rng.uniform(36, 120), rng.uniform(360, 1440))
    )
    count = max(int(few if sparse else many), 24)
    points, normals = touched(pitch_curve(design), side * (track["roller"] - ball) / 2, count, rng)
    wear = rng.choice(["none", "flank", "patches", "flanks" if steps else "patches"])
    noise, lost = rng.uniform(0.001, 0.008), lost_metal(wear, points, normals, rng)
    outliers = rng.choice(count, rng.integers(0, count // 150 + 1), replace=False)
    lost[outliers] -= rng.uniform(0.05, 0.3, len(outliers))
    drift = rng.uniform(-0.03, 0.03) * (rng.random() < 0.15) * np.arange(count) / count
    points = points + normals * (side * lost + rng.normal(0, noise, count)) + drift * points / np.abs(points)
    turn, sense = rng.uniform(0, 360), 1 if design["disk"]["rotation"] == "cw" else -1
    centre = rng.uniform(0, 0.3) * np.exp(1j * rng.uniform(0, math.tau)) * (rng.random() < 0.85)
    points = points * np.exp(1j * sense * math.radians(turn))
    points = (points.conj() if track.get("face") == "back" else points) + centre
    options = {"wall": "inner" if side < 0 else "outer", "probe": stated or None}
    return Measurement(points, options, turn, centre, wrong_ball, sparse, str(wear), noise)
