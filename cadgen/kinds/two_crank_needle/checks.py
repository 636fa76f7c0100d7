"""Whether a two-crank drive can be put together, and turn."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cadgen.cam.codes import FEATURES_MEET, PRESSURE_ANGLE
from cadgen.core.findings import Edit, Finding, FindingType, error, offer, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, round_down, round_up
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.kinds.two_crank_needle.assembly import members
from cadgen.kinds.two_crank_needle.linkage import Link, Scheme, crank_of, rod_of
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign

HEADS_COLLIDE = FindingType(
    "heads-collide",
    "error",
    meaning="A needle drive's rods touch, or its stroke is too short.",
    action="",
)
NEEDLE_NEVER_OUT = FindingType(
    "needle-never-out",
    "error",
    meaning="A needle drive's rods touch, or its stroke is too short.",
    action="",
)
PARTS_COLLIDE = FindingType(
    "parts-collide",
    "warning",
    meaning="Two parts of a needle drive meet, or pass closer than `gap`.",
    action="",
)


_MIN_WALL = 1.5
"""The least metal round a hole."""


def min_centre_distance(design: TwoCrankDesign) -> float:
    """Between the gears' axes, for the rods' heads and for the cranks to pass each other."""
    spec, crank = design.linkage, crank_of(design)
    return max(2 * spec.crank + max(spec.head, crank.ends[1]), crank.ends[0]) + spec.gap


def _teeth(design: TwoCrankDesign, distance: float) -> Edit:
    return Edit(("gears", "teeth"), int(round_up(distance / design.gears.module, 0)))


def _check_ends(name: str, part: Link) -> Iterator[Finding]:
    needed = max(sum(part.holes) / 2, abs(part.ends[0] - part.ends[1]) / 2) + _MIN_WALL
    if needed > part.length:
        key = ("linkage", name.replace("-", "_"))
        message = f"The two ends of the {name} run together."
        yield error(
            FEATURES_MEET,
            message,
            offer(Edit(key, round_up(needed + 1e-6))),
            identity=key,
            advice="Make it longer, or its pins smaller.",
        )


def check_gears(design: TwoCrankDesign) -> Iterator[Finding]:
    """What both schemes share."""
    spec, distance = design.linkage, design.centre_distance
    if distance < (needed := 2 * spec.crank + spec.head + spec.gap) - 1e-9:
        yield error(
            HEADS_COLLIDE,
            f"The rods' heads collide: the gears are {format_length(distance)} apart, "
            f"and 2r + D + gap needs {format_length(needed)}.",
            offer(_teeth(design, min_centre_distance(design))),
            advice="Use larger gears, or a shorter crank.",
        )
    if spec.head < (head := design.parts.crank_pin + 2 * _MIN_WALL) - 1e-9:
        yield error(
            FEATURES_MEET,
            "The crank pin leaves no wall in the rod's head.",
            offer(
                Edit(("linkage", "head"), round_up(head)),
                Edit(("parts", "crank_pin"), round_down(spec.head - 2 * _MIN_WALL)),
            ),
            advice="Use a larger head, or a thinner pin.",
        )
    yield from _check_ends("crank", crank_of(design))


def check_scheme(design: TwoCrankDesign, scheme: Scheme) -> Iterator[Finding]:
    spec, half, key = design.linkage, scheme.slider_crank, ("linkage", f"rod_{scheme.name.lower()}")
    longer = offer(
        Edit(key, round_up((half.offset + half.crank) / math.sin(math.radians(spec.pressure_angle))))
    )
    if half.offset < -1e-9:
        yield error(
            CANNOT_ASSEMBLE,
            f"{scheme.name}'s rods would cross past the gears' axes.",
            offer(Edit(("linkage", "offset_reduction"), round_down(design.centre_distance / 2))),
            advice="Lower linkage.offset_reduction.",
        )
    elif half.rod <= half.offset + half.crank:
        yield error(
            CANNOT_ASSEMBLE,
            f"{scheme.name}: a rod of {format_length(half.rod)} cannot reach the needle bar, which is up to "
            f"e + r = {format_length(half.offset + half.crank)} from the crank pin.",
            longer,
            identity=key,
            advice="Use a longer rod.",
        )
    elif half.stroke <= spec.needle_in_cloth:
        yield error(
            NEEDLE_NEVER_OUT,
            f"{scheme.name}: the stroke is {format_length(half.stroke)}, so the needle never leaves the "
            "cloth.",
            offer(Edit(("linkage", "crank"), round_up(0.75 * spec.needle_in_cloth, 1))),
            advice="Use a longer crank.",
        )
    else:
        yield from _check_ends(f"rod-{scheme.name.lower()}", rod_of(design, scheme))
        if scheme.pressure_angle > spec.pressure_angle + 1e-6:
            message = f"{scheme.name}: the pressure angle reaches {format_number(scheme.pressure_angle, 1)}°."
            yield warning(PRESSURE_ANGLE, message, longer, advice="Use a longer rod.")


def check_clearances(design: TwoCrankDesign, scheme: Scheme) -> Iterator[Finding]:
    """Every two parts that share a plane, through the whole turn."""
    # The cranks are nearest when they point at each other, so that turn is among those tried.
    turns = np.arange(0, 360, 2) - math.degrees(scheme.lowest())
    apart = design.centre_distance
    for a, b in combinations(members(design, scheme, turns), 2):
        if min(a.high, b.high) <= max(a.low, b.low) or a.name in b.touches or b.name in a.touches:
            continue
        gaps, pins = a.gaps(b), a.name.startswith("wrist-pin") and b.name.startswith("wrist-pin")
        wanted = _MIN_WALL if pins else design.linkage.gap
        if (lacking := wanted - float(gaps.min())) < 1e-6:
            continue
        how = (
            f"overlap by {format_length(-gaps.min())}"
            if gaps.min() < 0
            else f"pass within {format_length(gaps.min())}"
        )
        message = (
            f"{a.name} and {b.name} {how} at {format_number(turns[gaps.argmin()] % 360, 0)}° of the turn"
        )
        if a.name.startswith("crank-l") and b.name.startswith("crank-r"):
            message += (
                f": the gears need {format_length(apart + lacking)} and have {format_bare_length(apart)}"
            )
        key = ("linkage", f"rod_{scheme.name.lower()}")
        wider = Edit(("linkage", "offset_reduction"), round_up(design.linkage.offset_reduction + lacking / 2))
        yield warning(
            PARTS_COLLIDE,
            f"{message}.",
            offer(wider)
            if pins
            else offer(
                _teeth(design, apart + lacking), Edit(key, round_up(scheme.slider_crank.rod + 2 * lacking))
            ),
            identity=(a.name, b.name),
            advice="Use larger gears or longer rods, or make those parts smaller.",
        )
