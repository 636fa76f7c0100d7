"""Copies a cam's measured shape as a table of lifts, which the design then smooths."""

import json
import math

import numpy as np

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length
from cadgen.core.table import to_csv
from cadgen.core.units import decimals, unit_name, unit_size
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import COPY_UNCERTAIN, PROBE_IN_DOUBT
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue, unmeasured_base_line
from cadgen.measuring.copying.final_fit import SIGMAS_PER_LIMIT, USUAL_ECCENTRICITY, FinalFit
from cadgen.measuring.copying.instrument import (
    FORGOTTEN_BALL_RADIUS,
    ball_advice,
    instrument_uncertainty,
    known_ball_uncertainty,
)
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.statistics import fit_circle, robust_sigma
from cadgen.motion.tables.noise import estimate
from cadgen.motion.tables.screening import screen
from cadgen.motion.tables.smoothing import Smoother

NO_LAW_FITS = FindingType(
    "no-law-fits",
    "warning",
    meaning="No standard law fits the measurements, so the cam is copied as a smoothed table, together with "
    "its wear. It is only a note if the design already has a `table`.",
    action="If the cam should have a standard law, check the track's `roller` and `follower`. To accept the "
    "measured shape, use `--as-is`.",
)

_ROWS_PER_DEGREE = 2
"""A table has at most this many rows in a degree. The median of closer points replaces them."""
_DWELL_ANGLES, _DWELL_SEARCH_STEP = (180, 120, 90, 60), 10
"""A dwell is looked for over these angles, every so many degrees. A shorter arc gives no reliable centre."""
_MIN_DWELL_POINTS = 8
"""Fewer points than this fit a circle too easily."""
_MAX_DWELL_OFFSET, _MAX_DWELL_SCATTER = 1, 1.3
"""An arc is a dwell if its centre is within this many mm of 0, 0, and it scatters by this times the noise."""
_OFFSET_FACTOR = 1.5
"""The ± covers this multiple of the offset that a dwell suggests, since one arc gives it only roughly."""
_RESOLUTION_SIGMAS = 4
"""A row may be wrong by this many times the file's resolution, which is a standard deviation."""
_WORST_QUANTILE = 0.995
"""This quantile stands for a law's worst error, so that single outliers do not count."""


def _table_rows(observations: Observations) -> tuple[Array, Array]:
    """Returns the turn in degrees and the travel in mm of each row."""
    samples = observations.samples()
    order = np.argsort(samples.turn)
    angle, travel = np.degrees(samples.turn[order]), samples.travel[order]
    if len(observations.walls) == 2:
        # The pitch curve is half-way between what the two walls give.
        (other_wall,) = (wall for wall in observations.walls if wall is not observations.main_wall)
        other = observations.samples(other_wall)
        travel = (travel + np.interp(samples.turn[order], other.turn, other.travel, period=math.tau)) / 2
    row_starts = np.flatnonzero(np.diff((angle * _ROWS_PER_DEGREE).round())) + 1
    groups = np.split(np.arange(len(angle)), row_starts)
    rows = np.array([(np.median(angle[group]), np.median(travel[group])) for group in groups])
    return rows[:, 0], rows[:, 1]


def _dwell_centre(observations: Observations, noise: float) -> complex | None:
    """Returns the centre of the wall's longest circular arc that is nearly about 0, 0, if there is one."""
    points = observations.points[observations.main_wall]
    angle = np.angle(points, deg=True)
    for span in _DWELL_ANGLES:
        for start in range(0, 360, _DWELL_SEARCH_STEP):
            arc = points[(angle - start) % 360 < span]
            if len(arc) < _MIN_DWELL_POINTS:
                continue
            centre, radius = fit_circle(arc)
            if (
                abs(centre) < _MAX_DWELL_OFFSET
                and (np.abs(arc - centre) - radius).std() < _MAX_DWELL_SCATTER * noise
            ):
                return centre
    return None


