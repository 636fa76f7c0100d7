"""Turns a fit of equal steps into the keys of a design, each with its uncertainty."""

import math
from typing import NamedTuple

import numpy as np

from cadgen.cam.track import Track
from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered, round_up
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import COPY_UNCERTAIN
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue, phase_line
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.instrument import MOUNTING_UNCERTAINTY, instrument_uncertainty
from cadgen.measuring.copying.nominal_values import nominal_radii, round_within
from cadgen.measuring.copying.radii_text import radii_lines
from cadgen.measuring.copying.setup_report import SetupReport, setup_report
from cadgen.measuring.copying.step_model import MIN_LIFT, MOTION_ANGLE, PHASE, StepModel, max_motion_angle
from cadgen.measuring.copying.step_search import fit_each_law
from cadgen.measuring.copying.wear_report import unexplained_damage, wear_findings
from cadgen.measuring.measured_track import MeasuredTrack

OUT_OF_TIME = FindingType(
    "out-of-time",
    "warning",
    meaning="The steps of the copied track do not start at the same turn as those of the disk's other track.",
    action="Measure both tracks from the same 0° mark, and copy again. If you did so, the disk was made this "
    "way, and you can keep each track's `phase`.",
)

_SAME_PROGRAM, _SAME_MATCH = 0.05, 0.005
"""The radii are the design's own if their mean difference is below the first number, in mm.

A pattern that repeats matches at several steps, which count as equal within the second number.
"""
_MIN_STOP_STEPS = 3
"""If moves are this many steps apart, the dwell between them may be where the machine stops."""
_PHASE_STEPS = (1, 0.1, 0.01, 0.001)
"""The phase is rounded to the coarsest of these, in degrees, that its precision allows."""
_PHASE_SIGMAS, _MIN_PHASE_ROUNDING = 2, 5e-4
"""It may be rounded by this many standard deviations, and always by half of the finest step."""
_SAME_PHASE = 0.1
"""Two tracks are in time within this many degrees beyond the ±, since each is set to the 0° mark anew."""
_MOTION_ANGLE_ROUNDING = 0.01
"""The motion angle is written to this many degrees, which is added to its ±."""
_RIVAL_LOSS_RATIO = 1.05
"""Another law fits about as well if its loss is within this ratio of the chosen law's."""
_HIDDEN_WEAR_FACTOR = 5
"""Wear across a dwell may be this many times deeper than the part of it that the flanks beside it show."""
_LEVEL_SHARE = 0.6
"""A level owns this fraction of the step before it, which is mostly its dwell, and the rest of its own."""
_FINITE_DIFFERENCE = 1e-3
"""The derivative of a radius by the travel uses this step, in mm."""


class _LawKeys(NamedTuple):
    """Holds what the law of the steps adds to a copy."""

    lines: list[str]
    values: list[CopiedValue]
    summary: str
    findings: list[Finding]


def _nearest_angle(angles: Array, target: float) -> int:
    """Returns the index of the angle that is nearest to `target` round the circle, in degrees."""
    return int(np.abs((angles - target + 180) % 360 - 180).argmin())


def _other_tracks_phase(measured_track: MeasuredTrack, step_count: int) -> float | None:
    """Returns the phase of another track that has as many steps and states one, as an earlier copy does."""
    for track in measured_track.disk.tracks:
        if (
            track is not measured_track.track
            and len(track.steps) == step_count
            and "phase" in track.spec.model_fields_set
        ):
            return track.spec.phase
    return None


def _first_step(track: Track, radii: Array, phases: Array) -> int:
    """Returns the index of the fitted step that becomes step 1. `phases` are the steps' starts, in degrees.

    It is the design's own step 1 if the radii match, or else the step after the longest dwell, or else the
    step nearest to 0°.
    """
    count, design_radii = len(radii), np.array([step.move.radii[0] for step in track.steps])
    if len(design_radii) == count and np.ptp(design_radii):
        differences = np.array(
            [
                np.abs(np.roll(radii, -shift) - radii.mean() - design_radii + design_radii.mean()).mean()
                for shift in range(count)
            ]
        )
        if differences.min() < _SAME_PROGRAM:
            matches = np.flatnonzero(differences < differences.min() + _SAME_MATCH)
            return int(matches[_nearest_angle(phases[matches], track.spec.phase)])
    moving = np.flatnonzero(np.abs(np.roll(radii, -1) - radii) > MIN_LIFT)
    if len(moving):
        since_last_move = np.diff(moving, prepend=moving[-1] - count)
        longest = since_last_move.max()
        if longest >= _MIN_STOP_STEPS and (since_last_move == longest).sum() == 1:
            return int(moving[since_last_move.argmax()])
    return _nearest_angle(phases, 0)


