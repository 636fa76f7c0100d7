"""Whether the springs and the linkage can do their work."""

import math
from collections.abc import Iterator

from cadgen.cam.codes import PRESSURE_ANGLE
from cadgen.core.findings import Edit, Finding, FindingType, error, offer, warning
from cadgen.core.notation import format_number, round_down, round_up
from cadgen.kinds.carriage_drive.linkage import CarriageLever, straighter_rod
from cadgen.kinds.carriage_drive.loads import GRAVITY, Balance, Phase
from cadgen.kinds.carriage_drive.schema import CarriageDesign
from cadgen.motion.codes import ANGLES_DO_NOT_CLOSE

SPRING_SLACK = FindingType(
    "spring-slack",
    "error",
    meaning="A carriage's spring would have to pull.",
    action="",
)


def check(
    design: CarriageDesign, descent: Phase, lever: CarriageLever, springs: Balance
) -> Iterator[Finding]:
    if springs.upper.force <= 0:
        preload = 1e-3 - springs.asymmetry
        spec, weight = design.carriage, design.carriage.mass * GRAVITY
        inertia = design.springs.run_up_factor * spec.mass * descent.peak_acceleration(spec.speed)
        speed = round_up(1.01 * spec.speed * math.sqrt(weight / inertia), 0)
        yield error(
            SPRING_SLACK,
            "The carriage's weight outdoes its inertia at the top, so the upper spring would have to pull.",
            offer(Edit(("springs", "lower_preload"), round_up(preload)), Edit(("carriage", "speed"), speed)),
            advice="Raise springs.lower_preload, or the speed.",
        )
    if lever.rod_angle > design.limits.pressure_angle:
        yield warning(
            PRESSURE_ANGLE,
            f"The rod leans up to {format_number(lever.rod_angle, 1)}° from the carriage's line, "
            "over limits.pressure_angle.",
            straighter_rod(design),
            advice="Use a longer rod, or bring the lever's end nearer to the carriage's line.",
        )
    if (present := design.carriage.present_angles) and sum(present) > 360 + 1e-9:
        key = ("carriage", "present_angles")
        yield warning(
            ANGLES_DO_NOT_CLOSE,
            f"present_angles add up to {format_number(sum(present), 1)}°, more than a turn, so no machine "
            "has the loads that they are compared by.",
            offer(
                Edit(key, None), Edit(key, [round_down(angle * 360 / sum(present), 1) for angle in present])
            ),
            identity=key,
            advice="Correct them, or remove them.",
        )
