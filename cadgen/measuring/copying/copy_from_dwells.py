"""Copies a track from one or two readings of each dwell. They give its radii, but not its moves."""

import math

import numpy as np

from cadgen.core.errors import InputError, refusal
from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.machining.milling_job import width_limits
from cadgen.measuring.codes import COPY_UNCERTAIN, MISSING_SECTOR, POOR_FIT
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue, unmeasured_base_line
from cadgen.measuring.copying.design_text import segment_lines
from cadgen.measuring.copying.nominal_values import nominal_radii
from cadgen.measuring.copying.radii_text import radii_lines
from cadgen.measuring.copying.step_model import SMOOTH_LAWS, STEP_KEYS, max_motion_angle
from cadgen.measuring.dwell_readings import CALIPER_UNCERTAINTY, DwellReadings, disagreement, dwell_readings
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import coverage_factor

_MAX_AVERAGED_RANGE = 1.0
"""Readings of one dwell that differ by more than this, in mm, hold a mistake and are not averaged."""
_MAX_UNCERTAINTY = 0.15
"""A radius that is less certain than this, in mm, is worth measuring again even with a caliper."""
_BORE_FRACTION, _RADIUS_FRACTION = 0.4, 0.25
"""The track's mean radius may differ from the design's by these fractions of the bore and of that radius.

Readings from the wrong place in the bore are wrong by at least half of its diameter.
"""
_SIGMAS_PER_ROUNDING_STEP = 6
"""A rounded reading may be wrong by half a step either way, which is taken as three standard deviations."""


def _step_numbers(mask: Array) -> list[int]:
    return [int(index) + 1 for index in np.flatnonzero(mask)]


def _radius_uncertainty(measured_track: MeasuredTrack, readings: DwellReadings) -> Array:
    """Returns the ± of each step's radius, in mm."""
    track, stated = measured_track.track, measured_track.uncertainty
    random = coverage_factor(len(readings.mean)) * readings.scatter / np.sqrt(readings.count)
    systematic = math.hypot(
        CALIPER_UNCERTAINTY if stated is None else stated,
        measured_track.measured.rounding_step / 2,
        readings.common_uncertainty,
    )
    # If only one wall has worn, the groove's middle has moved by half of the extra width.
    min_width, max_width = (
        (0, math.inf) if track.is_plate else width_limits(track, measured_track.disk.design)
    )
    wear = np.where(readings.widths > max_width + CALIPER_UNCERTAINTY, (readings.widths - min_width) / 2, 0)
    return np.hypot(random, systematic) + wear + np.where(readings.disagree, readings.ranges, 0)


def _check_size(measured_track: MeasuredTrack, readings: DwellReadings) -> list[Finding]:
    """Warns if the size is unlike the design's, the only sign that all readings are from the wrong place."""
    track, body, measured = measured_track.track, measured_track.disk.body, measured_track.measured
    design_radius = sum(track.radii) / 2
    radius = float(readings.mean.min() + readings.mean.max()) / 2
    difference = abs(radius - design_radius)
    if measured.reading == "lift" or difference < min(
        _BORE_FRACTION * body.bore, _RADIUS_FRACTION * design_radius
    ):
        return []
    if not track.is_plate and "rim" in measured.worksheet:
        # Readings from the bore and from the rim check each other, unless they have changed places.
        swapped_radius = body.bore / 2 + body.radius - radius
        if abs(swapped_radius - design_radius) > difference:
            return []
        advice = "Check that the columns A and C have not changed places."
    else:
        advice = f"Check where they were measured from: the bore's diameter is {format_length(body.bore)}."
    message = (
        f"The readings give a radius of about {format_length(radius, 0)}, where the design has "
        f"{format_length(design_radius, 0)}. {advice} If the readings are right, the copy is right too."
    )
    return [warning(COPY_UNCERTAIN, message, place=track.place())]


def _warnings(measured_track: MeasuredTrack, readings: DwellReadings, uncertainty: Array) -> list[Finding]:
    """Returns everything that makes the copied radii less reliable."""
    track, count = measured_track.track, len(uncertainty)
    findings = [
        *readings.findings,
        *disagreement(measured_track, readings),
        *_check_size(measured_track, readings),
    ]
    if unchecked := _step_numbers(readings.count < 2):
        which = "each dwell" if len(unchecked) == count else numbered("step", unchecked)
        message = (
            f"Nothing checks the one reading of {which}, so a mistake would be copied. Fill in every "
            "column of the worksheet, which cadgen build --only worksheet writes."
        )
        findings.append(warning(COPY_UNCERTAIN, message, place=track.place(steps=unchecked)))
    is_coarse = (uncertainty > _MAX_UNCERTAINTY) & ~readings.disagree
    if coarse := _step_numbers(is_coarse):
        if readings.common_uncertainty > _MAX_UNCERTAINTY:
            advice = (
                "Every radius depends on the design's diameter and bore. Check both sizes, and measure from "
                "both the bore and the rim."
            )
        else:
            advice = (
                "Measure with a finer gauge, where the cam is least worn. If a groove is wider than its "
                "roller, that counts as wear; if it was made so, set the track's clearance."
            )
        message = (
            f"The radius of {numbered('step', coarse)} may be wrong by up to "
            f"{format_length(uncertainty[is_coarse].max(), 2)}. {advice}"
        )
        findings.append(warning(COPY_UNCERTAIN, message, place=track.place(steps=coarse)))
    if count != len(track.steps) and measured_track.measured.reading == "worksheet":
        message = (
            f"The worksheet has {count} steps, where the design had {len(track.steps)}. Count the cam's "
            "steps again."
        )
        findings.append(warning(COPY_UNCERTAIN, message, place=track.place()))
    return findings


