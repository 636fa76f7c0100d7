"""Whether a table ends where it began. Its gauge may have drifted, and its last rows may overlap its first.

Angles are the cam's degrees, in the order in which the rows were read.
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


def repeat_tolerance(values: Array) -> float:
    """Give how far apart two readings of one place may be: 2 % of the stroke, and at least 0.02 mm."""
    return max(0.02 * float(np.ptp(values)), 0.02)


class Overlap(NamedTuple):
    differences: Array
    """Each is a row that lies a turn or more past the first, less the table one turn before it."""
    agrees: bool
    """This is true if those rows repeat the first ones, but for a drift and a few bad readings."""
    moves: bool
    """This is true if they hold enough of the motion to prove that they are the same place."""


def repeated_rows(angles: Array) -> Array:
    """Tell which rows lie a turn past others: past one row exactly, or between two that are close."""
    turned = np.abs(angles - angles[0]).round(6)
    known, before = np.unique(turned), (turned - 360).round(6)
    above = np.searchsorted(known, before)
    return (before >= 0) & (
        (known[above] == before) | (known[above] - known[above - 1] <= noises.MAX_SPACING)
    )


def overlap_of(angles: Array, values: Array) -> Overlap:
    turned = np.abs(angles - angles[0])
    again, order = repeated_rows(angles), np.argsort(turned)
    if not again.any():
        return Overlap(np.zeros(0), agrees=False, moves=False)
    differences = values[again] - np.interp(turned[again] - 360, turned[order], values[order])
    drift, stroke = np.median(differences), np.ptp(values)
    agrees = np.quantile(np.abs(differences - drift), 0.9) <= repeat_tolerance(values)
    agrees &= abs(drift) <= max(_MAX_DRIFT * stroke, repeat_tolerance(values))
    return Overlap(differences, bool(agrees), bool(np.ptp(values[again]) > 5 * repeat_tolerance(values)))


def _step_at_seam(turned: Array, values: Array, noise: Noise) -> tuple[float, float]:
    """Estimate how far the last rows lie above the first ones, and give the standard error of that.

    It fits polynomials with a step across the seam, and takes the surest one that keeps to the rows. If
    none does, the motion has a corner there or too few rows, and the error is infinite.
    """
    best = 0.0, np.inf
    for degree, count in _SEAM_FITS:
        if 4 * count > len(turned):
            continue
        x, y = np.r_[turned[-count:] - 360, turned[:count]], np.r_[values[-count:], values[:count]]
        terms = np.column_stack([x < 0, np.vander(x / np.ptp(x), degree + 1)])
        solver = np.linalg.pinv(terms)
        deviation = np.sqrt(((y - terms @ solver @ y) ** 2).sum() / (len(x) - degree - 2))
        error = max(deviation, noise.typical) * np.linalg.norm(solver[0])
        if deviation <= 1.3 * noise.typical and error < best[1]:
            best = float(solver[0] @ y), float(error)
    return best


def _between_ends(turned: Array, values: Array, noise: Noise) -> float:
    """Measure the drift of a lobe's table from the base circle at both of its ends, if it has that."""
    ends = [values[turned <= _END], values[turned >= turned[-1] - _END]]
    if any(len(end) < 3 or np.ptp(end) > 2.01 * noise.bound for end in ends):
        return 0.0
    return float((ends[1].mean() - ends[0].mean()) * 360 / (turned[-1] - _END))


def measured_drift(angles: Array, values: Array) -> float:
    """Measure how far the gauge's zero rose in one turn. This is 0 unless it stands clear of the noise."""
    turned, first = np.unique(np.abs(angles - angles[0]).round(6), return_index=True)
    once, readings = turned[turned < 360], values[first][turned < 360]
    if len(once) < 4:
        return 0.0
    noise = noises.estimate(once, readings)
    # Rounding alone puts two readings a step apart, and a gauge that sticks puts them two apart.
    least = max(_MIN_DRIFT, 2.5 * noises.rounding_step(values), noise.bound)
    differences = overlap_of(angles, values).differences
    step, error = _step_at_seam(once, readings, noise)
    if len(differences) >= 3:
        drift = float(np.mean(np.clip(differences, *np.quantile(differences, [0.2, 0.8]))))
    elif not len(differences) and 360 - once[-1] > max(_END, 2.5 * np.median(np.diff(once))):
        drift = _between_ends(once, readings, noise) if once[-1] > 4 * _END else 0.0
    elif abs(step) > _SIGNIFICANT * error:
        drift = step
    elif len(differences):
        # A closing row that the rows before it contradict is one bad reading.
        drift = float(differences.mean())
        drift *= abs(drift - step) < 3 * (error + noise.typical)
    else:
        drift = 0.0
    return drift if least < abs(drift) <= _MAX_DRIFT * np.ptp(values) else 0.0


def drift_refusal(grid: Grid, doubt: str, drift: float) -> InputError:
    answers = {drift: "if the gauge drifted that much"}
    return length_refusal(Question(grid.path, doubt, "drift", answers, grid.purpose.key))


def drift_warning(grid: Grid, angles: Array, drift: float) -> Finding:
    doubt = (
        f"the readings do not close: after one turn they are {format_length(abs(drift), 4)} "
        f"{'higher' if drift > 0 else 'lower'}, which puts a step into the cam at "
        f"{format_number(angles[0] % 360)}°. The gauge may have drifted."
    )
    answers = {round(drift, 4): "to remove a steady drift", 0.0: "if the step is real"}
    return length_warning(Question(grid.path, doubt, "drift", answers, grid.purpose.key))
