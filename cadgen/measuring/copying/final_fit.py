"""The final fit of a shape together with its set-up and its wear, and the uncertainty of what it gives.

The values come from a fit with only the causes that the points prove. Their uncertainty comes from a second
fit, in which every cause that the points do not rule out is free as well. It is that fit's own uncertainty,
together with how far it lies from the first.
"""

import math
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying import deviation_causes as cause
from cadgen.measuring.copying.deviation_causes import (
    BALL,
    BLUNT,
    CENTRE,
    DRIFT,
    FLANKS,
    LAG,
    NAMED,
    Causes,
    CauseSelection,
)
from cadgen.measuring.copying.observations import Comparison, Observations, Setup
from cadgen.measuring.copying.regression import Estimate, Regression
from cadgen.measuring.copying.rough_fit import RoughFit, S, linearised
from cadgen.measuring.statistics import coverage_factor, spread

USUAL_ECCENTRICITY = 0.3
"""A set-up is taken to be off centre by no more than this, in mm, where the points cannot show it."""
_ROUNDS = 3
_OUTLIER = 5.0
"""In standard deviations."""
_DEEPEST = 1.5
"""A point that lies further off than this, in mm, takes no part in the fit."""


class Quantity(NamedTuple):
    """A cause's value, and its standard deviation."""

    value: float
    deviation: float


@dataclass(frozen=True)
class FinalFit(Generic[S]):
    seen: Observations
    shape: S
    setup: Setup
    found: Comparison
    noise: Array
    left: Array
    """The residuals, without the wear that was fitted."""
    patched: Array
    """The depth of the patches of wear at each point."""
    local_wear: Array
    """The same, with that of single flanks."""
    choice: CauseSelection
    proved: Estimate
    possible: Estimate
    with_any_ball: Estimate
    inflation: float
    """How much larger errors are for being shared by neighbours."""

    @property
    def outliers(self) -> Array:
        return np.abs(self.left) > _OUTLIER * self.noise

    @property
    def coverage(self) -> float:
        """The standard deviations in each ±, so that all of a copy's values hold at once."""
        return coverage_factor(len(self.proved.free) + 1) * self.inflation

    @property
    def cost(self) -> float:
        """A chi-square with a price on each cause, to compare fits to the same points."""
        wear = self.choice.chosen[FLANKS:].sum() + 2 * bool(self.choice.unevenness)
        squares = np.minimum((self.left / self.noise) ** 2, _OUTLIER**2) + 2 * np.log(self.noise)
        # Of two explanations, the one with less wear is the likelier, and excess metal is unlikely.
        depth = np.abs(self.patched).max() + 4 * np.maximum(-self.patched, 0).max()
        return float(squares.sum() + 20 * wear + 100 * depth + 10 * self.choice.chosen[BALL:FLANKS].sum())

    @property
    def is_worn(self) -> bool:
        return bool(self.choice.chosen[FLANKS:].any() or self.choice.unevenness)

    @property
    def flank_wear(self) -> float:
        """The depth to which the steepest flanks are all worn."""
        return float(self.proved.causes[[FLANKS, BLUNT]].sum()) + self.choice.unevenness

    @property
    def lag(self) -> float:
        """How far a gauge's plunger lags as it comes out."""
        return float(self.proved.causes[LAG].max())

    def quantity(self, which: int) -> Quantity:
        estimate = self.with_any_ball if which == BALL else self.possible
        return Quantity(float(estimate.causes[which]), float(estimate.deviations[which]) * self.inflation)

    def deviation(self, rows: Array) -> Array:
        """Gives the standard deviation of sums of the shape's parameters, had nothing else been unknown."""
        return _deviation(rows, self.proved)

    def uncertainty(self, rows: Array, *, any_ball: bool = False) -> Array:
        """Gives the ± of sums of the shape's parameters. Each of `rows` holds the factors of one sum."""
        estimate = self.with_any_ball if any_ball else self.possible
        shift = rows @ (estimate.free - self.proved.free)
        return np.hypot(shift, self.coverage * _deviation(rows, estimate))


def _deviation(rows: Array, estimate: Estimate) -> Array:
    return np.sqrt(((rows @ estimate.covariance) * rows).sum(axis=-1).clip(0))


def _spikes(seen: Observations, residual: Array, noise: Array) -> Array:
    """Tells which points stand off their neighbours on both sides, alone or in a pair."""
    around = np.concatenate([median_filter(residual[own], 5, mode="wrap") for own in seen.walls])
    return np.abs(residual - around) > _OUTLIER * noise


