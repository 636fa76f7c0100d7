"""Fits a model together with its set-up and its wear, and estimates the uncertainty of the result.

The values come from a regression with only the causes that the points prove. Their uncertainty comes from a
second, wide regression, which also includes every cause that the points do not rule out. It combines the
wide regression's own uncertainty with its distance from the first.

The method is Gauss-Newton iteration, in which Tukey's biweight removes outliers.
"""

import math
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.cause_selection import CauseSelection, add_suspects, select_causes, widen_prior
from cadgen.measuring.copying.deviation_causes import (
    ARCS,
    BALL,
    CENTRE,
    DRIFT,
    FIRST_WEAR,
    LAG,
    NAMED_COUNT,
    ROOT_WEAR,
    SLOPE_WEAR,
    Causes,
    candidate_causes,
)
from cadgen.measuring.copying.observations import Comparison, Observations, Setup
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.copying.regression import Estimate, Regression
from cadgen.measuring.copying.rough_fit import RoughFit, linearise
from cadgen.measuring.statistics import coverage_factor, robust_sigma

USUAL_ECCENTRICITY = 0.3
"""Where the points cannot show it, a set-up is assumed to be off centre by at most this, in mm."""
SIGMAS_PER_LIMIT = 3
"""A limit that a normal error almost never passes is this many standard deviations."""
_ITERATIONS = 3
"""A few iterations are enough, since the rough fit is already close."""
_OUTLIER_SIGMAS = 5.0
"""A point is an outlier beyond this many standard deviations. Noise does that to one point in a million."""
_MAX_RESIDUAL = 1.5
"""A point that is further than this from the rough fit, in mm, takes no part in the first iteration."""
_SPIKE_WINDOW = 5
"""A median of this many points passes over one outlier or a pair, but follows a longer dent."""
_BIWEIGHT_SIGMAS = 6.5
"""Tukey's biweight falls to 0 at this many standard deviations, a little beyond the limit for outliers."""
_BATCH_LENGTHS, _BATCH_CLIP_SIGMAS = (4, 12), 3
"""Correlation is measured on the means of runs of these lengths, with residuals clipped at this size."""
_CENTRE_CHI_SQUARE, _UNEVEN_CENTRE_CHI_SQUARE = 9, 20
"""An offset of the axis is real above the first chi-square, which chance passes in 1 % of fits.

The second applies with uneven wear. Neighbouring flanks wear alike, which the fit does not know, and that
can look like a small offset.
"""
_SETUP_PENALTY, _WEAR_PENALTY = 10, 20
"""In `cost`, each error of the set-up other than the centre, and each kind of wear, adds this chi-square."""
_DEPTH_PENALTY, _EXCESS_FACTOR = 100, 4
"""In `cost`, each mm of the deepest patch adds this, and excess metal adds this many times as much again.

Of two explanations, the one with less wear is the more likely, and excess metal is unlikely.
"""