def _phase_value(fit: FinalFit[StepModel], report: SetupReport, phase: float, level: float) -> CopiedValue:
    """Rounds the phase, in degrees, and gives it a ±. `level` is the travel at which step 1 starts."""
    measured_track, geometry = fit.observations.measured_track, fit.observations.geometry
    combination = np.eye(fit.parameter_count)[PHASE]
    tolerance = max(math.degrees(_PHASE_SIGMAS * fit.sigma(combination)), _MIN_PHASE_ROUNDING)
    written = round_within(phase, tolerance, _PHASE_STEPS)
    # The design mounts its follower on +X at this level, so an error of the level shifts the phase.
    raised = geometry.raised(level, report.ball.uncertainty + MOUNTING_UNCERTAINTY)
    mounting = abs(geometry.swing(raised) - geometry.swing(level))
    from_fit = fit.uncertainty(combination, free_ball=report.ball.is_free) + mounting
    radius = float(geometry.follower.radius(level))
    from_instrument = (instrument_uncertainty(measured_track, 0) + report.uncertainty) / radius
    uncertainty = math.degrees(math.hypot(from_fit, from_instrument))
    uncertainty += measured_track.measured.angle_uncertainty + abs(written - phase)
    return CopiedValue(("phase",), "phase, °", written % 360, uncertainty, is_angle=True)


def _synchronise(
    track: Track, phase: CopiedValue, other_phase: float | None
) -> tuple[CopiedValue, list[Finding]]:
    """Gives a second track the first one's phase, or warns if the two clearly differ."""
    if other_phase is None:
        return phase, []
    lag = math.remainder(phase.value - other_phase, 360)
    if abs(lag) <= phase.uncertainty + _SAME_PHASE:
        return phase._replace(value=other_phase, uncertainty=phase.uncertainty + abs(lag)), []
    if abs(math.remainder(phase.value - track.spec.phase, 360)) <= phase.uncertainty + _SAME_PHASE:
        return phase, []  # The design has this phase already, so the user expects it.
    message = (
        f"This track's steps start {format_number(abs(lag), 2)}° {'after' if lag > 0 else 'before'} those of "
        "the other track. Measure both from the same 0° mark. If you did so, the disk was made this way."
    )
    return phase, [warning(OUT_OF_TIME, message, place=track.place("phase"))]


def _law_keys(fit: FinalFit[StepModel], report: SetupReport) -> _LawKeys:
    """Returns the keys of a smooth law, and compares it with the runner-up. Two-arc steps need no keys."""
    model, count = fit.model, len(fit.model.levels)
    if model.law == "two-arc":
        return _LawKeys([], [], f"{count} steps of two arcs", [])
    fits = fit_each_law(fit.observations, model, fit.setup)
    chosen = next(other for other in fits if other.model.law == model.law)
    rival = next(other for other in fits if other.model.law != model.law)
    degrees = min(round(math.degrees(model.motion_angle), 2), max_motion_angle(count))
    combination = np.eye(fit.parameter_count)[MOTION_ANGLE]
    uncertainty = (
        math.degrees(fit.uncertainty(combination, free_ball=report.ball.is_free)) + _MOTION_ANGLE_ROUNDING
    )
    angle = CopiedValue(("motion_angle",), "motion angle, °", degrees, uncertainty, is_angle=True)
    findings: list[Finding] = []
    noise = float(np.median(fit.noise))
    if rival.losses(noise).sum() < _RIVAL_LOSS_RATIO * chosen.losses(noise).sum():
        message = (
            f'The law "{rival.model.law}", over {format_number(math.degrees(rival.model.motion_angle), 2)}°, '
            f'fits about as well as "{model.law}". Both give the measured shape, but their phases and motion '
            "angles differ."
        )
        findings.append(
            warning(COPY_UNCERTAIN, message, place=fit.observations.measured_track.track.place("law"))
        )
    lines = [
        f'law = "{model.law}"  # the next best law is {rival.model.law}',
        f"motion_angle = {angle.text}  # {angle.comment}",
    ]
    return _LawKeys(
        lines, [angle], f"{count} {model.law} steps (the next best law is {rival.model.law})", findings
    )


def _hidden_wear(fit: FinalFit[StepModel]) -> Array:
    """Returns how far wear may have changed each level, in mm, judged by the moves before and after it.

    A patch of wear that spans a whole dwell shows only at its edges, and looks like another radius.
    """
    model = fit.model
    count = len(model.levels)
    step, _ = model.moves_at(fit.comparison.turn)
    deepest = np.zeros(count)
    np.maximum.at(deepest, step, np.abs(fit.local_wear))
    level_index = ((fit.comparison.turn - model.phase) / model.step_angle + _LEVEL_SHARE).astype(int) % count
    on_both_sides = np.minimum(deepest, np.roll(deepest, 1))
    return unexplained_damage(fit, level_index, count) + _HIDDEN_WEAR_FACTOR * on_both_sides


