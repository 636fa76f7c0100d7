"""Works out all values of a two-arc step from two of them, for `cadgen solve`."""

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
    meaning="No two-arc step has the values that were given to `cadgen solve`.",
    action="Change one of the values. Try a larger start radius, or a smaller motion angle.",
)

_MIN_SIZE, _MAX_SIZE = 1e-6, 1e5
"""Lengths must lie in this range, in mm. It holds every real cam, and keeps the formulas finite."""
_MIN_ANGLE = 1e-4
"""An angle must be at least this many degrees, since the radius grows without bound as it nears 0."""


@dataclass(frozen=True)
class StepSolution:
    """Holds one two-arc step, as `cadgen.solve` returns it. Lengths are in mm, and angles in degrees.

    O is the cam's axis. A and B are the centres of the lower and the upper arc, and the arcs touch at C.
    From a pressure angle θ alone, only the lift follows, as 2r(1 - cos θ). The values that need a radius are
    then None.

    Attributes:
        lift: The change of radius. A fall is negative.
        arc_radius: The radius r of both arcs.
        pressure_angle: The maximum pressure angle of a radial follower, which is at C.
        exact: False if the lift comes from the approximate formula above.
        start_radius: The radius of the roller's centre before the move.
        end_radius: The radius of the roller's centre after the move.
        motion_angle: The angle of the cam that the move takes.
        phi1: The part of the motion angle on the lower arc.
        phi2: The part of the motion angle on the upper arc.
        oa: The distance from O to A.
        ob: The distance from O to B.
        oc: The distance from O to C.
        angle_oab: The angle at A in the triangle OAB.

    Example:
        >>> import cadgen
        >>> step = cadgen.solve(roller=12, lift=3, start_radius=71)
        >>> step.oa, round(step.ob, 6), step.end_radius
        (77.0, 68.0, 74)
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
    """Solves one two-arc step from two of its values.

    Give `lift` or `pressure_angle`, with `start_radius` or `motion_angle`. A `pressure_angle` alone gives an
    approximate lift. Angles are degrees, or text such as "6°18'".

    Args:
        roller: The roller's diameter, in mm.
        lift: The change of radius, in mm. A negative lift is a fall from `start_radius`.
        start_radius: The radius of the roller's centre before the move, in mm.
        motion_angle: The angle of the cam that the move takes. It must be under 180°.
        pressure_angle: The maximum pressure angle of a radial follower. It must be under 90°.
        arc_radius: The radius of the two arcs, in mm. The default is half of `roller`.

    Returns:
        A `StepSolution` with all values of the step.

    Raises:
        InputError: A value is out of range, or too many or too few are given.
        DesignError: No step has these values. The finding is "no-solution" or "lift-too-large".

    Example:
        >>> import cadgen
        >>> step = cadgen.solve(roller=12, lift=3, motion_angle="6°18'")
        >>> round(step.start_radius, 1), round(step.pressure_angle, 1)
        (70.9, 41.3)
    """
    if any(isinstance(size, str) for size in (roller, lift, start_radius, arc_radius)):
        raise InputError("Give each length as a number of mm, and not as text.")
    sizes = {
        "roller": roller,
        "lift": lift and abs(lift),
        "start radius": start_radius,
        "arc radius": arc_radius,
    }
    for name, size in sizes.items():
        if size is not None and not _MIN_SIZE <= size <= _MAX_SIZE:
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
    """Reads an angle in degrees that must be under `limit`, and returns it in radians."""
    try:
        degrees = parse_angle(value) if isinstance(value, str) else value
    except ValueError as problem:
        raise InputError(f"The {name}: {problem}.") from None
    if not _MIN_ANGLE <= degrees < limit:
        raise InputError(f"The {name} must be above 0° and below {limit}°, not {degrees:g}°.")
    return math.radians(degrees)


def _lift_at_angle(pressure: float, r: float, angle: float) -> float:
    """Returns the lift that has this pressure angle and this motion angle, by bisection on the radius."""

    def surplus(radius: float) -> float:
        return two_arc.motion_angle(radius, two_arc.lift_for_pressure_angle(pressure, r, radius), r) - angle

    if surplus(r) < 0 or surplus(_MAX_SIZE) > 0:
        raise refusal(
            NO_SOLUTION, "No radius gives this motion angle with this pressure angle. Change one of them."
        )
    return two_arc.lift_for_pressure_angle(pressure, r, find_root(surplus, r, _MAX_SIZE))


def _solution(lower: float, lift: float, r: float) -> StepSolution:
    """Returns the step whose lower radius is `lower`, or refuses it."""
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