def _setup_uncertainty(observations: Observations, noise: float) -> tuple[float, list[Finding]]:
    """Returns the radii's ± in mm from an unknown centre and ball, which a free shape cannot show."""
    measured_track, findings = observations.measured_track, list[Finding]()
    track = measured_track.track
    from_centre = measured_track.measured.centre_uncertainty
    if from_centre is None and not observations.is_travel:
        from_centre = USUAL_ECCENTRICITY
        message = (
            "A table cannot show whether the set-up was centred, so any offset is copied too. Measure the "
            "bore as well, or use --centre 0,0 if you are sure of the set-up."
        )
        centre = _dwell_centre(observations, noise)
        if centre is not None and abs(centre) > SIGMAS_PER_LIMIT * noise:
            from_centre = max(from_centre, _OFFSET_FACTOR * abs(centre))
            on_face = track.seen_point(centre)
            message += (
                " The cam's longest dwell suggests "
                f"--centre={format_bare_length(on_face.real)},{format_bare_length(on_face.imag)}."
            )
        findings.append(warning(COPY_UNCERTAIN, message, place=track.place("table")))
    from_ball = known_ball_uncertainty(measured_track)
    if from_ball is None:
        from_ball = max(FORGOTTEN_BALL_RADIUS, measured_track.probe / 2)
        message = (
            "A table cannot show the size of the probe's ball, and a wrong ball shifts every radius. "
            f"{ball_advice(measured_track)}"
        )
        findings.append(warning(PROBE_IN_DOUBT, message, place=track.place("table")))
    return (from_centre or 0) + from_ball, findings


def no_law_fits(observations: Observations, best: FinalFit[SegmentModel] | None) -> Finding:
    """Explains why the copy is a table. `best` is the best fit of standard laws, if there was any."""
    track = observations.measured_track.track
    message = "No standard law fits, so the cam is copied as a smoothed table, with any wear that it has."
    if best:
        laws = ", ".join(dict.fromkeys(best.model.laws))
        error = float(np.quantile(np.abs(best.comparison.residual), _WORST_QUANTILE))
        message += f" The best fit ({laws}) differs from the points by up to {format_length(error)}."
    else:
        message += " No law comes near to the points."
    if track.spec.table:
        return note(NO_LAW_FITS, message, place=track.place("table"))
    message += (
        " Use --as-is if you want a table. If the cam should have a law, check the design's roller and "
        "follower."
    )
    return warning(NO_LAW_FITS, message, place=track.place("table"))


def copy_as_table(observations: Observations, stem: str) -> CopiedProgram:
    """Returns `base_radius`, `table` and `noise`, and the table's file, whose name starts with `stem`."""
    measured_track, geometry = observations.measured_track, observations.geometry
    track = measured_track.track
    angle, travel = _table_rows(observations)
    screening = screen(angle, travel)
    usable = ~(screening.stale | screening.outliers)
    noise = estimate(angle[usable], travel[usable])
    smoother = Smoother(angle[usable], travel[usable], noise, [])
    smoothed = smoother.spline(smoother.smoothest)(np.radians(angle))
    lowest = float(smoothed.min())

    # A track from a table has its follower mounted on +X at its lowest point.
    mounting = 0 if observations.is_travel else math.degrees(geometry.swing(lowest))
    lifts = ((travel - lowest) / unit_size()).round(decimals(4))
    # Adding 0 turns -0.0 into 0.0.
    rows = (np.column_stack([(angle + mounting).round(3), lifts]) + 0).tolist()
    file_ending = f"-{track.name}-lifts.csv"

    row_bound = max(noise.bound, _RESOLUTION_SIGMAS * measured_track.measured.resolution)
    sigma = max(robust_sigma((travel - smoothed)[usable]), observations.noise_floor)
    from_setup, findings = _setup_uncertainty(observations, sigma)
    radius = float(geometry.follower.radius(lowest)) - track.spec.roller / 2
    # The smoothed curve may be one bound from a row, and that row one bound from the truth.
    uncertainty = from_setup + math.hypot(2 * row_bound, instrument_uncertainty(measured_track, radius))
    base = CopiedValue(("base_radius",), "base radius", radius, uncertainty)
    if observations.is_travel:
        values, base_line = [], unmeasured_base_line(track)
    else:
        values, base_line = (
            [base],
            f"base_radius = {base.text}  # {base.comment}, as for every radius",
        )
    if row_bound > noise.bound or noise.rounding:
        noise_line = f"noise = {format_bare_length(row_bound, 4)}  # the maximum error of a row"
    else:
        noise_line = 'noise = "auto"'
    summary = (
        f"a table of {len(lifts)} rows with a stroke of {format_length(float(np.ptp(smoothed)))}, and noise "
        f"of {format_length(sigma, 4)} RMS"
    )
    return CopiedProgram(
        lines=[
            base_line,
            f"table = {{ file = {json.dumps(stem + file_ending, ensure_ascii=False)} }}",
            noise_line,
        ],
        summary=summary,
        findings=findings,
        files={file_ending: to_csv([["angle (deg)", f"lift ({unit_name()})"], *rows])},
        values=values,
    )