def _check_uncertainty(fit: FinalFit[StepModel], uncertainty: Array) -> list[Finding]:
    """Warns of the radii whose ± exceeds the drawing's profile tolerance."""
    measured_track = fit.observations.measured_track
    steps = (np.flatnonzero(uncertainty > measured_track.disk.design.drawing.profile_tolerance) + 1).tolist()
    if not steps:
        return []
    message = (
        f"The radius of {numbered('step', steps)} may be wrong by up to "
        f"{format_length(round_up(uncertainty.max(), 3))}. Measure more points in the dwells there, or use a "
        "finer gauge."
    )
    if measured_track.measured.centre_uncertainty is None and not fit.observations.is_travel:
        message += " Also measure the bore, which gives the centre."
    return [warning(COPY_UNCERTAIN, message, place=measured_track.track.place("radii", steps))]


def _radii_keys(
    fit: FinalFit[StepModel], report: SetupReport, first: int
) -> tuple[list[str], list[CopiedValue], list[Finding]]:
    """Returns the lines, the values and the warnings for `radii`, starting at the fitted step `first`."""
    observations, levels = fit.observations, fit.model.levels
    measured_track, geometry = observations.measured_track, observations.geometry
    fitted = np.roll(geometry.follower.radius(levels), -first)
    # Each row takes one radius from the parameters, in the design's order.
    radius_per_travel = _FINITE_DIFFERENCE / (geometry.raised(levels, _FINITE_DIFFERENCE) - levels)
    combinations = np.roll(
        np.eye(len(levels), fit.parameter_count) * radius_per_travel[:, None], -first, axis=0
    )

    # All points of a dwell are rounded the same way, so averaging them does not remove that error.
    rounding_sigma = observations.noise_floor / 2 if measured_track.measured.rounding_step else 0.0
    sigma = np.hypot(fit.sigma(combinations) * fit.inflation, rounding_sigma)
    nominal, ramps = nominal_radii(fitted, np.hypot(sigma, measured_track.measured.resolution))

    hidden = np.roll(_hidden_wear(fit), -first) + report.uncertainty
    from_fit = np.hypot(fit.uncertainty(combinations), hidden)
    uncertainty = np.hypot(from_fit, instrument_uncertainty(measured_track, nominal))
    if observations.is_travel:
        remark = "Only the lifts were measured. The minimum radius is the design's own."
    else:
        lift_combinations = np.roll(combinations, -1, axis=0) - combinations
        of_lifts = np.hypot(fit.uncertainty(lift_combinations), np.maximum(hidden, np.roll(hidden, -1)))
        of_lifts = np.hypot(of_lifts, instrument_uncertainty(measured_track, 0))
        remark = f"Each step's lift is within ± {format_bare_length(round_up(of_lifts.max(), 3))}."
    with_rounding = uncertainty + np.abs(nominal - fitted)
    lines, values = radii_lines(nominal, ramps, with_rounding, remark, report.ball.uncertainty)
    return lines, values, _check_uncertainty(fit, uncertainty)


def copy_as_steps(fit: FinalFit[StepModel]) -> CopiedProgram:
    """Returns the `phase`, the law and the `radii` of a fit, with all findings about it.

    Raises:
        DesignError: If the points are on another wall, or the arcs are those of another roller.
    """
    observations, model, report = fit.observations, fit.model, setup_report(fit)
    track, geometry, count = observations.measured_track.track, observations.geometry, len(model.levels)
    # A design mounts its follower on +X where step 1 starts.
    mounting = 0 if observations.is_travel else geometry.swing(model.levels)
    phases = np.degrees(model.starts + mounting) % 360
    other_phase = _other_tracks_phase(observations.measured_track, count)
    if other_phase is None:
        first = _first_step(track, geometry.follower.radius(model.levels), phases)
    else:
        first = _nearest_angle(phases, other_phase)
    phase = _phase_value(fit, report, float(phases[first]), float(model.levels[first]))
    phase, phase_findings = _synchronise(track, phase, other_phase)
    radius_lines, radii, radius_findings = _radii_keys(fit, report, first)
    law = _law_keys(fit, report)

    def step_numbers(turn: Array) -> Array:
        return (model.moves_at(turn)[0] - first) % count + 1

    wear = wear_findings(fit, report.ball.error, "step", step_numbers)
    noise = format_length(float(np.median(fit.noise)))
    return CopiedProgram(
        lines=[phase_line(phase, "step"), *law.lines, *radius_lines],
        summary=f"{law.summary}, which start at {phase.text}°. The noise is {noise}",
        findings=[*report.findings, *wear, *phase_findings, *radius_findings, *law.findings],
        values=[phase, *law.values, *radii],
        centre=fit.setup.centre,
        ball_error=0.0 if observations.radius_per_ball_error else report.ball.error,
        keeps_arc_radius=model.law == "two-arc",
    )
