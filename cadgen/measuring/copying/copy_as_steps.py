"""Turns a fit of equal steps into the keys of a design, with the uncertainty of each."""

import math
from collections.abc import Iterator

import numpy as np

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered, round_up
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import COPY_UNCERTAIN
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.nominal_values import nominal_radii, rounded
from cadgen.measuring.copying.radii_text import radii_lines
from cadgen.measuring.copying.setup_report import SetupReport, instrument_uncertainty, setup_report
from cadgen.measuring.copying.step_model import StepModel
from cadgen.measuring.copying.step_search import by_law
from cadgen.measuring.copying.wear_report import unexplained, wear_findings
from cadgen.measuring.measured_track import MeasuredTrack

OUT_OF_TIME = FindingType(
    "out-of-time",
    "warning",
    meaning="The copy is a table; two copied tracks start apart.",
    action="",
)


_STILL = 0.02
"""A smaller lift, in mm, may be a dwell."""


def _first_step(subject: MeasuredTrack, radii: Array, phases: Array) -> tuple[int, float | None]:
    """Gives which step is number 1, and the phase of another track that was copied before, if any was."""
    count, own = len(radii), np.array([step.move.radii[0] for step in subject.track.steps])
    for other in subject.disk.tracks:
        if (
            other is not subject.track
            and len(other.steps) == count
            and "phase" in other.spec.model_fields_set
        ):
            return int(np.abs((phases - other.spec.phase + 180) % 360 - 180).argmin()), other.spec.phase
    if len(own) == count and np.ptp(own):
        misses = np.array(
            [np.abs(np.roll(radii, -k) - radii.mean() - own + own.mean()).mean() for k in range(count)]
        )
        if misses.min() < 0.05:
            alike = np.flatnonzero(misses < misses.min() + 0.005)
            return int(
                alike[np.abs((phases[alike] - subject.track.spec.phase + 180) % 360 - 180).argmin()]
            ), None
    # A machine stops in its longest dwell.
    moving = np.flatnonzero(np.abs(np.roll(radii, -1) - radii) > _STILL)
    rests = np.diff(moving, prepend=moving[-1] - count) if len(moving) else np.zeros(1)
    if rests.max() > 2 and (rests == rests.max()).sum() == 1:
        return int(moving[rests.argmax()]), None
    return int(np.abs((phases + 180) % 360 - 180).argmin()), None


def uncertain_steps(subject: MeasuredTrack, uncertainty: Array, cure: str) -> Iterator[Finding]:
    """Warns of the radii that may be off by more than the drawing's profile tolerance."""
    if len(steps := np.flatnonzero(uncertainty > subject.disk.design.drawing.profile_tolerance) + 1):
        yield warning(
            COPY_UNCERTAIN,
            f"The radius of {numbered('step', steps.tolist())} may be off by up to "
            f"{format_length(round_up(uncertainty.max(), 3))}. {cure}",
        )


def _phase(fit: FinalFit[StepModel], report: SetupReport, phase: float, level: float) -> CopiedValue:
    """`level` is the travel at which step 1 starts, where the design mounts its follower on +X."""
    seen, row = fit.seen, np.zeros(len(fit.proved.free))
    row[-2] = 1
    written = rounded(phase, max(math.degrees(2 * fit.deviation(row)), 5e-4), (1, 0.1, 0.01, 0.001))
    radius = float(seen.gauge.follower.radius(level))
    mounting = seen.gauge.swing(seen.gauge.raised(level, report.ball_uncertainty + 0.02)) - seen.gauge.swing(
        level
    )
    own = fit.uncertainty(row, any_ball=report.any_ball) + abs(mounting)
    uncertainty = math.degrees(
        math.hypot(own, (instrument_uncertainty(seen.subject, 0) + report.setup_uncertainty) / radius)
    )
    uncertainty += seen.subject.measured.angle_uncertainty + abs(written - phase)
    return CopiedValue(("phase",), "phase, °", written % 360, uncertainty, is_angle=True)


def _in_time(phase: CopiedValue, other: float | None) -> tuple[CopiedValue, list[Finding]]:
    """Gives a second track the first one's phase, unless the two are clearly apart."""
    if other is None:
        return phase, []
    lag = math.remainder(phase.value - other, 360)
    if abs(lag) <= phase.uncertainty + 0.1:
        return phase._replace(value=other, uncertainty=phase.uncertainty + abs(lag)), []
    message = (
        f"Its steps start {format_number(abs(lag), 2)}° {'after' if lag > 0 else 'before'} those of the "
        "other track. Measure both from the same 0° mark; if you did, the disk was made so."
    )
    return phase, [warning(OUT_OF_TIME, message)]


