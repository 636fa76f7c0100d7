"""What a fit shows of the measuring set-up, and what it leaves uncertain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.machining.job import width_limits
from cadgen.measuring.ball import probe_flag
from cadgen.measuring.codes import OFF_CENTRE, POOR_FIT, PROBE_IN_DOUBT, ROLLER_IN_DOUBT, WRONG_WALL
from cadgen.measuring.copying.deviation_causes import BALL
from cadgen.measuring.copying.final_fit import USUAL_ECCENTRICITY, FinalFit
from cadgen.measuring.copying.goodness_of_fit import has_dwells
from cadgen.measuring.copying.rough_fit import S
from cadgen.measuring.measured_track import SIDES, WALLS, MeasuredTrack

GAUGE_LAG = FindingType(
    "gauge-lag",
    "warning",
    meaning="A gauge read high on all rises or on all falls, and the copy leaves that out.",
    action="",
)
GROOVE_WIDTH = FindingType(
    "groove-width",
    "note",
    meaning="That the points include the bore or both walls, and what those measure.",
    action="",
)
GAUGE_DRIFT = FindingType(
    "gauge-drift",
    "note",
    meaning="Where a copied cam is worn; how far the gauge drifted; how much of the radii's ± is the ball's.",
    action="",
)
BALL_UNCHECKED = FindingType(
    "ball-unchecked",
    "note",
    meaning="Where a copied cam is worn; how far the gauge drifted; how much of the radii's ± is the ball's.",
    action="",
)


LARGEST_BALL_ERROR = 1.6
"""The radius of a usual ball, 3 mm or 1/8 inch, in mm: as far as radii are off if it is forgotten."""
_ANOTHER_BALL = 0.1
"""A ball whose radius is off by more than this, in mm, is not the one that was stated."""
_WORTH_SAYING = 0.02
_OTHER_ARCS, _ANOTHER_ROLLER = 0.008, 0.07
"""Arcs whose radius differs by the first part are not the design's. By the second, no wear explains it."""


@dataclass(frozen=True)
class SetupReport:
    findings: list[Finding]
    ball: float
    """How much further from the metal the points lie than was stated, where that is not taken for wear."""
    ball_uncertainty: float
    """How far all radii together may be off for the ball's sake."""
    any_ball: bool
    """Whether only the shape of the points vouches for the ball."""
    setup_uncertainty: float = 0.0
    """How far each radius may be off for a drift or an offset whose true nature is not known."""


def ball_is_known(subject: MeasuredTrack) -> float | None:
    """Gives the uncertainty of the ball's radius, if anything but the shape of the points shows it."""
    if subject.measured.kind != "points" or subject.wall == "both" or subject.measured.outlines:
        return 0.0
    if subject.ball_uncertainty is not None:
        return subject.ball_uncertainty
    return 0.0 if subject.uncertainty is not None or (subject.probe_given and not subject.probe) else None


def ball_cure(subject: MeasuredTrack) -> str:
    """Says how to rid a copy of the ball's uncertainty."""
    sure = "" if subject.probe else "--probe 0 if the points are on the wall itself, or "
    also = "the bore" if subject.track.is_plate else "the bore or the other wall"
    return f"Measure {also} too; or give {sure}--uncertainty if you are sure of the ball's size."


def instrument_uncertainty(subject: MeasuredTrack, length: Array) -> Array:
    """Gives the ± of a measured length that no number of points would lessen."""
    measured = subject.measured
    fixed = math.hypot(
        subject.uncertainty or 0,
        3 * measured.resolution,
        measured.rounding / 2,
        measured.centre_uncertainty or 0,
    )
    return fixed + measured.scale_uncertainty * np.abs(length)


def _check_wall(fit: FinalFit[S]) -> None:
    """Each wall has its own shape of flank. Points of another wall look like those of a huge ball."""
    subject, seen = fit.seen.subject, fit.seen
    half, ball = subject.track.half_width, fit.setup.ball
    if seen.is_travel or subject.wall == "both" or abs(ball) < max(0.6 * subject.wall_distance, 0.5):
        return
    offset = SIDES[subject.wall] * subject.wall_distance + int(seen.metal[0]) * ball
    side = 0 if abs(offset) < 0.08 * half + 0.1 else int(math.copysign(1, offset))
    if WALLS[side] != subject.wall and not (subject.track.is_plate and side > 0):
        shape = "the path of the roller's centre" if side == 0 else f"the {WALLS[side]} wall"
        raise refusal(
            WRONG_WALL,
            f"The points of {subject.path.name} have the shape of {shape}, which --wall {subject.wall} is "
            f"not. Use --wall {WALLS[side]}, or check the roller's diameter and --probe.",
        )


