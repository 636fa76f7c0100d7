"""What a fit shows of the measuring set-up, and what it leaves uncertain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import bare, dim, num
from cadgen.geometry.arcs import Array
from cadgen.machining.job import width_limits
from cadgen.measuring.ball import probe_flag
from cadgen.measuring.copying.causes import BALL
from cadgen.measuring.copying.final_fit import OFF_CENTRE, FinalFit
from cadgen.measuring.copying.rough_fit import S
from cadgen.measuring.subject import SIDES, WALLS, Subject

LARGEST_BALL_ERROR = 1.5
"""The radius of a usual ball, in mm: as far as radii are off if it is forgotten."""
_ANOTHER_BALL = 0.1
"""A ball whose radius is off by more than this, in mm, is not the one that was stated."""
_MOST_EVEN_WEAR = 0.35
"""Flanks are not all worn alike by more than this, in mm."""
_WORTH_SAYING = 0.02
_OTHER_ARCS, _ANOTHER_ROLLER = 0.008, 0.07
"""Arcs whose radius differs by the first part are not the design's. By the second, no wear explains it."""


@dataclass(frozen=True)
class SetupReport:
    findings: list[Finding]
    ball: float
    """How much larger than stated the ball's radius is taken to be."""
    ball_uncertainty: float
    """How far all radii together may be off for the ball's sake."""
    any_ball: bool
    """Whether only the shape of the points vouches for the ball."""


def ball_is_known(subject: Subject) -> float | None:
    """Gives the uncertainty of the ball's radius, if anything but the shape of the points shows it."""
    if subject.measured.kind != "points" or subject.wall == "both" or subject.measured.outlines:
        return 0.0
    if subject.ball_uncertainty is not None:
        return subject.ball_uncertainty
    return 0.0 if subject.uncertainty is not None or (subject.probe_given and not subject.probe) else None


def ball_cure(subject: Subject) -> str:
    """Says how to rid a copy of the ball's uncertainty."""
    sure = "" if subject.probe else "--probe 0 if the points are on the wall itself, or "
    also = "the bore" if subject.track.is_plate else "the bore or the other wall"
    return f"Measure {also} too; or give {sure}--uncertainty if you are sure of the ball's size."


def instrument_uncertainty(subject: Subject, length: Array) -> Array:
    """Gives the ± of a measured length that no number of points would lessen."""
    measured = subject.measured
    fixed = math.hypot(subject.uncertainty or 0, 3 * measured.resolution, measured.rounding / 2)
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
            "wrong-wall",
            f"The points of {subject.path.name} have the shape of {shape}, which --wall {subject.wall} is "
            f"not. Use --wall {WALLS[side]}, or check the roller's diameter and --probe.",
        )


def _centre(fit: FinalFit[S]) -> Iterator[Finding]:
    subject, off = fit.seen.subject, fit.setup.centre
    if abs(off) < 0.003:
        return
    if fit.seen.is_travel:
        message = f"The cam ran out by {dim(2 * abs(off))} as it was turned. That is left out of the copy."
        yield note("off-centre", message) if abs(off) <= OFF_CENTRE else warning("off-centre", message)
        return
    place = subject.track.seen_point(off)
    where = f"X{bare(place.real)} Y{bare(place.imag)}"
    if subject.measured.centre_uncertainty is not None:
        message = (
            f"The track's own axis lies at {where} from the bore's. The copy's track is centred on its bore."
        )
        if abs(off) > subject.disk.design.drawing.runout / 2 + subject.measured.centre_uncertainty:
            yield warning("off-centre", f"{message} Check the axis that was measured, and the bore for wear.")
        else:
            yield note("off-centre", message)
        return
    message = (
        f"The set-up was off centre by {dim(abs(off))}: the cam's axis lay at {where}. The copy allows for "
        "that."
    )
    if abs(off) > 1.5 * OFF_CENTRE:
        yield warning(
            "off-centre", f"{message} That is a lot: check that the track is meant to be centred on its bore."
        )
    else:
        yield note("off-centre", message)


def _drift(fit: FinalFit[S]) -> Iterator[Finding]:
    if abs(drift := fit.setup.drift) >= 0.003:
        yield note(
            "gauge-drift",
            f"The readings drift by {dim(drift)} from the first to the last. The copy takes the first for "
            "right, and the drift for even.",
        )


def _other_arcs(fit: FinalFit[S]) -> Finding | None:
    """Raises `DesignError` if the arcs are nothing like the design's."""
    radius, change = fit.seen.subject.track.spec.r, fit.setup.arcs
    # Wear, too, changes the flanks' arcs: by some times its depth.
    if abs(change) <= max(_OTHER_ARCS * radius, 3 * fit.flank_wear, 12 * fit.choice.unevenness):
        return None
    message = (
        f"The flanks are arcs of about {dim(radius + change, 2)} radius, where the design has {dim(radius)}. "
        f"Check its roller and arc_radius. If those are right, the measurements' scale is off by about "
        f"{num(100 * change / radius, 1)} %, and so is every radius."
    )
    if abs(change) > _ANOTHER_ROLLER * radius:
        raise refusal("poor-fit", message)
    return warning("roller-in-doubt", message)


