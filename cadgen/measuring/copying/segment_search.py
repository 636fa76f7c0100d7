"""Searches for the standard law of each move of a smooth cam, and for the dwells between the moves.

The limits on the search are empirical. Wider ones cost time, and narrower ones can miss the true laws.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit, final_fit
from cadgen.measuring.copying.goodness_of_fit import is_good_fit, shows_its_laws
from cadgen.measuring.copying.observations import Observations, Setup
from cadgen.measuring.copying.rough_fit import LAW_ITERATIONS, POLISH_ITERATIONS, RoughFit, rough_fit
from cadgen.measuring.copying.segment_guess import guess_segments
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.copying.step_model import SMOOTH_LAWS
from cadgen.measuring.statistics import noise_sigma, robust_sigma

_MIN_POINTS_PER_MOVE = 15
"""With fewer points for each move, almost any law fits."""
_SEARCH_POINTS, _FINAL_POINTS = 480, 3000
"""For speed, laws are compared on at most this many points, and the best are fitted to this many."""
_COARSE_VELOCITY, _COARSE_LIFT = 0.8, 0.45
"""The first guess ignores moves below these, in mm per radian and mm, which an offset or wear can cause."""
_FINE_VELOCITY, _FINE_LIFT = 0.05, 0.03
"""The second guess looks for moves down to these, in mm per radian and mm, if the noise allows."""
_VELOCITY_PER_NOISE, _LIFT_PER_NOISE = 30, 12
"""Noise can look like a move of up to these multiples of its standard deviation, per radian and in all."""
_COMPLEXITY_PENALTY = 10
"""Each dwell and each different law adds this chi-square, so that the simpler of two equal fits wins."""
_BALL_SIGMA = 0.5
"""A candidate is penalised for another ball, as if the radius had this standard deviation in mm."""
_MAX_REMOVABLE_DWELL = math.radians(25)
"""The fit is tried without each dwell shorter than this. A law's flat ends cannot hide a longer one."""
_MIN_DWELL = math.radians(0.1)
"""A shorter dwell is not real. Below twice this, the moves are joined and fitted again."""
_ROUNDING = 1e-9
"""Moves that overlap by less than this many radians only meet."""
_MISFIT_RATIO = 1.3
"""If the residuals spread more than this multiple of the noise, pairs of laws are searched too."""
_KEPT_SINGLE_LAWS, _KEPT_RIVALS, _KEPT_FOR_DWELLS = 5, 4, 2
"""This many of the best fits go on: of one law, of pairs or to the final fit, and to trials of dwells."""
_TRIALS_PER_SWEEP = 20
"""One sweep shares about this many trials of other laws among the moves."""
_SWEEPS, _MAX_MOVES_FOR_SWEEPS = 3, 4
"""A cam gets up to this many sweeps if it has at most this many moves, and otherwise one."""
_HOPELESS_EXCESS, _HOPELESS_FRACTION = 0.1, 0.1
"""No law fits if the best leaves this many mm of excess metal at more than this fraction of the points."""
_RIVAL_COST_RATIO, _RIVAL_COST_MARGIN = 1.5, 100
"""A candidate gets a final fit within this ratio of the best cost, plus this chi-square.

An acceptable final fit also replaces a better, unacceptable one within that chi-square.
"""
_MIN_LIFT_RATIO = 0.5
"""A fit is dropped if a lift shrinks below this fraction of its first guess, since it has lost that move."""

_SegmentFit = RoughFit[SegmentModel]


def _complexity_penalty(model: SegmentModel) -> float:
    dwell_count = int((~model.joined).sum())
    return _COMPLEXITY_PENALTY * (len(set(model.laws)) + dwell_count)


