"""Writes the simulated measurements in docs/examples/, which the manual copies and inspects.

The files stand for real parts, so they do not go stale, and `make generated` does not rewrite them.
"""

import random
import re
import tempfile
from pathlib import Path

import numpy as np

import cadgen
from scripts.example_cams import GROOVED_DISK, PLATE_CAM, contour, radius_at

EXAMPLES = Path(__file__).resolve().parent.parent / "docs" / "examples"
BALL_RADIUS = 1.5
"""This is half of the default `probing.stylus`, in mm."""
PROBE_NOISE = 0.001
"""This is the standard deviation of a touch, in mm."""
OVERSIZE = 0.005
"""The bore's radius and each wall are cut this much too deep, in mm, which is inside their fits."""
WEAR_ANGLE, WEAR_HALF_WIDTH = 35.5, 4.0
"""The worn disk's inner wall has a hollow on the rise of step 2. These give its place, in degrees."""
_BISECTIONS = 24
"""These halve a probing move of a few mm to less than the log's last decimal."""


def probing_moves() -> list[tuple[complex, complex, float]]:
    """Returns the start, the target and the height of each G38.2 move in the disk's probing program."""
    with tempfile.TemporaryDirectory() as folder:
        (program,) = cadgen.build(GROOVED_DISK, folder, only=["probe"]).files
        lines = [line for line in program.read_text().splitlines() if line.startswith("G")]
    moves, position = [], {"X": 0.0, "Y": 0.0, "Z": 0.0}
    for line in lines:
        start = complex(position["X"], position["Y"])
        position |= {axis: float(value) for axis, value in re.findall(r"([XYZ])(-?[\d.]+)", line)}
        if line.startswith("G38.2"):
            moves.append((start, complex(position["X"], position["Y"]), position["Z"]))
    return moves


def probe_log(wear: float, seed: int) -> str:
    """Returns LinuxCNC's log of the probing program, for a disk with a hollow that is `wear` mm deep."""
    pitch_curve, noise = contour(cadgen.check(GROOVED_DISK), "CENTRE"), random.Random(seed)
    bore_radius, half_width = GROOVED_DISK["disk"]["bore"] / 2, GROOVED_DISK["track"][0]["roller"] / 2

    def is_free(ball: complex) -> bool:
        in_the_bore = abs(ball) < bore_radius + OVERSIZE - BALL_RADIUS
        return in_the_bore or np.abs(pitch_curve - ball).min() < half_width + OVERSIZE - BALL_RADIUS

    rows = []
    for start, target, height in probing_moves():
        free, blocked = start, target
        for _ in range(_BISECTIONS):
            middle = (free + blocked) / 2
            free, blocked = (middle, blocked) if is_free(middle) else (free, middle)
        error = noise.gauss(0, PROBE_NOISE)
        if abs(target) < abs(start):  # Only the inner wall is probed towards the axis.
            error += wear * max(0, 1 - ((np.angle(free, deg=True) - WEAR_ANGLE) / WEAR_HALF_WIDTH) ** 2)
        touch = free + error * (target - start) / abs(target - start)
        rows.append(" ".join(f"{value:f}" for value in (touch.real, touch.imag, height, 0, 0, 0, 0, 0, 0)))
    return "\n".join(rows) + "\n"


def gauge_table(name: str, angles: np.ndarray, values: np.ndarray) -> str:
    """Returns the readings of a dial gauge that shows 0.01 mm."""
    rows = (f"{angle},{value:.2f}\n" for angle, value in zip(angles, values, strict=True))
    return f"angle,{name} (mm)\n" + "".join(rows)


def main() -> None:
    plate, angles = cadgen.check(PLATE_CAM), np.arange(0, 360, 2)
    files = {
        "worn-probe.txt": probe_log(wear=0.12, seed=1),
        "new-probe.txt": probe_log(wear=0, seed=2),
        "gauge-lifts.csv": gauge_table("lift", angles, plate.motion("cam", angles).travel),
        "gauge-radii.csv": gauge_table("radius", angles, radius_at(contour(plate, "WALL_INNER"), angles)),
    }
    for name, text in files.items():
        (EXAMPLES / name).write_text(text, "utf-8")


if __name__ == "__main__":
    main()
