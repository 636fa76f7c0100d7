"""Equal steps as a shape to fit, and first guesses at their count and their phase."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, ClassVar, Self, get_args

import numpy as np
from scipy import sparse

from cadgen.cam.schema.track import SmoothLaw
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.follower_geometry import FollowerGeometry, TravelCurve, TravelSamples
from cadgen.motion import laws
from cadgen.reading.fields import MAX_STEPS

LAWS = ("two-arc", *get_args(SmoothLaw))
FEWEST_PER_STEP = 4
"""With fewer points for each step, other counts of steps fit as well."""
_PARTS = np.linspace(0, 1, 41)
_TIME = np.linspace(0, 1, 81)
_NUDGE = 1e-4
"""For finite differences, in mm or radians."""


@cache
def _rise(law: str) -> Array:
    return laws.named(law)(_TIME)[0]


@dataclass(frozen=True)
class StepModel:
    """Its parameters are the `levels` at which steps start, the phase and the motion angle, in radians."""

    moves_are_timed_alike: ClassVar[bool] = True

    gauge: FollowerGeometry
    arc_radius: float
    law: str
    motion: float
    phase: float
    levels: Array

    @property
    def span(self) -> float:
        return math.tau / len(self.levels)

    @property
    def lifts(self) -> Array:
        return np.roll(self.levels, -1) - self.levels

    def with_levels(self, levels: Array) -> Self:
        return replace(self, levels=levels)

    def moved(self, change: Array) -> Self:
        phase, motion = change[-2:].clip(-self.span / 10, self.span / 10)
        low, high = self.gauge.follower.travel_range
        return replace(
            self,
            levels=(self.levels + change[:-2]).clip(low + 1e-3, high - 1e-3),
            phase=self.phase + phase,
            motion=float(np.clip(self.motion + motion, self.span / 20, self.span)),
        )

    def _two_arcs(self) -> tuple[Array, Array]:
        follower, r = self.gauge.follower, self.arc_radius
        first = follower.radius(self.levels)[:, None]
        last = np.roll(first, -1)
        low, lift = np.minimum(first, last), np.abs(last - first).clip(1e-9, 1.9 * r)
        sine = np.sqrt(lift * (4 * r - lift) / (4 * (low + r) * np.abs(low + lift - r).clip(1e-9)))
        way = np.exp(2j * np.arcsin(sine.clip(0, 1)))
        a, b = low + r, (low + lift - r) * way
        joint = (b - a) / 2
        lower = a - r * np.exp(1j * np.angle(-joint) * _PARTS)
        upper = b - joint * np.exp(1j * np.angle(way / -joint) * _PARTS[1:])
        rise = np.hstack([lower, upper])
        points = np.where(last >= first, rise, (way * rise.conj())[:, ::-1])
        travel = follower.travel(np.abs(points))
        return np.angle(points) - self.gauge.swing(travel) + self.gauge.swing(self.levels)[:, None], travel

    @property
    def is_possible(self) -> bool:
        """Whether each move ends within its own step."""
        return self.law != "two-arc" or bool(self._two_arcs()[0].max() < 1.02 * self.span)

    @cached_property
    def _curve(self) -> TravelCurve:
        if self.law == "two-arc":
            within, travel = self._two_arcs()
        else:
            lifts = self.lifts[:, None]
            shape = np.where(lifts < 0, 1 - _rise(self.law)[::-1], _rise(self.law))
            within, travel = _TIME * self.motion + 0 * lifts, self.levels[:, None] + lifts * shape
        velocity = np.zeros(travel.shape)
        velocity[:, 1:-1] = (travel[:, 2:] - travel[:, :-2]) / (within[:, 2:] - within[:, :-2]).clip(1e-9)
        starts = self.phase + self.span * np.arange(len(self.levels))[:, None]
        turn = np.maximum.accumulate((starts + within.clip(0, self.span)).ravel())
        return TravelCurve(
            np.append(turn, self.phase + math.tau), np.append(travel, self.levels[0]), np.append(velocity, 0)
        )

    def curve(self) -> TravelCurve:
        """Goes densely through each move, from the phase on."""
        return self._curve

    def _from_phase(self, turn: Array) -> Array:
        return (turn - self.phase) % math.tau + self.phase

    def at(self, turn: Array) -> Array:
        return np.interp(self._from_phase(turn), self._curve.turn, self._curve.travel)

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        owner = ((turn - self.phase) % math.tau // self.span).astype(int) % len(self.levels)
        return owner, self.lifts[owner]

    def columns(self, turn: Array) -> Any:
        """A travel depends on two levels, so three trials give its derivatives by all of them."""
        count, owner, base = len(self.levels), self.moves_at(turn)[0], self.at(turn)
        colour = np.arange(count) % 2
        colour[-1] = 2
        trials = np.array([self.with_levels(self.levels + 1e-3 * (colour == k)).at(turn) for k in range(3)])
        rows, columns = np.arange(len(turn)), np.array([owner, (owner + 1) % count])
        by_levels = ((trials - base) / 1e-3)[colour[columns], rows].clip(-0.5, 1.5)
        by_phase = -np.interp(self._from_phase(turn), self._curve.turn, self._curve.velocity)
        shorter = base if self.law == "two-arc" else replace(self, motion=self.motion - _NUDGE).at(turn)
        values = np.array([*by_levels, by_phase, (base - shorter) / _NUDGE])
        columns = np.array([*columns, count + 0 * owner, count + 1 + 0 * owner])
        return sparse.csr_array((values.ravel(), (np.tile(rows, 4), columns.ravel())), (len(turn), count + 2))

    def with_larger_arcs(self, by: float) -> Self:
        return (
            replace(self, arc_radius=max(self.arc_radius + by, self.arc_radius / 4))
            if self.law == "two-arc"
            else self
        )


def counts_to_try(samples: TravelSamples, known: int) -> list[int]:
    """Moves come once a step, so the size of the slope has a line at the count in its spectrum."""
    order = np.argsort(samples.turn)
    grid = np.interp(
        np.arange(16384) * math.tau / 16384, samples.turn[order], samples.travel[order], period=math.tau
    )
    most = min(MAX_STEPS, len(order) // FEWEST_PER_STEP)
    reach = max(1, 8192 // min(len(order), 3000))
    power = np.abs(np.fft.rfft(np.sqrt(np.abs(np.roll(grid, reach) - np.roll(grid, -reach)))))[: most + 1]
    peaks = (3 + np.argsort(-(power * np.arange(most + 1) ** 0.25)[3:])[:5]).tolist()
    found = [known, *peaks, *(peak // part for peak in peaks[:3] for part in (2, 3) if peak % part == 0)]
    found += [2 * peak for peak in peaks[:2]]
    return [count for count in dict.fromkeys(found) if 2 <= count <= most]


def first_guess(blank: StepModel, count: int, samples: TravelSamples) -> StepModel:
    """Finds the phase at which steps, with their levels read off just before they start, come nearest."""
    order = np.argsort(samples.turn)
    turn, travel, span = samples.turn[order], samples.travel[order], math.tau / count
    around = np.concatenate([turn - math.tau, turn, turn + math.tau]), np.tile(travel, 3)

    def guess(phase: float) -> StepModel:
        before = phase + span * (np.arange(count) - np.array([[0.0], [0.06], [0.12]]))
        levels = np.median(np.interp(before, *around), axis=0)
        return replace(blank, phase=phase, levels=levels, motion=min(blank.motion or 0.6 * span, span))

    guesses = map(guess, np.arange(20) * span / 20)
    return min(guesses, key=lambda steps: np.abs(steps.at(turn) - travel).mean())
