"""Whether a track's laws keep between their ends."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cadgen.cam import track_edits
from cadgen.cam.plan import Move, TrackProgram
from cadgen.cam.step import Step, steps_named
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.reading.curves import without_overshoot

LAW_OVERSHOOTS = FindingType(
    "law-overshoots",
    "warning",
    meaning="A law passes its own ends, or a spline its table by 5 % of the stroke.",
    action="",
)
SPLINE_OVERSHOOTS = FindingType(
    "spline-overshoots",
    "warning",
    meaning="A law passes its own ends, or a spline its table by 5 % of the stroke.",
    action="",
)


_OVERSHOOT = 0.001
"""In mm: a law that passes its ends by less keeps to them."""
_SPLINE_SWING = 0.05
"""A spline's extremes lie between its rows, so it may pass them by this part of its stroke."""


def _beyond_its_ends(move: Move) -> float:
    if move.law is None or move.kind == "spline":
        return 0.0
    travel = move.travel[0] + move.gain * move.law.table[1][0]
    return float(max(travel.max() - max(move.travel), min(move.travel) - travel.min()))


def _filled_in(program: TrackProgram, parts: int) -> Remedy:
    """A table with rows added between its own, on a curve that never passes them."""
    angles, curve = np.array(program.spec.rows)[:, 0], without_overshoot(program.spec.rows)
    dense = np.linspace(angles, np.append(angles[1:], 360), parts, endpoint=False).T.ravel()
    rows = np.column_stack([dense, curve(dense)]).round(6).tolist()
    return [
        Edit(("table",), rows, f"a table of {len(rows)} rows, filled in between its own without overshoot")
    ]


def gentler_laws(program: TrackProgram, least: float) -> Iterator[Remedy]:
    """More rows for a spline; for polynomials, the largest part of their end conditions that is safe."""
    if program.spec.conjugate or program.spec.smoothed:
        return
    if program.spec.table:
        yield from (_filled_in(program, parts) for parts in (2, 4, 8))
        return
    for gain in np.arange(19, -1, -1) / 20:
        words = (
            f"end conditions that are all {format_number(gain)} times as large"
            if gain
            else "laws that start and end at rest"
        )
        edits = track_edits.scaled_rates(program.spec, float(gain), words)
        if max(map(_beyond_its_ends, program.varied(edits).plan(least).moves)) <= _OVERSHOOT:
            yield edits
            return


def _without_overshoot(
    steps: Sequence[Step], over: Sequence[Step], program: TrackProgram
) -> Iterator[Remedy]:
    """For joins. One that turns back becomes two; one that is too long for its lift gives up some angle."""
    segments = [segment.model_dump(exclude_unset=True) for segment in program.spec.segments]
    spare = max(steps, key=lambda step: (not step.moving, step not in over, step.move.span)).number - 1
    for step in reversed(over) if segments else ():
        trace, k, lift = step.trace, step.number - 1, step.move.travel[1] - step.move.travel[0]
        first, last = trace.velocity[[0, -1]]
        if first * last < 0:
            top = int((np.sign(first) * trace.travel).argmax())
            angle = round(math.degrees(trace.turn[top] - step.move.turn), 1)
            rise = round(float(trace.travel[top] - step.move.travel[0]), 3)
            halves = (angle, rise), (segments[k]["angle"] - angle, lift - rise)
            segments[k : k + 1] = [
                {"angle": round(a, 9), "lift": round(h, 9), "law": "join"} for a, h in halves
            ]
            spare += spare > k
        elif lift and abs(first + last) > 1e-9:
            angle = round(math.degrees(abs(2 * lift / (first + last))), 1)
            segments[spare]["angle"] = round(segments[spare]["angle"] + segments[k]["angle"] - angle, 9)
            segments[k]["angle"] = angle
    angles = ", ".join(format_number(segment["angle"]) for segment in segments)
    yield [Edit(("segments",), segments, f"segments of {angles}°, in which each join keeps to its lift")]


def check_overshoot(steps: Sequence[Step], program: TrackProgram) -> Iterator[DraftFinding]:
    spec, follower = program.spec, steps[0].plan.follower
    over = [step for step in steps if _beyond_its_ends(step.move) > _OVERSHOOT]
    if spec.conjugate or spec.smoothed or (not over and not spec.table):
        return
    given = [step.move.radii[0] for step in steps]
    reached = follower.radius(np.concatenate([step.trace.travel for step in steps]))
    (low, high), (lowest, highest) = (min(given), max(given)), (float(reached.min()), float(reached.max()))
    if spec.table and max(highest - high, low - lowest) > _SPLINE_SWING * (high - low) + _OVERSHOOT:
        yield warning(
            SPLINE_OVERSHOOTS,
            f'Track "{spec.name}": between its rows the spline runs from {format_bare_length(lowest)} to '
            f"{format_length(highest)}, "
            f"where the table has {format_bare_length(low)} to {format_bare_length(high)}.",
            lambda: gentler_laws(program, low),
            advice="Add rows there, or use segments if the follower should dwell.",
        )
    elif over:
        joined = [step for step in over if step.move.kind == "join"]
        # In the measure that the design itself uses.
        what, less = ("wall", spec.roller / 2) if spec.anchor == "base_radius" else ("follower", 0)
        yield warning(
            LAW_OVERSHOOTS,
            f"{steps_named(over)}: the law passes its own ends by up to "
            f"{format_length(max(_beyond_its_ends(step.move) for step in over))}. The {what} runs from "
            f"{format_bare_length(lowest - less, 2)} to {format_length(highest - less, 2)}, where the design "
            f"says {format_bare_length(low - less)} to {format_bare_length(high - less)}.",
            lambda: [*gentler_laws(program, low), *_without_overshoot(steps, joined, program)],
            advice="Use gentler end conditions, or a larger lift there.",
        )
