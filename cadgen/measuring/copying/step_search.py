"""Finds the equal steps of a track: their count, their law, and the wall that the points are on."""

import math
from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying import step_model
from cadgen.measuring.copying.final_fit import FinalFit, final_fit
from cadgen.measuring.copying.follower_geometry import TravelSamples
from cadgen.measuring.copying.goodness_of_fit import is_good_fit, noisiest
from cadgen.measuring.copying.observations import Observations, Setup
from cadgen.measuring.copying.rough_fit import RoughFit, rough_fit
from cadgen.measuring.copying.step_model import StepModel
from cadgen.measuring.statistics import runs, spread

STEPPED = ("radii", "lifts", "pattern")
"""The keys that give a track equal steps."""
_STILL = 0.02
"""A smaller lift, in mm, may be a dwell."""
_MOST_COUNTS, _NEARLY_ALL = 6, 0.88
_DEEP, _MOST_DENTS = 0.3, 4
"""A disk may have lost so many mm in so many places."""
_PER_STEP = 24
"""Candidates are compared on so many points for each step, or on 1,500 if that is more."""


def _thinned(seen: Observations, shape: StepModel) -> Observations:
    return seen.thinned(max(1500, _PER_STEP * len(shape.levels)))


def _rough(
    seen: Observations, shape: StepModel, setup: Setup, rounds: int, *, other_arcs: bool = False
) -> RoughFit[StepModel]:
    return rough_fit(_thinned(seen, shape), shape, setup, rounds, other_arcs=other_arcs)


def by_law(seen: Observations, shape: StepModel, setup: Setup) -> list[RoughFit[StepModel]]:
    """Gives the fit of each smooth law, the best first."""
    fits = [_rough(seen, replace(shape, law=law), setup, 6) for law in step_model.LAWS[1:]]
    noise = max(min(spread(fit.residual) for fit in fits), seen.finest)
    return sorted(fits, key=lambda fit: fit.losses(noise).sum())


def _shows_steps(guess: StepModel, samples: TravelSamples) -> bool:
    """Enough steps come near to any smooth cam. Real ones come nearer than a line through their levels."""
    starts = guess.phase + guess.span * np.arange(len(guess.levels))
    line = np.interp(samples.turn, starts, guess.levels, period=math.tau)
    return bool(np.abs(guess.at(samples.turn) - samples.travel).mean() < np.abs(line - samples.travel).mean())


def _guesses(seen: Observations) -> list[StepModel]:
    """Gives first guesses for the counts that come near: the design's own first, and then the smallest."""
    track, samples = seen.subject.track, seen.samples()
    own = [step.move for step in track.steps if step.move.kind in step_model.LAWS]
    law = own[0].kind if own else "two-arc" if track.spec.r else "cycloidal"
    blank = StepModel(seen.gauge, track.spec.r, law, own[0].motion if own else 0.0, 0.0, np.zeros(1))
    known = len(track.steps)
    guesses = [
        step_model.first_guess(blank, count, samples) for count in step_model.counts_to_try(samples, known)
    ]
    misses = [np.abs(guess.at(samples.turn) - samples.travel).mean() for guess in guesses]
    hopeful = [guess for guess, miss in zip(guesses, misses, strict=True) if miss <= 2.5 * min(misses)]
    if track.spec.source not in STEPPED:
        hopeful = [guess for guess in hopeful if _shows_steps(guess, samples)]
    return sorted(hopeful, key=lambda guess: (len(guess.levels) != known, len(guess.levels)))


def _with_its_arcs(seen: Observations, fit: RoughFit[StepModel]) -> RoughFit[StepModel]:
    """Fits the arcs' radius too if the flanks are off, and keeps that if it explains them far better."""
    noise = max(spread(fit.residual[fit.found.level]), seen.finest)
    off = float(fit.losses(noise)[~fit.found.level].mean()) if not fit.found.level.all() else 0.0
    if off < 1.3 or noise > 1.5 * noisiest(seen):
        return fit
    other = _rough(seen, fit.shape, fit.setup, 8, other_arcs=True)
    return other if other.losses(noise)[~fit.found.level].mean() < 0.75 * off else fit


