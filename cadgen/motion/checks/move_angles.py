"""Checks that each move fits its step."""

import math
from collections.abc import Iterator, Sequence

from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedies, error, offer
from cadgen.core.notation import degrees_minutes, round_down
from cadgen.motion.finding_places import place_of_steps, steps_named
from cadgen.motion.program import MotionProgram
from cadgen.motion.steps import StepMotion

MOVE_TOO_LONG = FindingType(
    "move-too-long",
    "error",
    meaning="A move takes more of the turn than its step has.",
    action="For a smooth law, use a smaller `motion_angle`. For two arcs, use a larger cam, smaller lifts, a "
    "smaller `arc_radius`, or fewer steps.",
)


def check_move_lengths(
    steps: Sequence[StepMotion], program: MotionProgram, two_arc_remedies: Remedies = tuple
) -> Iterator[DraftFinding]:
    """Reports moves that are too long. Only the cam knows the remedies for a move of two arcs."""
    if not (too_long := [step for step in steps if not step.fits]):
        return
    spec, worst = program.spec, min(too_long, key=lambda step: step.dwell)
    number = worst.move.number
    if worst.move.kind == "two-arc":
        key, remedies = spec.source_path, two_arc_remedies
    else:
        key = program.key_path_of(number - 1, "motion_angle")
        # Where several steps take their angle from one key, the shortest of them comes last and decides.
        spans = {
            program.key_path_of(step.move.number - 1, "motion_angle"): step.move.span
            for step in sorted(too_long, key=lambda step: -step.move.span)
            if step.move.kind != "two-arc"
        }
        remedies = offer([Edit(path, round_down(math.degrees(span), 4)) for path, span in spans.items()])
    stitch = f" (from stitch {number} to the next)" if spec.source == "pattern" else ""
    yield error(
        MOVE_TOO_LONG,
        f"{steps_named(spec, too_long)}: the move is longer than its step. Step {number}{stitch} needs "
        f"{degrees_minutes(worst.moving_turn)} of the turn for its move, but has only "
        f"{degrees_minutes(worst.move.span)}.",
        remedies,
        place=place_of_steps(spec, too_long, key),
        advice="Use smaller lifts, or fewer steps.",
    )
