"""Simulates worn disks and their measurement. It uses the tests' own geometry, and none of the fit's."""

import math
import random

import numpy as np
import shapely

from tests import oracle


def touched(pitch_curve, outward, count, rng=None):
    """Returns `count` points at even angles, `outward` mm outside a pitch curve, and their normals."""
    ring = shapely.Polygon(oracle.xy(pitch_curve)).buffer(outward, quad_segs=256).exterior
    line = np.array(ring.coords) @ [1, 1j]
    line = line if shapely.is_ccw(ring) else line[::-1]
    along = np.concatenate([[0], np.abs(np.diff(line)).cumsum()])
    angle = np.maximum.accumulate(np.unwrap(np.angle(line)))
    places = np.interp(
        angle[0] + (np.arange(count) + (rng.random() if rng else 0.5)) * math.tau / count, angle, along
    )
    points, ahead, behind = (np.interp(places + by, along, line, period=along[-1]) for by in (0, 0.02, -0.02))
    return points, -1j * (ahead - behind) / np.abs(ahead - behind)


def worn(points, normals, side, rng, wear, noise, outlier_count):
    """Adds wear, noise and outliers. Each stretch of flank wears by its own amount, and by its slope."""
    slope = np.abs((normals / points).imag * np.abs(points))
    uneven = np.interp(np.angle(points), np.linspace(-math.pi, math.pi, 30), rng.uniform(0.5, 1, 30))
    lost = wear * uneven * (slope / max(slope.max(), 1e-9)) ** rng.uniform(0.7, 2)
    lost[rng.choice(len(points), outlier_count, replace=False)] -= rng.uniform(0.05, 0.3, outlier_count)
    return points + normals * (side * lost + rng.normal(0, noise, len(points)))


def saved(path, points, header="x,y"):
    """Writes points as a CSV file, and returns its path."""
    path.write_text(f"{header}\n" + "".join(f"{p.real:.5f},{p.imag:.5f}\n" for p in points))
    return path


def stepped_disk(seed):
    """Returns a random design of two-arc steps, whose moves all fit their steps."""
    rng = random.Random(seed)
    count, roller, middle = (
        rng.choice([12, 14, 18, 21, 24, 28, 36, 42, 56]),
        rng.choice([8, 10, 12]),
        rng.uniform(55, 85),
    )
    room = 0.72 * math.tau * (middle - 7) / count
    max_lift = min(room**2 / (2 * roller), 0.25 * roller)
    pool = [round(middle + rng.uniform(-2, 2) * max_lift, 2) for _ in range(rng.choice([6, 200]))]
    radii = [pool[0]]
    while len(radii) < count:
        left = count - len(radii)
        near = [
            r
            for r in pool
            if abs(r - radii[-1]) <= max_lift and abs(r - radii[0]) <= max_lift * min(left, 1 + left // 3)
        ]
        near = [r for r in near if r == radii[-1] or abs(r - radii[-1]) > 0.08]
        towards_start = round(radii[-1] + max(-max_lift, min(max_lift, radii[0] - radii[-1])), 2)
        radii.append(rng.choice(near or [towards_start]))
    if np.ptp(radii) < 0.3:
        return stepped_disk(seed + 10_000)
    rocker = {
        "kind": "rocker",
        "pivot": round(1.6 * middle),
        "arm": round(1.25 * middle),
        "side": rng.choice(["cw", "ccw"]),
    }
    follower = rng.choice([None, None, rocker, {"kind": "offset", "offset": rng.choice([-9, 6])}])
    track = {
        "name": "x",
        "face": rng.choice(["front", "back"]),
        "roller": roller,
        "depth": 6,
        "radii": radii,
        "follower": follower,
    }
    disk = {"diameter": 220, "thickness": 20, "bore": 20, "rotation": rng.choice(["cw", "ccw"])}
    return {"name": "disk", "disk": disk, "track": [track]}


def centre_of(design):
    """Returns the pitch curve of a design of two-arc steps, as seen from the front."""
    track = design["track"][0]
    rotation = design["disk"].get("rotation", "cw")
    return oracle.two_arc_centre(track["radii"], track["roller"] / 2, track.get("follower"), rotation, 0.05)