def _width(fit: FinalFit[S]) -> SetupReport:
    """With both walls, the pitch curve is half-way between them whatever the ball was."""
    subject = fit.seen.subject
    width = subject.track.spec.width - 2 * fit.setup.ball
    narrowest, widest = width_limits(subject.track, subject.disk.design)
    message = f"The groove is {dim(width)} wide where it is not worn, and the copy follows its middle."
    if narrowest - 0.1 <= width <= widest + 0.2:
        # If one wall alone has lost the difference, the middle has moved by half of it.
        return SetupReport([note("groove-width", message)], fit.setup.ball, max(width - widest, 0) / 2, False)
    cure = (
        f"The design's is {dim(subject.track.spec.width)}. Correct its roller or clearance, or use "
        f"{probe_flag(max(subject.probe + 2 * fit.setup.ball, 0))} if that was the ball."
    )
    return SetupReport([warning("probe-in-doubt", f"{message} {cure}")], fit.setup.ball, 0.0, False)


def _ball(fit: FinalFit[S]) -> SetupReport:
    """A ball that is smaller than stated makes all flanks look worn. A larger one makes them look proud."""
    subject, ball = fit.seen.subject, fit.setup.ball
    estimate, known = fit.quantity(BALL), ball_is_known(subject)
    steepest = float(1 - np.cos(fit.found.lean).min())
    diameter = subject.probe + 2 * ball
    shown = (
        round(diameter * 2) / 2
        if abs(math.remainder(diameter, 0.5)) < 6 * estimate.deviation + 0.02
        else diameter
    )
    taken = f"a ball of {dim(subject.probe)}" if subject.probe else "points on the wall"
    looks = (
        f"The points look like the centres of a {dim(shown, 2)} ball"
        if shown > 0.1
        else "The points look as if they were on the wall itself"
    )
    clear = abs(ball) > max(_ANOTHER_BALL, 4 * estimate.deviation)
    if clear and diameter < -0.2 and -ball * steepest > _MOST_EVEN_WEAR / 2:
        message = (
            f"The flanks have the shape that a roller {dim(-2 * ball, 1)} larger than the design's would "
            "leave, or else they are all worn alike. Check the roller, its clearance and --wall."
        )
        return SetupReport(
            [warning("roller-in-doubt", message)], 0.0, abs(ball) + 3 * estimate.deviation, True
        )
    if clear and (ball * steepest > fit.flank_wear or -ball * steepest > _MOST_EVEN_WEAR):
        message = (
            f"{looks}, not {taken}, and are copied so. Use {probe_flag(max(shown, 0))} if that is right. "
            "Otherwise check the design's roller and follower."
        )
        return SetupReport([warning("probe-in-doubt", message)], ball, 4 * estimate.deviation, True)
    if known is not None:
        return SetupReport([], 0.0, known, False)
    # Wear hides a larger ball, and there is about twice as much of it as it varies from flank to flank.
    margin = 3 * estimate.deviation
    larger = estimate.value + margin + 2 * fit.choice.unevenness / max(steepest, 1e-3)
    smaller = min(margin - estimate.value, subject.probe / 2)
    uncertainty = min(max(larger, smaller, 0), max(LARGEST_BALL_ERROR, subject.probe / 2))
    if clear and diameter > -0.2 and not fit.flank_wear:
        message = (
            f"{looks}, not {taken}; or else all flanks are worn alike. They are copied as you stated them. "
            f"Use {probe_flag(max(shown, 0))} if that is right. {ball_cure(subject)}"
        )
        return SetupReport([warning("probe-in-doubt", message)], 0.0, uncertainty, True)
    message = (
        f"The shape of the points confirms {taken} only to within {dim(2 * uncertainty, 2)} of ball "
        f"diameter, so all radii together may be off by {dim(uncertainty, 2)}. That is in their ±. "
        f"{ball_cure(subject)}"
    )
    if uncertainty >= LARGEST_BALL_ERROR / 2 and not subject.probe_given:
        return SetupReport([warning("probe-in-doubt", message)], 0.0, uncertainty, True)
    return SetupReport(
        [note("ball-unchecked", message)] if uncertainty > _WORTH_SAYING else [], 0.0, uncertainty, True
    )


def setup_report(fit: FinalFit[S]) -> SetupReport:
    """Raises `DesignError` if the points are on another wall, or of another roller."""
    arcs = _other_arcs(fit)
    _check_wall(fit)
    if arcs and abs(fit.setup.ball) < 3 * abs(fit.setup.arcs) + _ANOTHER_BALL:
        own = SetupReport([arcs], 0.0, abs(fit.setup.ball) + abs(fit.setup.arcs), True)
    else:
        own = _width(fit) if fit.seen.subject.wall == "both" else _ball(fit)
    return replace(own, findings=[*_centre(fit), *_drift(fit), *own.findings])
