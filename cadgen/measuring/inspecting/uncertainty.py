"""Works out the expanded uncertainty of a measured size. Independent terms add as a root sum of squares."""

import math

from cadgen.measuring.inspecting.comparison import AnyComparison, PointComparison
from cadgen.measuring.inspecting.guard_bands import SizeEstimate
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import coverage_factor

COVERAGE = 2.0
"""An expanded uncertainty is so many standard deviations, which cover about 95 %."""
_AXIS_COVERAGE = 3.5
"""The uncertainty of a measured axis is given as so many standard deviations."""
_FALSE_REJECTION_RISK = 0.02
"""This is the probability that noise alone takes any of many like values past the band for failing."""


def systematic_uncertainty(comparison: AnyComparison, readings: int, length: float) -> float:
    """Returns the uncertainty that averaging does not reduce, in mm: that of rounding, resolution and scale.

    The size has this `length`, and is the sum or the difference of so many `readings`.
    """
    if isinstance(comparison, PointComparison) and comparison.is_exact:
        return 0.0
    measured = comparison.measured_track.measured
    rounding_step = measured.rounding_step if comparison.measured_track.uncertainty is None else 0.0
    per_reading = COVERAGE * math.hypot(rounding_step / math.sqrt(12), measured.resolution)
    return per_reading * math.sqrt(readings) + measured.scale_uncertainty * abs(length)


def axis_uncertainty(measured_track: MeasuredTrack) -> float:
    """Returns the expanded uncertainty of a measured axis, in mm."""
    if measured_track.is_exact:
        return 0.0
    return (measured_track.measured.centre_uncertainty or 0.0) * COVERAGE / _AXIS_COVERAGE


def with_guard_bands(
    measured_track: MeasuredTrack,
    error: float,
    standard_deviation: float,
    systematic: float,
    *,
    worst_of: int = 1,
    angle: float | None = None,
) -> SizeEstimate:
    """Makes the estimate of a size from its error and its random and systematic uncertainties, all in mm.

    The band for failing grows with `worst_of`, the number of like values, by Bonferroni's bound. Neither band
    is less than `--uncertainty`.
    """

    def band(factor: float) -> float:
        return max(measured_track.uncertainty or 0.0, math.hypot(factor * standard_deviation, systematic))

    return SizeEstimate(
        float(error), band(COVERAGE), band(coverage_factor(worst_of, _FALSE_REJECTION_RISK)), angle
    )
