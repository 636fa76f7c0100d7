"""Converts readings of a track's dwells to radii of its pitch curve, and checks them against each other."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, Place, warning
from cadgen.core.notation import format_length, numbered
from cadgen.geometry.arcs import Array
from cadgen.machining.milling_job import width_limits
from cadgen.measuring.codes import ROLLER_IN_DOUBT
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.request import track_place
from cadgen.measuring.statistics import robust_sigma

READINGS_DISAGREE = FindingType(
    "readings-disagree",
    "warning",
    meaning="Two caliper readings of one dwell give different radii, or the readings do not add up to the "
    "disk's diameter.",
    action="Check the caliper's zero, and measure the named steps again. Put the disk's measured sizes in "
    "`disk.diameter` and `disk.bore`.",
)

CALIPER_UNCERTAINTY = 0.03
"""A good caliper's reading may be wrong by this much, in mm."""
_MAX_DIFFERENCE = 0.15
"""Readings of one dwell that differ by more than this, in mm, disagree however much the others scatter."""
_DISAGREEMENT_SIGMAS = 6
"""Readings also disagree if they differ by this many standard deviations of one reading.

That is about four standard deviations of their difference, which chance alone rarely gives.
"""
_SUM_TOLERANCE = 0.1
"""Readings from the bore and from the rim must add up to the disk's radius within this, in mm."""
_BORE_UNCERTAINTY = 0.01
"""A bore is made to a fit, so its radius is taken to be the design's within this, in mm."""
_RIM_UNCERTAINTY = 0.3
"""A rim has no fit, so its radius may differ from the design's by this much, in mm."""
_MIN_CALIBRATION_STEPS = 3
"""This many steps must be read from both the bore and the rim before their median can reject a mistake."""
_MIN_RUN_OUT_STEPS = 10
"""With fewer steps than this, a fit of the rim's run-out would hide the readings' own errors."""
_NARROW_MARGIN, _WIDE_MARGIN = 0.15, 0.3
"""A groove may read this many mm under and over its limits before the roller is questioned. Wear widens."""


def _row_means(table: Array) -> Array:
    """Returns each row's mean without its NaNs. Unlike `np.nanmean`, it does not warn of an empty row."""
    counts = (~np.isnan(table)).sum(axis=1)
    return np.where(counts > 0, np.nansum(table, axis=1) / counts.clip(1), np.nan)


@dataclass(frozen=True)
class DwellReadings:
    """Holds the readings of each dwell, in mm. Arrays have a row for each step, and NaN for no reading."""

    radii: Array
    """Each column holds one reading. For a follower's travel these are lifts, with an unknown zero."""
    widths: Array
    """These are the measured widths of the groove."""
    common_uncertainty: float = 0.0
    """All radii may share an error of this size."""
    findings: tuple[Finding, ...] = ()

    @property
    def mean(self) -> Array:
        """Returns the mean of each step's readings."""
        return _row_means(self.radii)

    @property
    def count(self) -> Array:
        """Returns the number of each step's readings."""
        return (~np.isnan(self.radii)).sum(axis=1)

    @property
    def ranges(self) -> Array:
        """Returns the range of each step's readings: the maximum minus the minimum."""
        return np.nan_to_num(np.fmax.reduce(self.radii, axis=1) - np.fmin.reduce(self.radii, axis=1))

    @property
    def scatter(self) -> float:
        """Returns the standard deviation of one reading, as estimated from repeated readings."""
        ranges = self.ranges[self.count > 1]
        return robust_sigma(ranges[ranges <= _MAX_DIFFERENCE]) / math.sqrt(2)

    @property
    def disagree(self) -> Array:
        """Tells for each step whether its readings differ by more than their scatter explains."""
        limit = np.clip(_DISAGREEMENT_SIGMAS * self.scatter, 2 * CALIPER_UNCERTAINTY, _MAX_DIFFERENCE)
        return self.ranges > limit


def _run_out(differences: Array) -> Array:
    """Returns the part of each step's difference that an eccentric rim explains: the first harmonic."""
    usable = np.abs(differences) < _MAX_DIFFERENCE
    if usable.sum() < _MIN_RUN_OUT_STEPS:
        return np.zeros(len(differences))
    angle = np.arange(len(differences)) * math.tau / len(differences)
    harmonic = np.column_stack([np.cos(angle), np.sin(angle)])
    return harmonic @ np.linalg.lstsq(harmonic[usable], differences[usable])[0]


