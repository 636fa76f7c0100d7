"""Finds stale readings: a gauge repeats its last value while the follower moves on, and then catches up.

A dwell repeats its value too, and so does a slow ramp that is rounded. Neither catches up afterwards.
"""

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables import noise as noises
from cadgen.motion.tables.local_fits import fit_cubics, neighbours

_AROUND = np.array([-3, -2, -1, 0, 1, 2, 3, 4])
"""These fresh readings, counted from the one that is repeated, show where the follower was."""
_LONGEST = 12
"""A value that is repeated for more degrees than this is a dwell."""
_TOO_BRIEF = 1.3
"""No cam has steps of fewer degrees than this, so a gauge may repeat every reading for as long."""
_MAX_REPEATED = 0.75
"""If a larger part of the values is repeated, the cam has steps whose moves fall between the rows."""
_STEADY = 0.3
"""On a flank, the slope on each side of a repeated value is at least this part of the slope across it."""
_CATCH_UP = 0.4
"""Each repeat adds one usual jump to the next, and a dwell adds none. It must add at least this part."""
_CLEAR_LAG = 5
"""A gauge is known to stick once a repeat lags by this many standard deviations, which chance never does."""
_SMOOTH = 3
"""Readings are smooth if they keep to a cubic within this many times their noise."""
_LAG = 2
"""The other repeats of a gauge that sticks are stale if they lag by this many standard deviations."""
_MIN_JUMP = 1.5
"""A jump that catches up is this many times the smallest. Rounding alone makes jumps of one step."""
_ROUNDING_SCATTER = 0.6
"""The scatter is at least this part of a rounding step, so that a lag of one step is never clear."""
_PREFER_FORWARDS = 1.2
"""The rows were read backwards only if that shows this many times as many clear lags as forwards."""


def _catches_up(x: Array, y: Array, row_counts: Array) -> Array:
    """Tells whether each fresh reading is repeated on a flank, and followed by a jump that makes up for it.

    `x` and `y` hold the fresh readings `_AROUND` it, so column 3 is the reading itself and column 4 the next.
    `row_counts` says how many rows show its value.
    """
    slopes, jump, span = np.diff(y) / np.diff(x), np.abs(y[:, 4] - y[:, 3]), x[:, 4]
    usual_jump = np.median(np.abs(slopes[:, [1, 2, 4, 5]]), axis=1) * span / row_counts
    before, after = (y[:, 3] - y[:, 1]) / -x[:, 1], (y[:, 6] - y[:, 4]) / (x[:, 6] - span)
    on_a_flank = np.minimum(before / slopes[:, 3], after / slopes[:, 3]) > _STEADY
    on_a_flank &= jump > _MIN_JUMP * jump.min()
    made_up = jump > (1 + _CATCH_UP * (row_counts - 1)) * usual_jump
    caught_up = on_a_flank & (row_counts > 1) & (span <= _LONGEST) & made_up
    return (
        caught_up & (span <= _TOO_BRIEF) if caught_up.sum() > _MAX_REPEATED * on_a_flank.sum() else caught_up
    )


def _lags(angle: Array, value: Array) -> Array:
    """Returns how far each repeat lags behind the fresh readings, in their standard deviations.

    The readings were taken in the order of the rows. A row that is no repeat, or is not followed by a jump
    that catches up, has 0.
    """
    lags, is_fresh = np.zeros(len(angle)), value != np.roll(value, 1)
    fresh, repeats = np.flatnonzero(is_fresh), np.flatnonzero(~is_fresh)
    if len(fresh) < 2 * len(_AROUND) or not len(repeats):
        return lags
    x, y = neighbours(angle[fresh], value[fresh], np.arange(len(fresh)), _AROUND)
    origin = (np.searchsorted(fresh, repeats) - 1) % len(fresh)
    caught_up = _catches_up(x, y, np.diff(fresh, append=fresh[0] + len(angle)))[origin]
    repeats, origin = repeats[caught_up], origin[caught_up]
    if len(repeats):
        fit = fit_cubics(x[origin], y[origin], ((angle[repeats] - angle[fresh[origin]]) % 360)[:, None])
        scatter = max(
            noises.estimate(angle[fresh], value[fresh]).typical,
            _ROUNDING_SCATTER * noises.rounding_step(value),
        )
        lag = np.abs(fit.predicted[:, 0] - value[repeats]) / np.maximum(fit.deviation, scatter)
        # Where the fresh readings do not lie on a smooth curve themselves, no lag is clear.
        lags[repeats] = np.where(fit.deviation <= _SMOOTH * scatter, lag, lag.clip(max=_CLEAR_LAG))
    return lags


def stale_rows(angle: Array, value: Array) -> Array:
    """Tells whether each row is a stale reading. The rows may have been read in either direction."""
    if 360 / len(angle) > noises.MAX_SPACING:
        return np.zeros(len(angle), bool)
    forwards, backwards = _lags(angle, value), _lags(-angle[::-1], value[::-1])[::-1]
    # Where every reading is repeated, both directions fit, and rising angles are the usual one.
    is_backwards = (backwards > _CLEAR_LAG).sum() > _PREFER_FORWARDS * (forwards > _CLEAR_LAG).sum()
    lags = backwards if is_backwards else forwards
    return (lags > _LAG) & (lags.max() > _CLEAR_LAG)
