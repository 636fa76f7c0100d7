"""Checks that a disk's track bears its loads and keeps its follower."""

from collections.abc import Iterator
from dataclasses import replace

from cadgen.cam.contact_loads import Dynamics, contact_width, material_pair, metal_width, treatment
from cadgen.cam.move_curve import steps_of
from cadgen.cam.schema.design import CamDesign
from cadgen.cam.track import GROWTH_STEP
from cadgen.core import search
from cadgen.core.findings import DraftFinding, Edit, FindingType, Place, Remedy, offer, warning
from cadgen.core.notation import (
    format_bare_length,
    format_length,
    format_number,
    quoted,
    round_up,
)
from cadgen.design.edits import varied
from cadgen.design.schema import DEFAULT_HARDNESS
from cadgen.motion.checks.loads import check_impact, check_separation, check_stress, slower_speed
from cadgen.motion.contact_stress import DynamicsSpec
from cadgen.motion.samples import joined
from cadgen.standards import materials
from cadgen.standards.hardness import brinell

CONTACT_TOO_WIDE = FindingType(
    "contact-too-wide",
    "warning",
    meaning="`contact_width` is larger than the groove's depth or the plate's thickness. The stress is "
    "worked out for the metal that is there.",
    action="Remove `contact_width`, or set it to the length of the roller that really touches the cam.",
)
SHARP_CORNER = FindingType(
    "sharp-corner",
    "warning",
    meaning="The design has loads, but under a knife edge or on a sharp corner the stress is not finite.",
    action="Round the corners with an `arc_radius` over half of the groove's width. In place of a knife "
    "edge, use a `roller`. Under light loads you can accept the wear.",
)
HARDNESS_UNKNOWN = FindingType(
    "hardness-unknown",
    "warning",
    meaning="The stress limit of a steel cam depends on its hardness, and cadgen could not read that. It "
    "used the limit of fully hardened steel, which may be too high.",
    action='Give `drawing.hardness` with its scale, such as `"58-62 HRC"`, or set `limits.contact_stress`.',
)

_MIN_CORNER_RADIUS = 0.1
"""A proposed `arc_radius` rounds the wall's corners by at least this many mm."""
_MAX_ARC_GROWTH = 4
"""Arcs over this many times the smallest that rounds the corners make another design."""
_MAX_WIDENING = 3
"""A contact over this many times as wide as the metal makes another design."""
_ROLLER_DIVISORS = (4, 20)
"""The track's radius is divided by these to propose a usual roller and a small one, for a knife edge."""
_SAME_SIZE = 1e-6
"""An `arc_radius` within this many mm of half the groove's width is that, and leaves a sharp corner."""
_SAME_WIDTH = 1e-9
"""Widths that differ by less than this, in mm, differ only by rounding."""


def _rounder(loads: Dynamics, curvature_limit: float) -> Iterator[Remedy]:
    """Proposes the minimum `arc_radius` whose rounded corners could carry the whole contact force."""
    track, plan = loads.track, loads.track.steps[0].plan
    if (
        not any(step.two_arc for step in track.steps)
        or track.spec.two_arc_radius > track.half_width + _SAME_SIZE
    ):
        yield [track.edit("clearance", None)]
        yield track.shifted(track.min_waypoint_radius * GROWTH_STEP)
        return

    def bearable(r: float) -> bool:
        spec = varied(track.spec, [Edit(("arc_radius",), r)])
        steps = [step for step in steps_of(replace(plan, spec=spec)) if step.two_arc]
        if not all(step.possible for step in steps):
            return False
        # The ends of the range of lifts and of radii stand for all the steps.
        by_lift, by_radius = (
            sorted(steps, key=lambda s: s.move.radial_lift),
            sorted(steps, key=lambda s: s.move.radii),
        )
        tried = [ranked[end].trace for ranked in (by_lift, by_radius) for end in (0, -1)]
        other = replace(loads, trace=joined(tried))
        return all(
            other.stress_on(side).max() <= loads.stress_limit
            for side in ((1,) if track.is_plate else (1, -1))
        )

    smallest = round_up(track.half_width + max(curvature_limit, _MIN_CORNER_RADIUS))
    if bearing := search.smallest_passing(
        bearable, smallest, min(track.min_waypoint_radius, _MAX_ARC_GROWTH * smallest), 1
    ):
        yield [track.edit("arc_radius", bearing)]
    yield [track.edit("arc_radius", smallest)]


