"""Moves by standard laws, with dwells between them, as a shape to fit. Angles are radians."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.follower_geometry import TravelCurve
from cadgen.motion import laws

_TIME = np.linspace(0, 1, 2001)
_GRID = np.linspace(0, math.tau, 2161)
_SHORTEST = math.radians(2)


@cache
def _law(name: str, rising: bool) -> tuple[Array, Array]:
    """Gives the travel and the velocity. A fall mirrors its rise."""
    travel, velocity = laws.named(name)(_TIME)[:2]
    return (travel, velocity) if rising else (1 - travel[::-1], velocity[::-1])


def times_at(name: str, rising: bool, parts: Array) -> Array:
    """Gives the times at which a law has made `parts` of its lift."""
    return np.interp(parts, _law(name, rising)[0], _TIME)


@dataclass(frozen=True)
class SegmentModel:
    """Its parameters are the level from which each move starts, and then the moves' starts and ends.

    While it is being fitted, a move may end after the next has started.
    """

    moves_are_timed_alike: ClassVar[bool] = False

    levels: Array
    starts: Array
    ends: Array
    laws: tuple[str, ...]
    tied: Array
    """Whether the next move starts just as each ends, with no dwell."""

    @property
    def lifts(self) -> Array:
        return np.roll(self.levels, -1) - self.levels

    @property
    def next_starts(self) -> Array:
        return np.append(self.starts[1:], self.starts[0] + math.tau)

    @property
    def dwells(self) -> Array:
        """The angle of the dwell after each move."""
        return self.next_starts - self.ends

    def with_levels(self, levels: Array) -> Self:
        return replace(self, levels=levels)

    def moved(self, change: Array) -> Self:
        levels, starts, ends = change.reshape(3, -1)
        most = (self.ends - self.starts) / 6
        moved = replace(self, levels=self.levels + levels, starts=self.starts + starts.clip(-most, most))
        ends = np.where(self.tied, moved.next_starts, self.ends + ends.clip(-most, most))
        return replace(moved, ends=ends.clip(moved.starts + _SHORTEST, moved.starts + math.tau))

    def with_law(self, move: int, law: str) -> Self:
        """Gives one move another law, over the angle at which that comes nearest to the present one."""
        rising, parts = bool(self.lifts[move] > 0), np.array([0.1, 0.9])
        start, span = self.starts[move], self.ends[move] - self.starts[move]
        early, late = start + span * times_at(self.laws[move], rising, parts)
        first, last = times_at(law, rising, parts)
        starts, ends, span = self.starts.copy(), self.ends.copy(), (late - early) / (last - first)
        starts[move], ends[move] = early - first * span, late + (1 - last) * span
        return replace(self, starts=starts, ends=ends, laws=(*self.laws[:move], law, *self.laws[move + 1 :]))

    def without_dwells(self, chosen: Array) -> Self:
        """Lets the moves on either side of the chosen dwells meet half-way."""
        starts = self.starts - np.roll(np.where(chosen, self.dwells / 2, 0), 1)
        joined = replace(self, starts=starts, tied=self.tied | chosen)
        return replace(joined, ends=np.where(joined.tied, joined.next_starts, self.ends))

    def _progress(self, turn: Array) -> tuple[Array, Array, Array]:
        """Gives, in a row for each move: the part of it that is made, its rate, and its time."""
        turn = (turn - self.starts[0]) % math.tau + self.starts[0]
        laps, since = np.divmod(turn - self.starts[:, None], math.tau)
        spans = (self.ends - self.starts)[:, None]
        time = since / spans
        curves = [_law(law, bool(lift > 0)) for law, lift in zip(self.laws, self.lifts, strict=True)]
        made, rate = (
            np.array([np.interp(own, _TIME, curve[k]) for own, curve in zip(time, curves, strict=True)])
            for k in (0, 1)
        )
        return made + laps, rate / spans, time

    def at(self, turn: Array) -> Array:
        return self.levels[0] + self.lifts @ self._progress(turn)[0]

    def curve(self) -> TravelCurve:
        made, rate, _ = self._progress(self.starts[0] + _GRID)
        return TravelCurve(self.starts[0] + _GRID, self.levels[0] + self.lifts @ made, self.lifts @ rate)

    def columns(self, turn: Array) -> Any:
        made, rate, time = self._progress(turn)
        by_levels = np.roll(made, 1, axis=0) - made
        by_levels[0] += 1
        velocity = self.lifts[:, None] * rate
        by_starts, by_ends, tied = velocity * (time - 1), -velocity * time, self.tied[:, None]
        by_starts += np.roll(by_ends * tied, 1, axis=0)
        return sparse.csr_array(np.vstack([by_levels, by_starts, by_ends * ~tied]).T)

    def with_larger_arcs(self, by: float) -> Self:
        return self

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        owner = ((turn - self.starts[:, None]) % math.tau).argmin(axis=0)
        return owner, self.lifts[owner]