@dataclass(frozen=True)
class FinalFit(Generic[ModelT]):
    """Holds the result of `final_fit`. Arrays have an entry for each observation, and lengths are in mm."""

    observations: Observations
    model: ModelT
    setup: Setup
    comparison: Comparison
    """This compares the points with the unworn cam, so its residuals still include the wear."""
    noise: Array
    """This is the standard deviation of each observation."""
    unexplained: Array
    """This is the residual that remains after all fitted wear."""
    patch_wear: Array
    """This is the depth of the patches of wear."""
    local_wear: Array
    """This is the depth of the patches and of the wear of single flanks together."""
    selection: CauseSelection
    estimate: Estimate
    """This regression has only the selected causes, and gives the values."""
    wide_estimate: Estimate
    """This regression has every cause that is not ruled out, except for another ball."""
    free_ball_estimate: Estimate
    """This is the wide regression with the ball's size unknown too."""
    inflation: float
    """Standard deviations are multiplied by this, because neighbouring errors are correlated."""

    @property
    def parameter_count(self) -> int:
        return len(self.estimate.parameters)

    @property
    def coverage(self) -> float:
        """Returns the number of standard deviations in each ±, so that all values hold at once."""
        return coverage_factor(self.parameter_count + 1) * self.inflation

    @property
    def cost(self) -> float:
        """Returns a truncated chi-square with penalties for causes, to compare fits to the same points."""
        selected = self.selection.selected
        # The unevenness stands for many worn flanks, so it counts as two kinds of wear.
        wear_count = selected[FIRST_WEAR:].sum() + (2 if self.selection.unevenness else 0)
        # The logarithm keeps a fit from winning by a larger estimate of the noise.
        terms = np.minimum((self.unexplained / self.noise) ** 2, _OUTLIER_SIGMAS**2) + 2 * np.log(self.noise)
        depth = np.abs(self.patch_wear).max() + _EXCESS_FACTOR * np.maximum(-self.patch_wear, 0).max()
        return float(
            terms.sum()
            + _WEAR_PENALTY * wear_count
            + _DEPTH_PENALTY * depth
            + _SETUP_PENALTY * selected[[BALL, DRIFT, ARCS]].sum()
        )

    @property
    def is_worn(self) -> bool:
        """Tells whether the fit needed any wear, or a gauge's lag."""
        return bool(self.selection.selected[FIRST_WEAR:].any() or self.selection.unevenness)

    @property
    def flank_wear(self) -> float:
        """Returns the depth to which all of the steepest flanks are worn."""
        return float(self.estimate.causes[[SLOPE_WEAR, ROOT_WEAR]].sum()) + self.selection.unevenness

    @property
    def lag(self) -> float:
        """Returns how far a gauge's plunger lags as it comes out."""
        return float(self.estimate.causes[LAG].max())

    @property
    def free_ball_error(self) -> float:
        """Returns the error of the ball's radius that the shape of the points suggests, proved or not."""
        return float(self.free_ball_estimate.causes[BALL])

    @property
    def free_ball_sigma(self) -> float:
        """Returns the standard deviation of `free_ball_error`."""
        return float(self.free_ball_estimate.cause_sigmas[BALL]) * self.inflation

    def sigma(self, combinations: Array) -> Array:
        """Returns the standard deviation of linear combinations of the parameters, from the noise alone.

        Each row of `combinations` holds the coefficients of one combination.
        """
        return _sigma(combinations, self.estimate)

    def uncertainty(self, combinations: Array, *, free_ball: bool = False) -> Array:
        """Returns the ± of linear combinations of the parameters. With `free_ball`, it covers any ball."""
        wide = self.free_ball_estimate if free_ball else self.wide_estimate
        shift = combinations @ (wide.parameters - self.estimate.parameters)
        return np.hypot(shift, self.coverage * _sigma(combinations, wide))


def _sigma(combinations: Array, estimate: Estimate) -> Array:
    return np.sqrt(((combinations @ estimate.covariance) * combinations).sum(axis=-1).clip(0))


def _spikes(observations: Observations, residual: Array, noise: Array) -> Array:
    """Tells which points differ from the running median of their neighbours, as in a Hampel filter."""
    medians = [median_filter(residual[wall], _SPIKE_WINDOW, mode="wrap") for wall in observations.walls]
    return np.abs(residual - np.concatenate(medians)) > _OUTLIER_SIGMAS * noise


def _biweights(residual: Array, noise: Array) -> Array:
    """Returns Tukey's biweights. Their scale is the noise, or the residuals' spread if that is larger."""
    cutoff = _BIWEIGHT_SIGMAS * noise * max(robust_sigma(residual / noise), 1)
    return (1 - (residual / cutoff) ** 2).clip(0) ** 2


def _inflation(observations: Observations, residual: Array, noise: Array) -> float:
    """Returns how many times more the means of runs scatter than independent errors would (batch means)."""
    clipped = (residual / noise).clip(-_BATCH_CLIP_SIGMAS, _BATCH_CLIP_SIGMAS)
    standardised = np.where(np.abs(residual) < _OUTLIER_SIGMAS * noise, clipped, 0.0)
    ratios = [1.0]
    for length in _BATCH_LENGTHS:
        means = [uniform_filter1d(standardised[wall], length, mode="wrap") for wall in observations.walls]
        ratios.append(robust_sigma(np.concatenate(means)) * math.sqrt(length))
    return max(ratios)