def _centre(fit: FinalFit[S]) -> Iterator[Finding]:
    subject, off = fit.seen.subject, fit.setup.centre
    if abs(off) < 0.003:
        return
    if fit.seen.is_travel:
        message = (
            f"The cam ran out by {format_length(2 * abs(off))} as it was turned. That is left out of the "
            "copy."
        )
        yield note(OFF_CENTRE, message) if abs(off) <= USUAL_ECCENTRICITY else warning(OFF_CENTRE, message)
        return
    place = subject.track.seen_point(off)
    where = f"X{format_bare_length(place.real)} Y{format_bare_length(place.imag)}"
    if not has_dwells(fit):
        yield warning(
            OFF_CENTRE,
            f"The copy takes the cam's axis to lie at {where}. With no dwell, that cannot be told from lobes "
            "of unequal height. Measure the bore too, or use --centre 0,0 if the set-up was centred.",
        )
        return
    if subject.measured.centre_uncertainty is not None:
        message = (
            f"The track's own axis lies at {where} from the bore's. The copy's track is centred on its bore."
        )
        if abs(off) > subject.disk.design.drawing.runout / 2 + subject.measured.centre_uncertainty:
            yield warning(
                OFF_CENTRE,
                f"{message} Check the axis that was measured, and the bore for wear. If the track is meant "
                "to be eccentric, use --as-is.",
            )
        else:
            yield note(OFF_CENTRE, message)
        return
    message = (
        f"The set-up was off centre by {format_length(abs(off))}: the cam's axis lay at {where}. The copy "
        "allows for that."
    )
    if abs(off) > 1.5 * USUAL_ECCENTRICITY:
        yield warning(
            OFF_CENTRE, f"{message} That is a lot: check that the track is meant to be centred on its bore."
        )
    else:
        yield note(OFF_CENTRE, message)


def _closure(fit: FinalFit[S]) -> float:
    """Gives how far the last reading stands above the first, beside which it was taken.

    A drift shows so, and so does a gauge that was knocked once, which no even drift fits.
    """
    seen = fit.seen
    if fit.setup.drift or not seen.time.any() or len(seen.walls) > 1:
        return fit.setup.drift
    ordered = fit.found.residual[np.argsort(seen.time)]
    before, last, first, after = np.median(np.roll(ordered, 6)[:12].reshape(4, 3), axis=1)
    abrupt = abs(last - first) > 3 * max(abs(before - last), abs(first - after), 1.5 * np.median(fit.noise))
    return float(last - first) if abrupt else 0.0


def _drift(fit: FinalFit[S]) -> Iterator[Finding]:
    if abs(closure := _closure(fit)) < 0.003:
        return
    found = f"The readings drift by {format_length(closure)} from the first to the last."
    if fit.setup.drift:
        taken = (
            "The copy takes the first for right, and the drift for even. Each ± allows for a knock instead."
        )
        yield note(GAUGE_DRIFT, f"{found} {taken}")
    else:
        yield warning(
            GAUGE_DRIFT,
            f"{found} It is not even, as if the gauge had been knocked. Each ± allows for that.",
        )


def _lag(fit: FinalFit[S]) -> Iterator[Finding]:
    if fit.lag:
        yield warning(
            GAUGE_LAG,
            f"The readings stand {format_length(fit.lag)} proud wherever the follower moves one way, as if "
            "the gauge's plunger stuck. That is left out of the copy. Clean the gauge, and measure the "
            "other way round to check.",
        )


def _other_arcs(fit: FinalFit[S]) -> Finding | None:
    """Raises `DesignError` if the arcs are nothing like the design's."""
    radius, change = fit.seen.subject.track.spec.r, fit.setup.arcs
    # Wear, too, changes the flanks' arcs: by some times its depth.
    if abs(change) <= max(_OTHER_ARCS * radius, 3 * fit.flank_wear, 12 * fit.choice.unevenness):
        return None
    message = (
        f"The flanks are arcs of about {format_length(radius + change, 2)} radius, where the design has "
        f"{format_length(radius)}. Check its roller and arc_radius. If those are right, the measurements' "
        f"scale is off by about {format_number(100 * change / radius, 1)} %, and so is every radius."
    )
    if abs(change) > _ANOTHER_ROLLER * radius:
        raise refusal(POOR_FIT, message)
    return warning(ROLLER_IN_DOUBT, message)


def _width(fit: FinalFit[S]) -> SetupReport:
    """With both walls, the pitch curve is half-way between them whatever the ball was."""
    subject = fit.seen.subject
    width = subject.track.spec.width - 2 * fit.setup.ball
    narrowest, widest = width_limits(subject.track, subject.disk.design)
    message = (
        f"The groove is {format_length(width)} wide where it is not worn, and the copy follows its middle."
    )
    if narrowest - 0.1 <= width <= widest + 0.2:
        # If one wall alone has lost the difference, the middle has moved by half of it.
        return SetupReport(
            [note(GROOVE_WIDTH, message)], fit.setup.ball, (width - narrowest) / 2 * (width > widest), False
        )
    cure = f"The design's is {format_length(subject.track.spec.width)}. Correct its roller or clearance"
    if subject.measured.outlines or subject.probe + 2 * fit.setup.ball < 0:
        return SetupReport([warning(ROLLER_IN_DOUBT, f"{message} {cure}.")], fit.setup.ball, 0.0, False)
    cure += f", or use {probe_flag(subject.probe + 2 * fit.setup.ball)} if that was the ball."
    return SetupReport([warning(PROBE_IN_DOUBT, f"{message} {cure}")], fit.setup.ball, 0.0, False)


