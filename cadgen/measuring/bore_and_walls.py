"""Sorts measured points by the surface that they lie on: the bore, the inner wall or the outer wall."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, minimum_filter1d

from cadgen.cam.body import Body
from cadgen.geometry.arcs import Array
from cadgen.measuring.statistics import fit_circle

_BORE_MARGIN = 1.0
"""The bore's points lie at most this many mm outside the keyway's corners, and this far inside any wall."""
_MAX_BORE_FRACTION = 0.8
"""If more than this fraction of the points lie in the bore, the file's unit or origin is wrong."""
_WALL_QUANTILE = 0.01
"""This quantile stands for the walls' minimum radius, since a stray point does not move it."""
_MAX_BORE_POINTS = 200
"""The bore's points are thinned to this many, since the circle is fitted again for each outlier."""
_MIN_BORE_POINTS = 4
"""Outliers are removed only down to this many points: three for the circle, and one to check it."""
_MAX_FORM_ERROR = 0.05
"""A point that is further than this from the bore's circle, in mm, is in the keyway or on a burr."""
_OUTLIER_SIGMAS, _MIN_OUTLIER = 5, 0.012
"""A nearer point is an outlier if it exceeds both this many standard deviations and this many mm."""
_PROBE_SCATTER = 0.003
"""A usual touch probe repeats with this standard deviation, in mm."""
_PRIOR_POINTS = 3
"""A few points say little about their own scatter, so the usual scatter counts as this many more."""
_MIN_SINGULAR_VALUE = 0.05
"""If the circle fit has a smaller singular value, its points cover too short an arc to give the centre."""
_CENTRE_COVERAGE, _DIAMETER_COVERAGE = 3.5, 2
"""The uncertainties of the bore's centre and diameter are this many standard deviations."""
_ROUNDNESS_SIGMAS = 7
"""The points of a round bore spread over at most this many standard deviations, 3.5 to each side."""
_MIN_KEYWAY_DEPTH = 0.3
"""A point that is further outside the bore than this, in mm, is in a keyway."""

_JUMP_FRACTION, _MIN_JUMP = 0.6, 0.2
"""Neighbours may be on different walls if their radii differ by this fraction of the gap, and these mm."""
_MIN_JUMPS, _POINTS_PER_JUMP = 8, 20
"""Two whole walls give at least this many jumps, and one in every so many points. Outliers give fewer."""
_MIN_ALTERNATION = 0.9
"""Between two walls, this fraction of the jumps reverse the one before. On a steep flank they do not."""
_PAIRING_WINDOW, _MIN_PAIRED_FRACTION = 7, 0.15
"""Windows of this many points must hold both walls in at least this fraction of the places."""
_SPOT_WINDOW = 5
"""A median of this many points follows the main wall past one or two points of the other wall."""
_SPOT_TOLERANCE, _MIN_SPOTS, _MIN_SPOT_GAP = 0.2, 3, 2
"""Spot checks of the other wall lie within this fraction of the gap, and there are at least this many.

If the gap is no wider than this many mm, they cannot be told from outliers.
"""


class BoreCircle(NamedTuple):
    """Holds the circle through the bore's points, in mm. With a ball, those are the ball's centres."""

    centre: complex
    diameter: float
    centre_uncertainty: float
    diameter_uncertainty: float
    excluded_count: int
    """This many points are off the circle, and were not fitted."""
    form: tuple[float, float]
    """These are the minimum and the maximum of how far the fitted points lie outside the circle."""
    outliers: Array
    """These points are off the circle but not in a keyway. They are relative to the centre."""

    def is_round(self, noise: float) -> bool:
        """Tells whether `noise`, the standard deviation of a wall's points, explains the form error."""
        return self.form[1] - self.form[0] <= _ROUNDNESS_SIGMAS * probe_scatter(noise)


def probe_scatter(noise: float) -> float:
    """Returns the standard deviation to expect in the bore, given that of a wall's points, in mm.

    A probe trips a little differently in each direction, which the scatter along a wall does not show.
    """
    return max(noise, _PROBE_SCATTER / 2)


def _without_worst_outlier(points: Array) -> Array | None:
    """Removes the point furthest from the circle, or returns None if a leave-one-out test accepts it."""
    centre, radius = fit_circle(points)
    error = np.abs(np.abs(points - centre) - radius)
    others = np.delete(points, error.argmax())
    centre, radius = fit_circle(others)
    sigma = math.sqrt(((np.abs(others - centre) - radius) ** 2).sum() / (len(others) - 3))
    distance = abs(abs(points[error.argmax()] - centre) - radius)
    is_outlier = distance > max(_OUTLIER_SIGMAS * sigma, _MIN_OUTLIER) or error.max() > _MAX_FORM_ERROR
    return others if is_outlier else None