def _select(observations: Observations, regression: Regression, causes: Causes) -> CauseSelection:
    """Selects the causes. The centre is fitted throughout, and is kept only if a chi-square test needs it."""
    start = CauseSelection(np.zeros(causes.count, bool), 0.0).with_cause(CENTRE)
    if len(observations.walls) == 2:
        # The groove's width is then always unknown, and the ball's column stands for it.
        start = start.with_cause(BALL)
    selection = select_causes(regression, causes, start)
    estimate = regression.solve(selection.prior(causes))
    chi_square = ((estimate.causes[CENTRE] / estimate.cause_sigmas[CENTRE]) ** 2).sum()
    threshold = _UNEVEN_CENTRE_CHI_SQUARE if selection.unevenness else _CENTRE_CHI_SQUARE
    return selection.with_cause(CENTRE, bool(chi_square > threshold))


def _wide_prior(
    observations: Observations, regression: Regression, causes: Causes, selection: CauseSelection
) -> Array:
    """Returns the prior that also allows an offset, a drift and any suspected wear, but no other ball."""
    suspected = add_suspects(regression, causes, selection.with_cause(CENTRE))
    suspected = suspected.with_cause(BALL, selection.selected[BALL]).with_cause(DRIFT)
    values = regression.causes(selection.prior(causes))
    prior = widen_prior(suspected.prior(causes), causes, selection, values)
    if not selection.selected[CENTRE].all():
        from_bore = observations.measured_track.measured.centre_uncertainty
        prior[CENTRE] = (USUAL_ECCENTRICITY if from_bore is None else from_bore) / SIGMAS_PER_LIMIT
    return prior


def _as_causes(setup: Setup, count: int) -> Array:
    """Returns the values of `count` causes that describe `setup` with no wear."""
    values = np.zeros(count)
    values[CENTRE] = setup.centre.real, setup.centre.imag
    values[BALL], values[DRIFT], values[ARCS] = setup.ball_error, setup.drift, setup.arc_error
    return values


def final_fit(observations: Observations, rough: RoughFit[ModelT]) -> FinalFit[ModelT]:
    """Refines a rough fit to the same observations, and selects the causes of its residuals."""
    model, setup, comparison = rough.model, rough.setup, rough.comparison
    metal_sign = observations.metal_sign
    unexplained = rough.excess * metal_sign
    noise = observations.noise(comparison, unexplained)
    weight = ~_spikes(observations, unexplained, noise) & (np.abs(unexplained) < _MAX_RESIDUAL)
    for _ in range(_ITERATIONS):
        linear = linearise(observations, model, setup, comparison)
        causes = candidate_causes(observations, model, comparison, linear)
        # The priors apply to the whole set-up and not to its change, so its present effect is added back.
        target = comparison.residual + causes.matrix @ _as_causes(setup, causes.count)
        regression = Regression(linear.by_parameters, causes.matrix, target, weight / noise**2)
        selection = _select(observations, regression, causes)
        estimate = regression.solve(selection.prior(causes))
        values = estimate.causes
        model = model.updated(estimate.parameters)
        setup = Setup(complex(*values[CENTRE]), values[BALL], values[DRIFT], values[ARCS])
        comparison = observations.compare(model, setup)
        unexplained = comparison.residual - causes.matrix[:, FIRST_WEAR:] @ values[FIRST_WEAR:]
        noise = observations.noise(comparison, unexplained)
        weight = _biweights(unexplained, noise)
    wide_prior = _wide_prior(observations, regression, causes, selection)
    free_ball_prior = wide_prior.copy()
    free_ball_prior[BALL] = causes.prior_sigmas[BALL]
    # Uneven wear implies some wear of all flanks, which would hide a larger ball.
    free_ball_prior[SLOPE_WEAR] = max(wide_prior[SLOPE_WEAR], SIGMAS_PER_LIMIT * selection.unevenness)
    selected_values = np.where(selection.selected, values, 0.0)
    return FinalFit(
        observations=observations,
        model=model,
        setup=setup,
        comparison=replace(comparison, residual=comparison.residual - causes.matrix[:, LAG] @ values[LAG]),
        noise=noise,
        unexplained=unexplained,
        patch_wear=-metal_sign * (causes.matrix[:, causes.patches] @ values[causes.patches]),
        local_wear=-metal_sign * (causes.matrix[:, NAMED_COUNT:] @ selected_values[NAMED_COUNT:]),
        selection=selection,
        estimate=estimate,
        wide_estimate=regression.solve(wide_prior),
        free_ball_estimate=regression.solve(free_ball_prior),
        inflation=_inflation(observations, unexplained, noise),
    )
