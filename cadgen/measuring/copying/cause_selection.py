"""Selects the causes of deviation that the measurements support, by Bayesian stepwise regression.

Causes are added one at a time, for as long as one raises the evidence by more than the log odds against it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.deviation_causes import (
    ARCS,
    BALL,
    RISE_WEAR,
    ROOT_WEAR,
    SLOPE_WEAR,
    Causes,
)
from cadgen.measuring.copying.regression import Regression

_LOCAL_WEAR_LOG_ODDS = 6
"""These are the log odds against one worn flank or patch: about 400 to 1, as there are hundreds of them."""
_KEPT_WEAR_LOG_ODDS = 3
"""Local wear that is already selected stays if it gains this much, since overlapping patches share gain."""
_SUSPECTED_WEAR_LOG_ODDS = 1.5
"""Local wear that gains this much is suspected. It does not change the values, but widens their ±."""
_BURR_LOG_ODDS = 14
"""Excess metal must overcome these further log odds with half its gain. A wrong model shows as excess too."""
_UNEVENNESS_LOG_ODDS = 3
"""These are the log odds against wear that differs from one flank to the next."""
_LOCAL_PREFERENCE = 28
"""Uneven wear with no average wear is implausible, so it must beat local wear by this log probability."""
_UNEVENNESS_GRID = 0.002 * 2.0 ** np.arange(7)
"""These standard deviations, from 0.002 to 0.128 mm, are tried for the wear from one flank to the next."""
_MAX_ADDITIONS, _MAX_SUSPECTS = 48, 8
"""For speed, at most this many causes are selected, and this many more are suspected."""
_MIN_GAIN = 1e-6
"""A smaller gain in evidence is a rounding error."""
_NEIGHBOUR_DEPTH = 0.2
"""Wear has no known shape, so patches beside a selected one may have this fraction of its depth."""
_NEIGHBOUR_DISTANCE, _NEIGHBOUR_OCTAVES = 0.45, 1.5
"""Such patches lie within this fraction of its width, and their width is within this many doublings.

That takes in the next patch on each side, and the next width up and down.
"""
_RISE_WEAR_DIVISOR = 3
"""The wear of all flanks is this many standard deviations of the difference between rises and falls."""


@dataclass(frozen=True)
class CauseSelection:
    """Says which causes are in the regression."""

    selected: Array
    """This is True for each cause that is selected."""
    unevenness: float
    """Every single flank has at least this prior standard deviation, in mm, as a random effect."""

    def prior(self, causes: Causes) -> Array:
        """Returns the standard deviation of each cause, which is 0 for those that are left out."""
        prior = np.where(self.selected, causes.prior_sigmas, 0.0)
        prior[causes.flanks] = prior[causes.flanks].clip(self.unevenness)
        return prior

    def with_cause(self, cause: int | list[int], is_selected: bool = True) -> "CauseSelection":
        """Returns a copy in which one cause, or a list of them, is selected or left out."""
        selected = self.selected.copy()
        selected[cause] = is_selected
        return replace(self, selected=selected)

    @property
    def unevenness_log_odds(self) -> float:
        """Returns the log odds against this unevenness."""
        return _UNEVENNESS_LOG_ODDS if self.unevenness else 0


def _best_cause(
    regression: Regression, causes: Causes, selection: CauseSelection, wear_log_odds: float, barred: Array
) -> tuple[float, int]:
    """Returns the maximum gain in log probability from adding one cause, and that cause's index."""
    gains, values = regression.gains(selection.prior(causes), causes.prior_sigmas)
    # Wear adds no metal. A short burr does, and is selected if nothing else explains the points.
    adds_metal = causes.is_wear & (values < 0) & causes.wear_is_one_sided
    gains = np.where(adds_metal, gains / 2 - _BURR_LOG_ODDS, gains) - causes.log_odds(wear_log_odds)
    too_shallow = causes.is_wear & (np.abs(values) < causes.min_wear)
    gains[barred | selection.selected | too_shallow | (adds_metal & ~causes.may_be_burr)] = -math.inf
    return float(gains.max()), int(gains.argmax())


def _best_unevenness(
    regression: Regression, causes: Causes, selection: CauseSelection
) -> tuple[float, float]:
    """Returns the maximum gain in log probability from another unevenness, and that unevenness."""

    def log_probability(unevenness: float) -> float:
        trial = replace(selection, unevenness=unevenness)
        return regression.evidence(trial.prior(causes)) - trial.unevenness_log_odds

    present = selection.unevenness
    others = [present / 2, min(present * 2, _UNEVENNESS_GRID[-1])] if present else _UNEVENNESS_GRID
    trials = [0.0, *(unevenness for unevenness in others if unevenness >= causes.min_wear / 2)]
    maximum, best = max((log_probability(unevenness), unevenness) for unevenness in trials)
    return maximum - log_probability(present), best


