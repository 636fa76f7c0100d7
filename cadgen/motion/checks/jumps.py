"""Checks that a track's moves meet at one velocity. The paths of the remedies start inside the track."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, error
from cadgen.core.notation import format_length, format_number
from cadgen.motion.corners import Joint, joints
from cadgen.motion.finding_places import place_of_steps, steps_named
from cadgen.motion.law_schema import DEFAULT_BLEND
from cadgen.motion.program import MotionProgram
from cadgen.motion.samples import NO_TURN
from cadgen.motion.steps import StepMotion

VELOCITY_JUMP = FindingType(
    "velocity-jump",
    "error",
    meaning="Two moves meet at different velocities, or a move meets a dwell at speed. The pitch curve then "
    "has a corner.",
    action='Give both moves the same velocity there, or put a segment with `law = "join"` between them. If '
    "the cam is meant to have corners, set `allow_corners = true`.",
)

_SAME_VELOCITY = 1e-8
"""A velocity this close to the wanted one, in mm per degree, needs no edit. Edits have nine decimals."""
_REMEDIES_BEFORE_CORNERS = 3
"""A corner is more often a mistake than a wish, so this many other remedies come before allowing it."""


def _matched_polynomials(
    steps: Sequence[StepMotion], program: MotionProgram, keep: Literal["leaving", "arriving", "rest"]
) -> Remedy:
    """Gives the polynomials at each joint one velocity. Beside a dwell or another law, that is always 0."""
    edits = {}
    for step, following, leaving, arriving in joints(steps):
        wanted = 0.0
        if keep != "rest" and step.dwell < NO_TURN and step.move.kind == following.move.kind == "polynomial":
            wanted = round(leaving if keep == "leaving" else arriving, 9)
        for move, end, velocity in ((step.move, "end", leaving), (following.move, "start", arriving)):
            if move.kind == "polynomial" and abs(velocity - wanted) > _SAME_VELOCITY:
                law = program.law_of(move.number - 1)[0]
                rates = law.end if end == "end" else law.start
                path = (*program.key_path_of(move.number - 1, "law"), end)
                edits[path] = Edit(path, [wanted, *rates[1:]])
    return list(edits.values())


def _without_dwells(steps: Sequence[StepMotion], program: MotionProgram) -> Iterator[Remedy]:
    """Closes the dwells inside joints. Their angle goes to the longest true dwell, or to their own moves."""
    parted = [joint.step for joint in joints(steps) if joint.step.move.law and joint.step.dwell >= NO_TURN]
    longest = max((step.move for step in steps if not step.moving), key=lambda move: move.span, default=None)
    if parted and longest and program.spec.segments:
        angles = {step.move.number: step.moving_turn for step in parted}
        angles[longest.number] = longest.span + sum(step.dwell for step in parted)
        yield [
            Edit(("segments", number - 1, "angle"), round(math.degrees(angle), 9))
            for number, angle in angles.items()
        ]
    paths = dict.fromkeys(program.key_path_of(step.move.number - 1, "motion_angle") for step in parted)
    yield [Edit(path, None) for path in paths]


def smoothing_remedies(steps: Sequence[StepMotion], program: MotionProgram) -> Iterator[Remedy]:
    """Proposes changes of the laws after which no velocity jumps. A derived program has no laws to change."""
    if program.is_derived:
        return
    indices = dict.fromkeys(
        step.move.number - 1
        for joint in joints(steps)
        for step in (joint.step, joint.following)
        if step.moving
    )
    steady = [k for k in indices if steps[k].move.kind == "constant-velocity"]
    yield [Edit((*program.key_path_of(k, "law"), "blend"), 0) for k in steady if program.law_of(k)[0].blend]
    yield _matched_polynomials(steps, program, "leaving")
    yield _matched_polynomials(steps, program, "arriving")
    yield _matched_polynomials(steps, program, "rest")
    yield from _without_dwells(steps, program)
    if program.spec.segments:
        yield [Edit(("segments", k, "law"), "join") for k in indices if k not in steady]
    yield [Edit((*program.key_path_of(k, "law"), "blend"), DEFAULT_BLEND) for k in steady]


def _in_words(joint: Joint) -> str:
    """Says which velocities meet at a joint."""
    step, following = joint.step, joint.following
    ends = f"step {step.move.number} ends at {format_length(joint.leaving, 6)}/degree"
    starts = f"step {following.move.number} starts at {format_length(joint.arriving, 6)}/degree"
    if not step.moving:
        return f"step {step.move.number} is a dwell, and {starts}"
    if not following.moving:
        return f"{ends}, and step {following.move.number} is a dwell"
    if step.dwell < NO_TURN:
        return f"{ends} and {starts}"
    dwell, motion, span = (
        format_number(math.degrees(angle), 4) for angle in (step.dwell, step.moving_turn, step.move.span)
    )
    return (
        f"the move of {ends} and {starts}, but a dwell of {dwell}° lies between them, because the move takes "
        f"only {motion}° of its step's {span}°"
    )


def check_velocity_jumps(
    steps: Sequence[StepMotion], program: MotionProgram, can_pass_corners: bool = False
) -> Iterator[DraftFinding]:
    """Reports the first joint at which the velocity jumps, unless the track allows corners.

    `can_pass_corners` says that the follower could pass them all, so that allowing them is a remedy.
    """
    spec, joint = program.spec, next(joints(steps), None)
    if joint is None or spec.allow_corners:
        return

    def remedies() -> Iterator[Remedy]:
        others = filter(None, smoothing_remedies(steps, program))
        yield from islice(others, _REMEDIES_BEFORE_CORNERS)
        if can_pass_corners:
            yield [Edit(("allow_corners",), True, "allow_corners = true if the cam is meant to have corners")]
        yield from others

    pair = joint.step, joint.following
    yield error(
        VELOCITY_JUMP,
        f"{steps_named(spec, pair)}: {_in_words(joint)}. The profile has a corner there.",
        remedies,
        place=place_of_steps(spec, (step for each in joints(steps) for step in (each.step, each.following))),
        advice="Give both the same velocity, which must be 0 beside a dwell.",
    )
