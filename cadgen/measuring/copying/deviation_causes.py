"""Lists the causes that can make measurements differ from the cam as it was made.

Each cause is one column of a regression, which gives the residual for 1 mm of that cause. The columns are:

1. The named causes below: errors of the set-up, and wear that all flanks share.
2. The wear of each single flank.
3. Patches of wear. These are raised-cosine bumps of several widths, all round each wall.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Comparison, Observations
from cadgen.measuring.copying.program_model import ProgramModel
from cadgen.measuring.copying.rough_fit import Linearisation

CENTRE = [0, 1]
"""The cam's axis lay at this x and y."""
BALL = 2
"""The ball's radius was larger than stated."""
DRIFT = 3
"""The gauge drifted evenly from the first reading to the last."""
ARCS = 4
"""The radius of two-arc moves is larger than the design's."""
SLOPE_WEAR = 5
"""All flanks are worn in proportion to their slope."""
ROOT_WEAR = 6
"""All flanks are worn in proportion to the square root of their slope, which spreads the wear wider."""
RISE_WEAR = 7
"""The rises are worn more than the falls."""
LAG = [8, 9]
"""A gauge's plunger lags as it comes out, which seems to add metal to all rises or to all falls."""
FIRST_WEAR = SLOPE_WEAR
"""The columns before this one are the set-up. From here on, a positive value is wear or acts like it."""
NAMED_COUNT = 10


class CausePrior(NamedTuple):
    """Holds what is believed about a cause before the points are seen."""

    sigma: float
    """If the cause is real, its size has this standard deviation, in mm."""
    log_odds: float
    """This is the logarithm of the odds against the cause. Its gain in evidence must exceed this."""


NAMED_PRIORS = (
    CausePrior(0.3, 0),  # CENTRE, x. No set-up is exactly centred.
    CausePrior(0.3, 0),  # CENTRE, y
    CausePrior(1.0, 2),  # BALL
    CausePrior(0.05, 3),  # DRIFT
    CausePrior(0.5, 12),  # ARCS. Wear looks much the same, and is far more common.
    CausePrior(0.2, 2),  # SLOPE_WEAR
    CausePrior(0.2, 2),  # ROOT_WEAR
    CausePrior(0.2, math.inf),  # RISE_WEAR. It looks like a shift of the phase, so it only widens the ±.
    CausePrior(0.03, 4),  # LAG, on the rises
    CausePrior(0.03, 4),  # LAG, on the falls
)
"""The sigmas are usual sizes in a workshop. Lower odds invent causes, and higher odds miss real ones."""
_LOCAL_WEAR_SIGMA = 0.2
"""This is the prior standard deviation of the wear of one flank or one patch, in mm."""
_PATCH_WIDTHS = 360 / 2.0 ** np.arange(2, 8)
"""Patches have these widths, in degrees. They halve from 90° to about 3°."""
_MIN_PATCH_POINTS = 6
"""A patch must span this many points. A narrower one would fit noise and outliers."""
_PATCH_OVERLAP = 4
"""This many patches of each width cover every point, so that one lies close to any real patch of wear."""
_MAX_BURR_WIDTH = 6
"""Only a patch narrower than this, in degrees, may be excess metal. Wider excess is another shape."""
_MAX_FLANKS = 120
"""For speed, a cam with more moves than this shares each flank's columns between neighbouring moves."""
_MIN_STEEPEST_SLOPE = 0.05
"""Slopes are scaled by the steepest one, but by at least this, so that a round cam has no flanks."""
_MOVING_SLOPE = 1e-5
"""The follower moves wherever the model's slope exceeds this, which only allows for rounding errors."""
_MIN_WEAR, _MIN_WEAR_RESOLUTIONS = 0.004, 3
"""Wear must be at least this many mm deep, and this many times the resolution. Less is the instrument's."""


@dataclass(frozen=True)
class Causes:
    """Holds all candidate causes for one fit. Wear is positive where metal is missing."""

    matrix: Any
    """This sparse matrix has a row for each observation and a column for each cause."""
    flanks: slice
    """These columns are the single flanks: first for wear that grows with the slope, then with its square."""
    patch_middle: Array
    patch_width: Array
    """These two describe each patch, in degrees. The patches are the last columns."""
    patch_wall: Array
    """This is the index of each patch's wall."""
    wear_is_one_sided: bool
    min_wear: float
    """Wear that is shallower than this, in mm, is not selected."""

    @property
    def count(self) -> int:
        return int(self.matrix.shape[1])

    @property
    def patches(self) -> slice:
        """Returns the columns of the patches."""
        return slice(self.flanks.stop, self.count)

    @property
    def is_wear(self) -> Array:
        """Tells which causes are not part of the set-up."""
        return np.arange(self.count) >= FIRST_WEAR

    @property
    def may_be_burr(self) -> Array:
        """Tells which causes are patches so narrow that they may be excess metal."""
        return np.concatenate([np.zeros(self.flanks.stop, bool), self.patch_width < _MAX_BURR_WIDTH])

    @property
    def prior_sigmas(self) -> Array:
        """Returns the prior standard deviation of each cause, in mm."""
        named = [prior.sigma for prior in NAMED_PRIORS]
        return np.concatenate([named, np.full(self.count - NAMED_COUNT, _LOCAL_WEAR_SIGMA)])

    def log_odds(self, of_local_wear: float) -> Array:
        """Returns the log odds against each cause. All single flanks and patches get `of_local_wear`."""
        named = [prior.log_odds for prior in NAMED_PRIORS]
        return np.concatenate([named, np.full(self.count - NAMED_COUNT, of_local_wear)])