def _add_causes(
    regression: Regression, causes: Causes, selection: CauseSelection, allow_unevenness: bool
) -> CauseSelection:
    """Does forward selection. Each step adds the best cause, or changes the unevenness if that gains more."""
    barred = np.zeros(causes.count, bool)
    must_be_positive = causes.is_wear & causes.wear_is_one_sided & ~causes.may_be_burr
    for _ in range(_MAX_ADDITIONS):
        gain, cause = _best_cause(regression, causes, selection, _LOCAL_WEAR_LOG_ODDS, barred)
        unevenness_gain, unevenness = 0.0, 0.0
        if allow_unevenness:
            unevenness_gain, unevenness = _best_unevenness(regression, causes, selection)
        if max(gain, unevenness_gain) <= _MIN_GAIN:
            break
        if gain > unevenness_gain:
            selection = selection.with_cause(cause)
        else:
            selection = replace(selection, unevenness=unevenness)
        # As in non-negative least squares, wear that the new cause has turned into excess metal is dropped.
        while True:
            values = regression.causes(selection.prior(causes))
            wear = np.where(must_be_positive & selection.selected, values, 0.0)
            if not wear.min() < 0:
                break
            most_negative = int(wear.argmin())
            selection = selection.with_cause(most_negative, False)
            barred[most_negative] = True
    return selection


def _stepwise(
    regression: Regression,
    causes: Causes,
    start: CauseSelection,
    required: Array,
    allow_unevenness: bool = True,
) -> CauseSelection:
    """Adds causes to `start`, and then drops those that later ones made needless, unless `required`."""
    selection = _add_causes(regression, causes, start, allow_unevenness)
    log_odds = causes.log_odds(_KEPT_WEAR_LOG_ODDS)
    for cause in np.flatnonzero(selection.selected & ~required).tolist():
        without = selection.with_cause(cause, False)
        gain = regression.evidence(selection.prior(causes)) - regression.evidence(without.prior(causes))
        if gain < log_odds[cause]:
            selection = without
    return selection


def select_causes(regression: Regression, causes: Causes, start: CauseSelection) -> CauseSelection:
    """Returns the most probable selection that was found. It includes all causes of `start`."""

    def log_posterior(selection: CauseSelection) -> float:
        log_odds = np.where(selection.selected, causes.log_odds(_LOCAL_WEAR_LOG_ODDS), 0).sum()
        return regression.evidence(selection.prior(causes)) - float(log_odds + selection.unevenness_log_odds)

    best = _stepwise(regression, causes, start, start.selected)
    if best.unevenness and not best.selected[[BALL, SLOPE_WEAR, ROOT_WEAR]].any():
        # Wear that varies from flank to flank, with none on average, is more likely to be local.
        local = _stepwise(regression, causes, start, start.selected, allow_unevenness=False)
        if log_posterior(local) + _LOCAL_PREFERENCE > log_posterior(best):
            best = local
    has_arcs = causes.matrix[:, [ARCS]].count_nonzero() > 0
    flanks_differ = best.unevenness or best.selected[ARCS:].any()
    if not (has_arcs and flanks_differ):
        return best
    # Another roller changes both the arcs and the wall's distance from them. Neither change alone explains
    # the flanks better than wear does, so the two are also tried together.
    other_roller = _stepwise(regression, causes, start.with_cause([BALL, ARCS]), start.selected)
    return max(best, other_roller, key=log_posterior)


def add_suspects(regression: Regression, causes: Causes, selection: CauseSelection) -> CauseSelection:
    """Adds the causes that the points suggest but do not prove. They count only in the uncertainty."""
    for _ in range(_MAX_SUSPECTS):
        gain, cause = _best_cause(regression, causes, selection, _SUSPECTED_WEAR_LOG_ODDS, selection.selected)
        if gain <= 0:
            break
        selection = selection.with_cause(cause)
    return selection


def widen_prior(prior: Array, causes: Causes, selection: CauseSelection, values: Array) -> Array:
    """Returns a prior that allows wear of other shapes wherever `selection` has wear, of depth `values`."""
    depths = np.where(selection.selected, np.abs(values), 0.0)
    prior = prior.copy()

    patch_prior, patch_depths = prior[causes.patches], depths[causes.patches]
    middles, widths, walls = causes.patch_middle, causes.patch_width, causes.patch_wall
    for patch in np.flatnonzero(patch_depths):
        distance = np.abs((middles - middles[patch] + 180) % 360 - 180)
        is_neighbour = (
            (np.abs(np.log2(widths / widths[patch])) < _NEIGHBOUR_OCTAVES)
            & (distance < _NEIGHBOUR_DISTANCE * widths[patch])
            & (walls == walls[patch])
        )
        similarity = np.minimum(widths / widths[patch], widths[patch] / widths)
        sigma = _NEIGHBOUR_DEPTH * patch_depths[patch] * similarity
        patch_prior = np.where(is_neighbour, np.maximum(patch_prior, sigma), patch_prior)
    prior[causes.patches] = patch_prior

    # Each flank has two shapes of wear, and so have all flanks together. Either may have half the depth.
    flank_depths = depths[causes.flanks].reshape(2, -1).max(axis=0)
    prior[causes.flanks] = np.maximum(prior[causes.flanks], np.tile(flank_depths, 2) / 2)
    shared_depth = depths[SLOPE_WEAR] + depths[ROOT_WEAR]
    prior[[SLOPE_WEAR, ROOT_WEAR]] = prior[[SLOPE_WEAR, ROOT_WEAR]].clip(shared_depth / 2)
    # Wear of the rises alone looks just like a shift of the phase.
    prior[RISE_WEAR] = max(shared_depth / _RISE_WEAR_DIVISOR, selection.unevenness / 2)
    return prior