def _law(
    fit: FinalFit[StepModel], report: SetupReport
) -> tuple[list[str], list[CopiedValue], str, list[Finding]]:
    """Gives the lines, the values, the summary and the findings of a smooth law."""
    steps, count, row = fit.shape, len(fit.shape.levels), np.zeros(len(fit.proved.free))
    row[-1] = 1
    fits = by_law(fit.seen, steps, fit.setup)
    own, rival = (
        next(each for each in fits if (each.shape.law == steps.law) == same) for same in (True, False)
    )
    degrees = min(round(math.degrees(steps.motion), 2), math.floor(36_000 / count) / 100)
    uncertainty = math.degrees(fit.uncertainty(row, any_ball=report.any_ball)) + 0.01
    motion, findings = (
        CopiedValue(("motion_angle",), "motion angle, °", degrees, uncertainty, is_angle=True),
        list[Finding](),
    )
    noise = float(np.median(fit.noise))
    if rival.losses(noise).sum() < 1.05 * own.losses(noise).sum():
        message = (
            f'The law "{rival.shape.law}", over {format_number(math.degrees(rival.shape.motion), 2)}°, fits '
            "about as "
            "well "
            f'as "{steps.law}". Either gives the measured shape, but their phases and motion angles differ.'
        )
        findings.append(warning(COPY_UNCERTAIN, message))
    lines = [
        f'law = "{steps.law}"  # runner-up: {rival.shape.law}',
        f"motion_angle = {motion.text}  # ± {motion.margin}",
    ]
    return lines, [motion], f"{count} {steps.law} steps (runner-up: {rival.shape.law})", findings


def _hidden_wear(fit: FinalFit[StepModel]) -> Array:
    """A patch of wear that spans a whole dwell shows only at its edges, and passes for a smaller radius.

    Gives how deep it may be at each level, from the wear on the moves before and after that dwell.
    """
    steps = fit.shape
    deepest = np.zeros(len(steps.levels))
    np.maximum.at(deepest, steps.moves_at(fit.found.turn)[0], np.abs(fit.local_wear))
    # Beside the dwell, the flanks show only the part of it that their slope gives away.
    return 5 * np.minimum(deepest, np.roll(deepest, 1))


def copy_as_steps(fit: FinalFit[StepModel]) -> CopiedProgram:
    seen, steps, report = fit.seen, fit.shape, setup_report(fit)
    subject, gauge, count = seen.subject, seen.gauge, len(steps.levels)
    levels = steps.levels
    measured = gauge.follower.radius(levels)
    mounted = 0 if seen.is_travel else gauge.swing(levels)
    phases = np.degrees(steps.phase + steps.span * np.arange(count) + mounted) % 360
    first, other = _first_step(subject, measured, phases)
    phase, findings = _in_time(_phase(fit, report, float(phases[first]), float(levels[first])), other)

    # Each row takes one radius, in the design's order, from the parameters.
    per_travel = 1e-3 / (gauge.raised(levels, 1e-3) - levels)
    rows = np.roll(np.eye(count, count + 2) * per_travel[:, None], -first, axis=0)
    nearest = ((fit.found.turn - steps.phase) / steps.span + 0.6).astype(int) % count
    hidden = np.roll(unexplained(fit, nearest, count) + _hidden_wear(fit), -first) + report.setup_uncertainty
    own = np.hypot(fit.uncertainty(rows), hidden)
    measured = np.roll(measured, -first)
    deviation = np.hypot(
        fit.deviation(rows) * fit.inflation, seen.finest * bool(subject.measured.rounding) / 2
    )
    radii, ramps = nominal_radii(measured, np.hypot(deviation, subject.measured.resolution))
    instrument = instrument_uncertainty(subject, radii)
    total = np.hypot(own, instrument) + np.abs(radii - measured)
    lifts = np.hypot(
        fit.uncertainty(np.roll(rows, -1, axis=0) - rows), np.maximum(hidden, np.roll(hidden, -1))
    )
    lifts = np.hypot(lifts, instrument_uncertainty(subject, 0))
    remark = f"the difference of two neighbours is good to ± {format_bare_length(round_up(lifts.max(), 3))}"
    if seen.is_travel:
        remark = "they are lifts above the design's smallest radius, which was not measured"
    lines, values = radii_lines(radii, ramps, total, remark, report.ball_uncertainty)
    cure = "Measure more points in the dwells there, or with a finer gauge."
    if subject.measured.centre_uncertainty is None and not seen.is_travel:
        cure += " Points in the bore would settle the centre."
    findings += uncertain_steps(subject, np.hypot(own, instrument), cure)

    summary = f"{count} steps of two arcs"
    if steps.law != "two-arc":
        law, motion, summary, doubts = _law(fit, report)
        lines, values, findings = [*law, *lines], [*motion, *values], [*findings, *doubts]
    wear = wear_findings(fit, report.ball, "step", lambda turn: (steps.moves_at(turn)[0] - first) % count + 1)
    return CopiedProgram(
        [f"phase = {phase.text}  # ± {phase.margin}: the turn from the measurements' 0° to step 1", *lines],
        f"{summary}, from {phase.text}° on. The noise is {format_length(float(np.median(fit.noise)))}",
        [*report.findings, *wear, *findings],
        values=[phase, *values],
        centre=fit.setup.centre,
        ball=report.ball * (not fit.seen.ball_shift),
    )
