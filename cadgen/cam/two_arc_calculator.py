"""The two-arc step as a calculator: give two of its values, get the rest."""

import math
from dataclasses import dataclass

from cadgen.cam import two_arc
from cadgen.cam.codes import LIFT_TOO_LARGE
from cadgen.core.errors import InputError, refusal
from cadgen.core.findings import FindingType
from cadgen.core.notation import format_number, parse_angle
from cadgen.core.search import find_root

NO_SOLUTION = FindingType(
    "no-solution",
    "error",
    meaning="No step has the values given to `cadgen solve`.",
    action="",
)


@dataclass(frozen=True)
class StepSolution:
    """One two-arc step, in mm and degrees. `phi1` is spent on the lower arc, `phi2` on the upper.

    From a pressure angle alone only the lift follows, by δ = 2r(1 - cos θ); `exact` is then false
    and the values that need a radius are None.
    """

    lift: float
    arc_radius: float
    pressure_angle: float
    exact: bool = False
    start_radius: float | None = None
    end_radius: float | None = None
    motion_angle: float | None = None
    phi1: float | None = None
    phi2: float | None = None
    oa: float | None = None
    ob: float | None = None
    oc: float | None = None
    angle_oab: float | None = None


def solve(
    *,
    roller: float,
    lift: float | None = None,
    start_radius: float | None = None,
    motion_angle: float | str | None = None,
    pressure_angle: float | str | None = None,
    arc_radius: float | None = None,
) -> StepSolution:
    """Solves one step from `lift` or `pressure_angle`, with `start_radius` or `motion_angle`.

    A negative lift is a fall from `start_radius`. Angles are degrees, or text such as "6°18'".
    """
    sizes = {
        "roller": roller,
        "lift": lift and abs(lift),
        "start radius": start_radius,
        "arc radius": arc_radius,
    }
    for name, size in sizes.items():
        if size is not None and not 1e-6 <= size <= 1e5:
            raise InputError(f"The {name} must be a size from 0.000001 to 100000 mm, not {size:g}.")
    if (lift is None) == (pressure_angle is None) or None not in (start_radius, motion_angle):
        raise InputError(
            "Give either a lift or a pressure angle, with either a start radius or a motion angle."
        )
    r = roller / 2 if arc_radius is None else arc_radius
    angle = None if motion_angle is None else _radians("motion angle", motion_angle, 180)
    if lift is None:
        assert pressure_angle is not None
        pressure = _radians("pressure angle", pressure_angle, 90)
        if start_radius is not None:
            lift = two_arc.lift_for_pressure_angle(pressure, r, start_radius)
        elif angle is not None:
            lift = _lift_at_angle(pressure, r, angle)
        else:
            return StepSolution(2 * r * (1 - math.cos(pressure)), r, math.degrees(pressure))
    if start_radius is not None:
        lower = start_radius + min(lift, 0)
    elif angle is not None:
        lower = two_arc.start_radius(angle, abs(lift), r) if abs(lift) < 2 * r else r
    else:
        raise InputError("Give a start radius or a motion angle with the lift.")
    return _solution(lower, lift, r)


def _radians(name: str, value: float | str, limit: float) -> float:
    try:
        degrees = parse_angle(value) if isinstance(value, str) else value
    except ValueError as problem:
        raise InputError(f"The {name}: {problem}.") from None
    if not 1e-4 <= degrees < limit:
        raise InputError(f"The {name} must be above 0° and below {limit}°, not {degrees:g}°.")
    return math.radians(degrees)


def _lift_at_angle(pressure: float, r: float, angle: float) -> float:
    def surplus(radius: float) -> float:
        return two_arc.motion_angle(radius, two_arc.lift_for_pressure_angle(pressure, r, radius), r) - angle

    if surplus(r) < 0 or surplus(1e5) > 0:
        raise refusal(
            NO_SOLUTION, "No radius gives this motion angle with this pressure angle. Change either."
        )
    return two_arc.lift_for_pressure_angle(pressure, r, find_root(surplus, r, 1e5))


def _solution(lower: float, lift: float, r: float) -> StepSolution:
    step = two_arc.TwoArc(lower, abs(lift), r)
    if lower < r:
        raise refusal(
            NO_SOLUTION,
            f"Arcs of radius {format_number(r)} do not fit at radius {format_number(lower)}. "
            "Use a larger radius or a smaller angle.",
        )
    if not step.possible:
        raise refusal(
            LIFT_TOO_LARGE,
            f"A lift of {format_number(abs(lift))} is too large for arcs of radius {format_number(r)}. "
            f"Keep it under {format_number(2 * r)}, or enlarge the arcs.",
        )
    start = lower - min(lift, 0)
    return StepSolution(
        lift=lift,
        arc_radius=r,
        pressure_angle=math.degrees(step.pressure_angle),
        exact=True,
        start_radius=start,
        end_radius=start + lift,
        motion_angle=math.degrees(step.angle),
        phi1=math.degrees(step.phi1),
        phi2=math.degrees(step.angle - step.phi1),
        oa=abs(step.a),
        ob=abs(step.b),
        oc=abs(step.c),
        angle_oab=math.degrees(step.angle_oab),
    )
