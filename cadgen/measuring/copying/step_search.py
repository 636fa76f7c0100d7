"""Searches for the equal steps that fit the measurements best: their count, their law and their arcs.

The limits are empirical. Looser ones cost time, and can accept a wrong count as a worn disk. Tighter ones
refuse disks that are really worn.
"""

from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit, final_fit
from cadgen.measuring.copying.goodness_of_fit import is_good_fit, max_noise
from cadgen.measuring.copying.observations import Observations, Setup
from cadgen.measuring.copying.rough_fit import LAW_ITERATIONS, POLISH_ITERATIONS, RoughFit, rough_fit
from cadgen.measuring.copying.step_guesses import guess_steps, step_guesses
from cadgen.measuring.copying.step_model import MIN_LIFT, SMOOTH_LAWS, StepModel
from cadgen.measuring.statistics import robust_sigma, runs

_MAX_GUESSES = 6
"""For speed, only this many counts of steps are fitted."""
_ROUGH_POINTS, _ROUGH_POINTS_PER_STEP = 1500, 24
"""A rough fit uses at most this many points, or this many for each step if that is more."""
_FINAL_POINTS, _FINAL_POINTS_PER_STEP = 4000, 48
"""A final fit uses at most this many points, or this many for each step if that is more."""
_GUESS_ITERATIONS = 12
"""A first guess gets this many iterations, since each can move its phase by only a tenth of a step."""
_MIRROR_ITERATIONS, _MISFIT_ITERATIONS, _ARC_ITERATIONS = 10, 8, 8
"""Fewer are enough to screen a mirror image, to locate a bad sector, or to add the arcs to a fit."""
_STEP_PENALTY = 8
"""Each step adds this chi-square to a fit's cost, since more steps always fit a little better."""
_DENT_DEPTH, _MAX_DENTS = 0.3, 4
"""A disk may have lost more than this many mm in at most this many places. More show another shape."""
_DWELL_NOISE_FACTOR = 1.5
"""The dwells of a rough fit may scatter by this multiple of the maximum noise."""
_MIN_EXCESS, _EXCESS_SIGMAS, _MAX_EXCESS_FRACTION = 0.15, 3, 0.08
"""A rough fit may leave excess metal above these mm and standard deviations at this fraction of points."""
_MAX_ROUGH_SPREAD = 0.25
"""Wear cannot explain residuals with a larger standard deviation than this, in mm."""
_FLANK_MISFIT, _ARC_IMPROVEMENT = 1.3, 0.75
"""Other arcs are tried above this mean loss on the flanks, and kept if they cut it to this fraction.

Noise alone gives a mean loss of a little under 1.
"""
_LIFT_SIGMAS = 5
"""A lift is real if it exceeds this many standard deviations of the noise."""
_MIN_MOVES, _MIN_REGULAR_FRACTION = 3, 0.88
"""Fewer steps are tried if there are this many moves, and this fraction of them lie on those steps."""
_MIRROR_ERROR_RATIO = 1.5
"""A mirror image gets a final fit only if its mean error is within this multiple of the original's."""
_MAX_MISFIT_FRACTION = 0.15
"""If more than this fraction of the points are far from the steps, no single place is to blame."""


def _thinned(observations: Observations, model: StepModel) -> Observations:
    return observations.thinned(max(_ROUGH_POINTS, _ROUGH_POINTS_PER_STEP * len(model.levels)))


def _rough(
    observations: Observations, model: StepModel, setup: Setup, iterations: int, *, fit_arcs: bool = False
) -> RoughFit[StepModel]:
    """Runs `rough_fit` on thinned observations."""
    return rough_fit(_thinned(observations, model), model, setup, iterations, fit_arcs=fit_arcs)


def _final(observations: Observations, model: StepModel, setup: Setup) -> FinalFit[StepModel]:
    """Runs `final_fit` on thinned observations."""
    observations = observations.thinned(max(_FINAL_POINTS, _FINAL_POINTS_PER_STEP * len(model.levels)))
    return final_fit(observations, rough_fit(observations, model, setup, POLISH_ITERATIONS))


def fit_each_law(observations: Observations, model: StepModel, setup: Setup) -> list[RoughFit[StepModel]]:
    """Returns a rough fit for each smooth law, with the best first."""
    fits = [_rough(observations, replace(model, law=law), setup, LAW_ITERATIONS) for law in SMOOTH_LAWS]
    noise = max(min(robust_sigma(fit.excess) for fit in fits), observations.noise_floor)
    return sorted(fits, key=lambda fit: fit.losses(noise).sum())


def _with_best_arcs(observations: Observations, fit: RoughFit[StepModel]) -> RoughFit[StepModel]:
    """Fits the arcs' radius too if the flanks fit badly, and keeps it if it explains them much better."""
    on_flank = ~fit.comparison.is_flat
    noise = max(robust_sigma(fit.excess[~on_flank]), observations.noise_floor)
    flank_loss = float(fit.losses(noise)[on_flank].mean()) if on_flank.any() else 0.0
    if flank_loss < _FLANK_MISFIT or noise > _DWELL_NOISE_FACTOR * max_noise(observations):
        return fit
    other = _rough(observations, fit.model, fit.setup, _ARC_ITERATIONS, fit_arcs=True)
    return other if other.losses(noise)[on_flank].mean() < _ARC_IMPROVEMENT * flank_loss else fit


