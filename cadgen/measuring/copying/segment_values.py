"""Computes the nominal values of fitted segments, and the uncertainty of each."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.copied_program import CopiedValue
from cadgen.measuring.copying.final_fit import SIGMAS_PER_LIMIT, FinalFit
from cadgen.measuring.copying.instrument import MOUNTING_UNCERTAINTY, instrument_uncertainty
from cadgen.measuring.copying.nominal_values import round_length, round_within
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.copying.setup_report import SetupReport
from cadgen.measuring.copying.wear_report import unexplained_damage

_ANGLE_STEPS = ((5, 1, 0.1, 0.01), (0.1, 0.01), (0.01,))
"""Angles are rounded to these steps, in degrees. If that changes the profile, the next set is tried."""
_MIN_ANGLE_ROUNDING, _MAX_ANGLE_ROUNDING = 0.02, 1.5
"""An angle may be rounded within its own precision, but that is kept between these limits, in degrees."""
_MAX_PROFILE_CHANGE = 0.004
"""Rounding the angles may move the profile by this much, in mm, or by the noise if that is more."""


class SegmentStart(NamedTuple):
    """Gives the indices of the parameters that are a segment's level and turn at its start, and its law."""

    level: int
    turn: int
    law: str | None
    """This is None for a dwell."""


def _segment_starts(model: SegmentModel) -> list[SegmentStart]:
    """Returns the start of each move, and of each dwell between the moves."""
    count, starts = len(model.laws), list[SegmentStart]()
    for move, law in enumerate(model.laws):
        starts.append(SegmentStart(level=move, turn=count + move, law=law))
        if not model.joined[move]:
            starts.append(SegmentStart(level=(move + 1) % count, turn=2 * count + move, law=None))
    return starts