def _patch_columns(observations: Observations, max_width: float) -> tuple[Any, Array]:
    """Returns the patches' columns, and an array with a row of middle, width and wall for each patch."""
    angle = np.angle(observations.points, deg=True) % 360
    blocks, descriptions = [], []
    for wall_index, wall in enumerate(observations.walls):
        min_width = min(_MIN_PATCH_POINTS * 360 / len(wall), max_width)
        for width in _PATCH_WIDTHS[(min_width <= _PATCH_WIDTHS) & (max_width >= _PATCH_WIDTHS)]:
            count = round(_PATCH_OVERLAP * 360 / width)
            # A point's position is counted in patches. It lies under the two patches on each side of it.
            position = angle[wall, None] * count / 360
            patch = np.floor(position) + np.arange(_PATCH_OVERLAP) - (_PATCH_OVERLAP // 2 - 1)
            bump = np.cos((position - patch) * math.pi / _PATCH_OVERLAP) ** 2
            values = (-observations.metal_sign[wall, None] * bump).ravel()
            rows, columns = np.repeat(wall, _PATCH_OVERLAP), patch.astype(int).ravel() % count
            blocks.append(sparse.csr_array((values, (rows, columns)), (len(angle), count)))
            descriptions += [(index * 360 / count, width, wall_index) for index in range(count)]
    return sparse.hstack(blocks), np.array(descriptions)


def _single_flank_columns(
    observations: Observations, move_count: int, move: Array, lift: Array, steepness: Array
) -> Any:
    """Returns two columns for each flank of each wall. The arrays have an entry for each observation."""
    flank, flank_count = move, move_count
    if move_count > _MAX_FLANKS:
        # Each group of neighbouring moves has one flank for its falls, and the next for its rises.
        group = move * (_MAX_FLANKS // 2) // move_count
        flank, flank_count = 2 * group + (lift > 0), _MAX_FLANKS
    on_second_wall = observations.side != observations.side[0]
    rows, columns = np.arange(len(flank)), np.where(on_second_wall, flank + flank_count, flank)
    size = (len(flank), flank_count * len(observations.walls))
    return sparse.hstack(
        [
            sparse.csr_array((-observations.metal_sign * steepness**power, (rows, columns)), size)
            for power in (1, 2)
        ]
    )


def _named_columns(
    observations: Observations, comparison: Comparison, linear: Linearisation, lift: Array, steepness: Array
) -> Any:
    """Returns the columns of the named causes, in the order of their indices."""
    metal_sign = observations.metal_sign
    drift = observations.time * (1 if observations.is_travel else np.cos(comparison.normal_angle))
    has_plunger = observations.is_travel or observations.measured_track.measured.is_polar
    may_lag = has_plunger & (comparison.slope > _MOVING_SLOPE)
    columns = [
        linear.by_x,
        linear.by_y,
        linear.by_ball,
        drift,
        linear.by_arcs,
        -metal_sign * steepness,
        -metal_sign * np.sqrt(steepness),
        -metal_sign * steepness * np.sign(lift),
        np.where(may_lag & (lift > 0), metal_sign, 0),
        np.where(may_lag & (lift < 0), metal_sign, 0),
    ]
    return sparse.csr_array(np.column_stack(columns))


def candidate_causes(
    observations: Observations, model: ProgramModel, comparison: Comparison, linear: Linearisation
) -> Causes:
    """Returns every cause that may explain the residuals in `comparison`."""
    move, lift = model.moves_at(comparison.turn)
    if model.moves_are_timed_alike:
        steepness = comparison.slope / max(comparison.slope.max(), _MIN_STEEPEST_SLOPE)
        max_patch_width = _PATCH_WIDTHS[0]
    else:
        # Wear of a whole flank, or a patch as wide as one, could not be told from the move's own timing.
        steepness, max_patch_width = np.zeros(len(move)), _PATCH_WIDTHS[1]
    named = _named_columns(observations, comparison, linear, lift, steepness)
    flanks = _single_flank_columns(observations, len(model.levels), move, lift, steepness)
    patches, descriptions = _patch_columns(observations, max_patch_width)
    middle, width, wall = descriptions.T
    measured = observations.measured_track.measured
    return Causes(
        matrix=sparse.hstack([named, flanks, patches], format="csr"),
        flanks=slice(NAMED_COUNT, NAMED_COUNT + flanks.shape[1]),
        patch_middle=middle,
        patch_width=width,
        patch_wall=wall,
        wear_is_one_sided=observations.wear_is_one_sided,
        min_wear=max(
            _MIN_WEAR,
            _MIN_WEAR_RESOLUTIONS * measured.resolution,
            measured.rounding_step,
            observations.stated_uncertainty / 2,
        ),
    )
