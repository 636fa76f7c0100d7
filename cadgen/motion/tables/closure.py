"""Checks that a table ends where it began. Its gauge may have drifted, and its rows may overlap.

Angles are the cam's degrees, in the order in which the rows were read. Values are mm. The seam is the place
where the last rows meet the first.
"""

from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.motion.tables import noise as noises
from cadgen.motion.tables.noise import Noise
from cadgen.motion.tables.questions import length_refusal, length_warning
from cadgen.reading.angle_units import ROWS_SHORT
from cadgen.reading.cells import Grid
from cadgen.reading.questions import Question

_MAX_DRIFT = 0.1
"""A table that fails to close by more than this part of its stroke has a fault, or a real drop."""
_MIN_DRIFT = 0.005
"""A drift of fewer mm than this is lost in the error of any cut."""
_SIGNIFICANT = 5
"""A step is real if it is this many times its standard error."""
_END = 10
"""So many degrees at each end of a lobe's table must be level to count as its base circle."""
_SEAM_FITS = ((1, 24), (1, 10), (1, 5), (2, 12), (2, 6), (3, 16), (3, 10), (3, 6), (5, 12), (5, 7))
"""Each is the degree of a polynomial, and how many rows at each end of the table it is fitted to."""
_MIN_ROWS = 4
"""Fewer rows in a turn cannot show their noise, and so cannot show a drift."""
_REPEAT_PART = 0.02
"""Two readings of one place may differ by this part of the stroke, as a small error of angle makes them."""
_MIN_REPEAT = 0.02
"""They may always differ by this many mm, which is two divisions of a dial gauge."""
_AGREEING = 0.9
"""This part of an overlap's rows must repeat the first ones. The rest may be bad readings."""
_CLEAR_MOTION = 5
"""An overlap holds motion if it spans this many times the tolerance. A base circle repeats at any angle."""
_STICKING_STEPS = 2.5
"""A drift must exceed this many rounding steps. Rounding alone puts two readings one step apart, and a gauge
that sticks puts them two apart.
"""
_WINSORISED = (0.2, 0.8)
"""An overlap's differences are clipped to these quantiles before their mean is taken, because of outliers."""
_CONSISTENT = 3
"""A closing row agrees with the rows before it if it is within this many standard errors of them."""


def repeat_tolerance(values: Array) -> float:
    """Returns how far apart two readings of one place may be, in mm."""
    return max(_REPEAT_PART * float(np.ptp(values)), _MIN_REPEAT)


class Overlap(NamedTuple):
    """Compares the rows that lie a turn or more past the first with the table one turn earlier."""

    differences: Array
    """Each is the value of such a row, less the table's value one turn before it."""
    agrees: bool
    """This is true if those rows repeat the first ones, but for a drift and a few bad readings."""
    moves: bool
    """This is true if they hold enough of the motion to prove that they are the same place."""


def repeated_rows(angles: Array) -> Array:
    """Tells which rows lie a turn past others: past one row exactly, or between two that are close."""
    turned = np.abs(angles - angles[0]).round(6)
    known, before = np.unique(turned), (turned - 360).round(6)
    above = np.searchsorted(known, before)
    return (before >= 0) & (
        (known[above] == before) | (known[above] - known[above - 1] <= noises.MAX_SPACING)
    )


def overlap_of(angles: Array, values: Array) -> Overlap:
    """Compares a table's rows past one turn with its first rows."""
    turned = np.abs(angles - angles[0])
    repeated, order = repeated_rows(angles), np.argsort(turned)
    if not repeated.any():
        return Overlap(np.zeros(0), agrees=False, moves=False)
    differences = values[repeated] - np.interp(turned[repeated] - 360, turned[order], values[order])
    drift, stroke = np.median(differences), np.ptp(values)
    agrees = np.quantile(np.abs(differences - drift), _AGREEING) <= repeat_tolerance(values)
    agrees &= abs(drift) <= max(_MAX_DRIFT * stroke, repeat_tolerance(values))
    moves = np.ptp(values[repeated]) > _CLEAR_MOTION * repeat_tolerance(values)
    return Overlap(differences, bool(agrees), bool(moves))


