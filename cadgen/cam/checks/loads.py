"""Whether a track bears its loads, and keeps its follower."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cadgen.cam.codes import IMPACT
from cadgen.cam.corners import format_turns
from cadgen.cam.dynamics import Dynamics, material_pair, metal_width, treatment
from cadgen.cam.schema.design import CamDesign, DynamicsSpec
from cadgen.cam.step import steps_of
from cadgen.cam.traces import Trace
from cadgen.core import search
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, accept, offer, warning
from cadgen.core.notation import (
    format_bare_length,
    format_length,
    format_number,
    quoted,
    round_down,
    round_up,
)
from cadgen.design.edits import varied
from cadgen.design.schema import DEFAULT_HARDNESS
from cadgen.standards import materials
from cadgen.standards.hardness import brinell

CONTACT_STRESS = FindingType(
    "contact-stress",
    "warning",
    meaning="Past a value in [`[limits]`](design-file.md#limits).",
    action="",
)
CONTACT_TOO_WIDE = FindingType(
    "contact-too-wide",
    "warning",
    meaning="`contact_width` is more than the metal, which is used instead.",
    action="",
)
SHARP_CORNER = FindingType(
    "sharp-corner",
    "warning",
    meaning="With `[dynamics]`: a knife edge, or a corner of a wall, has no finite contact stress.",
    action="",
)
LOSES_CONTACT = FindingType(
    "loses-contact",
    "warning",
    meaning="The follower leaves a plate cam at the design's speed.",
    action="",
)
HARDNESS_UNKNOWN = FindingType(
    "hardness-unknown",
    "warning",
    meaning="The stress limit depends on a [hardness](laws.md#hardness) that was not understood.",
    action="",
)


_SLOWEST = 5
"""A machine that must run more than so many times slower is not cured."""


def _turn(loads: Dynamics, index: Any) -> str:
    return f"{format_number(math.degrees(loads.trace.turn[index]), 1)}° of the turn"


def _rounder(loads: Dynamics, least_radius: float) -> Iterator[Remedy]:
    """The least arc_radius whose rounded corners could carry the whole contact force, if there is one."""
    track, plan = loads.track, loads.track.steps[0].plan
    if not any(step.two_arc for step in track.steps) or track.spec.r > track.half_width + 1e-6:
        yield [track.edit("clearance", None)]
        yield track.shifted(track.min_waypoint_radius / 4)
        return

    def bearable(r: float) -> bool:
        spec = varied(track.spec, [Edit(("arc_radius",), r)])
        steps = [step for step in steps_of(replace(plan, spec=spec)) if step.two_arc]
        if not all(step.possible for step in steps):
            return False
        # The ends of the range of lifts and of radii stand for all the steps.
        by_lift, by_radius = (
            sorted(steps, key=lambda s: s.move.lift),
            sorted(steps, key=lambda s: s.move.radii),
        )
        tried = [ranked[end].trace for ranked in (by_lift, by_radius) for end in (0, -1)]
        other = replace(loads, trace=Trace.joined(tried))
        return all(
            other.stress_on(side).max() <= loads.stress_limit
            for side in ((1,) if track.is_plate else (1, -1))
        )

    smallest = round_up(track.half_width + max(least_radius, 0.1))
    if bearing := search.smallest_passing(
        bearable, smallest, min(track.min_waypoint_radius, 4 * smallest), 1
    ):
        yield [track.edit("arc_radius", bearing)]
    yield [track.edit("arc_radius", smallest)]


def _less_stress(loads: Dynamics, design: CamDesign, spec: DynamicsSpec, stress: float) -> Iterator[Remedy]:
    track, metal = loads.track, metal_width(loads.track)
    width = min(spec.contact_width or metal, metal)
    if (needed := round_up(width * (stress / loads.stress_limit) ** 2, 1)) <= 3 * metal:
        wider = [Edit(("dynamics", "contact_width"), needed)] if spec.contact_width else []
        if needed > metal and track.is_plate:
            wider.append(Edit(("disk", "thickness"), round_up(design.disk.thickness * needed / metal, 1)))
            wider += [track.edit("thickness", needed)] if track.spec.thickness else []
        elif needed > metal:
            wider.append(track.edit("depth", needed))
        yield wider

    def bearable(times: float) -> bool:
        slower = replace(loads, rpm=round_down(loads.rpm / times)).stress
        return slower is not None and bool(slower.max() <= loads.stress_limit)

    if times := search.smallest_passing(bearable, 1.01, _SLOWEST):
        yield [Edit(("dynamics", "speed"), round_down(loads.rpm / times))]
    if design.limits.contact_stress is None:
        yield _hardened(design, spec)


def _hardened(design: CamDesign, spec: DynamicsSpec) -> Remedy:
    """Makes both cam and roller of hardened steel. A cam that may be harder already keeps its hardness."""
    cam, roller = material_pair(design, spec)
    asked, default = brinell(*treatment(design)), brinell(DEFAULT_HARDNESS)
    assert default is not None
    softer = asked is not None and asked < default
    harder = [Edit(("drawing", "hardness"), DEFAULT_HARDNESS)] if softer else []
    if cam.is_steel and roller.is_steel:
        return harder
    others = [("dynamics", "roller_material"), *([] if cam.is_steel else [("dynamics", "cam_material")])]
    named = materials.recognise(design.disk.material or "steel")
    if not cam.is_steel and not (named and named.is_steel):
        if not softer and design.drawing.hardness is None:
            return []  # The hardness stands in the material's name, and would go with it.
        others += [("disk", "material"), ("disk", "density")]
    words = "hardened steel for both cam and roller"
    return [edit._replace(words=words) for edit in (*harder, *(Edit(path, None) for path in others))]


def check_hardness(design: CamDesign, spec: DynamicsSpec) -> Iterator[DraftFinding]:
    """Warns where the stress limit depends on a hardness that cannot be read. No cure can guess it."""
    wanted, material = treatment(design)
    cam = material_pair(design, spec)[0]
    if cam.is_steel and design.limits.contact_stress is None and brinell(wanted, material) is None:
        key, text = ("drawing.hardness", wanted) if brinell(wanted) is None else ("disk.material", material)
        yield warning(
            HARDNESS_UNKNOWN,
            f"The hardness in {key} = {quoted(text)} was not understood. The contact stress is only checked "
            f"against the {format_number(cam.stress_limit)} MPa of fully hardened steel, which may be too "
            "high.",
            advice='Give drawing.hardness with its scale, such as "58-62 HRC", "650 HV10" or "240 HBW"; or '
            "set limits.contact_stress.",
        )


def _impact(loads: Dynamics) -> DraftFinding:
    track = loads.track
    jump = max(abs(corner.after - corner.before) for corner in track.corners) * 6 * loads.rpm / 1000
    thrown = any(corner.convex for corner in track.corners) and not loads.paired
    return warning(
        IMPACT,
        f'Track "{track.name}": at {format_turns(track.corners)} the velocity jumps by up to '
        f"{format_number(jump, 4)} m/s. "
        f"That is a blow{', and throws the follower off the cam where it is a drop' if thrown else ''}. "
        "The charts show only the loads between the corners.",
        offer(track.edit("allow_corners", None)),
        identity=track.key_path,
        advice="Run it slowly, or blend the moves.",
    )


def check_loads(loads: Dynamics, design: CamDesign, dynamics: DynamicsSpec) -> Iterator[DraftFinding]:
    track, spec = loads.track, loads.track.spec
    at, metal = f'Track "{track.name}"', metal_width(track)
    if (width := dynamics.contact_width) and width > metal + 1e-9:
        yield warning(
            CONTACT_TOO_WIDE,
            f"{at}: dynamics.contact_width = {format_bare_length(width)} is more than the "
            f"{format_length(metal)} of metal that the follower can touch, so the stress is worked out for "
            "that.",
            offer(Edit(("dynamics", "contact_width"), None)),
            identity=track.key_path,
            advice="Remove it.",
        )
    if track.corners and spec.mass and not spec.conjugate:
        yield _impact(loads)
    if spec.knife_edge and spec.mass:
        yield warning(
            SHARP_CORNER,
            f"{at}: under a knife edge the contact stress is not finite, so it only suits light loads.",
            offer(*(track.edit("roller", round_up(track.min_waypoint_radius / part, 0)) for part in (4, 20))),
            identity=track.key_path,
            advice="Use a roller.",
        )
    elif loads.has_corner:
        yield warning(
            SHARP_CORNER,
            f"{at}: a wall has sharp corners, on which the contact stress is not finite.",
            lambda: _rounder(loads, design.limits.curvature_radius),
            identity=track.key_path,
            advice="Round them with a larger arc_radius.",
        )
    elif (
        spec.mass
        and (stress := loads.stress) is not None
        and (most := float(stress.max())) > loads.stress_limit
    ):
        limit = "limits.contact_stress = " if design.limits.contact_stress else "its materials' limit of "
        yield warning(
            CONTACT_STRESS,
            f"{at}: the contact stress reaches {most:.0f} MPa at {_turn(loads, stress.argmax())}, "
            f"over {limit}{format_number(loads.stress_limit)}.",
            lambda: _less_stress(loads, design, dynamics, most),
            identity=track.key_path,
            last_resort=accept("contact_stress", round_up(most, 0)),
            advice="Lower the loads.",
        )
    if track.is_plate and spec.mass and loads.push.min() < 0 and not loads.paired:
        speed = round_down(loads.separation_speed or 0, 1)
        yield warning(
            LOSES_CONTACT,
            f"{at}: the follower leaves the cam at {_turn(loads, loads.push.argmin())}"
            f"{'.' if speed else ', however slowly it turns.'}",
            offer(
                track.edit("spring.preload", round_up(spec.spring.preload - loads.push.min() + 1e-3, 1)),
                Edit(("dynamics", "speed"), speed) if speed >= loads.rpm / _SLOWEST else None,
            ),
            identity=track.key_path,
            advice="Use a stronger spring, or a lower speed.",
        )
