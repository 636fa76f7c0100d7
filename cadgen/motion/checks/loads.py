"""Checks a follower's loads: blows at corners, the contact stress, and the loss of contact."""

import math
from collections.abc import Iterator
from dataclasses import replace

from cadgen.core import search
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedies, Remedy, accept, offer, warning
from cadgen.core.notation import format_number, numbered, round_down, round_up
from cadgen.motion.codes import IMPACT
from cadgen.motion.corners import format_turns, steps_with
from cadgen.motion.loads import FollowerLoads

CONTACT_STRESS = FindingType(
    "contact-stress",
    "warning",
    meaning="The Hertz stress between the follower and the cam is over `limits.contact_stress`, or over the "
    "limit of their materials.",
    action="Make the contact wider with a larger `depth` or `thickness`, lower `dynamics.speed`, or use "
    "hardened steel. If your materials bear the stress, raise `limits.contact_stress`.",
)
LOSES_CONTACT = FindingType(
    "loses-contact",
    "warning",
    meaning="At the design's speed, the spring cannot hold the follower against a plate cam.",
    action="Raise `spring.preload`, or lower `dynamics.speed` or `mass`. A groove or a conjugate pair needs "
    "no spring.",
)

_MAX_SLOWDOWN = 5
"""A machine that must run more than this many times slower is not cured."""
_PRELOAD_MARGIN = 1e-3
"""This force, in N, is added to a proposed preload, so that rounding cannot leave the push below 0."""


def check_impact(loads: FollowerLoads) -> Iterator[DraftFinding]:
    """Warns of the blow that a follower with a mass gets at a corner. A pair gets one warning."""
    track, corners = loads.track, loads.track.corners
    if not corners or not track.spec.mass or loads.lead:
        return
    # One rpm is 6 degrees a second.
    jump = max(abs(corner.after - corner.before) for corner in corners) * 6 * loads.rpm / 1000
    thrown = any(corner.convex for corner in corners) and not loads.paired
    yield warning(
        IMPACT,
        f'Track "{track.name}": at {format_turns(corners)} the velocity jumps by up to '
        f"{format_number(jump, 4)} m/s. "
        "That is a "
        f"blow{', and it throws the follower off the cam where the velocity drops' if thrown else ''}. The "
        "charts show only the loads between the corners.",
        offer(track.edit("allow_corners", None)),
        identity=track.key_path,
        place=track.place("allow_corners", steps_with(corners), corners[0].turn),
        advice="Run it slowly, or blend the moves.",
    )


def slower_speed(loads: FollowerLoads) -> Iterator[Remedy]:
    """Proposes the maximum speed at which the contact stress is within its limit, if there is one."""

    def bearable(times: float) -> bool:
        stress = replace(loads, rpm=round_down(loads.rpm / times)).stress
        return stress is not None and bool(stress.max() <= loads.stress_limit)

    if times := search.smallest_passing(bearable, 1.01, _MAX_SLOWDOWN):
        yield [Edit(("dynamics", "speed"), round_down(loads.rpm / times))]


def check_stress(loads: FollowerLoads, limit_is_stated: bool, remedies: Remedies) -> Iterator[DraftFinding]:
    """Warns of a contact stress over its limit, which the design states or its materials set."""
    track = loads.track
    if not track.spec.mass or (stress := loads.stress) is None:
        return
    if (maximum := float(stress.max())) > loads.stress_limit:
        limit = "limits.contact_stress = " if limit_is_stated else "its materials' limit of "
        angle = math.degrees(loads.trace.turn[stress.argmax()])
        yield warning(
            CONTACT_STRESS,
            f'Track "{track.name}": the contact stress reaches {maximum:.0f} MPa at '
            f"{format_number(angle, 1)}° of the turn, over {limit}{format_number(loads.stress_limit)}.",
            remedies,
            identity=track.key_path,
            place=track.place("", track.steps_where(stress > loads.stress_limit), angle),
            last_resort=accept("contact_stress", round_up(maximum, 0)),
            advice="Lower the loads.",
        )


def check_separation(loads: FollowerLoads) -> Iterator[DraftFinding]:
    """Warns if the follower leaves its cam. Call it only for a track that has no second wall."""
    track, spec = loads.track, loads.track.spec
    if not spec.mass or loads.paired or loads.push.min() >= 0:
        return
    speed, angle = (
        round_down(loads.separation_speed or 0, 1),
        math.degrees(loads.trace.turn[loads.push.argmin()]),
    )
    steps = track.steps_where(loads.push < 0)
    where = f" in {numbered('step', steps)}" if steps else ""
    yield warning(
        LOSES_CONTACT,
        f'Track "{track.name}": the follower leaves the cam{where}'
        f"{'' if speed else ', however slowly it turns'}. It is worst at {format_number(angle, 1)}° of the "
        "turn.",
        offer(
            track.edit(
                "spring.preload", round_up(spec.spring.preload - loads.push.min() + _PRELOAD_MARGIN, 1)
            ),
            Edit(("dynamics", "speed"), speed) if speed >= loads.rpm / _MAX_SLOWDOWN else None,
        ),
        identity=track.key_path,
        place=track.place("spring", steps, angle),
        advice="Use a stronger spring, or a lower speed.",
    )