def _another_ball(fit: FinalFit[S], deviation: float) -> Finding:
    """Names what else would give the flanks their shape: another ball, another roller, or even wear."""
    subject, ball = fit.seen.subject, fit.setup.ball
    diameter, roller = subject.probe + 2 * ball, subject.track.spec.roller - 2 * ball
    if abs(math.remainder(diameter, 0.5)) < 6 * deviation + 0.02:
        diameter = round(diameter * 2) / 2
    others = (
        [f"the roller is {format_length(roller, 1)}, not the design's"]
        if roller >= 0 and subject.wall != "centre"
        else []
    )
    others += (
        ["all flanks are worn alike"] if ball < 0 else ["all corners are worn round"] if ball < 0.5 else []
    )
    others += ["the follower is of another kind"] if others else []
    kept = "The copy keeps the dwells' radii as they were read."
    if subject.bore or subject.measured.outlines or diameter < -0.2:
        causes = "; or else ".join(others) or "the outline is a path beside the wall"
        return warning(
            ROLLER_IN_DOUBT,
            f"The flanks have another shape than the design's follower gives: {causes}. {kept}",
        )
    looks = (
        f"like the centres of a {format_length(diameter, 2)} ball"
        if diameter > 0.1
        else "as if they were on the wall itself"
    )
    cure = f"Use {probe_flag(max(diameter, 0))} if they are"
    if ball > 0 and subject.measured.direction != "usual":
        cure += ", with --reading tip if the gauge was set to read the wall's own radius"
    otherwise = f" Or else {', or '.join(others)}." if others else ""
    return warning(PROBE_IN_DOUBT, f"The points look {looks}. {cure}.{otherwise} {kept}")


def _ball(fit: FinalFit[S]) -> SetupReport:
    """A ball that is smaller than stated makes all flanks look worn. A larger one makes them look proud.

    The user's ball is never replaced, since another roller or another kind of gauge can look just the same.
    """
    subject, ball = fit.seen.subject, fit.setup.ball
    estimate, known = fit.quantity(BALL), ball_is_known(subject)
    steepest, margin = max(float(1 - np.cos(fit.found.lean).min()), 1e-3), 3 * estimate.deviation
    # Real wear is uneven, and it adds no metal.
    unlike_wear = ball * steepest > fit.flank_wear or -ball * steepest > 5 * (
        fit.flank_wear + fit.choice.unevenness
    )
    if abs(ball) > max(_ANOTHER_BALL, 4 * estimate.deviation) and unlike_wear:
        as_wear = -ball * steepest > 0 and abs(ball) < 0.5
        return SetupReport(
            [_another_ball(fit, estimate.deviation)], 0.0 if as_wear else ball, abs(ball) + margin, True
        )
    if known is not None:
        return SetupReport([], 0.0, known, False)
    # Wear hides a larger ball, and there is about twice as much of it as it varies from flank to flank.
    larger = estimate.value + margin + 2 * fit.choice.unevenness / steepest
    smaller = min(margin - estimate.value, subject.probe / 2)
    uncertainty = min(max(larger, smaller, 0), max(LARGEST_BALL_ERROR, subject.probe / 2))
    doubt = (
        f"a ball {format_length(2 * uncertainty, 2)} larger or smaller than yours"
        if subject.probe
        else f"that they are the centres of a {format_length(2 * uncertainty, 2)} ball"
    )
    message = (
        f"The shape of the points cannot rule out {doubt}, so all radii together may be off by "
        f"{format_length(uncertainty, 2)}. That is in their ±. {ball_cure(subject)}"
    )
    if uncertainty >= LARGEST_BALL_ERROR / 2 and not subject.probe_given:
        return SetupReport([warning(PROBE_IN_DOUBT, message)], 0.0, uncertainty, True)
    return SetupReport(
        [note(BALL_UNCHECKED, message)] if uncertainty > _WORTH_SAYING else [], 0.0, uncertainty, True
    )


def setup_report(fit: FinalFit[S]) -> SetupReport:
    """Raises `DesignError` if the points are on another wall, or of another roller."""
    arcs, setup = _other_arcs(fit), fit.setup
    _check_wall(fit)
    if arcs and abs(setup.ball) < 3 * abs(setup.arcs) + _ANOTHER_BALL:
        own = SetupReport([arcs], setup.ball, abs(setup.ball) + abs(setup.arcs), True)
    else:
        own = _width(fit) if fit.seen.subject.wall == "both" else _ball(fit)
    return replace(
        own,
        findings=[*_centre(fit), *_drift(fit), *_lag(fit), *own.findings],
        setup_uncertainty=1.2 * abs(_closure(fit)) + fit.lag + (0 if has_dwells(fit) else abs(setup.centre)),
    )
