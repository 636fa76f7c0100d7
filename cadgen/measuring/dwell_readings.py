"""Readings of a track's dwells, as radii of its pitch curve, and how well they check each other."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_length, numbered
from cadgen.geometry.arcs import Array
from cadgen.machining.job import width_limits
from cadgen.measuring.codes import ROLLER_IN_DOUBT
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import spread

READINGS_DISAGREE = FindingType(
    "readings-disagree",
    "warning",
    meaning="A touch found no wall; a caliper's readings do not check each other.",
    action="",
)


CALIPER = 0.03
"""How far a good caliper's reading may be off, in mm."""
_WIDEST_AGREEMENT = 0.15
"""Readings of one dwell that are further apart than this, in mm, disagree however the others scatter."""
_ADDS_UP = 0.1
"""Readings that miss the disk's radius by more than this, in mm, do not add up."""
_RIM = 0.3
"""How far a rim's radius may be from the design's, in mm."""


def _row_means(table: Array) -> Array:
    counts = (~np.isnan(table)).sum(axis=1)
    return np.where(counts > 0, np.nansum(table, axis=1) / counts.clip(1), np.nan)


@dataclass(frozen=True)
class DwellReadings:
    """Arrays have a row for each step, and NaN where nothing was read."""

    radii: Array
    """A column for each reading. For a follower's travel they are lifts, with no known zero."""
    widths: Array
    common_uncertainty: float = 0.0
    """Of all radii together."""
    findings: tuple[Finding, ...] = ()

    @property
    def mean(self) -> Array:
        return _row_means(self.radii)

    @property
    def count(self) -> Array:
        return (~np.isnan(self.radii)).sum(axis=1)

    @property
    def apart(self) -> Array:
        """The difference between a step's highest reading and its lowest."""
        return np.nan_to_num(np.fmax.reduce(self.radii, axis=1) - np.fmin.reduce(self.radii, axis=1))

    @property
    def scatter(self) -> float:
        """The standard deviation of one reading, as far as repeated ones show it."""
        apart = self.apart[self.count > 1]
        return spread(apart[apart <= _WIDEST_AGREEMENT]) / math.sqrt(2)

    @property
    def disagree(self) -> Array:
        return self.apart > np.clip(6 * self.scatter, 2 * CALIPER, _WIDEST_AGREEMENT)


def _run_out(differences: Array) -> Array:
    """Gives the part of the differences, one for each of equal steps, that an eccentric rim explains."""
    angle = np.arange(len(differences)) * math.tau / len(differences)
    waves, usual = np.column_stack([np.cos(angle), np.sin(angle)]), np.abs(differences) < _WIDEST_AGREEMENT
    return waves @ np.linalg.lstsq(waves[usual], differences[usual])[0] * (usual.sum() >= 10)


def _from_worksheet(subject: MeasuredTrack) -> DwellReadings:
    sheet, track, body = subject.measured.worksheet, subject.track, subject.disk.body
    nothing = np.full((len(next(iter(sheet.values()))), 1), np.nan)
    if track.is_plate and sheet.keys() - {"inner"}:
        raise InputError(
            f"{subject.path}: a plate cam has only its rim. Keep the readings from the bore's edge to that."
        )
    widths, findings = _row_means(sheet.get("width", nothing)), list[Finding]()
    usual = track.spec.width if np.isnan(widths).all() else float(np.nanmedian(widths))
    half = np.where(np.isnan(widths), usual, widths)[:, None] / 2
    from_bore = body.bore / 2 + np.hstack(
        [sheet.get("inner", nothing) + half, sheet.get("outer", nothing) - half]
    )
    from_rim = body.radius - sheet.get("rim", nothing) - half
    common, differences = 0.01, _row_means(from_bore) - _row_means(from_rim)
    if (~np.isnan(differences)).sum() >= 3:
        # The rim is neither to size nor centred as closely as a track, so the other readings calibrate it.
        # But a wrong bore or a caliper's zero would look the same, and those move every radius.
        larger = float(np.nanmedian(differences))
        from_rim += (larger + _run_out(differences - larger))[:, None]
        common += abs(larger)
        if abs(larger) > _ADDS_UP:
            message = (
                f"{subject.path.name}: its readings add up to a disk of "
                f"{format_length(2 * (body.radius + larger), 2)}, where the design has "
                f"{format_length(2 * body.radius)}. Check the caliper's zero, and put the disk's measured "
                "diameter and bore in the design."
            )
            findings.append(warning(READINGS_DISAGREE, message))
    elif not np.isnan(from_rim).all():
        common = _RIM
    narrowest, widest = (usual, usual) if track.is_plate else width_limits(track, subject.disk.design)
    if not narrowest - _WIDEST_AGREEMENT < usual < widest + 2 * _WIDEST_AGREEMENT:
        message = (
            f"{subject.path.name}: the groove is {format_length(usual, 2)} wide, where the design's is "
            f"{format_length(track.spec.width)}. Check the design's roller and clearance."
        )
        findings.append(warning(ROLLER_IN_DOUBT, message))
    return DwellReadings(np.hstack([from_bore, from_rim]), widths, common, tuple(findings))


def dwell_readings(subject: MeasuredTrack) -> DwellReadings:
    measured = subject.measured
    if measured.reading == "worksheet":
        return _from_worksheet(subject)
    radii = measured.values - subject.sides * subject.wall_distance
    return DwellReadings(radii[:, None], np.full(len(radii), np.nan))


def disagreement(subject: MeasuredTrack, readings: DwellReadings) -> list[Finding]:
    """Names the steps whose readings do not check each other."""
    if not readings.disagree.any():
        return []
    steps = numbered("step", (np.flatnonzero(readings.disagree) + 1).tolist())
    message = (
        f"{subject.path.name}: the readings of {steps} disagree, by up to "
        f"{format_length(readings.apart.max(), 2)}. Measure there again."
    )
    return [warning(READINGS_DISAGREE, message)]