def _fit_bore(points: Array) -> BoreCircle | None:
    """Fits the bore's circle, or returns None if no circle passes through two thirds of the points."""
    inliers = points = points[:: math.ceil(len(points) / _MAX_BORE_POINTS)]
    while len(inliers) > max(_MIN_BORE_POINTS, 2 * len(points) / 3):
        others = _without_worst_outlier(inliers)
        if others is None:
            break
        inliers = others
    centre, radius = fit_circle(inliers)
    residual = np.abs(inliers - centre) - radius
    direction = np.exp(1j * np.angle(inliers - centre))
    jacobian = np.column_stack([direction.real, direction.imag, np.ones(len(inliers))])
    if np.abs(residual).max() > _MAX_FORM_ERROR or np.linalg.matrix_rank(jacobian, _MIN_SINGULAR_VALUE) < 3:
        return None
    sigma = math.sqrt(((residual**2).sum() + _PRIOR_POINTS * _PROBE_SCATTER**2) / len(inliers))
    sigma_x, sigma_y, sigma_radius = sigma * np.sqrt(np.diag(np.linalg.inv(jacobian.T @ jacobian)))
    outliers = points[~np.isin(points, inliers)] - centre
    return BoreCircle(
        centre=centre,
        diameter=2 * radius,
        centre_uncertainty=_CENTRE_COVERAGE * max(sigma_x, sigma_y),
        diameter_uncertainty=_DIAMETER_COVERAGE * 2 * sigma_radius,
        excluded_count=len(outliers),
        form=(float(residual.min()), float(residual.max())),
        outliers=outliers[np.abs(outliers) < radius + _MIN_KEYWAY_DEPTH],
    )


def in_the_bore(points: Array, body: Body) -> Array:
    """Tells which points lie too near to the axis to be on a wall."""
    return np.abs(points) < body.core + _BORE_MARGIN


def without_the_bore(points: Array, body: Body) -> tuple[Array, BoreCircle | None]:
    """Returns the walls' points relative to the bore's centre, and the bore's circle.

    If no circle of points lies well inside the others, it returns the points unchanged, and None.
    """
    inside = in_the_bore(points, body)
    if inside.sum() < 3 or inside.mean() > _MAX_BORE_FRACTION:
        return points, None
    if np.quantile(np.abs(points[~inside]), _WALL_QUANTILE) < np.abs(points[inside]).max() + _BORE_MARGIN:
        return points, None
    bore = _fit_bore(points[inside])
    return (points[~inside] - bore.centre, bore) if bore else (points, None)


def _sides_with_spot_checks(radius: Array, gap: float, order: Array) -> Array | None:
    """Finds a few points of one wall among many of the other. `radius` is sorted by `order`."""
    if gap <= _MIN_SPOT_GAP:
        return None
    offset = radius - median_filter(radius, _SPOT_WINDOW, mode="wrap")
    for side in (1, -1):
        is_spot = np.abs(side * offset - gap) < _SPOT_TOLERANCE * gap
        if is_spot.sum() >= _MIN_SPOTS:
            return np.where(is_spot, side, -side)[np.argsort(order)]
    return None


def sides_of(points: Array, gap: float) -> Array | None:
    """Returns -1 for each point of a groove's inner wall and 1 for its outer, or None if there is one wall.

    `gap` is the approximate distance between the two walls' points, in mm.
    """
    order = np.argsort(np.angle(points))
    angle, radius = np.angle(points)[order], np.abs(points)[order]
    # Along one wall the radius rises and falls in long runs. With two walls it jumps up and down.
    changes = np.diff(radius)
    jumps = changes[np.abs(changes) > max(_JUMP_FRACTION * gap, _MIN_JUMP)]
    few_jumps = len(jumps) < max(_MIN_JUMPS, len(points) / _POINTS_PER_JUMP)
    if few_jumps or (jumps[1:] * jumps[:-1] < 0).mean() < _MIN_ALTERNATION:
        return _sides_with_spot_checks(radius, gap, order)
    low = minimum_filter1d(radius, _PAIRING_WINDOW, mode="wrap")
    high = maximum_filter1d(radius, _PAIRING_WINDOW, mode="wrap")
    paired = np.abs(high - low - gap) < gap / 2
    if paired.mean() < _MIN_PAIRED_FRACTION:
        return _sides_with_spot_checks(radius, gap, order)
    is_outer = radius > np.interp(angle, angle[paired], (low + high)[paired] / 2, period=math.tau)
    if is_outer.all() or not is_outer.any():
        return None
    # The first sorting gives each wall's shape, and the line between the two sorts the points again.
    inner_wall = np.interp(angle, angle[~is_outer], radius[~is_outer], period=math.tau)
    outer_wall = np.interp(angle, angle[is_outer], radius[is_outer], period=math.tau)
    sides = np.empty(len(points), int)
    sides[order] = np.where(radius > (inner_wall + outer_wall) / 2, 1, -1)
    return sides
