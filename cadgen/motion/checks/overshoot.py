"""Checks that a track's laws stay between their ends. The paths of the remedies start inside the track."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cadgen.core.findings import DraftFinding, Edit, FindingType, Place, Remedy, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.motion.finding_places import place_of_steps, steps_named
from cadgen.motion.moves import AT_REST, Move
from cadgen.motion.program import MotionProgram
from cadgen.motion.program_edits import scaled_rates
from cadgen.motion.schema import MotionSpec
from cadgen.motion.steps import StepMotion
from cadgen.motion.track import TrackMotion
from cadgen.reading.inline_tables import without_overshoot

LAW_OVERSHOOTS = FindingType(
    "law-overshoots",
    "warning",
    meaning="A polynomial or a join takes the follower more than 0.001 mm beyond the start or the end of its "
    "move.",
    action="Use smaller values in the polynomial's `start` and `end`. Give a join a smaller `angle` or a "
    "larger `lift`, or split it in two where it turns back.",
)
SPLINE_OVERSHOOTS = FindingType(
    "spline-overshoots",
    "warning",
    meaning="The spline through an exact table goes beyond the highest or the lowest row, by more than 5 % "
    "of the stroke.",
    action="Add rows to `table` there. If the follower should dwell, give the motion as `segments`.",
)

_MAX_OVERSHOOT = 0.001
"""A law may pass its ends by this much, in mm, which is the default error of the fitted arcs."""
_MAX_SPLINE_SWING = 0.05
"""A spline's extremes lie between its rows, so it may pass them by this part of its stroke."""
_GAINS = np.arange(19, -1, -1) / 20
"""End conditions are tried at these parts of their size, from 95 % down to 0."""

MovesWith = Callable[[Remedy], Sequence[Move]]
"""Returns the moves that a track has after some edits."""


def _overshoot(move: Move) -> float:
    """Returns how far a law goes beyond the ends of its move, in mm."""
    if move.law is None or move.kind == "spline":
        return 0.0
    travel = move.travel[0] + move.gain * move.law.table[1][0]
    return float(max(travel.max() - max(move.travel), min(move.travel) - travel.min()))


def _filled_in(spec: MotionSpec, parts: int) -> Remedy:
    """Divides each interval of a table into `parts`, with new rows on a curve that never passes the old."""
    angles, curve = np.array(spec.rows)[:, 0], without_overshoot(spec.rows)
    dense = np.linspace(angles, np.append(angles[1:], 360), parts, endpoint=False).T.ravel()
    rows = np.column_stack([dense, curve(dense)]).round(6).tolist()
    return [Edit(("table",), rows, f"a finer table of {len(rows)} rows (the editor or --json gives them)")]


def gentler_laws(program: MotionProgram, moves_with: MovesWith) -> Iterator[Remedy]:
    """Proposes more rows for a spline, or the largest end conditions at which no polynomial overshoots."""
    if program.is_derived:
        return
    if program.spec.table:
        yield from (_filled_in(program.spec, parts) for parts in (2, 4, 8))
        return
    for gain in _GAINS:
        words = (
            f"law.start and law.end with every value multiplied by {format_number(gain)}"
            if gain
            else "laws that start and end at rest"
        )
        edits = scaled_rates(program.spec, float(gain), words)
        if max(map(_overshoot, moves_with(edits))) <= _MAX_OVERSHOOT:
            yield edits
            return


def _better_joins(track: TrackMotion, joins: Sequence[StepMotion]) -> Remedy:
    """Splits a join that turns back in two, and shortens one that is too long for its lift."""
    segments = [segment.model_dump(exclude_unset=True) for segment in track.spec.segments]
    # The longest dwell, or else the longest valid move, takes the angle that a join gives up.
    taker = max(track.steps, key=lambda step: (not step.moving, step not in joins, step.move.span))
    spare = taker.move.number - 1
    for step in reversed(joins) if segments else ():
        trace, k, lift = step.trace, step.move.number - 1, step.move.travel_lift
        first, last = trace.velocity[[0, -1]]
        if first * last < 0:
            top = int((np.sign(first) * trace.travel).argmax())
            angle = round(math.degrees(trace.turn[top] - step.move.turn), 1)
            rise = round(float(trace.travel[top] - step.move.travel[0]), 3)
            segments[k : k + 1] = [
                {"angle": round(angle, 9), "lift": round(rise, 9), "law": "join"},
                {
                    "angle": round(segments[k]["angle"] - angle, 9),
                    "lift": round(lift - rise, 9),
                    "law": "join",
                },
            ]
            if spare > k:
                spare += 1
        elif lift and abs(first + last) > AT_REST:
            # A constant acceleration from the first velocity to the last makes the lift in this angle.
            angle = round(math.degrees(abs(2 * lift / (first + last))), 1)
            segments[spare]["angle"] = round(segments[spare]["angle"] + segments[k]["angle"] - angle, 9)
            segments[k]["angle"] = angle
    angles = ", ".join(format_number(segment["angle"]) for segment in segments)
    return [Edit(("segments",), segments, f"segments of {angles}°, in which no join overshoots")]


def check_overshoot(
    track: TrackMotion, program: MotionProgram, moves_with: MovesWith, wall_offset: float | None = None
) -> Iterator[DraftFinding]:
    """Warns of laws and splines that go beyond the positions which the design gives.

    If the design measures a wall, `wall_offset` is how far that lies below the follower, in mm.
    """
    spec = track.spec
    overshooting = [step for step in track.steps if _overshoot(step.move) > _MAX_OVERSHOOT]
    if program.is_derived or (not overshooting and not spec.table):
        return
    given = track.position(np.array([step.move.travel[0] for step in track.steps]))
    reached = track.position(track.trace_from_start.travel)
    low, high = float(given.min()), float(given.max())
    lowest, highest = float(reached.min()), float(reached.max())
    if spec.table and max(highest - high, low - lowest) > _MAX_SPLINE_SWING * (high - low) + _MAX_OVERSHOOT:
        yield warning(
            SPLINE_OVERSHOOTS,
            f'Track "{spec.name}": between its rows the spline runs from {format_bare_length(lowest)} to '
            f"{format_length(highest)}, "
            f"where the table has {format_bare_length(low)} to {format_bare_length(high)}.",
            lambda: gentler_laws(program, moves_with),
            place=Place(("table",), spec.name),
            advice="Add rows there, or use segments if the follower should dwell.",
        )
    elif overshooting:
        joins = [step for step in overshooting if step.move.kind == "join"]
        measured, offset = ("follower", 0.0) if wall_offset is None else ("wall", wall_offset)
        yield warning(
            LAW_OVERSHOOTS,
            f"{steps_named(spec, overshooting)}: the law overshoots its ends by up to "
            f"{format_length(max(_overshoot(step.move) for step in overshooting))}. The {measured} runs from "
            f"{format_bare_length(lowest - offset, 2)} to {format_length(highest - offset, 2)}, where the "
            f"design says {format_bare_length(low - offset)} to {format_bare_length(high - offset)}.",
            lambda: [*gentler_laws(program, moves_with), _better_joins(track, joins)],
            place=place_of_steps(
                spec, overshooting, program.key_path_of(overshooting[0].move.number - 1, "law")
            ),
            advice="Use gentler end conditions, or a larger lift there.",
        )
