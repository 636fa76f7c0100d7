"""Decides whether a model explains the points, apart from plausible wear and a few outliers.

The limits are empirical. Looser ones accept a wrong model as a worn cam, and tighter ones refuse cams that
are really worn. `python -m tests.measuring.calibration` measures both kinds of error.
"""

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.statistics import robust_sigma, runs

SIGNIFICANT_SIGMAS = 4
"""A residual is significant beyond this many standard deviations. Noise does that to one point in 16,000."""
_MAX_NOISE, _NOISE_FLOOR_FACTOR = 0.05, 1.5
"""Points that scatter by more than this, in mm, fit any model.

The limit for a coarse file is the second number times its noise floor.
"""
_NEGLIGIBLE = 0.012
"""A model that is wrong by less than this, in mm, is not another shape."""
_NEGLIGIBLE_NOISE, _NEGLIGIBLE_SPREAD = _NEGLIGIBLE / 8, _NEGLIGIBLE / 3
"""For very exact points, these standard deviations in mm replace the noise, and excuse any correlation."""
_MAX_SPREAD = 1.6
"""The residuals may spread this many times as much as the noise between neighbours."""
_MAX_INFLATION = 2.2
"""If neighbouring residuals are more correlated than this inflation shows, they are the model's error."""
_MAX_OFF_CENTRE = 3.0
"""No set-up is further off centre than this, in mm."""
_MAX_DAMAGED_FRACTION = 0.35
"""At most this fraction of the points may be in patches of wear, or in unexplained runs."""
_MAX_OUTLIER_FRACTION, _OUTLIER_FACTOR = 0.08, 1.25
"""At most this fraction of the points may be unexplained by this multiple of a significant residual."""
_MAX_BURR_FRACTION, _BURR_FACTOR = 0.04, 1.5
"""At most this fraction of the points may have excess metal of this multiple of a significant residual."""
_MAX_BURRS, _POINTS_PER_BURR = 3, 400
"""A cam may have this many burrs, and one more for each so many points, as dust may hit two neighbours."""
_MAX_BURR_LENGTH, _MAX_BURR_POINTS = 8 / 360, 4
"""A burr is shorter than this fraction of a revolution or, among sparse points, than this many of them."""
_MIN_MOVE_WEAR, _MAX_WORN_FRACTION = 0.025, 0.65
"""A smooth move may be worn deeper than this many mm over at most this fraction of its points."""
_TRUE_DWELL_SLOPE, _MIN_DWELL_FRACTION = 1e-4, 0.08
"""The model must have a slope below the first number over this fraction of the points to show the axis."""


def max_noise(observations: Observations) -> float:
    """Returns the maximum standard deviation, in mm, that is accepted as noise."""
    return max(_MAX_NOISE, observations.stated_uncertainty, _NOISE_FLOOR_FACTOR * observations.noise_floor)


def _without_singles(mask: Array) -> Array:
    """Clears each entry of a circular mask that has no neighbour."""
    return mask & (np.roll(mask, 1) | np.roll(mask, -1))


def _has_few_burrs(fit: FinalFit[ModelT], significant: Array) -> bool:
    """Tells whether a few short burrs explain all excess metal. Wear cannot, since it adds none."""
    observations = fit.observations
    if not observations.wear_is_one_sided:
        return True
    excess = _without_singles(fit.comparison.residual * observations.metal_sign > _BURR_FACTOR * significant)
    burrs = runs(excess, bridge=1)
    longest = max(map(len, burrs), default=0) / len(observations.main_wall)
    return bool(
        (longest < _MAX_BURR_LENGTH or longest * len(excess) < _MAX_BURR_POINTS)
        and excess.mean() < _MAX_BURR_FRACTION
        and len(burrs) <= _MAX_BURRS + len(excess) / _POINTS_PER_BURR
    )


def _leaves_only_noise(fit: FinalFit[ModelT]) -> bool:
    """Tells whether the unexplained residuals are as small and as uncorrelated as noise."""
    negligible = max(_NEGLIGIBLE_SPREAD, fit.observations.stated_uncertainty / 2)
    return bool(
        np.median(fit.noise) < max_noise(fit.observations)
        and robust_sigma(fit.unexplained / np.maximum(fit.noise, _NEGLIGIBLE_NOISE)) < _MAX_SPREAD
        and (fit.inflation < _MAX_INFLATION or robust_sigma(fit.unexplained) < negligible)
    )


def is_good_fit(fit: FinalFit[ModelT]) -> bool:
    """Tells whether the model, a plausible set-up and plausible wear explain the points."""
    significant = np.maximum(SIGNIFICANT_SIGMAS * fit.noise, _NEGLIGIBLE)
    unexplained = np.abs(fit.unexplained)
    damaged = (np.abs(fit.patch_wear) > significant) | _without_singles(unexplained > significant)
    # With a larger offset than its stroke, an eccentric would pass for a round cam that is off centre.
    max_offset = min(_MAX_OFF_CENTRE, np.ptp(fit.model.levels) - _NEGLIGIBLE)
    return bool(
        _leaves_only_noise(fit)
        and damaged.mean() < _MAX_DAMAGED_FRACTION
        and (unexplained > _OUTLIER_FACTOR * significant).mean() < _MAX_OUTLIER_FRACTION
        and _has_few_burrs(fit, significant)
        and abs(fit.setup.centre) < max_offset
    )


def has_dwells(fit: FinalFit[ModelT]) -> bool:
    """Tells whether the follower rests for long enough to show where the cam's axis is."""
    return bool((fit.comparison.slope < _TRUE_DWELL_SLOPE).mean() > _MIN_DWELL_FRACTION)


def shows_its_laws(fit: FinalFit[ModelT]) -> bool:
    """Tells whether enough of each move is unworn. Any law fits a flank that is worn all along."""
    worn = np.abs(fit.comparison.residual) > np.maximum(SIGNIFICANT_SIGMAS * fit.noise, _MIN_MOVE_WEAR)
    moving = ~fit.comparison.is_flat
    move, _ = fit.model.moves_at(fit.comparison.turn)
    point_counts = np.bincount(move[moving], minlength=len(fit.model.levels))
    worn_counts = np.bincount(move[moving], worn[moving], len(point_counts))
    return bool((worn_counts <= _MAX_WORN_FRACTION * point_counts).all())
