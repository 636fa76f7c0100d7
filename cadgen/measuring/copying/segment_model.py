"""Models a program of segments: moves by standard laws, each with its own timing, and dwells between them."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.follower_geometry import TravelCurve
from cadgen.motion import laws

LANDMARKS = np.array([0.1, 0.9])
"""A move is located by where it has made these fractions of its lift. Its flat ends are lost in noise."""
_TIME = np.linspace(0, 1, 2001)
"""Each law is tabulated at these fractions of its move."""
_REVOLUTION = np.linspace(0, math.tau, 2161)
"""The model's curve is sampled at these turns, a sixth of a degree apart."""
_MIN_MOVE_ANGLE = math.radians(2)
"""A move lasts at least this long, so that it cannot shrink to a jump."""
_UPDATES_PER_MOVE = 6
"""A start or an end needs at least this many updates to cross its move, so the two cannot change places."""


@cache
def _law_table(law: str, rising: bool) -> tuple[Array, Array]:
    """Returns a law's progress from 0 to 1 and its derivative, at `_TIME`. A fall mirrors its rise."""
    travel, velocity = laws.named(law)(_TIME)[:2]
    return (travel, velocity) if rising else (1 - travel[::-1], velocity[::-1])


def landmark_times(law: str, rising: bool) -> Array:
    """Returns the fractions of a move's angle at which a law reaches the `LANDMARKS`."""
    progress, _ = _law_table(law, rising)
    return np.interp(LANDMARKS, progress, _TIME)


class _MoveProgress(NamedTuple):
    """Holds the state of each move, with a row for each move and a column for each turn."""

    fraction: Array
    """The move has made this fraction of its lift."""
    rate: Array
    """This is the derivative of `fraction` by the turn."""
    time: Array
    """This is the turn since the move's start, as a fraction of its angle."""


@dataclass(frozen=True)
class SegmentModel:
    """Implements `ProgramModel` for segments. Angles are in radians, and each field has an entry per move.

    The parameters are the levels, then the starts, and then the ends. During a fit, a move may end after
    the next one has started.
    """

    moves_are_timed_alike: ClassVar[bool] = False

    levels: Array
    """Each move starts at this travel, in mm."""
    starts: Array
    ends: Array
    laws: tuple[str, ...]
    joined: Array
    """This is True if no dwell follows the move. Its end is then the next start, and no parameter."""

    @property
    def parameters(self) -> Array:
        return np.concatenate([self.levels, self.starts, self.ends])

    @property
    def lifts(self) -> Array:
        return np.roll(self.levels, -1) - self.levels

    @property
    def next_starts(self) -> Array:
        """Returns the start of the move that follows each move."""
        return np.append(self.starts[1:], self.starts[0] + math.tau)

    @property
    def dwells(self) -> Array:
        """Returns the angle of the dwell after each move. It is negative where moves overlap."""
        return self.next_starts - self.ends

    def with_levels(self, levels: Array) -> Self:
        return replace(self, levels=levels)

    def with_larger_arcs(self, by: float) -> Self:
        """Returns the model unchanged, since it has no two-arc moves."""
        return self

    def updated(self, change: Array) -> Self:
        """Adds `change` to the parameters, but keeps each move's end after its start."""
        level_change, start_change, end_change = change.reshape(3, -1)
        limit = (self.ends - self.starts) / _UPDATES_PER_MOVE
        model = replace(
            self, levels=self.levels + level_change, starts=self.starts + start_change.clip(-limit, limit)
        )
        ends = np.where(self.joined, model.next_starts, self.ends + end_change.clip(-limit, limit))
        return replace(model, ends=ends.clip(model.starts + _MIN_MOVE_ANGLE, model.starts + math.tau))

    def with_law(self, move: int, law: str) -> Self:
        """Gives one move another law, timed so that it passes the `LANDMARKS` at the same turns."""
        rising = bool(self.lifts[move] > 0)
        old_angle = self.ends[move] - self.starts[move]
        early, late = self.starts[move] + old_angle * landmark_times(self.laws[move], rising)
        early_time, late_time = landmark_times(law, rising)
        angle = (late - early) / (late_time - early_time)
        starts, ends = self.starts.copy(), self.ends.copy()
        starts[move], ends[move] = early - early_time * angle, late + (1 - late_time) * angle
        return replace(self, starts=starts, ends=ends, laws=(*self.laws[:move], law, *self.laws[move + 1 :]))

    def without_dwells(self, mask: Array) -> Self:
        """Removes the dwells after the moves in `mask`. The moves on either side then meet half-way."""
        starts = self.starts - np.roll(np.where(mask, self.dwells / 2, 0), 1)
        model = replace(self, starts=starts, joined=self.joined | mask)
        return replace(model, ends=np.where(model.joined, model.next_starts, self.ends))

    def _progress(self, turn: Array) -> _MoveProgress:
        turn = (turn - self.starts[0]) % math.tau + self.starts[0]
        # Before its start, a move is in the previous revolution, and the -1 cancels its finished lift.
        revolution, since_start = np.divmod(turn - self.starts[:, None], math.tau)
        angles = (self.ends - self.starts)[:, None]
        time = since_start / angles
        fraction, rate = np.empty(time.shape), np.empty(time.shape)
        for move, (law, lift) in enumerate(zip(self.laws, self.lifts, strict=True)):
            travel, velocity = _law_table(law, bool(lift > 0))
            fraction[move] = np.interp(time[move], _TIME, travel)
            rate[move] = np.interp(time[move], _TIME, velocity)
        return _MoveProgress(fraction + revolution, rate / angles, time)

    def travel_at(self, turn: Array) -> Array:
        return self.levels[0] + self.lifts @ self._progress(turn).fraction

    def curve(self) -> TravelCurve:
        """Returns even samples for one revolution from the first move's start."""
        turn = self.starts[0] + _REVOLUTION
        progress = self._progress(turn)
        return TravelCurve(turn, self.levels[0] + self.lifts @ progress.fraction, self.lifts @ progress.rate)

    def jacobian(self, turn: Array) -> Any:
        """Returns the travel's analytic derivatives by the parameters."""
        fraction, rate, time = self._progress(turn)
        by_levels = np.roll(fraction, 1, axis=0) - fraction
        by_levels[0] += 1
        velocity = self.lifts[:, None] * rate
        by_starts, by_ends = velocity * (time - 1), -velocity * time
        # The end of a joined move follows the next move's start.
        joined = self.joined[:, None]
        by_starts += np.roll(np.where(joined, by_ends, 0), 1, axis=0)
        return sparse.csr_array(np.vstack([by_levels, by_starts, np.where(joined, 0, by_ends)]).T)

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        move = ((turn - self.starts[:, None]) % math.tau).argmin(axis=0)
        return move, self.lifts[move]
