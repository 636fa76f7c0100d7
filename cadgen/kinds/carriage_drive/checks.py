"""Checks that a carriage's springs and linkage can do their work."""

import math
from collections.abc import Iterator

from cadgen.cam.codes import PRESSURE_ANGLE
from cadgen.core.findings import Edit, Finding, FindingType, Place, error, offer, warning
from cadgen.core.notation import format_number, round_down, round_up
from cadgen.kinds.carriage_drive.linkage import CarriageLever, straighter_rod
from cadgen.kinds.carriage_drive.loads import GRAVITY, Balance, Phase
from cadgen.kinds.carriage_drive.schema import CarriageDesign
from cadgen.motion.codes import ANGLES_DO_NOT_CLOSE

SPRING_SLACK = FindingType(
    "spring-slack",
    "error",
    meaning="The carriage's weight is at least as large as its inertia force at the top of the "
    "stroke. To balance it, the upper spring would have to pull, but it can only push.",
    action="Raise `springs.lower_preload` or `carriage.speed`.",
)


def check(
    design: CarriageDesign, descent: Phase, lever: CarriageLever, springs: Balance
) -> Iterator[Finding]:
    """Checks the upper spring, the rod's pressure angle, and the angles of the existing cam."""
    if springs.upper.force <= 0:
        # Each remedy goes a little past the value at which the upper spring's force is zero.
        preload = 1e-3 - springs.asymmetry
        spec, weight = design.carriage, design.carriage.mass * GRAVITY
        inertia = design.springs.run_up_factor * spec.mass * descent.peak_acceleration(spec.speed)
        speed = round_up(1.01 * spec.speed * math.sqrt(weight / inertia), 0)
        yield error(
            SPRING_SLACK,
            "At the top of the stroke, the carriage's weight is larger than its inertia force, so the upper "
            "spring would have to pull.",
            offer(Edit(("springs", "lower_preload"), round_up(preload)), Edit(("carriage", "speed"), speed)),
            advice="Raise springs.lower_preload or carriage.speed.",
            place=Place(("springs", "lower_preload")),
        )
    if lever.rod_angle > design.limits.pressure_angle:
        yield warning(
            PRESSURE_ANGLE,
            f"The rod leans up to {format_number(lever.rod_angle, 1)}° from the carriage's line, "
            "which is more than limits.pressure_angle.",
            straighter_rod(design),
            advice="Use a longer rod, or bring the lever's end nearer to the carriage's line.",
            place=Place(("linkage", "rod")),
        )
    if (present := design.carriage.present_angles) and sum(present) > 360 + 1e-9:
        key = ("carriage", "present_angles")
        yield warning(
            ANGLES_DO_NOT_CLOSE,
            f"carriage.present_angles add up to {format_number(sum(present), 1)}°, which is more than one "
            "turn. No real cam has these angles, so the loads that are given for them mean nothing.",
            offer(
                Edit(key, None), Edit(key, [round_down(angle * 360 / sum(present), 1) for angle in present])
            ),
            identity=key,
            advice="Correct them, or remove them.",
            place=Place(key),
        )