def _step_at_seam(turned: Array, values: Array, noise: Noise) -> tuple[float, float]:
    """Estimates how far the last rows lie above the first ones, and returns that with its standard error.

    It fits polynomials with a step at the seam by least squares. Of those that fit within the noise, it takes
    the one with the smallest standard error. If none does, the motion has a corner there or too few rows, and
    the error is infinite.
    """
    best = 0.0, np.inf
    for degree, count in _SEAM_FITS:
        if 4 * count > len(turned):  # The two ends together may take up half of the rows.
            continue
        x, y = np.r_[turned[-count:] - 360, turned[:count]], np.r_[values[-count:], values[:count]]
        terms = np.column_stack([x < 0, np.vander(x / np.ptp(x), degree + 1)])
        solver = np.linalg.pinv(terms)
        deviation = np.sqrt(((y - terms @ solver @ y) ** 2).sum() / (len(x) - degree - 2))
        error = max(deviation, noise.typical) * np.linalg.norm(solver[0])
        if deviation <= noise.max_deviation and error < best[1]:
            best = float(solver[0] @ y), float(error)
    return best


def _between_ends(turned: Array, values: Array, noise: Noise) -> float:
    """Measures the drift of a lobe's table from the base circle at both of its ends, if it has that."""
    ends = [values[turned <= _END], values[turned >= turned[-1] - _END]]
    if any(len(end) < 3 or np.ptp(end) > noise.band for end in ends):
        return 0.0
    return float((ends[1].mean() - ends[0].mean()) * 360 / (turned[-1] - _END))


def measured_drift(angles: Array, values: Array) -> float:
    """Measures how far the gauge's zero rose in one turn. This is 0 unless it stands clear of the noise.

    An overlap gives it as a winsorised mean. Without one, it comes from the base circle at both ends of a
    lobe, from a step at the seam, or from a closing row.
    """
    turned, first = np.unique(np.abs(angles - angles[0]).round(6), return_index=True)
    once, readings = turned[turned < 360], values[first][turned < 360]
    if len(once) < _MIN_ROWS:
        return 0.0
    noise = noises.estimate(once, readings)
    threshold = max(_MIN_DRIFT, _STICKING_STEPS * noises.rounding_step(values), noise.bound)
    differences = overlap_of(angles, values).differences
    step, error = _step_at_seam(once, readings, noise)
    if len(differences) >= 3:
        drift = float(np.mean(np.clip(differences, *np.quantile(differences, _WINSORISED))))
    elif not len(differences) and 360 - once[-1] > max(_END, ROWS_SHORT * np.median(np.diff(once))):
        # The table is one lobe. Its two ends may take up half of it.
        drift = _between_ends(once, readings, noise) if once[-1] > 4 * _END else 0.0
    elif abs(step) > _SIGNIFICANT * error:
        drift = step
    elif len(differences):
        # A closing row that the rows before it contradict is one bad reading.
        closing = float(differences.mean())
        drift = closing if abs(closing - step) < _CONSISTENT * (error + noise.typical) else 0.0
    else:
        drift = 0.0
    return drift if threshold < abs(drift) <= _MAX_DRIFT * np.ptp(values) else 0.0


def drift_refusal(grid: Grid, problem: str, drift: float) -> InputError:
    """Returns the refusal of a table that does not close, with `drift` as the answer."""
    answers = {drift: "if the gauge drifted that much"}
    return length_refusal(Question(grid.path, problem, "drift", answers, grid.purpose.key))


def drift_warning(grid: Grid, angles: Array, drift: float) -> Finding:
    """Returns the warning that the readings do not close, with the seam as its place."""
    problem = (
        f"the readings do not close: after one turn they are {format_length(abs(drift), 4)} "
        f"{'higher' if drift > 0 else 'lower'}, which puts a step into the cam at "
        f"{format_number(angles[0] % 360)}°. The gauge may have drifted."
    )
    answers = {round(drift, 4): "to remove a steady drift", 0.0: "if the step is real"}
    seam = float(angles[0] % 360)
    return length_warning(Question(grid.path, problem, "drift", answers, grid.purpose.key, angle=seam))
