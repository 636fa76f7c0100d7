"""Solves the drive of a book-sewing carriage: a cam, a rocker and an offset rocker-slider."""

import math

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, Place, offer, passed
from cadgen.core.notation import format_number, round_down
from cadgen.kinds.carriage_drive.cam import cam_of, opposite_hand
from cadgen.kinds.carriage_drive.checks import check
from cadgen.kinds.carriage_drive.linkage import lever_of
from cadgen.kinds.carriage_drive.loads import Balance, cycle
from cadgen.kinds.carriage_drive.model import Carriage
from cadgen.kinds.carriage_drive.schema import CarriageDesign
from cadgen.motion.codes import ANGLES_DO_NOT_CLOSE, LIFTS_DO_NOT_CLOSE
from cadgen.reading.toml_file import Source

SCHEMA = CarriageDesign
_STROKE_TOLERANCE = 1e-4
"""The two lifts must add up to the descent within this, in mm, which allows for rounded strokes."""


def solve(design: CarriageDesign, source: Source) -> Carriage:
    """Finds the phase angles, the springs and the cam.

    It raises `DesignError` if the cycle does not close.
    """
    spec = design.carriage
    strokes, dwells = spec.strokes, [math.radians(dwell) for dwell in spec.dwells]
    if abs(strokes[0] - strokes[1] - strokes[2]) > _STROKE_TOLERANCE:
        raise refusal(
            LIFTS_DO_NOT_CLOSE,
            "The two lifts must add up to the descent.",
            offer(Edit(("carriage", "strokes", 0), round(strokes[1] + strokes[2], 6))),
            place=Place(("carriage", "strokes")),
        )
    # Equal S/φ² gives equal peak accelerations.
    angles = [math.radians(spec.first_lift_angle) * math.sqrt(stroke / strokes[1]) for stroke in strokes]
    if (free := math.tau - sum(dwells)) < sum(angles) - 1e-9:
        part = (math.tau - sum(angles)) / max(sum(dwells), 1e-9)
        raise refusal(
            ANGLES_DO_NOT_CLOSE,
            f"The three moves take {format_number(math.degrees(sum(angles)), 1)}°, "
            f"but the dwells leave only {format_number(math.degrees(free), 1)}°.",
            offer(
                Edit(
                    ("carriage", "first_lift_angle"), round_down(spec.first_lift_angle * free / sum(angles))
                ),
                Edit(("carriage", "dwells"), [round_down(part * dwell, 1) for dwell in spec.dwells]),
                [
                    Edit(("carriage", key), value)
                    for key, value in (("first_lift_angle", 45.0), ("dwells", [45.0, 45.0]))
                ]
                if free <= 0 and part < 0
                else None,
            ),
            place=Place(("carriage", "first_lift_angle")),
        )
    phases, lever = cycle(strokes, angles, dwells), lever_of(design)
    present = (
        cycle(strokes, list(map(math.radians, spec.present_angles)), [0, 0]) if spec.present_angles else []
    )
    springs = Balance.of(phases[0], spec.mass, spec.speed, design.springs)
    cam = cam_of(design, lever, phases, springs)
    findings = [*check(design, phases[0], lever, springs), *cam.findings]
    return Carriage(
        design=design,
        findings=findings,
        phases=phases,
        present_phases=present,
        lever=lever,
        springs=springs,
        cam=cam,
        mirror=opposite_hand(design, lever, phases) if design.cam.pair and passed(findings) else None,
    )