def _with_fewer_steps(fit: FinalFit[StepModel]) -> StepModel | None:
    """Returns a model of every n-th step if nearly all moves are in those steps, and otherwise None."""
    model, count = fit.model, len(fit.model.levels)
    # A patch of wear can pass for a lift of about its own depth.
    false_lift = min(2 * np.abs(fit.patch_wear).max(), _DENT_DEPTH)
    moving = np.flatnonzero(
        np.abs(model.lifts) > max(MIN_LIFT, _LIFT_SIGMAS * np.median(fit.noise), false_lift)
    )
    if len(moving) < _MIN_MOVES:
        return None
    for stride in range(count // 2, 1, -1):
        moves_by_offset = np.bincount(moving % stride)
        if count % stride == 0 and moves_by_offset.max() >= _MIN_REGULAR_FRACTION * len(moving):
            first = int(moves_by_offset.argmax())
            return replace(
                model, levels=model.levels[first::stride], phase=model.phase + first * model.step_angle
            )
    return None


def _is_promising(observations: Observations, fit: RoughFit[StepModel]) -> bool:
    """Tells whether the dwells are flat, and the flanks differ by no more than wear could explain."""
    noise = max_noise(observations)
    return bool(
        fit.model.with_larger_arcs(fit.setup.arc_error).is_possible
        and robust_sigma(fit.excess[fit.comparison.is_flat]) < _DWELL_NOISE_FACTOR * noise
        and (fit.excess > max(_MIN_EXCESS, _EXCESS_SIGMAS * noise)).mean() < _MAX_EXCESS_FRACTION
        and robust_sigma(fit.excess) < _MAX_ROUGH_SPREAD
    )


def _is_acceptable(fit: FinalFit[StepModel]) -> bool:
    """Tells whether a fit is good and has few dents. Many show another shape, such as other arcs."""
    return (
        is_good_fit(fit)
        and fit.model.with_larger_arcs(fit.setup.arc_error).is_possible
        and len(runs(fit.patch_wear > _DENT_DEPTH)) <= _MAX_DENTS
    )


def fit_mirror_image(mirrored: Observations, fit: FinalFit[StepModel]) -> FinalFit[StepModel] | None:
    """Fits as many steps as `fit` has to the mirrored points. Returns None if they fit much worse."""
    original = _rough(fit.observations, fit.model, fit.setup, POLISH_ITERATIONS)
    guess = guess_steps(fit.model, len(fit.model.levels), mirrored.samples())
    mirror = _rough(mirrored, guess, Setup(), _MIRROR_ITERATIONS)
    if np.abs(mirror.excess).mean() > _MIRROR_ERROR_RATIO * np.abs(original.excess).mean():
        return None
    return _final(mirrored, mirror.model, mirror.setup)


def misfit_angles(observations: Observations) -> Array:
    """Returns the angles, in degrees, of the points that are far from the most likely steps.

    The result is empty unless those points are few, and the steps fit the others.
    """
    guesses = step_guesses(observations)
    if not guesses:
        return np.zeros(0)
    fit = _rough(observations, guesses[0], Setup(), _MISFIT_ITERATIONS)
    is_far = np.abs(fit.excess) > _DENT_DEPTH
    if is_far.mean() < _MAX_MISFIT_FRACTION and robust_sigma(fit.excess) < max_noise(observations):
        return _thinned(observations, guesses[0]).angles[is_far]
    return np.zeros(0)


def _fit_guess(observations: Observations, guess: StepModel) -> FinalFit[StepModel] | None:
    """Refines one guess into an acceptable final fit, which may have fewer steps, or returns None."""
    rough = _rough(observations, guess, Setup(), _GUESS_ITERATIONS)
    if guess.law == "two-arc":
        rough = _with_best_arcs(observations, rough)
    elif _is_promising(observations, rough):
        rough = fit_each_law(observations, rough.model, rough.setup)[0]
    if not _is_promising(observations, rough):
        return None
    fit = _final(observations, rough.model, rough.setup)
    if not _is_acceptable(fit):
        return None
    has_design_count = len(guess.levels) == len(observations.measured_track.track.steps)
    fewer = None if has_design_count else _with_fewer_steps(fit)
    if fewer is None:
        return fit
    # If the fewer steps do not fit, the other steps may only be damage that looks like a lift.
    fit = _final(observations, fewer, fit.setup)
    return fit if _is_acceptable(fit) else None


def _cost_per_point(fit: FinalFit[StepModel]) -> float:
    """Returns a cost that can compare counts of steps, whose fits are thinned differently."""
    return (fit.cost + _STEP_PENALTY * len(fit.model.levels)) / len(fit.unexplained)


def fit_steps(observations: Observations) -> FinalFit[StepModel] | None:
    """Returns the best acceptable fit of equal steps, or None if there is none."""
    fits: list[FinalFit[StepModel]] = []
    for guess in step_guesses(observations)[:_MAX_GUESSES]:
        # A multiple of a count that fits will fit too, with dwells between, and can take wear for lifts.
        if any(len(guess.levels) % len(fit.model.levels) == 0 for fit in fits):
            continue
        if fit := _fit_guess(observations, guess):
            fits.append(fit)
    return min(fits, key=_cost_per_point, default=None)
