"""Checks that a two-crank drive can be put together, and can turn."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cadgen.cam.codes import FEATURES_MEET, PRESSURE_ANGLE
from cadgen.core.findings import Edit, Finding, FindingType, KeyPath, Place, error, offer, warning
from cadgen.core.notation import format_length, format_number, round_down, round_up
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.kinds.two_crank_needle.assembly import members
from cadgen.kinds.two_crank_needle.linkage import Link, Scheme, crank_of, rod_of
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign

HEADS_COLLIDE = FindingType(
    "heads-collide",
    "error",
    meaning="The gears of a two-crank needle drive are so close that the heads of the two rods hit "
    "each other, or pass closer than `linkage.gap`.",
    action="Raise `gears.teeth` or `gears.module`, or make `linkage.crank` or `linkage.head` smaller.",
)
NEEDLE_NEVER_OUT = FindingType(
    "needle-never-out",
    "error",
    meaning="The stroke of a two-crank needle drive is no longer than `linkage.needle_in_cloth`, so "
    "the needle never leaves the cloth.",
    action="Make `linkage.crank` longer, or correct `linkage.needle_in_cloth`.",
)
PARTS_COLLIDE = FindingType(
    "parts-collide",
    "warning",
    meaning="Two parts of a two-crank needle drive overlap during the turn, or pass closer than "
    "`linkage.gap`. Two wrist pins need 1.5 mm between them.",
    action="Raise `gears.teeth`, lengthen the rods with `linkage.rod_m1` or `linkage.rod_m2`, or "
    "make those parts smaller in `[parts]`. For the wrist pins, raise "
    "`linkage.offset_reduction`.",
)


_MIN_WALL = 1.5
"""A hole needs this much metal round it, in mm."""


def min_centre_distance(design: TwoCrankDesign) -> float:
    """Returns the distance between the gears' axes at which the rods' heads and the cranks just pass."""
    spec, crank = design.linkage, crank_of(design)
    return max(2 * spec.crank + max(spec.head, crank.ends[1]), crank.ends[0]) + spec.gap


def _teeth(design: TwoCrankDesign, distance: float) -> Edit:
    """Returns the edit that gives the gears at least a centre distance."""
    return Edit(("gears", "teeth"), int(round_up(distance / design.gears.module, 0)))


def _check_ends(name: str, part: Link, key: KeyPath) -> Iterator[Finding]:
    """Checks that a link is long enough for its two ends and their holes. `key` sets its length."""
    needed = max(sum(part.holes) / 2, abs(part.ends[0] - part.ends[1]) / 2) + _MIN_WALL
    if needed > part.length:
        message = f"The {name} is too short: its two ends run into each other."
        yield error(
            FEATURES_MEET,
            message,
            offer(Edit(key, round_up(needed + 1e-6))),
            identity=key,
            advice="Make it longer, or its pins smaller.",
            place=Place(key),
        )


def check_gears(design: TwoCrankDesign) -> Iterator[Finding]:
    """Checks what both schemes share: the gears' centre distance, the rods' heads and the crank."""
    spec, distance = design.linkage, design.centre_distance
    if distance < (needed := 2 * spec.crank + spec.head + spec.gap) - 1e-9:
        yield error(
            HEADS_COLLIDE,
            f"The rods' heads collide: the gears are {format_length(distance)} apart, "
            f"but they need 2 × crank + head + gap = {format_length(needed)}.",
            offer(_teeth(design, min_centre_distance(design))),
            advice="Use larger gears, or a shorter crank.",
            place=Place(("gears", "teeth")),
        )
    if spec.head < (head := design.parts.crank_pin + 2 * _MIN_WALL) - 1e-9:
        yield error(
            FEATURES_MEET,
            "The crank pin leaves too thin a wall in the rod's head.",
            offer(
                Edit(("linkage", "head"), round_up(head)),
                Edit(("parts", "crank_pin"), round_down(spec.head - 2 * _MIN_WALL)),
            ),
            advice="Use a larger head, or a thinner pin.",
            place=Place(("linkage", "head")),
        )
    yield from _check_ends("crank", crank_of(design), ("linkage", "crank"))


def check_scheme(design: TwoCrankDesign, scheme: Scheme) -> Iterator[Finding]:
    """Checks one scheme's offset, rod, stroke and pressure angle."""
    spec, half, key = design.linkage, scheme.slider_crank, scheme.rod_key
    longer = offer(
        Edit(key, round_up((half.offset + half.crank) / math.sin(math.radians(spec.pressure_angle))))
    )
    if half.offset < -1e-9:
        yield error(
            CANNOT_ASSEMBLE,
            f"{scheme.name}: the wrist pins would be farther apart than the gears' axes.",
            offer(Edit(("linkage", "offset_reduction"), round_down(design.centre_distance / 2))),
            advice="Lower linkage.offset_reduction.",
            place=Place(("linkage", "offset_reduction")),
        )
    elif half.rod <= half.offset + half.crank:
        yield error(
            CANNOT_ASSEMBLE,
            f"{scheme.name}: a rod of {format_length(half.rod)} cannot reach the needle bar, which is up to "
            f"e + r = {format_length(half.offset + half.crank)} from the crank pin.",
            longer,
            identity=key,
            advice="Use a longer rod.",
            place=Place(key),
        )
    elif half.stroke <= spec.needle_in_cloth:
        yield error(
            NEEDLE_NEVER_OUT,
            f"{scheme.name}: the stroke is {format_length(half.stroke)}, so the needle never leaves the "
            "cloth.",
            offer(Edit(("linkage", "crank"), round_up(0.75 * spec.needle_in_cloth, 1))),
            advice="Use a longer crank.",
            place=Place(("linkage", "crank")),
        )
    else:
        yield from _check_ends(scheme.rod_name, rod_of(design, scheme), key)
        if scheme.pressure_angle > spec.pressure_angle + 1e-6:
            message = f"{scheme.name}: the pressure angle reaches {format_number(scheme.pressure_angle, 1)}°."
            yield warning(PRESSURE_ANGLE, message, longer, advice="Use a longer rod.", place=Place(key))


