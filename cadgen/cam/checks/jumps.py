"""Whether a track's laws meet at one velocity, and whether its follower can pass the corners where not."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from cadgen.cam.codes import UNDERCUT
from cadgen.cam.corners import Corner, Joint, corners_of, format_turns, joints
from cadgen.cam.plan import TrackProgram
from cadgen.cam.step import Step, steps_named
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, error
from cadgen.core.notation import format_length, format_number

VELOCITY_JUMP = FindingType(
    "velocity-jump",
    "error",
    meaning="Two moves meet at different velocities, and the track does not [allow "
    "corners](laws.md#corners).",
    action="",
)


def _met(steps: Sequence[Step], program: TrackProgram, pick: int | None) -> Remedy:
    """Gives each joint the velocity of its first or its second step, or with None brings it to rest."""
    edits = {}
    for step, following, *velocities in joints(steps):
        free = step.dwell < 1e-9 and step.move.kind == following.move.kind == "polynomial"
        wanted = round(velocities[pick], 9) if free and pick is not None else 0.0
        for each, end, velocity in zip((step, following), ("end", "start"), velocities, strict=True):
            if each.move.kind == "polynomial" and abs(velocity - wanted) > 1e-8:
                path = (*program.key_path_of(each.number - 1, "law"), end)
                rates = getattr(program.law_of(each.number - 1)[0], end)
                edits[path] = Edit(path, [wanted, *rates[1:]])
    return list(edits.values())


def _without_dwells(steps: Sequence[Step], program: TrackProgram) -> Iterator[Remedy]:
    """Closes the dwells inside joints: their angle goes to the longest true dwell, or to their own moves."""
    parted = [joint.step for joint in joints(steps) if joint.step.move.law and joint.step.dwell >= 1e-9]
    rest = max((step for step in steps if not step.moving), key=lambda step: step.move.span, default=None)
    if parted and rest and program.spec.segments:
        angles = {step.number: step.moving_turn for step in parted}
        angles[rest.number] = rest.move.span + sum(step.dwell for step in parted)
        yield [Edit(("segments", k - 1, "angle"), round(math.degrees(a), 9)) for k, a in angles.items()]
    places = dict.fromkeys(program.key_path_of(step.number - 1, "motion_angle") for step in parted)
    yield [Edit(place, None) for place in places]


def smoothing_remedies(steps: Sequence[Step], program: TrackProgram) -> Iterator[Remedy]:
    """Proposes changes of the laws after which no velocity jumps. A conjugate has no laws of its own."""
    if program.spec.conjugate:
        return
    places = dict.fromkeys(step.number - 1 for joint in joints(steps) for step in joint[:2] if step.moving)
    steady = [k for k in places if steps[k].move.kind == "constant-velocity"]
    yield [Edit((*program.key_path_of(k, "law"), "blend"), 0) for k in steady if program.law_of(k)[0].blend]
    yield from (_met(steps, program, pick) for pick in (0, 1, None))
    yield from _without_dwells(steps, program)
    if program.spec.segments:
        yield [Edit(("segments", k, "law"), "join") for k in places if k not in steady]
    yield [Edit((*program.key_path_of(k, "law"), "blend"), 0.1) for k in steady]


def _in_words(joint: Joint) -> str:
    step, following = joint.step, joint.following
    ends = f"step {step.number} ends at {format_length(joint.leaving, 6)}/degree"
    starts = f"step {following.number} starts at {format_length(joint.arriving, 6)}/degree"
    if not step.moving:
        return f"step {step.number} is a dwell, and {starts}"
    if not following.moving:
        return f"{ends}, and step {following.number} is a dwell"
    if step.dwell < 1e-9:
        return f"{ends} and {starts}"
    dwell, motion, span = (
        format_number(math.degrees(a), 4) for a in (step.dwell, step.moving_turn, step.move.span)
    )
    return (
        f"the move of {ends} and {starts}, but a dwell of {dwell}° lies between them, because the move takes "
        f"only {motion}° of its step's {span}°"
    )


def _undercut(corners: Sequence[Corner], steps: Sequence[Step], program: TrackProgram) -> DraftFinding:
    spec = program.spec
    where = f"{'corners' if len(corners) > 1 else 'corner'} at {format_turns(corners)}"
    if spec.kind == "groove":
        cause = f"the pitch curve's {where} would undercut one wall, and the roller would be loose there"
    elif spec.follower.is_flat:
        cause = f"the velocity drops at once at {format_turns(corners)}, and a flat face cannot follow that"
    else:
        cause = f"a roller of any size rounds off the pitch curve's convex {where}"

    def remedies() -> Iterator[Remedy]:
        yield from smoothing_remedies(steps, program)
        if spec.kind == "plate" and spec.roller and not spec.conjugate:
            yield [Edit(("roller",), 0, "roller = 0 for a knife edge")]

    return error(
        UNDERCUT,
        f'Track "{spec.name}": the cam is undercut, because {cause}.',
        remedies,
        identity=("corners",),
        advice="Blend the moves there, or use a knife edge on a plate cam.",
    )


def check_jumps(steps: Sequence[Step], program: TrackProgram) -> Iterator[DraftFinding]:
    if (joint := next(joints(steps), None)) is None:
        return
    impassable = [corner for corner in corners_of(steps) if corner.undercuts]
    if program.spec.allow_corners:
        yield from [_undercut(impassable, steps, program)] if impassable else ()
        return

    def remedies() -> Iterator[Remedy]:
        """A corner is more often a slip than a wish, so accepting it comes after the first few other ways."""
        others = filter(None, smoothing_remedies(steps, program))
        yield from islice(others, 3)
        if not impassable:
            yield [Edit(("allow_corners",), True, "allow_corners = true if the cam is meant to have corners")]
        yield from others

    yield error(
        VELOCITY_JUMP,
        f"{steps_named(joint[:2])}: {_in_words(joint)}. The profile has a corner there.",
        remedies,
        advice="Give both the same velocity, which must be 0 beside a dwell.",
    )