def _fewest(fit: FinalFit[StepModel]) -> StepModel | None:
    """If nearly all moves are those of every second or third step, gives those steps."""
    steps, count = fit.shape, len(fit.shape.levels)
    still = max(_STILL, 5 * np.median(fit.noise), min(2 * np.abs(fit.patched).max(), _DEEP))
    moving = np.flatnonzero(np.abs(steps.lifts) > still)
    for every in range(count // 2, 1, -1) if len(moving) >= 3 else ():
        shares = np.bincount(moving % every)
        if count % every == 0 and shares.max() >= _NEARLY_ALL * len(moving):
            first = int(shares.argmax())
            return replace(steps, levels=steps.levels[first::every], phase=steps.phase + first * steps.span)
    return None


def _final(seen: Observations, shape: StepModel, setup: Setup) -> FinalFit[StepModel]:
    seen = seen.thinned(max(4000, 2 * _PER_STEP * len(shape.levels)))
    return final_fit(seen, rough_fit(seen, shape, setup, 3))


def _is_hopeful(fit: RoughFit[StepModel], seen: Observations) -> bool:
    """Tells whether the dwells are flat, and the flanks off by no more than wear could explain."""
    proud = (fit.residual > max(0.15, 3 * noisiest(seen))).mean()
    flat = spread(fit.residual[fit.found.level]) < 1.5 * noisiest(seen)
    return bool(
        fit.shape.with_larger_arcs(fit.setup.arcs).is_possible
        and flat
        and proud < 0.08
        and spread(fit.residual) < 0.25
    )


def _is_believed(fit: FinalFit[StepModel]) -> bool:
    """Damage in many places is another shape, such as the arcs of another roller."""
    damaged = runs(fit.patched > _DEEP)
    return (
        is_good_fit(fit)
        and fit.shape.with_larger_arcs(fit.setup.arcs).is_possible
        and len(damaged) <= _MOST_DENTS
    )


def as_mirror_image(seen: Observations, fit: FinalFit[StepModel]) -> FinalFit[StepModel] | None:
    """Gives the fit of as many steps to the mirrored points in `seen`, if that comes near to `fit`."""
    steps = fit.shape
    own = _rough(fit.seen, steps, fit.setup, 3)
    other = _rough(seen, step_model.first_guess(steps, len(steps.levels), seen.samples()), Setup(), 10)
    if np.abs(other.residual).mean() > 1.5 * np.abs(own.residual).mean():
        return None
    return _final(seen, other.shape, other.setup)


def misfit(seen: Observations) -> Array:
    """Gives the angles, in degrees, of the points that are far from the likeliest steps, if few are."""
    guesses = _guesses(seen)
    if not guesses:
        return np.zeros(0)
    fit, few = _rough(seen, guesses[0], Setup(), 8), _thinned(seen, guesses[0])
    far = np.abs(fit.residual) > _DEEP
    return few.angles[far] if far.mean() < 0.15 and spread(fit.residual) < noisiest(seen) else np.zeros(0)


def fit_steps(seen: Observations) -> FinalFit[StepModel] | None:
    """Gives the best sound fit of equal steps, or None if there is none."""
    fits: list[FinalFit[StepModel]] = []
    for guess in _guesses(seen)[:_MOST_COUNTS]:
        count = len(guess.levels)
        # Twice as many steps fit too, with dwells between them, and can pass wear off as small lifts.
        if any(count % len(each.shape.levels) == 0 for each in fits):
            continue
        rough = _rough(seen, guess, Setup(), 12)
        if guess.law == "two-arc":
            rough = _with_its_arcs(seen, rough)
        elif _is_hopeful(rough, seen):
            rough = by_law(seen, rough.shape, rough.setup)[0]
        if _is_hopeful(rough, seen) and _is_believed(fit := _final(seen, rough.shape, rough.setup)):
            fewer = None if count == len(seen.subject.track.steps) else _fewest(fit)
            other = _final(seen, fewer, fit.setup) if fewer else fit
            # If the fewer steps do not fit, the others may only be damage that passes for a lift.
            fits += [other] if _is_believed(other) else []
    return min(
        fits,
        key=lambda fit: fit.cost / len(fit.left) + 8 * len(fit.shape.levels) / len(fit.left),
        default=None,
    )
