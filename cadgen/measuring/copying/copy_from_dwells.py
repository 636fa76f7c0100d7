"""Copies a track from a reading or two of each dwell. Those give its radii, and nothing of its moves."""

import math

import numpy as np

from cadgen.core.errors import InputError, refusal
from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.machining.job import width_limits
from cadgen.measuring.codes import COPY_UNCERTAIN, MISSING_SECTOR, POOR_FIT
from cadgen.measuring.copying import step_model
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue
from cadgen.measuring.copying.copy_as_segments import unmeasured_base
from cadgen.measuring.copying.design_text import with_lifts
from cadgen.measuring.copying.nominal_values import nominal_radii
from cadgen.measuring.copying.radii_text import radii_lines
from cadgen.measuring.copying.step_search import STEPPED
from cadgen.measuring.dwell_readings import CALIPER, DwellReadings, disagreement, dwell_readings
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import coverage_factor

_SLIP = 1.0
"""Readings that are further apart than this, in mm, are not averaged."""
_COARSE = 0.15
"""Radii that are less certain than this, in mm, are worth measuring again even with a caliper."""


def _uncertainty(subject: MeasuredTrack, readings: DwellReadings) -> Array:
    track, gauge = subject.track, CALIPER if subject.uncertainty is None else subject.uncertainty
    scatter = coverage_factor(len(readings.mean)) * readings.scatter / np.sqrt(readings.count)
    # If one wall alone has worn, the groove's middle has moved by half of what it is too wide.
    narrowest, widest = (0, math.inf) if track.is_plate else width_limits(track, subject.disk.design)
    worn = np.where(readings.widths > widest + CALIPER, (readings.widths - narrowest) / 2, 0)
    fixed = math.hypot(gauge, subject.measured.rounding / 2, readings.common_uncertainty)
    return np.hypot(scatter, fixed) + worn + readings.apart * readings.disagree


def _another_size(subject: MeasuredTrack, readings: DwellReadings) -> list[Finding]:
    """Nothing but the design's own size shows whether every reading was taken from the wrong place."""
    drawn, bore = sum(subject.track.radii) / 2, subject.disk.body.bore
    read = float(readings.mean.min() + readings.mean.max()) / 2
    from_the_rim = not subject.track.is_plate and "rim" in subject.measured.worksheet
    if subject.measured.reading == "lift" or abs(read - drawn) < min(0.4 * bore, 0.25 * drawn):
        return []
    # Readings from the bore and from the rim add up to the same disk if they change places.
    swapped = bore / 2 + subject.disk.body.radius - read
    if from_the_rim and abs(swapped - drawn) > abs(read - drawn):
        return []
    check = (
        "that the columns A and C have not changed places"
        if from_the_rim
        else f"where they were taken from: the bore is {format_length(bore)} across"
    )
    message = (
        f"The readings give a radius of about {format_length(read, 0)}, where the design has "
        f"{format_length(drawn, 0)}. Check {check}. If they are right, so is the copy."
    )
    return [warning(COPY_UNCERTAIN, message)]


def _doubts(subject: MeasuredTrack, readings: DwellReadings, uncertainty: Array) -> list[Finding]:
    findings = [*readings.findings, *disagreement(subject, readings), *_another_size(subject, readings)]
    if len(single := np.flatnonzero(readings.count < 2) + 1):
        which = "each dwell" if len(single) == len(uncertainty) else numbered("step", single.tolist())
        message = (
            f"Nothing checks the one reading of {which}, so a slip would be copied. Take two of each: "
            "cadgen build --only worksheet gives a sheet for that."
        )
        findings.append(warning(COPY_UNCERTAIN, message))
    if len(coarse := np.flatnonzero((uncertainty > _COARSE) & ~readings.disagree) + 1):
        cure = "Measure more finely, where the groove is least worn."
        if readings.common_uncertainty > _COARSE:
            cure = (
                "Every radius depends on the design's diameter and bore: check both, and measure from both."
            )
        message = (
            f"The radius of {numbered('step', coarse.tolist())} may be off by up to "
            f"{format_length(uncertainty[coarse - 1].max(), 2)}. {cure}"
        )
        findings.append(warning(COPY_UNCERTAIN, message))
    return findings