def _as_steps(
    measured_track: MeasuredTrack, radii: Array, uncertainty: Array, sigma: Array
) -> tuple[list[str], list[CopiedValue]]:
    """Returns the line for `radii`, and its values."""
    min_sigma = measured_track.measured.rounding_step / _SIGMAS_PER_ROUNDING_STEP
    nominal, ramps = nominal_radii(radii, sigma.clip(min_sigma), CALIPER_UNCERTAINTY)
    return radii_lines(nominal, ramps, uncertainty + np.abs(nominal - radii), "The moves were not measured.")


def _smooth_law_lines(measured_track: MeasuredTrack, step_count: int) -> list[str]:
    """Returns the lines that keep the design's smooth law for its steps, or none if it has no such law."""
    for step in measured_track.track.steps:
        if step.move.kind in SMOOTH_LAWS:
            angle = min(math.degrees(step.move.motion), max_motion_angle(step_count))
            return [f'law = "{step.move.kind}"  # not measured', f"motion_angle = {format_number(angle)}"]
    return []


def _as_segments(
    measured_track: MeasuredTrack, radii: Array, uncertainty: Array
) -> tuple[list[str], list[CopiedValue]]:
    """Returns the lines and values that keep the design's segments, and give each move its measured lift."""
    track = measured_track.track
    is_move = np.array([bool(step.move.radial_lift) for step in track.steps])
    # A dwell and the segment after it start at the same level, so their readings are averaged.
    level_index = np.roll(is_move, 1).cumsum() % max(is_move.sum(), 1)
    mean = (np.bincount(level_index, radii) / np.bincount(level_index))[level_index]
    error = np.abs(radii - mean)
    worst = int((error - uncertainty).argmax())
    if error[worst] > uncertainty[worst]:
        raise refusal(
            POOR_FIT,
            f"The design has a dwell beside the start of segment {worst + 1}, but the readings at the "
            f"dwell's two ends differ by {format_length(2 * error[worst], 2)}. If one end is worn, put the "
            "other end's readings in both rows. Otherwise measure there again, or first give the design the "
            "segments that the cam really has.",
            place=track.place("segments", [worst + 1]),
        )
    travel = track.follower.travel(mean).round(4)
    lifts = {}
    for index in np.flatnonzero(is_move).tolist():
        following = (index + 1) % len(travel)
        lifts[index] = CopiedValue(
            ("segments", index, "lift"),
            f"segment {index + 1}: lift",
            travel[following] - travel[index],
            math.hypot(uncertainty[index], uncertainty[following]),
        )
    lines = segment_lines(measured_track.solved.source, int(track.key_path[1]), lifts)
    if measured_track.measured.reading == "lift":
        return [unmeasured_base_line(track), *lines], list(lifts.values())
    base = CopiedValue(
        ("base_radius",), "base radius", mean.min() - track.spec.roller / 2, uncertainty[mean.argmin()]
    )
    return [f"base_radius = {base.text}  # {base.comment}", *lines], [base, *lifts.values()]


def _check_readings(measured_track: MeasuredTrack, readings: DwellReadings) -> None:
    """Refuses readings that leave out a step, or that hold a gross mistake."""
    if missing := _step_numbers(np.isnan(readings.mean)):
        raise refusal(
            MISSING_SECTOR,
            f"{measured_track.path.name} has no reading for {numbered('step', missing)}. Measure there too.",
            place=measured_track.track.place(steps=missing),
        )
    if readings.ranges.max() > _MAX_AVERAGED_RANGE:
        (finding,) = disagreement(measured_track, readings)
        raise refusal(POOR_FIT, finding.message, place=finding.place)


def copy_from_dwells(measured_track: MeasuredTrack) -> CopiedProgram:
    """Copies the radii from readings that were each taken just before a step moves.

    Raises:
        InputError: If the design has neither equal steps nor one segment for each reading.
        DesignError: If readings are missing, or contradict each other.
    """
    track, readings = measured_track.track, dwell_readings(measured_track)
    _check_readings(measured_track, readings)
    radii, count = readings.mean, len(readings.mean)
    has_equal_steps = track.spec.source in STEP_KEYS
    if not has_equal_steps and not (track.spec.segments and count == len(track.steps)):
        raise InputError(
            f"{measured_track.path}: its {count} readings have no angles, and the design does not have one "
            "segment for each of them. Give each reading its angle, or copy into a design with equal steps."
        )
    if measured_track.measured.reading == "lift":
        radii = track.follower.radius(track.trace.travel.min() + radii - radii.min())
        origin = f"the follower's travel above the design's minimum radius, {format_length(track.radii[0])}"
    elif measured_track.measured.reading == "worksheet":
        origin = "caliper readings"
    else:
        origin = f"radii of the {measured_track.wall} wall"
    uncertainty = _radius_uncertainty(measured_track, readings)
    if has_equal_steps:
        law_lines = _smooth_law_lines(measured_track, count)
        lines, values = _as_steps(
            measured_track, radii, uncertainty, readings.scatter / np.sqrt(readings.count)
        )
    else:
        law_lines = []
        lines, values = _as_segments(measured_track, radii, uncertainty)
    noun = "steps" if has_equal_steps else "segments"
    return CopiedProgram(
        lines=[f"phase = {format_number(track.spec.phase)}  # not measured", *law_lines, *lines],
        summary=f"{count} {noun}, from {origin}. Only the radii were measured. "
        "The angles and the laws of the moves come from the design",
        findings=_warnings(measured_track, readings, uncertainty),
        values=values,
        keeps_arc_radius=not law_lines,
    )