class _LawSearch:
    """Searches the combinations of laws by coordinate descent, and records each valid candidate."""

    def __init__(self, observations: Observations, guess: SegmentModel) -> None:
        self._observations = observations.thinned(_SEARCH_POINTS)
        self._first = self._fit(guess, Setup())
        self._noise = self._observations.noise(self._first.comparison, self._first.excess)
        self._moves = range(len(guess.laws))
        self._candidates: dict[tuple[object, ...], _SegmentFit] = {}

    def cost(self, fit: _SegmentFit) -> float:
        """Returns a robust chi-square, with penalties for another ball and for complexity."""
        ball_penalty = (fit.setup.ball_error / _BALL_SIGMA) ** 2
        return float(fit.losses(self._noise).sum()) + ball_penalty + _complexity_penalty(fit.model)

    def _ranked(self) -> list[_SegmentFit]:
        return sorted(self._candidates.values(), key=self.cost)

    def _fit(self, model: SegmentModel, setup: Setup) -> _SegmentFit:
        """Fits a model, starting from the stated ball, since a wrong law may have moved the ball."""
        return rough_fit(self._observations, model, setup._replace(ball_error=0.0), LAW_ITERATIONS)

    def _record(self, fit: _SegmentFit) -> _SegmentFit:
        """Joins moves that overlap, and returns the result. The best valid fit of each kind is kept."""
        for _ in range(2):  # Joining two moves can make others overlap.
            overlaps = (fit.model.dwells < 0) & ~fit.model.joined
            if overlaps.any():
                fit = self._fit(fit.model.without_dwells(overlaps), fit.setup)
        key = (*fit.model.laws, *fit.model.joined.tolist())
        is_best = key not in self._candidates or self.cost(fit) < self.cost(self._candidates[key])
        if is_best and fit.model.dwells.min() > -_ROUNDING:
            self._candidates[key] = fit
        return fit

    def _with_laws(self, fit: _SegmentFit, laws: dict[int, str]) -> _SegmentFit:
        """Fits again with other laws for some moves, and with every dwell free."""
        model = replace(fit.model, joined=np.zeros(len(self._moves), bool))
        for move, law in laws.items():
            model = model.with_law(move, law)
        return self._fit(model, fit.setup)

    def _losses_by_move(self, fit: _SegmentFit) -> Array:
        """Sums the losses of the points that are nearest to each move of the first fit."""
        first = self._first.model
        middles = (first.starts + first.ends)[:, None] / 2
        from_middle = np.abs((self._first.comparison.turn - middles + math.pi) % math.tau - math.pi)
        nearest_move = (from_middle - (first.ends - first.starts)[:, None] / 2).argmin(axis=0)
        return np.bincount(nearest_move, fit.losses(self._noise), len(self._moves))

    def _try_pairs(self) -> list[_SegmentFit]:
        """Tries each law on the rises with each other law on the falls, and returns the best fits.

        An offset or a ball can make up for two wrong laws so well that changing only one gains nothing.
        """
        is_fall = self._first.model.lifts < 0
        fits = [
            self._with_laws(self._first, {move: fall if is_fall[move] else rise for move in self._moves})
            for rise, fall in permutations(SMOOTH_LAWS, 2)
        ]
        return [self._record(fit) for fit in sorted(fits, key=self.cost)[:_KEPT_RIVALS]]

    def _try_single_changes(self, best: _SegmentFit, law_ranking: Array) -> None:
        """Changes one move's law at a time. `law_ranking` has a column of law indices for each move."""
        trial_count = _TRIALS_PER_SWEEP // len(self._moves) + 1
        for _ in range(_SWEEPS if len(self._moves) <= _MAX_MOVES_FOR_SWEEPS else 1):
            laws_before = best.model.laws
            for move in self._moves:
                laws = [SMOOTH_LAWS[index] for index in law_ranking[:trial_count, move]]
                trials = [
                    self._record(self._with_laws(best, {move: law}))
                    for law in laws
                    if law != best.model.laws[move]
                ]
                best = min([best, *trials], key=self.cost)
            if best.model.laws == laws_before:
                break

    def _try_without_short_dwells(self, fit: _SegmentFit) -> None:
        """Removes short dwells one at a time, the shortest first, wherever that lowers the cost."""
        for move in np.argsort(fit.model.dwells):
            if not fit.model.joined[move] and fit.model.dwells[move] < _MAX_REMOVABLE_DWELL:
                model = fit.model.without_dwells(np.arange(len(self._moves)) == move)
                fit = min(fit, self._record(self._fit(model, fit.setup)), key=self.cost)

    def run(self) -> list[_SegmentFit]:
        """Returns the candidates, with the best first.

        It tries each law on all moves, then each move's best law together, and then single changes.
        """
        single_law = [self._with_laws(self._first, dict.fromkeys(self._moves, law)) for law in SMOOTH_LAWS]
        law_ranking = np.argsort([self._losses_by_move(fit) for fit in single_law], axis=0)
        for fit in sorted(single_law, key=self.cost)[:_KEPT_SINGLE_LAWS]:
            self._record(fit)
        best_laws = {move: SMOOTH_LAWS[law_ranking[0, move]] for move in self._moves}
        mixed = self._record(self._with_laws(min(single_law, key=self.cost), best_laws))
        best = min([mixed, *self._ranked()], key=self.cost)
        if robust_sigma(best.excess / self._noise) > _MISFIT_RATIO:
            best = min([best, *self._try_pairs()], key=self.cost)
        self._try_single_changes(best, law_ranking)
        for fit in self._ranked()[:_KEPT_FOR_DWELLS]:
            self._try_without_short_dwells(fit)
        return self._ranked()


