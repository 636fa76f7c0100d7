"""The tables from which a track is laid out and inspected."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from cadgen.cam.sampling import trace_at
from cadgen.cam.traces import Trace, within_a_turn
from cadgen.cam.track import Track
from cadgen.core.table import Table
from cadgen.drawing.words import Words

_LAWS_UK = {
    "two-arc": "дві дуги",
    "dwell": "вистій",
    "constant-velocity": "стала швидкість",
    "constant-acceleration": "стале прискорення",
    "harmonic": "гармонічний",
    "double-harmonic": "подв. гармонічний",
    "cycloidal": "циклоїдний",
    "modified-trapezoid": "мод. трапеція",
    "modified-sine": "мод. синусоїда",
    "modified-constant-velocity": "мод. стала швидк.",
    "polynomial": "поліном",
    "half-harmonic": "напівгармонічний",
    "half-cycloidal": "напівциклоїдний",
    "join": "спряження",
    "spline": "сплайн",
    "harmonic at carriage": "гармонічний на каретці",
}


def tables_of(track: Track, words: Words) -> list[Table]:
    if not any(step.move.kind == "spline" for step in track.steps):
        return [step_table(track, words), *([profile_table(track, words)] if track.is_smooth else [])]
    return [*([step_table(track, words)] if track.lists_its_steps else []), lift_table(track, words)]


def step_table(track: Track, words: Words) -> Table:
    header = [
        words("Step", "Крок"),
        words("From\nR", "Від\nR"),
        words("To\nR", "До\nR"),
        words("Lift\nδ", "Перепад\nδ"),
        words("Start\nangle", "Кут\nпочатку"),
        words("Motion\nangle φ", "Кут\nруху φ"),
    ]
    arcs = any(step.two_arc for step in track.steps)
    header += [words("Law", "Закон")] * track.is_smooth + ["A\nx", "A\ny", "B\nx", "B\ny"] * arcs
    rows = []
    for step in track.steps:
        move = step.move
        row = [
            str(step.number),
            *map(words.cell, move.radii),
            "+" * (move.lift > 0) + words.cell(move.lift),
        ]
        row += [
            words.minutes(step.bearing),
            words.minutes(step.room - step.dwell) if step.moving else words("dwell", "вистій"),
        ]
        row += [words(move.kind, _LAWS_UK.get(move.kind, move.kind))] * track.is_smooth
        if step.two_arc:
            row += [
                words.cell(value) for p in map(track.seen_point, step.centres) for value in (p.real, p.imag)
            ]
        number = words.balloons.get(f"lift of step {step.number} of {track.name}", "")
        rows.append(row + [""] * (len(header) - len(row)) + ([str(number)] if words.balloons else []))
    header += [words("Balloon\nof δ", "Номер\nδ")] if words.balloons else []
    return Table(f"{words('STEPS, track', 'КРОКИ, доріжка')} {track.name}", header, rows)


def _points(track: Track, trace: Trace, words: Words) -> Iterator[list[str]]:
    base = float(track.trace.travel.min())
    for turn, travel, point in zip(trace.turn, trace.travel, trace.point.tolist(), strict=True):
        angle, on_face = round(track.sense * cmath.phase(point), 9) % math.tau, track.seen_point(point)
        yield [
            words.minutes(within_a_turn(turn)),
            words.cell(travel - base),
            words.minutes(angle),
            *map(words.cell, (abs(point), on_face.real, on_face.imag)),
        ]


def _point_table(track: Track, words: Words, first: list[str], rows: list[list[str]]) -> Table:
    header = [
        words("Turn", "Поворот"),
        words("Travel", "Переміщ."),
        words("Angle", "Кут"),
        words("Radius", "Радіус"),
    ]
    what = words("CENTRE PROFILE", "ЦЕНТРОВИЙ ПРОФІЛЬ") if track.half_width else words("SURFACE", "ПОВЕРХНЯ")
    return Table(f"{what}, {words('track', 'доріжка')} {track.name}", [*first, *header, "x", "y"], rows)


def profile_table(track: Track, words: Words) -> Table:
    """Points of the true curve: every 5° of a smooth move, and at least a few in each."""
    smooth = [step for step in track.steps if step.move.law]
    min_count = 8 if len(smooth) <= 12 else 4 if len(smooth) <= 100 else 2
    numbers, rows = {step.number for step in smooth}, []
    for step in smooth:
        count = max(min_count, math.ceil(math.degrees(step.move.motion) / 5 - 1e-6))
        time = np.linspace(0, 1, count + 1)[: count + (step.dwell > 1e-9 or step.number + 1 not in numbers)]
        rows += [[str(step.number), *row] for row in _points(track, step.curve(time), words)]
    return _point_table(track, words, [words("Step", "Крок")], rows)


def lift_table(track: Track, words: Words) -> Table:
    """A spline every 5° of the turn, or every 2° if it swings many times. Dwells are in the step table."""
    turn = np.radians(
        np.arange(0, 360, 2 if np.abs(np.diff(track.trace.travel)).sum() > 8 * track.stroke else 5)
    )
    trace = trace_at(track, turn)
    moving = (trace.velocity != 0) | (trace.acceleration != 0) | (track.stroke == 0)
    rows = compress(_points(track, replace(trace, turn=turn), words), moving)
    return _point_table(track, words, [], list(rows))
