"""A track's program as moves of its follower, at any size."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from cadgen.cam import track_edits
from cadgen.cam.codes import UNREACHABLE_RADIUS
from cadgen.cam.followers import FlatRocker, Follower, Rocker, Slider
from cadgen.cam.schema.program import without_small_moves
from cadgen.cam.schema.track import LawSpec, Segment, StepLaw, TrackSpec
from cadgen.core.errors import DesignError, refusal
from cadgen.core.findings import Edit, FindingType, Remedies, Remedy
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered, round_up
from cadgen.design.edits import varied
from cadgen.motion import joins, laws
from cadgen.motion.codes import ANGLES_DO_NOT_CLOSE, LIFTS_DO_NOT_CLOSE
from cadgen.reading.fields import KeyProblem

CLOSURE = 1e-4
"""Lifts may miss closing by this much, in mm; the last moving step takes it up."""
STILL = 1e-6
"""A smaller lift, in mm, is a dwell."""


@dataclass(frozen=True)
class Move:
    """One step as the follower sees it. Angles are radians of the disk's turn.

    A smooth move's travel is `travel[0] + gain * law(time)` over `motion`; other moves have no law.
    """

    number: int
    turn: float
    span: float
    radii: tuple[float, float]
    travel: tuple[float, float]
    kind: str
    motion: float = 0.0
    law: laws.Law | None = None
    gain: float = 1.0

    @property
    def lift(self) -> float:
        return self.radii[1] - self.radii[0]


@dataclass(frozen=True)
class Plan:
    spec: TrackSpec
    follower: Follower
    sense: int
    moves: Sequence[Move]
    zero: float
    """The least radius of its waypoints or, for a table of lifts, the radius at a lift of 0."""


def _stretch(move: Move) -> joins.MoveEnds:
    ends: tuple[joins.Rates, joins.Rates] | None = None if move.kind == "join" else (joins.REST, joins.REST)
    if move.law:
        _, (v0, v1), (a0, a1), _ = move.gain * move.law([0.0, 1.0]) / move.motion ** np.arange(4)[:, None]
        ends = (v0, a0), (v1, a1)
    return joins.MoveEnds(move.travel[1] - move.travel[0], move.motion, move.motion < move.span - 1e-9, ends)


def _with_joins(moves: Sequence[Move]) -> Sequence[Move]:
    """A join without a lift is a dwell, unless a neighbour comes or goes at speed."""
    if all(move.kind != "join" for move in moves):
        return moves
    moves, stretches = list(moves), list(map(_stretch, moves))
    for k, move in enumerate(moves):
        before, after = stretches[k - 1].ends, stretches[(k + 1) % len(moves)].ends
        speed = abs(before[1][0] if before else 0) + abs(after[0][0] if after else 0)
        if move.kind == "join" and not move.lift and speed < 1e-9:
            moves[k] = replace(move, kind="dwell", motion=0.0)
    found = joins.join_laws(list(map(_stretch, moves)))
    return [replace(move, law=found.get(k, move.law)) for k, move in enumerate(moves)]


class TrackProgram:
    """A track's waypoints above its lowest one. `plan` puts that lowest one at a given radius."""

    def __init__(self, spec: TrackSpec, sense: int, drops: Sequence[complex] = ()) -> None:
        self.spec, self.sense, self._drops = spec, sense, drops
        self.in_travel = spec.source in ("segments", "pattern", "conjugate") or bool(
            spec.table and spec.base_radius
        )
        """Whether waypoints are the follower's travel, or else radii."""
        points = without_small_moves(self._waypoints(drops), STILL)
        self.lowest = min(points)
        self.heights = [point - self.lowest for point in points]
        turns = self._turns()
        later = (turns[0] + math.radians(spec.phase)) % math.tau - turns[0]
        self.turns = [turn + later for turn in turns]
        for index, entry in enumerate(spec.step_laws):
            if entry.step > len(points):
                raise KeyProblem(
                    ("step_laws", index), f"names step {entry.step}, but there are {len(points)} steps"
                )
        self._overrides = {entry.step: entry for entry in spec.step_laws}

    def varied(self, edits: Remedy) -> "TrackProgram":
        """The same kind of program, for a track with some keys changed."""
        other = copy.copy(self)
        TrackProgram.__init__(other, varied(self.spec, edits), self.sense, self._drops)
        return other

    def refuse(self, code: FindingType, message: str, remedies: Remedies, advice: str = "") -> DesignError:
        return refusal(code, f'Track "{self.spec.name}": {message}', remedies, advice=advice)

    def _waypoints(self, drops: Sequence[complex]) -> list[float]:
        spec = self.spec
        if spec.source == "pattern":
            gain = (-1 if spec.reverse else 1) / spec.ratio
            return [gain * (drop.real if spec.axis == "x" else drop.imag) for drop in drops]
        if spec.radii or spec.table:
            return track_edits.radii_of(spec)
        lifts = track_edits.lifts_of(spec)
        miss = math.fsum(lifts)
        last = max((k for k, lift in enumerate(lifts) if lift), default=0)
        lifts[last] -= miss
        if abs(miss) > CLOSURE:
            words = f"a change of step {last + 1} to {format_length(lifts[last], 6)}"
            raise self.refuse(
                LIFTS_DO_NOT_CLOSE,
                f"the lifts add up to {format_length(miss, 6)}, not 0, so the track does not close.",
                lambda: [track_edits.with_lifts(spec, lifts, words), *self._return(miss)],
                "Correct them, or write equal lifts as { total = ..., steps = ... }.",
            )
        return list(accumulate(lifts[:-1], initial=0.0))

    def _return(self, miss: float) -> Iterator[Remedy]:
        """Scales the falls to undo the rises or, if there is no fall, lets the dwells fall."""
        lifts = track_edits.lifts_of(self.spec)
        if back := math.fsum(lift for lift in lifts if lift * miss < 0):
            gain, which = 1 - miss / back, "falls" if miss > 0 else "rises"
            new = [lift * gain if lift * miss < 0 else lift for lift in lifts]
            yield track_edits.with_lifts(
                self.spec, new, f"{which} that are all {format_number(gain, 4)} times as large"
            )
        elif dwells := lifts.count(0):
            new = [lift or -miss / dwells for lift in lifts]
            yield track_edits.with_lifts(
                self.spec, new, f"a lift of {format_length(-miss / dwells)} in place of each dwell"
            )

    def _turns(self) -> list[float]:
        """Where each step starts, and the full turn."""
        spec, count = self.spec, len(self.heights)
        if spec.table:
            return [math.radians(angle) for angle, _ in spec.rows] + [math.tau]
        if not spec.segments:
            return [math.tau * k / count for k in range(count + 1)]
        ends = list(accumulate((segment.angle for segment in spec.segments), initial=0.0))
        if abs(ends[-1] - 360) > 1e-4:
            raise self.refuse(
                ANGLES_DO_NOT_CLOSE,
                f"the segments' angles add up to {format_number(ends[-1], 4)}°, not 360°.",
                lambda: self._closed_angles(ends[-1]),
                f"Change them by {format_number(360 - ends[-1], 4)}° in all.",
            )
        return [math.radians(end) for end in ends[:-1]] + [math.tau]

    def _closed_angles(self, total: float) -> Iterator[Remedy]:
        """The longest dwell, or else the longest move, takes up the difference; or all share it."""
        segments = self.spec.segments
        k = max(
            range(len(segments)),
            key=lambda k: (not (segments[k].lift or segments[k].swing), segments[k].angle),
        )
        yield [Edit(("segments", k, "angle"), round(segments[k].angle + 360 - total, 6))]
        words = f"angles that are all {format_number(360 / total, 4)} times as large"
        yield [
            Edit(("segments", k, "angle"), round(s.angle * 360 / total, 9), words)
            for k, s in enumerate(segments)
        ]

    def follower(self, home: float) -> Follower:
        spec = self.spec.follower
        if spec.kind == "rocker":
            return Rocker(home, spec.pivot, spec.arm, 1 if spec.side == "ccw" else -1)
        if spec.kind == "flat-rocker":
            return FlatRocker(home, spec.pivot, spec.arm, 1 if spec.side == "ccw" else -1, spec.offset)
        return Slider(home, spec.offset, spec.kind == "flat")

    def lifted(self, radius: float, times: int = 1) -> float:
        """For a table of lifts: from the radius at a lift of 0 to that at its least lift, or back."""
        follower = self.follower(radius)
        if not (
            self.spec.table
            and self.spec.base_radius
            and follower.radius_range[0] < radius < follower.radius_range[1]
        ):
            return radius
        return float(follower.radius(follower.travel(radius) + times * self.lowest))

    def min_radius_for_start(self, start: float) -> float:
        """The least radius, given the radius at which step 1 starts."""
        if not self.in_travel:
            return start - self.heights[0]
        follower = self.follower(start)
        self._check_radii(follower, [start], start - self.heights[0])
        travel = follower.travel(start) - self.heights[0]
        self._check_travels(follower, [travel + height for height in self.heights], start - self.heights[0])
        return float(follower.radius(travel))

    def _within_reach(self, least: float) -> Iterator[Remedy]:
        """Another follower for a track whose lowest waypoint is at about `least`, or a larger track."""
        spec, stroke = self.spec, max(self.heights)
        yield from track_edits.mountings(spec, least, least + stroke)
        lowest = 1.2 * self.follower(least).radius_range[0] + spec.roller / 2 + 1
        if least < lowest:
            size = track_edits.size_of(spec, least, least + self.heights[0])
            yield track_edits.resized(spec, size, round_up(size + lowest - least, 0))

    def _check_radii(self, follower: Follower, radii: Sequence[float], least: float) -> None:
        low, high = follower.radius_range
        if out := [k + 1 for k, radius in enumerate(radii) if not low + 1e-3 < radius < high - 1e-3]:
            reach = (
                f"from {format_bare_length(low)} to {format_length(high)}"
                if high < math.inf
                else f"above {format_length(low)}"
            )
            raise self.refuse(
                UNREACHABLE_RADIUS,
                f"the follower reaches only radii {reach}, not {format_length(radii[out[0] - 1])} "
                f"({numbered('step', out)}).",
                lambda: self._within_reach(least),
                f"Change {self.spec.anchor} so that every radius lies in that range.",
            )

    def _check_travels(self, follower: Follower, travels: Sequence[float], least: float) -> None:
        low, high = follower.travel_range
        if out := [k + 1 for k, travel in enumerate(travels) if not low < travel < high]:
            excess = max(low - min(travels), max(travels) - high)
            raise self.refuse(
                UNREACHABLE_RADIUS,
                f"{numbered('step', out)} would take the follower {format_length(excess)} past the end of "
                "its reach.",
                lambda: self._within_reach(least),
                f"Change {self.spec.anchor} by more than that, or use smaller lifts or a larger ratio.",
            )

    def plan(self, least: float) -> Plan:
        """The moves with the lowest waypoint at radius `least`."""
        gauge = self.follower(least)
        if self.in_travel:
            self._check_radii(gauge, [least] * len(self.heights), least)
            base = float(gauge.travel(least))
            travels = [base + height for height in self.heights]
            self._check_travels(gauge, travels, least)
            radii = [float(gauge.radius(travel)) for travel in travels]
        else:
            radii = [least + height for height in self.heights]
        self._check_radii(gauge, radii, least)
        if not self.in_travel:
            travels = [float(gauge.travel(radius)) for radius in radii]
        radii.append(radii[0])
        travels.append(travels[0])
        splines = (
            laws.periodic_spline(self.turns, travels) if self.spec.table and not self.spec.smoothed else []
        )
        moves = []
        for k in range(len(self.heights)):
            span = self.turns[k + 1] - self.turns[k]
            kind, motion, law, gain = (
                ("spline", span, splines[k], 1.0)
                if splines
                else self.shape_of(k, travels[k + 1] - travels[k])
            )
            ends = (radii[k], radii[k + 1]), (travels[k], travels[k + 1])
            moves.append(Move(k + 1, self.turns[k], span, *ends, kind, motion, law, gain))
        return Plan(
            self.spec, self.follower(radii[0]), self.sense, _with_joins(moves), self.lifted(least, -1)
        )

    def law_of(self, index: int) -> tuple[LawSpec, float | None]:
        """The law and the motion angle, in degrees, that the design gives to one step."""
        spec = self.spec
        law, motion = spec.law, spec.motion_angle
        parts: list[Segment | StepLaw | None] = [
            *spec.segments[index : index + 1],
            self._overrides.get(index + 1),
        ]
        for part in filter(None, parts):
            law, motion = part.law or law, part.motion_angle or motion
        return law, motion

    def key_path_of(self, index: int, key: str) -> tuple[str | int, ...]:
        """Where in the track one step's `law` or `motion_angle` is written."""
        for k, entry in enumerate(self.spec.step_laws):
            if entry.step == index + 1 and getattr(entry, key):
                return "step_laws", k, key
        if self.spec.segments and getattr(self.spec.segments[index], key):
            return "segments", index, key
        return (key,)

    def shape_of(self, index: int, lift: float) -> tuple[str, float, laws.Law | None, float]:
        """One step's kind, motion angle, law and gain, as `Move` holds them."""
        law, degrees = self.law_of(index)
        if not lift and not any([*law.start, *law.end]) and law.kind != "join":
            return "dwell", 0.0, None, 1.0
        if law.kind == "two-arc":
            if not self.spec.r:
                what = (
                    "a flat follower needs"
                    if self.spec.follower.is_flat
                    else "a knife edge needs arc_radius or"
                )
                raise KeyProblem("law", f'{what} a smooth law; set one, such as "cycloidal"')
            return law.kind, 0.0, None, 1.0
        if degrees is None and not self.spec.segments:
            raise KeyProblem(
                "motion_angle", f'is missing; the law "{law.kind}" needs the angle that each move takes'
            )
        span = self.turns[index + 1] - self.turns[index]
        motion = (
            span if degrees is None or abs(math.radians(degrees) - span) < 1e-7 else math.radians(degrees)
        )
        if law.kind == "join":
            return law.kind, motion, None, 1.0
        if law.kind == "polynomial":
            start, end = (
                [rate * math.degrees(motion) ** k for k, rate in enumerate(rates, 1)]
                for rates in (law.start, law.end)
            )
            return law.kind, motion, laws.through([0, *start], [lift, *end]), 1.0
        shape = laws.named(law.kind, law.inflection, law.blend)
        backwards = (lift < 0 and law.kind == "double-harmonic") or (
            law.kind.startswith("half-") and not self._ends_at_speed(index)
        )
        return law.kind, motion, shape.backwards if backwards else shape, lift

    def _ends_at_speed(self, index: int) -> bool:
        """A half law gathers speed, unless the move before it hands it speed in its own direction."""
        law, count = self.law_of(index)[0], len(self.heights)
        if not law.kind.startswith("half-"):
            return law.kind == "join" or law.blend == 0 or any(law.end[:1])
        if law.half:
            return law.half == "first"
        before, start, end = (self.heights[(index + k) % count] for k in (-1, 0, 1))
        return (start - before) * (end - start) <= 0 or not self._ends_at_speed((index - 1) % count)