def is_acceptable(fit: FinalFit[SegmentModel]) -> bool:
    """Tells whether a fit is good, and enough of each move is unworn to identify its law."""
    return is_good_fit(fit) and shows_its_laws(fit)


def penalised_cost(fit: FinalFit[SegmentModel]) -> float:
    """Returns a fit's cost with the penalty for its dwells and laws."""
    return fit.cost + _complexity_penalty(fit.model)


def _finalists(observations: Observations, guess: SegmentModel) -> list[_SegmentFit]:
    """Returns the best candidates of a search, and the best one that has another law."""
    search = _LawSearch(observations, guess)
    ranked = search.run()
    if not ranked or (ranked[0].excess > _HOPELESS_EXCESS).mean() > _HOPELESS_FRACTION:
        return []
    max_cost = _RIVAL_COST_RATIO * search.cost(ranked[0]) + _RIVAL_COST_MARGIN
    finalists = [fit for fit in ranked[:_KEPT_RIVALS] if search.cost(fit) < max_cost]
    runner_up = next((fit for fit in ranked if set(fit.model.laws) - set(ranked[0].model.laws)), None)
    if runner_up and all(fit is not runner_up for fit in finalists):
        finalists.append(runner_up)
    return finalists


def _final_fits(observations: Observations, guess: SegmentModel) -> Iterator[FinalFit[SegmentModel]]:
    """Yields the final fit of each finalist, unless its moves overlap or one of them has vanished."""
    thinned = observations.thinned(_FINAL_POINTS)

    def refine(model: SegmentModel, setup: Setup) -> FinalFit[SegmentModel]:
        return final_fit(thinned, rough_fit(thinned, model, setup, POLISH_ITERATIONS))

    for finalist in _finalists(observations, guess):
        fit = refine(finalist.model, finalist.setup)
        too_short = (fit.model.dwells < 2 * _MIN_DWELL) & ~fit.model.joined
        if too_short.any():
            fit = refine(fit.model.without_dwells(too_short), fit.setup)
        dwells_are_real = (fit.model.joined | (fit.model.dwells > _MIN_DWELL)).all()
        if dwells_are_real and (fit.model.lifts / guess.lifts).min() > _MIN_LIFT_RATIO:
            yield fit


def fit_segments(observations: Observations) -> list[FinalFit[SegmentModel]]:
    """Returns fits of standard laws, with the best first. The caller must check it with `is_acceptable`."""
    samples = observations.samples()
    noise = max(noise_sigma(samples.travel[np.argsort(samples.turn)]), observations.noise_floor)
    fine_limits = max(_VELOCITY_PER_NOISE * noise, _FINE_VELOCITY), max(_LIFT_PER_NOISE * noise, _FINE_LIFT)
    fallback: list[FinalFit[SegmentModel]] = []
    tried_move_count = 0
    for min_velocity, min_lift in ((_COARSE_VELOCITY, _COARSE_LIFT), fine_limits):
        guess = guess_segments(samples, min_velocity, min_lift)
        if guess is None or len(guess.laws) == tried_move_count:
            continue
        if len(samples.turn) < _MIN_POINTS_PER_MOVE * len(guess.laws):
            continue
        tried_move_count = len(guess.laws)
        fits = sorted(_final_fits(observations, guess), key=penalised_cost)
        for fit in fits:
            if is_acceptable(fit) and penalised_cost(fit) < penalised_cost(fits[0]) + _RIVAL_COST_MARGIN:
                return [fit, *(other for other in fits if other is not fit)]
        fallback = fallback or fits
    return fallback