def _check_diameter(measured_track: MeasuredTrack, rim_error: float) -> list[Finding]:
    """Warns if the readings make the disk's radius differ from the design's by too large a `rim_error`."""
    if abs(rim_error) <= _SUM_TOLERANCE:
        return []
    radius = measured_track.disk.body.radius
    message = (
        f"{measured_track.path.name}: its readings add up to a disk of "
        f"{format_length(2 * (radius + rim_error), 2)}, where the design has {format_length(2 * radius)}. "
        "Check the caliper's zero, and put the disk's measured diameter and bore in the design."
    )
    place = Place(("disk", "diameter"), measured_track.track.name)
    return [warning(READINGS_DISAGREE, message, place=place)]


def _check_width(measured_track: MeasuredTrack, width: float) -> list[Finding]:
    """Warns if a groove's measured width does not suit the design's roller."""
    track = measured_track.track
    if track.is_plate:
        return []
    minimum, maximum = width_limits(track, measured_track.disk.design)
    if minimum - _NARROW_MARGIN < width < maximum + _WIDE_MARGIN:
        return []
    message = (
        f"{measured_track.path.name}: the groove is {format_length(width, 2)} wide, where the design's is "
        f"{format_length(track.spec.width)}. Check the design's roller and clearance."
    )
    return [warning(ROLLER_IN_DOUBT, message, place=track_place(measured_track.solved, track, "roller"))]


def _from_worksheet(measured_track: MeasuredTrack) -> DwellReadings:
    """Converts a caliper's distances from the bore's edge and from the rim."""
    sheet, track, body = measured_track.measured.worksheet, measured_track.track, measured_track.disk.body
    if track.is_plate and sheet.keys() - {"inner"}:
        raise InputError(
            f"{measured_track.path}: a plate cam has no groove. Keep only the readings from the bore's edge "
            "to the rim."
        )
    step_count = len(next(iter(sheet.values())))
    empty = np.full((step_count, 1), np.nan)
    widths = _row_means(sheet.get("width", empty))
    typical_width = track.spec.width if np.isnan(widths).all() else float(np.nanmedian(widths))
    half_width = np.where(np.isnan(widths), typical_width, widths)[:, None] / 2
    from_bore = body.bore / 2 + np.hstack(
        [sheet.get("inner", empty) + half_width, sheet.get("outer", empty) - half_width]
    )
    from_rim = body.radius - sheet.get("rim", empty) - half_width
    differences = _row_means(from_bore) - _row_means(from_rim)
    common_uncertainty, findings = _BORE_UNCERTAINTY, list[Finding]()
    if (~np.isnan(differences)).sum() >= _MIN_CALIBRATION_STEPS:
        # The rim is neither to size nor centred as closely as a track, so the other readings calibrate it.
        # But a wrong bore or a caliper's zero would look the same, and those move every radius.
        rim_error = float(np.nanmedian(differences))
        from_rim += (rim_error + _run_out(differences - rim_error))[:, None]
        common_uncertainty += abs(rim_error)
        findings += _check_diameter(measured_track, rim_error)
    elif not np.isnan(from_rim).all():
        common_uncertainty = _RIM_UNCERTAINTY
    findings += _check_width(measured_track, typical_width)
    return DwellReadings(np.hstack([from_bore, from_rim]), widths, common_uncertainty, tuple(findings))


def dwell_readings(measured_track: MeasuredTrack) -> DwellReadings:
    """Returns the readings of a worksheet, or of a plain column, as radii of the pitch curve."""
    measured = measured_track.measured
    if measured.reading == "worksheet":
        return _from_worksheet(measured_track)
    radii = measured.values - measured_track.sides * measured_track.wall_distance
    return DwellReadings(radii[:, None], np.full(len(radii), np.nan))


def disagreement(measured_track: MeasuredTrack, readings: DwellReadings) -> list[Finding]:
    """Returns a warning that names the steps whose readings disagree, if there are any."""
    steps = (np.flatnonzero(readings.disagree) + 1).tolist()
    if not steps:
        return []
    message = (
        f"{measured_track.path.name}: the readings of {numbered('step', steps)} disagree, by up to "
        f"{format_length(readings.ranges.max(), 2)}. Measure there again."
    )
    place = track_place(measured_track.solved, measured_track.track, steps=steps)
    return [warning(READINGS_DISAGREE, message, place=place)]
