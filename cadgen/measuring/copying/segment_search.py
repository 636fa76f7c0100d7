"""Finds the moves of a smooth cam, and the standard law of each."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import get_args

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from cadgen.cam.schema.track import SmoothLaw
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit, final_fit
from cadgen.measuring.copying.follower_geometry import TravelSamples
from cadgen.measuring.copying.goodness_of_fit import is_good_fit, shows_its_laws
from cadgen.measuring.copying.observations import Observations, Setup
from cadgen.measuring.copying.rough_fit import RoughFit, rough_fit
from cadgen.measuring.copying.segment_model import SegmentModel, times_at
from cadgen.measuring.statistics import runs, scatter, spread

_LAWS = get_args(SmoothLaw)
_MOST_MOVES = 12
_FEWEST_PER_MOVE = 15
"""With fewer points for each move, almost any law fits."""
_SEARCHED, _FITTED = 480, 3000
"""The most points with which laws are compared, and with which the best are fitted."""
_COARSE = (0.8, 0.45)
"""A set-up that is off centre, or wear, gives slopes and lifts up to these, in mm per radian and in mm."""
_PRICE = 10
"""What another dwell or another law must gain in chi-square."""
_LONGEST_NEEDLESS = math.radians(25)
"""A longer dwell is not tried without."""
_SHORTEST_DWELL = math.radians(0.1)
_MISFIT = 1.3
"""Residuals of more than so many times the noise call for a wider search."""
_RIVALS = 4
_HOPELESS = 0.1
"""No law fits if a tenth of the points stand this many mm proud of the best."""

Candidate = RoughFit[SegmentModel]


def _outline(samples: TravelSamples, slowest: float, smallest: float) -> SegmentModel | None:
    """Finds moves as runs of one slope, and gives each a cycloid through its tenth and its nine tenths."""
    order, grid = np.argsort(samples.turn), np.arange(720) * math.tau / 720
    clean = median_filter(samples.travel[order], 5 if len(order) > 150 else 1, mode="wrap")
    travel = gaussian_filter1d(np.interp(grid, samples.turn[order], clean, period=math.tau), 2, mode="wrap")
    slope = (np.roll(travel, -1) - np.roll(travel, 1)) / (2 * grid[1])
    moves = []
    for way in (1, -1):
        for run in runs(way * slope > slowest, bridge=4):
            made = np.maximum.accumulate(way * (travel[run] - travel[run[0]]))
            if made[-1] > smallest:
                early, late = grid[run[0]] + np.interp([0.1, 0.9], made / made[-1], grid[: len(run)])
                moves.append((early, late, travel[run[0]], way))
    if not 2 <= len(moves) <= _MOST_MOVES:
        return None
    early, late, levels, ways = np.array(
        sorted((a % math.tau, a % math.tau + b - a, *rest) for a, b, *rest in moves)
    ).T
    if np.ptp(ways) == 0:
        return None
    first, last = times_at("cycloidal", True, np.array([0.1, 0.9]))
    span = (late - early) / (last - first)
    starts, count = early - first * span, len(moves)
    return SegmentModel(
        levels, starts, starts + span.clip(0, 6), ("cycloidal",) * count, np.zeros(count, bool)
    )


def _price(shape: SegmentModel) -> float:
    return _PRICE * (len(set(shape.laws)) + int((~shape.tied).sum()))


class _Search:
    """Tries laws on a few hundred of the points, and remembers every candidate."""

    def __init__(self, seen: Observations, outline: SegmentModel) -> None:
        self._seen = seen.thinned(_SEARCHED)
        self._first = rough_fit(self._seen, outline, Setup(), 6)
        self._noise = self._seen.noise(self._first.found, self._first.residual)
        self._tried: dict[tuple[object, ...], Candidate] = {}

    def cost(self, fit: Candidate) -> float:
        return float(fit.losses(self._noise).sum()) + (fit.setup.ball / 0.5) ** 2 + _price(fit.shape)

    def _fitted(self, shape: SegmentModel, setup: Setup) -> Candidate:
        return rough_fit(self._seen, shape, setup._replace(ball=0.0), 6)

    def _settled(self, fit: Candidate) -> Candidate:
        """Lets moves that overlap meet, and keeps the result."""
        for _ in range(2):
            if (overlap := (fit.shape.dwells < 0) & ~fit.shape.tied).any():
                fit = self._fitted(fit.shape.without_dwells(overlap), fit.setup)
        key = (*fit.shape.laws, *fit.shape.tied.tolist())
        if fit.shape.dwells.min() > -1e-9 and (
            key not in self._tried or self.cost(fit) < self.cost(self._tried[key])
        ):
            self._tried[key] = fit
        return fit

    def _with_laws(self, fit: Candidate, laws: dict[int, str]) -> Candidate:
        shape = replace(fit.shape, tied=np.zeros(len(fit.shape.laws), bool))
        for move, law in laws.items():
            shape = shape.with_law(move, law)
        return self._fitted(shape, fit.setup)

    def _losses_by_move(self, fit: Candidate) -> Array:
        first = self._first.shape
        middles = (first.starts + first.ends)[:, None] / 2
        apart = np.abs((self._first.found.turn - middles + math.pi) % math.tau - math.pi)
        owner = (apart - (first.ends - first.starts)[:, None] / 2).argmin(axis=0)
        return np.bincount(owner, fit.losses(self._noise), len(first.laws))

    @property
    def ranked(self) -> list[Candidate]:
        return sorted(self._tried.values(), key=self.cost)

    def _without_short_dwells(self, fit: Candidate) -> None:
        for move in np.argsort(fit.shape.dwells):
            if not fit.shape.tied[move] and fit.shape.dwells[move] < _LONGEST_NEEDLESS:
                chosen = np.arange(len(fit.shape.laws)) == move
                other = self._settled(self._fitted(fit.shape.without_dwells(chosen), fit.setup))
                fit = min(fit, other, key=self.cost)

    def _pairs(self) -> Iterator[Candidate]:
        """Tries one law on the rises and another on the falls. An offset or a ball can make up for two wrong
        laws so well that changing either of them alone gains nothing."""
        falls = self._first.shape.lifts < 0
        fits = (
            self._with_laws(self._first, {move: pair[int(fall)] for move, fall in enumerate(falls)})
            for pair in permutations(_LAWS, 2)
        )
        return map(self._settled, sorted(fits, key=self.cost)[:_RIVALS])

    def run(self) -> list[Candidate]:
        """Tries each law on all moves, then each move's best together, and then changes one at a time."""
        moves = range(len(self._first.shape.laws))
        alike = [self._with_laws(self._first, dict.fromkeys(moves, law)) for law in _LAWS]
        order = np.argsort([self._losses_by_move(fit) for fit in alike], axis=0)
        for fit in sorted(alike, key=self.cost)[:5]:
            self._settled(fit)
        own = self._with_laws(min(alike, key=self.cost), {k: _LAWS[order[0, k]] for k in moves})
        best = min([self._settled(own), *self.ranked[:1]], key=self.cost)
        if spread(best.residual / self._noise) > _MISFIT:
            best = min([best, *self._pairs()], key=self.cost)
        for _ in range(3 if len(moves) <= 4 else 1):
            before = best
            for move in moves:
                others = (
                    _LAWS[k]
                    for k in order[: 40 // len(moves) // 2 + 1, move]
                    if _LAWS[k] != best.shape.laws[move]
                )
                best = min(
                    [best, *(self._settled(self._with_laws(best, {move: law})) for law in others)],
                    key=self.cost,
                )
            if best.shape.laws == before.shape.laws:
                break
        for fit in self.ranked[:2]:
            self._without_short_dwells(fit)
        return self.ranked


def is_believed(fit: FinalFit[SegmentModel]) -> bool:
    return is_good_fit(fit) and shows_its_laws(fit)


def cost_of(fit: FinalFit[SegmentModel]) -> float:
    return fit.cost + _price(fit.shape)


def _fits(seen: Observations, outline: SegmentModel) -> Iterator[FinalFit[SegmentModel]]:
    """Gives the final fits of the best candidates, and of the best that has another law."""
    search, seen = _Search(seen, outline), seen.thinned(_FITTED)
    ranked = search.run()
    if not ranked or (ranked[0].residual > _HOPELESS).mean() > 0.1:
        return
    near = [
        each for each in ranked[:_RIVALS] if search.cost(each) < 1.5 * search.cost(ranked[0]) + 10 * _PRICE
    ]
    other = [each for each in ranked if set(each.shape.laws) - set(ranked[0].shape.laws)][:1]
    for candidate in {id(each): each for each in [*near, *other]}.values():
        fit = final_fit(seen, rough_fit(seen, candidate.shape, candidate.setup, 3))
        if (overlap := (fit.shape.dwells < 2 * _SHORTEST_DWELL) & ~fit.shape.tied).any():
            fit = final_fit(seen, rough_fit(seen, fit.shape.without_dwells(overlap), fit.setup, 3))
        real = fit.shape.tied | (fit.shape.dwells > _SHORTEST_DWELL)
        if real.all() and (fit.shape.lifts / outline.lifts).min() > 0.5:
            yield fit


def fit_segments(seen: Observations) -> list[FinalFit[SegmentModel]]:
    """Gives fits of standard laws, the best first. That one need not be one to believe."""
    samples = seen.samples()
    noise = max(scatter(samples.travel[np.argsort(samples.turn)]), seen.finest)
    fits: list[FinalFit[SegmentModel]] = []
    moves = 0
    for slowest, smallest in (_COARSE, (max(30 * noise, 0.05), max(12 * noise, 0.03))):
        outline = _outline(samples, slowest, smallest)
        if (
            outline
            and len(outline.laws) != moves
            and len(samples.turn) >= _FEWEST_PER_MOVE * len(outline.laws)
        ):
            found, moves = sorted(_fits(seen, outline), key=cost_of), len(outline.laws)
            if sound := [
                each
                for each in found
                if is_believed(each) and cost_of(each) < cost_of(found[0]) + 10 * _PRICE
            ]:
                return [sound[0], *(each for each in found if each is not sound[0])]
            fits = fits or found
    return fits