def _as_steps(
    subject: MeasuredTrack, radii: Array, uncertainty: Array, deviation: Array
) -> tuple[list[str], list[CopiedValue]]:
    track = subject.track
    written, ramps = nominal_radii(radii, deviation.clip(subject.measured.rounding / 6), CALIPER)
    lines, values = radii_lines(
        written, ramps, uncertainty + np.abs(written - radii), "the moves were not measured"
    )
    if law := next((step.move for step in track.steps if step.move.kind in step_model.LAWS[1:]), None):
        motion = min(math.degrees(law.motion), math.floor(36_000 / len(radii)) / 100)
        lines = [f'law = "{law.kind}"  # not measured', f"motion_angle = {format_number(motion)}", *lines]
    return lines, values


def _as_segments(
    subject: MeasuredTrack, radii: Array, uncertainty: Array
) -> tuple[list[str], list[CopiedValue]]:
    """Keeps the design's segments, and gives each move its measured lift."""
    track = subject.track
    moving = np.array([bool(step.move.lift) for step in track.steps])
    # The steps on either side of a dwell start at one radius.
    level = np.roll(moving, 1).cumsum() % max(moving.sum(), 1)
    mean = (np.bincount(level, radii) / np.bincount(level))[level]
    if (worst := np.abs(radii - mean) - uncertainty).max() > 0:
        raise refusal(
            POOR_FIT,
            f"The design has a dwell beside the start of segment {worst.argmax() + 1}, but the readings at "
            f"its two ends differ by {format_length(2 * np.abs(radii - mean)[worst.argmax()], 2)}. If one "
            "end is worn, put the other's readings in both rows. Otherwise measure there again, or give the "
            "design the cam's own segments first.",
        )
    travel = track.follower.travel(mean).round(4)
    lifts = {
        k: CopiedValue(
            ("segments", k, "lift"), f"segment {k + 1}: lift", lift, math.hypot(*np.roll(uncertainty, -k)[:2])
        )
        for k, lift in enumerate(np.roll(travel, -1) - travel)
        if moving[k]
    }
    lines = with_lifts(subject.solved.source, int(track.key_path[1]), lifts)
    if subject.measured.reading == "lift":
        return [unmeasured_base(subject), *lines], list(lifts.values())
    base = CopiedValue(
        ("base_radius",), "base radius", mean.min() - track.spec.roller / 2, uncertainty[mean.argmin()]
    )
    return [f"base_radius = {base.text}  # ± {base.margin}", *lines], [base, *lifts.values()]


def copy_from_dwells(subject: MeasuredTrack) -> CopiedProgram:
    """Each reading is taken just before a step moves."""
    track, readings = subject.track, dwell_readings(subject)
    radii, count = readings.mean, len(readings.mean)
    if len(missing := np.flatnonzero(np.isnan(radii)) + 1):
        raise refusal(
            MISSING_SECTOR,
            f"{subject.path.name} has no reading for {numbered('step', missing.tolist())}. Measure those "
            "too.",
        )
    if readings.apart.max() > _SLIP:
        (slip,) = disagreement(subject, readings)
        raise refusal(POOR_FIT, slip.message)
    equal = track.spec.source in STEPPED
    if not equal and not (track.spec.segments and count == len(track.steps)):
        raise InputError(
            f"{subject.path}: its {count} readings have no angles, and are not one for the start of each of "
            "the design's segments. Give each reading its angle, or copy into a design with equal steps."
        )
    how = (
        "caliper readings" if subject.measured.reading == "worksheet" else f"radii of the {subject.wall} wall"
    )
    if subject.measured.reading == "lift":
        radii = track.follower.radius(track.trace.travel.min() + radii - radii.min())
        how = f"the follower's travel above the design's smallest radius, {format_length(track.radii[0])}"
    uncertainty = _uncertainty(subject, readings)
    if equal:
        lines, values = _as_steps(subject, radii, uncertainty, readings.scatter / np.sqrt(readings.count))
    else:
        lines, values = _as_segments(subject, radii, uncertainty)
    findings = _doubts(subject, readings, uncertainty)
    if count != len(track.steps) and subject.measured.reading == "worksheet":
        message = (
            f"The worksheet has {count} steps, where the design had {len(track.steps)}. Count the cam's "
            "steps again."
        )
        findings.append(warning(COPY_UNCERTAIN, message))
    return CopiedProgram(
        [f"phase = {format_number(track.spec.phase)}  # not measured", *lines],
        f"{count} {'steps' if equal else 'segments'}, from {how}. Their angles and laws are the design's own",
        findings,
        values=values,
    )
