"""Whether a bad part ever conforms: python -m tests.measuring.verdicts [COUNT [FIRST]].

Each seed gives a random cam, which is measured twice: once as a good part, and once with a defect of 1.5 to 4
tolerances that the points touch. The scatter is under a tenth of the profile tolerance.
"""

import math
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import cadgen
from tests.measuring import simulator, trials
from tests.measuring.calibration import in_parallel, seeds
from tests.support import write

ZONE, LIFT, RADIUS, ANGLE = 0.04, 0.02, 0.2, 1 / 6
WIDTHS = {8: 0.036, 10: 0.036, 12: 0.043, 16: 0.043, 22: 0.052}
"""The tolerance of H9, by ISO 286."""
DEFECTS = (
    "dent",
    "bump",
    "one point",
    "chatter",
    "burst",
    "eccentric",
    "oval",
    "radius",
    "timing",
    "dwell",
    "width",
)


def _shape(kind, points, normals, rng):
    """Of a defect on one wall, outwards."""
    angle, along = np.angle(points, deg=True), np.abs(np.diff(points, prepend=points[0])).cumsum()
    waves = np.sin(math.tau * along / rng.uniform(1.5, 20) + rng.uniform(0, 6))
    here = angle[rng.integers(len(angle))]
    way = np.exp(1j * rng.uniform(0, math.tau))
    return {
        "dent": -trials.hump(angle, here, rng.uniform(0.5, 15), rng.uniform(0, 0.5)),
        "bump": trials.hump(angle, here, rng.uniform(0.5, 15), rng.uniform(0, 0.5)),
        "one point": (angle == here) * rng.choice([-1.0, 1.0]),
        "chatter": waves,
        "burst": waves * trials.hump(angle, here, rng.uniform(10, 40), 0.5),
        "eccentric": (normals * way).real,
        "oval": ((normals * way) ** 2).real,
    }[kind]


def part(seed, design, defect):
    """Gives the points and their options."""
    rng, track = np.random.default_rng(seed), design["track"][0]
    sides = [-1] if track.get("kind") == "plate" else [[-1], [1], [-1, 1]][rng.integers(3)]
    ball, noise, size = (
        float(rng.choice([0, 2, 3])),
        rng.uniform(0.0005, ZONE / 10),
        rng.uniform(1.5, rng.choice([1.6, 4])),
    )
    count = max(int(len(track.get("radii", ())) * rng.uniform(16, 30)), int(rng.uniform(360, 1440)))
    # A good part uses up to a quarter of its zone, half of its other tolerances, and mid-width ± a tenth.
    offset, turn = rng.uniform(-0.5, 0.5) * RADIUS, rng.uniform(-0.5, 0.5) * ANGLE
    wider = WIDTHS[track["roller"]] * rng.uniform(0.4, 0.6) * (track.get("kind") != "plate")
    form, lobes, start = rng.uniform(0, ZONE / 8), rng.integers(1, 4), rng.uniform(0, math.tau)
    sign, centre = rng.choice([-1, 1]), trials.pitch_curve(design)
    if defect == "width":
        sides, wider = [-1, 1], WIDTHS[track["roller"]] * (1 + sign * size) / 2
    elif defect == "radius":
        offset = sign * (size * RADIUS + wider / 2)
    elif defect == "timing":
        turn = sign * size * ANGLE
    elif defect == "dwell":
        radii = np.array(track["radii"])
        radii[rng.integers(len(radii))] += sign * size * LIFT
        centre = trials.pitch_curve(design | {"track": [track | {"radii": radii.tolist()}]})
    walls, spoiled = [], rng.choice(sides)
    for side in sides:
        points, normals = simulator.touched(
            centre, side * (track["roller"] + wider - ball) / 2 + (offset if ball else 0), count, rng
        )
        off = form * np.sin(lobes * np.angle(points) + start) * (defect is None)
        if defect in DEFECTS[:7] and side == spoiled:
            shape = _shape(defect, points, normals, rng)
            off = off - side * shape * size * ZONE / np.ptp(shape)
        if not ball:  # A point cannot follow an offset round a sharp corner, so the wall itself is moved.
            off = off + offset
        walls.append(points + normals * (off + rng.normal(0, noise, count)))
    points = np.concatenate(walls) * np.exp(1j * math.radians(turn))
    wall = "both" if len(sides) == 2 else "inner" if sides == [-1] else "outer"
    return points.conj() if track.get("face") == "back" else points, {"wall": wall, "probe": ball}


def outcome(seed):
    """Gives the defect, and the verdicts on the good part and on the bad one."""
    design = trials.random_design(seed)
    design["disk"]["keyway"] = {"angle": 90}
    track = design["track"][0]
    possible = [
        each
        for each in DEFECTS
        if (each != "dwell" or "radii" in track) and (each != "width" or "depth" in track)
    ]
    defect, verdicts = possible[seed // 2 % len(possible)], []
    with tempfile.TemporaryDirectory() as name:
        for kind in (None, defect):
            points, options = part(seed, design, kind)
            file = simulator.saved(Path(name) / "points.csv", points)
            verdicts.append(cadgen.inspect(write(name, design), file, out=None, **options).verdict)
    return defect, *verdicts


if __name__ == "__main__":
    numbers = seeds(500)
    outcomes = in_parallel(outcome, numbers)
    good, bad = (Counter(each[k] for each in outcomes) for k in (1, 2))
    print(
        "good parts:",
        dict(good),
        [seed for seed, each in zip(numbers, outcomes, strict=True) if each[1] != "conforms"],
    )
    print(
        "bad parts:",
        dict(bad),
        [(seed, each[0]) for seed, each in zip(numbers, outcomes, strict=True) if each[2] == "conforms"],
    )
    print("undecided bad parts:", dict(Counter(each[0] for each in outcomes if each[2] == "undecided")))
    sys.exit(bool(bad["conforms"]) or good["conforms"] < 0.95 * len(outcomes))