def _inflation(seen: Observations, standardised: Array) -> float:
    """Compares the means of runs of points with what independent errors would give."""
    ratios = [1.0]
    for length in (4, 12):
        means = np.concatenate(
            [uniform_filter1d(standardised[own], length, mode="wrap") for own in seen.walls]
        )
        ratios.append(spread(means) * math.sqrt(length))
    return max(ratios)


def _proved_centre(regression: Regression, causes: Causes, choice: CauseSelection) -> CauseSelection:
    """The centre is free while the other causes are chosen, and is kept only if it is needed."""
    estimate = regression.solve(choice.prior(causes))
    chi_square = ((estimate.causes[CENTRE] / estimate.deviations[CENTRE]) ** 2).sum()
    # Neighbouring flanks wear alike, which the fit does not know, and that can pass for a small offset.
    return choice.with_only(CENTRE, bool(chi_square > (20 if choice.unevenness else 9)))


def _possible_prior(
    seen: Observations, causes: Causes, choice: CauseSelection, regression: Regression
) -> Array:
    """Gives the prior under which the set-up, but for its ball, and any suspected wear are free."""
    suspected = cause.suspect(regression, causes, choice.with_only(CENTRE, True))
    suspected = suspected.with_only(BALL, choice.chosen[BALL]).with_only(DRIFT, True)
    prior = suspected.prior(causes)
    prior = cause.widened(prior, causes, choice, regression.causes(choice.prior(causes)))
    if not choice.chosen[CENTRE].all():
        subject = seen.subject
        known = subject.measured.centre_uncertainty
        prior[CENTRE] = (USUAL_ECCENTRICITY if known is None else known) / 3
    return prior


def final_fit(seen: Observations, rough: RoughFit[S]) -> FinalFit[S]:
    shape, setup, found = rough.shape, rough.setup, rough.found
    left = rough.residual * seen.metal
    noise = seen.noise(found, left)
    trust = ~_spikes(seen, left, noise) & (np.abs(left) < _DEEPEST)
    for _ in range(_ROUNDS):
        columns, shared = linearised(seen, shape, setup, found)
        causes = cause.causes_of(seen, shape, found, shared[:, :3], shared[:, 3])
        now = np.zeros(causes.count)
        now[:FLANKS] = setup.centre.real, setup.centre.imag, setup.ball, setup.drift, setup.arcs
        target = found.residual + causes.columns @ now
        regression = Regression(columns, causes.columns, target, trust / noise**2)
        # The width of a groove whose two walls were measured is always an unknown of its own.
        start = CauseSelection(np.zeros(causes.count, bool), 0.0).with_only(CENTRE, True)
        start = start.with_only(BALL, len(seen.walls) == 2)
        choice = _proved_centre(regression, causes, cause.choose(regression, causes, start))
        proved = regression.solve(choice.prior(causes))
        values = proved.causes
        shape, setup = shape.moved(proved.free), Setup(complex(*values[CENTRE]), *values[BALL:FLANKS])
        found = seen.compare(shape, setup)
        left = found.residual - causes.columns[:, FLANKS:] @ values[FLANKS:]
        noise = seen.noise(found, left)
        # Tukey's biweight, on a scale that is no finer than what is left.
        trust = (1 - (left / (6.5 * noise * max(spread(left / noise), 1))) ** 2).clip(0) ** 2
    prior = _possible_prior(seen, causes, choice, regression)
    any_ball = prior.copy()
    any_ball[BALL] = causes.likely[BALL]
    any_ball[FLANKS] = max(any_ball[FLANKS], 3 * choice.unevenness)
    patched = -seen.metal * (causes.columns[:, causes.patches] @ values[causes.patches])
    return FinalFit(
        seen=seen,
        shape=shape,
        setup=setup,
        found=replace(found, residual=found.residual - causes.columns[:, LAG] @ values[LAG]),
        noise=noise,
        left=left,
        patched=patched,
        local_wear=-seen.metal * (causes.columns[:, NAMED:] @ (values * choice.chosen)[NAMED:]),
        choice=choice,
        proved=proved,
        possible=regression.solve(prior),
        with_any_ball=regression.solve(any_ball),
        inflation=_inflation(seen, (left / noise).clip(-3, 3) * (np.abs(left) < _OUTLIER * noise)),
    )
