"""Measures how often a copy's ± holds the truth: python -m tests.measuring.calibration [COUNT [FIRST]].

Each trial measures a random cam with random faults, and copies it into a design that has another program.
"""

import math
import multiprocessing
import os
import sys
import tempfile
import tomllib
from collections import Counter
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

import numpy as np

import cadgen
from tests.measuring import simulator, trials
from tests.support import write

NAMES_THE_BALL = {"probe-in-doubt", "roller-in-doubt"}
GOOD = 0.02
"""A copy is good if every radius and lift is within this many mm of the truth."""


class Outcome(NamedTuple):
    """Holds the result of one trial."""

    seed: int
    fair: bool
    """This is True if the trial had enough points and the right ball."""
    result: str
    """This is "covered", "MISSED", "warned" of its real cause, or the code of a refusal."""
    error: float = math.inf
    """This is the maximum error of a radius or a lift, in mm."""
    margin: float = math.nan
    """This is the maximum ± of a radius or a lift."""
    warnings: tuple = ()
    detail: str = ""


def other_program(design):
    """Returns the design with another program, so that a copy cannot take the answer from it."""
    like = deepcopy(design)
    track = like["track"][0]
    if "radii" in track:
        middle = round(sum(track["radii"]) / len(track["radii"]))
        track["radii"] = [middle, middle + 0.5, middle + 1, middle + 0.5, middle]
    else:
        track["segments"] = [{"angle": 180, "lift": lift, "law": "harmonic"} for lift in (3, -3)]
        track["base_radius"] += 2
    return like


def _angle_between(first, second):
    return abs(math.remainder(first - second, 360))


def _step_errors(true, turn, written, values, copied_radii):
    """Returns each value's error, its ± and whether it is a length, or None for another program."""
    radii, count = np.array(true["radii"]), len(true["radii"])
    if len(copied_radii) != count:
        return None
    margins = []
    for index, entry in enumerate(written["radii"]):
        steps = entry.get("steps", entry.get("dwell")) if isinstance(entry, dict) else 1
        margins += [
            max(each["uncertainty"] for each in values if each["path"][2:4] == ["radii", index])
        ] * steps
    sense = 1 if true["rotation"] == "cw" else -1
    swing = trials.oracle.swing(true.get("follower"), radii[0])(radii)
    phases = turn + 360 * np.arange(count) / count + sense * np.degrees(swing)
    first = min(range(count), key=lambda k: _angle_between(phases[k], written["phase"]))
    phase = next(each for each in values if each["path"][2] == "phase")
    errors = np.abs(np.roll(radii, -first) - copied_radii)
    return [
        (_angle_between(phases[first], phase["value"]), phase["uncertainty"], False),
        *((*pair, True) for pair in zip(errors, margins, strict=True)),
    ]


def _segment_errors(true, turn, written, values):
    """Returns each value's error, its ± and whether it is a length, or None for another program."""
    segments, radii = true["segments"], trials.start_radii(true)
    if len(written.get("segments", ())) != len(segments):
        return None
    sense = 1 if true["rotation"] == "cw" else -1
    swing = trials.oracle.swing(true.get("follower"), radii[0])(radii)
    phases = turn + np.cumsum([0] + [each["angle"] for each in segments[:-1]]) + sense * np.degrees(swing)
    signs = [np.sign(each.get("lift", 0)) for each in segments]
    shifts = [
        k
        for k in range(len(segments))
        if signs[k:] + signs[:k] == [np.sign(each.get("lift", 0)) for each in written["segments"]]
    ]
    if not shifts:
        return None
    first, rows = min(shifts, key=lambda k: _angle_between(phases[k], written["phase"])), []
    for each in values:
        key, *rest = each["path"][2:]
        if key == "segments":
            truth = segments[(first + rest[0]) % len(segments)][rest[1]]
        else:
            truth = true["base_radius"] if key == "base_radius" else phases[first]
        rows.append(
            (
                _angle_between(each["value"], truth),
                each["uncertainty"],
                each["path"][-1] in ("base_radius", "lift"),
            )
        )
    return rows


def outcome(seed):
    """Runs the trial with this seed."""
    design = trials.random_design(seed)
    measurement = trials.faulty_measurement(seed, design)
    fair = not (measurement.sparse or measurement.wrong_ball)
    detail = (
        f"{len(measurement.points)} points, noise {measurement.noise:.4f}, wear {measurement.wear}, off "
        f"{abs(measurement.centre):.2f}"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        points, like = (
            simulator.saved(folder / "points.csv", measurement.points),
            write(folder, other_program(design)),
        )
        try:
            result = cadgen.copy(points, like, folder / "new.toml", **measurement.options)
        except cadgen.DesignError as refusal:
            return Outcome(seed, fair, refusal.findings[-1].code, detail=detail)
        written = tomllib.loads((folder / "new.toml").read_text("utf-8"))["track"][0]
        steps = cadgen.check(folder / "new.toml").data()["tracks"]
    true = design["track"][0] | {"rotation": design["disk"]["rotation"]}
    warnings = tuple(each.code for each in result.findings if each.severity == "warning")
    if "radii" not in true:
        rows = _segment_errors(true, measurement.turn, written, result.values)
    else:
        copied_radii = [step["from"] for step in steps[0]["steps"]] if "radii" in written and steps else ()
        rows = _step_errors(true, measurement.turn, written, result.values, copied_radii)
    lengths = np.array([row[:2] for row in rows or () if row[2]] or [(math.inf, math.nan)])
    covered = rows is not None and all(error <= margin + 1e-9 for error, margin, _ in rows)
    warned = "no-law-fits" in warnings or (measurement.wrong_ball and NAMES_THE_BALL & set(warnings))
    if not covered:
        detail += (
            f"; {[(round(float(e), 3), m) for e, m, _ in rows if e > m][:4]}" if rows else "; another program"
        )
    return Outcome(
        seed,
        fair,
        "warned" if warned else "covered" if covered else "MISSED",
        *lengths.max(axis=0),
        warnings,
        detail,
    )


def report(outcomes):
    """Prints the figures, and tells whether they meet their targets."""
    for each in outcomes:
        if each.result == "MISSED" or (each.fair and each.error > GOOD):
            print(
                f"{each.seed}: {each.result}, off by {each.error:.3f} ± {each.margin}: {each.detail} "
                f"{each.warnings}"
            )
    counts, fair = Counter(each.result for each in outcomes), [each for each in outcomes if each.fair]
    stated, good = counts["covered"] + counts["MISSED"], sum(each.error <= GOOD for each in fair)
    print(dict(counts))
    print(
        f"The truth is within every ± in {counts['covered']} of {stated} copies with no warning of the real "
        "cause."
    )
    print(f"{good} of {len(fair)} with enough points and the right ball are within {GOOD} mm.")
    print(f"Their largest ± has a median of {np.nanmedian([each.margin for each in fair]):.3f} mm.")
    print("Their warnings:", dict(Counter(code for each in fair for code in set(each.warnings))))
    return counts["covered"] >= 0.95 * stated and good >= 0.8 * len(fair)


def seeds(default):
    """Returns the seeds that the command line's COUNT and FIRST select."""
    count = int(sys.argv[1]) if len(sys.argv) > 1 else default
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    return range(first, first + count)


def in_parallel(trial, numbers):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with multiprocessing.get_context("spawn").Pool() as pool:
        return pool.map(trial, numbers, 1)


if __name__ == "__main__":
    sys.exit(not report(in_parallel(outcome, seeds(500))))