def _less_stress(loads: Dynamics, design: CamDesign, spec: DynamicsSpec) -> Iterator[Remedy]:
    """Proposes a wider contact, a lower speed, and harder materials."""
    track, metal = loads.track, metal_width(loads.track)
    assert loads.stress is not None
    # The stress falls with the square root of the width.
    needed = round_up(contact_width(track, spec) * (float(loads.stress.max()) / loads.stress_limit) ** 2, 1)
    if needed <= _MAX_WIDENING * metal:
        wider = [Edit(("dynamics", "contact_width"), needed)] if spec.contact_width else []
        if needed > metal and track.is_plate:
            wider.append(Edit(("disk", "thickness"), round_up(design.disk.thickness * needed / metal, 1)))
            if track.spec.thickness:
                wider.append(track.edit("thickness", needed))
        elif needed > metal:
            wider.append(track.edit("depth", needed))
        yield wider
    yield from slower_speed(loads)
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
        key, text = (
            (("drawing", "hardness"), wanted) if brinell(wanted) is None else (("disk", "material"), material)
        )
        yield warning(
            HARDNESS_UNKNOWN,
            f"The hardness in {'.'.join(key)} = {quoted(text)} was not understood. The contact stress is "
            f"only checked against the {format_number(cam.stress_limit)} MPa of fully hardened steel, which "
            "may be too high.",
            place=Place(key),
            advice='Give drawing.hardness with its scale, such as "58-62 HRC", "650 HV10" or "240 HBW"; or '
            "set limits.contact_stress.",
        )


def check_loads(loads: Dynamics, design: CamDesign, dynamics: DynamicsSpec) -> Iterator[DraftFinding]:
    """Reports all that is wrong with one track's loads."""
    track, spec = loads.track, loads.track.spec
    at, metal = f'Track "{track.name}"', metal_width(track)
    if spec.mass and (width := dynamics.contact_width) and width > metal + _SAME_WIDTH:
        yield warning(
            CONTACT_TOO_WIDE,
            f"{at}: contact_width = {format_bare_length(width)} is more than the "
            f"{format_length(metal)} of metal that the follower can touch, so the stress is worked out for "
            "that.",
            offer(Edit(("dynamics", "contact_width"), None)),
            identity=track.key_path,
            place=Place(("dynamics", "contact_width"), track.name),
            advice="Remove it.",
        )
    yield from check_impact(loads)
    if spec.knife_edge and spec.mass:
        yield warning(
            SHARP_CORNER,
            f"{at}: under a knife edge the contact stress is not finite, so it only suits light loads.",
            offer(
                *(
                    track.edit("roller", round_up(track.min_waypoint_radius / part, 0))
                    for part in _ROLLER_DIVISORS
                )
            ),
            identity=track.key_path,
            place=track.place("roller"),
            advice="Use a roller.",
        )
    elif loads.has_corner:
        yield warning(
            SHARP_CORNER,
            f"{at}: a wall has sharp corners, on which the contact stress is not finite.",
            lambda: _rounder(loads, design.limits.curvature_radius),
            identity=track.key_path,
            place=track.place("arc_radius" if any(step.two_arc for step in track.steps) else ""),
            advice="Round them with a larger arc_radius.",
        )
    else:
        limit_is_stated = design.limits.contact_stress is not None
        yield from check_stress(loads, limit_is_stated, lambda: _less_stress(loads, design, dynamics))
    if track.is_plate:
        yield from check_separation(loads)
