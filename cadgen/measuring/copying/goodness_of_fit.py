"""Whether a fit is to be believed: the shape explains the points, but for wear and a few outliers."""

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.copying.rough_fit import S
from cadgen.measuring.statistics import runs, spread

_NOISIEST = 0.05
"""Points that scatter by more than this, in mm, fit any shape, unless their user says that they do."""
_FURTHEST_OFF_CENTRE = 3.0
_MOST_DAMAGED, _MOST_OUTLIERS, _MOST_PROUD = 0.35, 0.08, 0.04
"""Parts of all points."""
_MOST_BURRS = 3
"""More places of excess metal than this, and one for each 400 points, show another shape."""
_LONGEST_BURR = 8 / 360
"""As a part of the turn."""
_WORN, _MOST_OF_A_MOVE = 0.025, 0.65
"""No more than this part of a smooth move may be worn by more than so many mm."""
_MOST_SHARED = 2.2
"""If neighbours share their errors more than this, the errors are those of the shape."""
_FEWEST_RESTING = 0.08
"""As a part of the turn."""
_SLIGHT = 0.012
"""A shape that is off by less than this, in mm, is no other shape."""


def noisiest(seen: Observations) -> float:
    """Gives the largest noise that is believed."""
    return max(_NOISIEST, seen.stated, 1.5 * seen.finest)


def _in_runs(chosen: Array) -> Array:
    return chosen & (np.roll(chosen, 1) | np.roll(chosen, -1))


def _few_proud(fit: FinalFit[S], clear: Array) -> bool:
    """Wear adds no metal, so more than a few short burrs show another shape."""
    seen = fit.seen
    proud = _in_runs(fit.found.residual * seen.metal > 1.5 * clear) & seen.wears_one_way
    places = runs(proud, bridge=1)
    longest = max(map(len, places), default=0) / max(map(len, seen.walls))
    short = longest < _LONGEST_BURR or longest * len(proud) < 4
    return bool(short and proud.mean() < _MOST_PROUD and len(places) <= _MOST_BURRS + len(proud) / 400)


def is_good_fit(fit: FinalFit[S]) -> bool:
    seen = fit.seen
    clear = np.maximum(4 * fit.noise, _SLIGHT)
    damaged = (np.abs(fit.patched) > clear) | _in_runs(np.abs(fit.left) > clear)
    return bool(
        np.median(fit.noise) < noisiest(seen)
        and spread(fit.left / np.maximum(fit.noise, _SLIGHT / 8)) < 1.6
        and (fit.inflation < _MOST_SHARED or spread(fit.left) < max(_SLIGHT / 3, seen.stated / 2))
        and damaged.mean() < _MOST_DAMAGED
        and (np.abs(fit.left) > 1.25 * clear).mean() < _MOST_OUTLIERS
        and _few_proud(fit, clear)
        # An eccentric circle would pass for a round cam that was set up off centre.
        and abs(fit.setup.centre) < min(_FURTHEST_OFF_CENTRE, np.ptp(fit.shape.levels) - _SLIGHT)
    )


def has_dwells(fit: FinalFit[S]) -> bool:
    """Tells whether the follower rests for long enough to show where the cam's axis is."""
    return bool((fit.found.slope < 1e-4).mean() > _FEWEST_RESTING)


def shows_its_laws(fit: FinalFit[S]) -> bool:
    """Tells whether enough of each move is unworn. Any law fits a flank that is worn all along."""
    worn = np.abs(fit.found.residual) > np.maximum(4 * fit.noise, _WORN)
    moving, move = ~fit.found.level, fit.shape.moves_at(fit.found.turn)[0]
    counts = np.bincount(move[moving], minlength=len(fit.shape.levels))
    return bool((np.bincount(move[moving], worn[moving], len(counts)) <= _MOST_OF_A_MOVE * counts).all())