class SegmentValues:
    """Computes the values of a fit. Their uncertainty also covers `rivals`, the fits that are as good.

    Attributes:
        starts: The start of each segment, in the design's order.
    """

    def __init__(
        self, fit: FinalFit[SegmentModel], rivals: Sequence[FinalFit[SegmentModel]], report: SetupReport
    ) -> None:
        self._fit, self._rivals, self._report = fit, rivals, report
        self._measured_track, self._geometry = fit.observations.measured_track, fit.observations.geometry
        self._parameters = fit.model.parameters
        # Row k is the linear combination that selects parameter k.
        self._select = np.eye(len(self._parameters))

        # Segment 1 is the one that starts nearest to the design's own phase.
        starts = _segment_starts(fit.model)
        lags = np.array([self._phase_at(start) - self._measured_track.track.spec.phase for start in starts])
        first = int(np.abs((lags + 180) % 360 - 180).argmin())
        self.starts = starts[first:] + starts[:first]
        self._phase, self._turns = self._rounded_timing()

        # A flat point belongs to the level after its move. All other points go into one extra, unused bin.
        count = len(fit.model.laws)
        move, _ = fit.model.moves_at(fit.comparison.turn)
        level_index = np.where(fit.comparison.is_flat, (move + 1) % count, count)
        self._damage = unexplained_damage(fit, level_index, count + 1)

    def _swing(self, travel: float) -> float:
        """Returns the follower's angle from +X in degrees. Readings of its travel have no such angle."""
        return 0.0 if self._fit.observations.is_travel else math.degrees(self._geometry.swing(travel))

    def _phase_at(self, start: SegmentStart) -> float:
        """Returns the phase, in degrees, if this were segment 1, where a design mounts its follower on +X."""
        return math.degrees(self._parameters[start.turn]) + self._swing(self._parameters[start.level])

    def _systematic_uncertainty(self, length: float) -> float:
        """Returns the ± of a length from the instrument and the set-up, in mm."""
        return float(instrument_uncertainty(self._measured_track, length)) + self._report.uncertainty

    def _fit_uncertainty(self, combination: Array) -> float:
        """Returns the ± of a linear combination of the parameters, widened to cover each rival."""
        free_ball = self._report.ball.is_free
        uncertainty = float(self._fit.uncertainty(combination, free_ball=free_ball))
        for rival in self._rivals:
            distance = abs(combination @ (rival.model.parameters - self._parameters))
            rivals_own = float(rival.uncertainty(combination, free_ball=free_ball))
            uncertainty = max(uncertainty, math.hypot(distance, rivals_own))
        return uncertainty

    def _angle_uncertainty(self, combination: Array) -> float:
        """Returns the ± of an angle, in degrees."""
        # An error of the instrument shifts a move by the turn that it takes to rise by that error.
        max_velocity = np.abs(self._fit.model.curve().velocity).max()
        from_instrument = self._systematic_uncertainty(0) / max_velocity
        return math.degrees(math.hypot(self._fit_uncertainty(combination), from_instrument))

    def _rounded_timing(self) -> tuple[float, Array]:
        """Returns the phase, and each segment's start after it, in degrees: round numbers, if they fit."""
        fit, model = self._fit, self._fit.model
        combinations = self._select[[start.turn for start in self.starts]]
        exact_turns = (
            np.degrees(combinations @ self._parameters - self._parameters[self.starts[0].turn]) % 360
        )
        exact_phase, curve = self._phase_at(self.starts[0]), model.curve()
        precision = SIGMAS_PER_LIMIT * np.degrees(fit.sigma(combinations)) * fit.inflation
        precision = precision.clip(_MIN_ANGLE_ROUNDING, _MAX_ANGLE_ROUNDING)
        weights = precision**-2
        max_change = max(_MAX_PROFILE_CHANGE, np.median(fit.noise))
        for rounding_steps in _ANGLE_STEPS:
            # Each turn is a difference from the first start, so it has the errors of both.
            turns = np.array(
                [
                    round_within(turn, math.hypot(tolerance, precision[0]), rounding_steps)
                    for turn, tolerance in zip(exact_turns, precision, strict=True)
                ]
            )
            # The phase takes up the mean of what the rounding has changed.
            phase = exact_phase + float(np.average(exact_turns - turns, weights=weights))
            phase = round_within(phase, float(weights.sum() ** -0.5), rounding_steps)
            rounded = model.updated(np.radians(turns - exact_turns + phase - exact_phase) @ combinations)
            change = np.abs(rounded.travel_at(curve.turn) - curve.travel).max()
            if change < max_change and np.diff(turns, append=360).min() > 0:
                break
        return phase, turns.round(3)

    def phase(self) -> CopiedValue:
        """Returns the turn from the measurements' 0° to the start of segment 1."""
        start = self.starts[0]
        level = float(self._parameters[start.level])
        raised = self._geometry.raised(level, self._report.ball.uncertainty + MOUNTING_UNCERTAINTY)
        uncertainty = (
            self._angle_uncertainty(self._select[start.turn])
            + abs(self._swing(raised) - self._swing(level))
            + abs(self._phase - self._phase_at(start))
            + self._measured_track.measured.angle_uncertainty
        )
        return CopiedValue(("phase",), "phase, °", self._phase % 360, uncertainty, is_angle=True)

    def _round_length(self, length: float, combination: Array) -> float:
        sigma = math.hypot(self._fit.sigma(combination), self._measured_track.measured.resolution)
        return round_length(length, sigma)

    def base_radius(self) -> CopiedValue:
        """Returns the radius of the base circle."""
        levels = self._fit.model.levels
        lowest = int(levels.argmin())
        exact = (
            float(self._geometry.follower.radius(levels[lowest])) - self._measured_track.track.spec.roller / 2
        )
        written = self._round_length(exact, self._select[lowest])
        uncertainty = math.hypot(
            self._fit_uncertainty(self._select[lowest]),
            self._damage[lowest],
            self._systematic_uncertainty(exact),
        )
        uncertainty += abs(written - exact)
        with_ball = uncertainty + self._report.ball.uncertainty
        return CopiedValue(("base_radius",), "base radius", written, with_ball, with_known_ball=uncertainty)

    def _height(self, level: int) -> float:
        """Returns a level's rounded height above the lowest. Lifts made from heights add up to exactly 0."""
        combination = self._select[level] - self._select[self._fit.model.levels.argmin()]
        height = self._round_length(float(combination @ self._parameters), combination)
        # A round number of inches needs more decimals in mm than a design in mm writes.
        return round(height, 4 if self._measured_track.solved.design.units == "mm" else 9)

    def _ends(self, index: int) -> tuple[SegmentStart, SegmentStart]:
        return self.starts[index], self.starts[(index + 1) % len(self.starts)]

    def lift(self, index: int) -> CopiedValue:
        """Returns the lift of the segment at `index`."""
        start, end = self._ends(index)
        combination = self._select[end.level] - self._select[start.level]
        written = self._height(end.level) - self._height(start.level)
        # For a follower that does not move along a radial line, another ball gives another lift.
        levels = self._fit.model.levels
        ball_effect = self._geometry.raised(levels, self._report.ball.uncertainty) - levels
        uncertainty = math.hypot(
            self._fit_uncertainty(combination),
            self._damage[start.level],
            self._damage[end.level],
            ball_effect[end.level] - ball_effect[start.level],
            math.sqrt(2) * self._systematic_uncertainty(written),  # Each of the two levels has this error.
        )
        uncertainty += abs(written - combination @ self._parameters)
        return CopiedValue(("segments", index, "lift"), f"segment {index + 1}: lift", written, uncertainty)

    def angle(self, index: int) -> CopiedValue:
        """Returns the angle of the segment at `index`."""
        start, end = self._ends(index)
        combination = self._select[end.turn] - self._select[start.turn]
        written = float(np.diff(self._turns, append=360)[index])
        rounding = abs(math.remainder(written - math.degrees(combination @ self._parameters), 360))
        label = f"segment {index + 1}, {start.law or 'dwell'}: angle, °"
        uncertainty = self._angle_uncertainty(combination) + rounding
        return CopiedValue(("segments", index, "angle"), label, written, uncertainty, is_angle=True)

    def segment_numbers(self, turn: Array) -> Array:
        """Returns the number of the segment at each turn of the fit, counted from 1."""
        starts = self._parameters[[start.turn for start in self.starts]]
        return ((turn - starts[:, None]) % math.tau).argmin(axis=0) + 1