def check_clearances(design: TwoCrankDesign, scheme: Scheme) -> Iterator[Finding]:
    """Checks the gap between every two parts that share a plane, through the whole turn."""
    # The cranks are nearest when they point at each other, so that turn is among those tried.
    turns = np.arange(0, 360, 2) - math.degrees(scheme.lowest())
    apart = design.centre_distance
    for a, b in combinations(members(design, scheme, turns), 2):
        if min(a.high, b.high) <= max(a.low, b.low) or a.name in b.touches or b.name in a.touches:
            continue
        gaps, are_wrist_pins = a.gaps(b), a.kind == b.kind == "wrist-pin"
        wanted = _MIN_WALL if are_wrist_pins else design.linkage.gap
        if (lacking := wanted - float(gaps.min())) < 1e-6:
            continue
        how = (
            f"overlap by {format_length(-gaps.min())}"
            if gaps.min() < 0
            else f"pass within {format_length(gaps.min())}"
        )
        turn = float(turns[gaps.argmin()] % 360)
        message = f"{a.name} and {b.name} {how} at {format_number(turn, 0)}° of the turn"
        if a.kind == b.kind == "crank":
            message += (
                f". The gears must be {format_length(apart + lacking)} apart, but are {format_length(apart)} "
                "apart"
            )
        key = scheme.rod_key
        wider = Edit(("linkage", "offset_reduction"), round_up(design.linkage.offset_reduction + lacking / 2))
        yield warning(
            PARTS_COLLIDE,
            f"{message}.",
            offer(wider)
            if are_wrist_pins
            else offer(
                _teeth(design, apart + lacking), Edit(key, round_up(scheme.slider_crank.rod + 2 * lacking))
            ),
            identity=(a.name, b.name),
            advice="Use larger gears or longer rods, or make those parts smaller.",
            place=Place(wider.path if are_wrist_pins else ("gears", "teeth"), angle=turn),
        )
