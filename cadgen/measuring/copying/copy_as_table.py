"""Copies a cam that no law fits as it is: as a table of lifts, which the design then smooths."""

import json
import math

import numpy as np

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length
from cadgen.core.table import to_csv
from cadgen.core.units import decimals, unit_name, unit_size
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import COPY_UNCERTAIN, PROBE_IN_DOUBT
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue
from cadgen.measuring.copying.copy_as_segments import unmeasured_base
from cadgen.measuring.copying.final_fit import USUAL_ECCENTRICITY, FinalFit
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.copying.setup_report import (
    LARGEST_BALL_ERROR,
    ball_cure,
    ball_is_known,
    instrument_uncertainty,
)
from cadgen.measuring.statistics import fit_circle, spread
from cadgen.motion.tables.noise import estimate
from cadgen.motion.tables.screening import screen
from cadgen.motion.tables.smoothing import Smoother

NO_LAW_FITS = FindingType(
    "no-law-fits",
    "warning",
    meaning="The copy is a table; two copied tracks start apart.",
    action="",
)


def _rows(seen: Observations) -> tuple[Array, Array]:
    """Gives the travel against the turn in degrees, with at most one row to each half degree."""
    samples = seen.samples()
    order = np.argsort(samples.turn)
    angle, travel = np.degrees(samples.turn[order]), samples.travel[order]
    if len(seen.walls) == 2:  # The pitch curve is half-way between what the two walls give.
        other = seen.samples(min(seen.walls[::-1], key=len))
        travel = (travel + np.interp(samples.turn[order], *other, period=math.tau)) / 2
    groups = np.split(np.arange(len(angle)), np.flatnonzero(np.diff((angle * 2).round())) + 1)
    rows = np.array([(np.median(angle[own]), np.median(travel[own])) for own in groups])
    return rows[:, 0], rows[:, 1]


def _dwell_centre(seen: Observations, noise: float) -> complex | None:
    """Gives the centre of the longest circular arc of the wall that is nearly about the axis, if any is."""
    points = seen.points[max(seen.walls, key=len)]
    angle = np.angle(points, deg=True)
    for span in (180, 120, 90, 60):
        for start in range(0, 360, 10):
            if len(arc := points[(angle - start) % 360 < span]) >= 8:
                centre, radius = fit_circle(arc)
                if abs(centre) < 1 and (np.abs(arc - centre) - radius).std() < 1.3 * noise:
                    return centre
    return None


def _setup(seen: Observations, noise: float) -> tuple[float, list[Finding]]:
    """A shape with no law shows neither the centre nor the ball. Gives the radii's uncertainty from that."""
    subject = seen.subject
    centre, ball, findings = subject.measured.centre_uncertainty, ball_is_known(subject), list[Finding]()
    if centre is None and not seen.is_travel:
        centre, dwell = USUAL_ECCENTRICITY, _dwell_centre(seen, noise)
        cure = "Measure the bore too, or use --centre 0,0 if you are sure of the set-up."
        if dwell is not None and abs(dwell) > 3 * noise:
            place, centre = subject.track.seen_point(dwell), max(centre, 1.5 * abs(dwell))
            cure += (
                " Its longest dwell suggests "
                f"--centre={format_bare_length(place.real)},{format_bare_length(place.imag)}."
            )
        message = (
            f"A table cannot show whether the set-up was centred, so any error of that is copied. {cure}"
        )
        findings.append(warning(COPY_UNCERTAIN, message))
    if ball is None:
        ball = max(LARGEST_BALL_ERROR, subject.probe / 2)
        message = (
            "A table cannot show the size of a ball that measured it, which shifts every radius. "
            f"{ball_cure(subject)}"
        )
        findings.append(warning(PROBE_IN_DOUBT, message))
    return (centre or 0) + ball, findings


def no_law_fits(seen: Observations, nearest: FinalFit[SegmentModel] | None) -> Finding:
    why = "none comes near"
    if nearest:
        laws, miss = ", ".join(dict.fromkeys(nearest.shape.laws)), np.abs(nearest.found.residual)
        why = f"the best, {laws}, misses by up to {format_length(float(np.quantile(miss, 0.995)))}"
    message = (
        f"No standard law fits ({why}), so the cam is copied as a smoothed table, with any wear that it has."
    )
    if seen.subject.track.spec.table:
        return note(NO_LAW_FITS, message)
    cure = "Use --as-is if that is wanted. If it should have a law, check the design's roller and follower."
    return warning(NO_LAW_FITS, f"{message} {cure}")


def copy_as_table(seen: Observations, stem: str) -> CopiedProgram:
    """`stem` starts the name of the table's file."""
    subject, gauge = seen.subject, seen.gauge
    angle, travel = _rows(seen)
    screening = screen(angle, travel)
    kept = ~(screening.stale | screening.outliers)
    smoother = Smoother(angle[kept], travel[kept], noise := estimate(angle[kept], travel[kept]), [])
    curve = smoother.spline(smoother.smoothest)(np.radians(angle))
    lowest, end = float(curve.min()), f"-{subject.track.name}-lifts.csv"
    # A track from a table has its follower mounted on +X at its lowest point.
    mounted = 0 if seen.is_travel else math.degrees(gauge.swing(lowest))
    lifts = ((travel - lowest) / unit_size()).round(decimals(4))
    rows = np.column_stack([(angle + mounted).round(3) + 0, lifts + 0]).tolist()
    bound = max(noise.bound, 4 * subject.measured.resolution)
    deviation = max(spread((travel - curve)[kept]), seen.finest)
    setup, findings = _setup(seen, deviation)
    radius = float(gauge.follower.radius(lowest)) - subject.track.spec.roller / 2
    base = CopiedValue(
        ("base_radius",),
        "base radius",
        radius,
        setup + math.hypot(2 * bound, instrument_uncertainty(subject, radius)),
    )
    stated = bound > noise.bound or noise.rounding
    lines = [
        unmeasured_base(subject)
        if seen.is_travel
        else f"base_radius = {base.text}  # ± {base.margin}, as is each radius",
        f"table = {{ file = {json.dumps(stem + end, ensure_ascii=False)} }}",
        f"noise = {format_bare_length(bound, 4)}  # how far a row may be off" if stated else 'noise = "auto"',
    ]
    return CopiedProgram(
        lines,
        f"a table of {len(lifts)} rows with a stroke of {format_length(float(np.ptp(curve)))}, and noise of "
        f"{format_length(deviation, 4)} RMS",
        findings,
        {end: to_csv([["angle (deg)", f"lift ({unit_name()})"], *rows])},
        [] if seen.is_travel else [base],
    )
