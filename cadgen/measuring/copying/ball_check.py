"""Checks the stated ball, wall and roller against the shape of the fitted flanks.

All three set how far the points lie from the pitch curve, so a fit sees an error in any of them as an error
of the ball's radius.
"""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.core.errors import DesignError, refusal
from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_length, format_number
from cadgen.machining.milling_job import width_limits
from cadgen.measuring.ball_diameter import probe_flag
from cadgen.measuring.codes import POOR_FIT, PROBE_IN_DOUBT, ROLLER_IN_DOUBT, WRONG_WALL
from cadgen.measuring.copying.final_fit import SIGMAS_PER_LIMIT, FinalFit
from cadgen.measuring.copying.goodness_of_fit import SIGNIFICANT_SIGMAS
from cadgen.measuring.copying.instrument import FORGOTTEN_BALL_RADIUS, ball_advice, known_ball_uncertainty
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.measured_track import SIDES, WALLS, MeasuredTrack

GROOVE_WIDTH = FindingType(
    "groove-width",
    "note",
    meaning="Both walls of the groove were measured. This note gives the groove's unworn width, which suits "
    "the design's roller.",
    action="Nothing. The copy follows the middle of the groove, so the ball's size does not affect it.",
)
BALL_UNCHECKED = FindingType(
    "ball-unchecked",
    "note",
    meaning="The shape of the points cannot confirm the size of the probe's ball. The possible error is in "
    "the ± of every radius, but hardly affects the lifts.",
    action="To get a smaller ±, also measure the bore or the groove's other wall. If you are sure of the "
    "ball, give `--uncertainty`, or `--probe 0` for points on the wall itself.",
)

_BALL_TOLERANCE = 0.1
"""A ball whose radius differs by more than this, in mm, is not the stated one."""
_MAX_WEAR_AS_BALL = 0.5
"""Even wear can imitate an error of the ball's radius up to this, in mm."""
_MIN_REPORTED_UNCERTAINTY = 0.02
"""A smaller ± from the ball, in mm, needs no note."""
_WRONG_WALL_FRACTION = 0.6
"""The wall is checked if the points are displaced by this fraction of their distance from the pitch curve."""
_PITCH_CURVE_FRACTION, _PITCH_CURVE_MARGIN = 0.08, 0.1
"""Points are on the pitch curve within this fraction of half the groove's width, plus this many mm."""
_ARC_TOLERANCE, _MAX_ARC_ERROR = 0.008, 0.07
"""Arcs whose radius differs by the first fraction are not the design's. No wear explains the second."""
_ARC_ERROR_PER_WEAR, _ARC_ERROR_PER_UNEVENNESS = 3, 12
"""Wear can change the fitted arcs' radius by these multiples of its depth and of its unevenness."""
_BALL_ERROR_PER_ARC_ERROR = 3
"""Other arcs also explain a fitted error of the ball up to this multiple of their own error."""
_NARROW_MARGIN, _WIDE_MARGIN = 0.1, 0.2
"""A groove may measure this many mm under and over its limits before ball or roller are questioned."""
_BALL_SIZE_STEP, _BALL_SIZE_MARGIN = 0.5, 0.02
"""Balls come in multiples of this many mm. A fitted one is rounded within its own ±, plus this many mm."""
_MIN_BALL, _IMPOSSIBLE_BALL = 0.1, -0.2
"""A fitted diameter up to the first, in mm, means no ball. Below the second, no ball explains the points."""
_EVEN_WEAR_RATIO = 5
"""Real wear is uneven. A loss of this many times the fitted wear and its unevenness is a smaller ball."""
_MIN_SENSITIVITY = 1e-3
"""The ball's effect on the flanks counts as at least this, which avoids a division by zero on a round cam."""


@dataclass(frozen=True)
class BallCheck:
    """Holds what a fit shows about the ball. Lengths are in mm."""

    finding: Finding | None
    error: float
    """The points lie this much further from the metal than was stated. It is 0 if that counts as wear."""
    uncertainty: float
    """All radii may share an error of this size, because of the ball."""
    is_free: bool
    """This is True if only the shape of the points confirms the ball, so other values must allow for any."""


def wrong_wall_error(measured_track: MeasuredTrack, wall: str) -> DesignError:
    """Returns the refusal of points that have the shape of `wall`, which is not the stated one."""
    surface = "the path of the roller's centre" if wall == "centre" else f"the {wall} wall"
    return refusal(
        WRONG_WALL,
        f"The points of {measured_track.path.name} have the shape of {surface}, but they were read with "
        f"--wall {measured_track.wall}. Use --wall {wall}, or check the roller's diameter and --probe.",
        place=measured_track.track.place(),
    )


def _check_wall(fit: FinalFit[ModelT]) -> None:
    """Refuses points of another wall. Each wall has its own shape, so they look like those of a huge ball."""
    observations, ball_error = fit.observations, fit.setup.ball_error
    measured_track = observations.measured_track
    track, wall_distance = measured_track.track, measured_track.wall_distance
    if observations.is_travel or measured_track.wall == "both":
        return
    if abs(ball_error) < max(_WRONG_WALL_FRACTION * wall_distance, _MAX_WEAR_AS_BALL):
        return
    offset = SIDES[measured_track.wall] * wall_distance + int(observations.metal_sign[0]) * ball_error
    on_pitch_curve = abs(offset) < _PITCH_CURVE_FRACTION * track.half_width + _PITCH_CURVE_MARGIN
    wall = "centre" if on_pitch_curve else WALLS[int(math.copysign(1, offset))]
    if wall != measured_track.wall and not (track.is_plate and wall == "outer"):
        raise wrong_wall_error(measured_track, wall)


def _check_arcs(fit: FinalFit[ModelT]) -> Finding | None:
    """Warns if two-arc moves have another radius than the design's, and refuses one that is far from it."""
    track = fit.observations.measured_track.track
    radius, error = track.spec.two_arc_radius, fit.setup.arc_error
    tolerance = max(
        _ARC_TOLERANCE * radius,
        _ARC_ERROR_PER_WEAR * fit.flank_wear,
        _ARC_ERROR_PER_UNEVENNESS * fit.selection.unevenness,
    )
    if abs(error) <= tolerance:
        return None
    message = (
        f"The flanks are arcs of about {format_length(radius + error, 2)} radius, where the design has "
        f"{format_length(radius)}. Check its roller and arc_radius. If those are right, the scale of the "
        f"measurements is wrong by about {format_number(100 * error / radius, 1)} %, and so is every radius."
    )
    place = track.place("roller" if track.spec.arc_radius is None else "arc_radius")
    if abs(error) > _MAX_ARC_ERROR * radius:
        raise refusal(POOR_FIT, message, place=place)
    return warning(ROLLER_IN_DOUBT, message, place=place)


def _check_both_walls(fit: FinalFit[ModelT]) -> BallCheck:
    """Checks the groove's width. The pitch curve is half-way between the walls, whatever the ball was."""
    measured_track, ball_error = fit.observations.measured_track, fit.setup.ball_error
    track = measured_track.track
    width = track.spec.width - 2 * ball_error
    min_width, max_width = width_limits(track, measured_track.disk.design)
    message = (
        f"The groove is {format_length(width)} wide where it is not worn, and the copy follows its middle."
    )
    if min_width - _NARROW_MARGIN <= width <= max_width + _WIDE_MARGIN:
        # If only one wall has lost the extra width, the middle has moved by half of it.
        uncertainty = (width - min_width) / 2 if width > max_width else 0.0
        return BallCheck(
            note(GROOVE_WIDTH, message, place=track.place()), ball_error, uncertainty, is_free=False
        )
    message += (
        f" The design's groove is {format_length(track.spec.width)} wide. Correct its roller or clearance"
    )
    diameter, place = measured_track.probe + 2 * ball_error, track.place("roller")
    if measured_track.measured.outlines or diameter < 0:
        finding = warning(ROLLER_IN_DOUBT, f"{message}.", place=place)
    else:
        finding = warning(
            PROBE_IN_DOUBT, f"{message}, or use {probe_flag(diameter)} if that was the ball.", place=place
        )
    return BallCheck(finding, ball_error, 0.0, is_free=False)


def _other_explanations(measured_track: MeasuredTrack, ball_error: float) -> list[str]:
    """Returns a clause for each thing besides the ball that would give the flanks their shape."""
    explanations = []
    roller = measured_track.track.spec.roller - 2 * ball_error
    if roller >= 0 and measured_track.wall != "centre":
        explanations.append(f"the real roller is {format_length(roller, 1)}")
    if ball_error < 0:
        explanations.append("all flanks are worn equally")
    elif ball_error < _MAX_WEAR_AS_BALL:
        explanations.append("all corners are worn round")
    if explanations:
        explanations.append("the follower is of another kind")
    return explanations


def _other_ball_warning(fit: FinalFit[ModelT]) -> Finding:
    """Names the ball that would give the flanks their shape, and whatever else would."""
    measured_track, ball_error = fit.observations.measured_track, fit.setup.ball_error
    track, measured = measured_track.track, measured_track.measured
    diameter = measured_track.probe + 2 * ball_error
    diameter_uncertainty = 2 * SIGMAS_PER_LIMIT * fit.free_ball_sigma
    if abs(math.remainder(diameter, _BALL_SIZE_STEP)) < diameter_uncertainty + _BALL_SIZE_MARGIN:
        diameter = round(diameter / _BALL_SIZE_STEP) * _BALL_SIZE_STEP
    others = ", or ".join(_other_explanations(measured_track, ball_error))
    ending = "The copy keeps the dwells' radii as they were read."
    if measured_track.bore or measured.outlines or diameter < _IMPOSSIBLE_BALL:
        message = (
            "The flanks do not have the shape that the design's follower gives. Perhaps "
            f"{others or 'the outline is a path beside the wall'}. {ending}"
        )
        return warning(ROLLER_IN_DOUBT, message, place=track.place("roller"))
    if diameter > _MIN_BALL:
        message = f"The points look like the centres of a {format_length(diameter, 2)} ball."
    else:
        message = "The points look as if they are on the wall itself."
    message += f" Use {probe_flag(max(diameter, 0))} if they are"
    if ball_error > 0 and measured.direction != "usual":
        message += ", with --reading tip if the gauge was set to read the wall's own radius"
    if others:
        message += f". If they are not, then perhaps {others}"
    return warning(PROBE_IN_DOUBT, f"{message}. {ending}", place=track.place())


def _unconfirmed_ball(fit: FinalFit[ModelT], sensitivity: float) -> BallCheck:
    """Works out how far the ball may differ from the stated one without showing in the points."""
    measured_track, margin = fit.observations.measured_track, SIGMAS_PER_LIMIT * fit.free_ball_sigma
    probe = measured_track.probe
    # Wear hides a larger ball, and there is about twice as much of it as it varies from flank to flank.
    larger_by = fit.free_ball_error + margin + 2 * fit.selection.unevenness / sensitivity
    smaller_by = min(margin - fit.free_ball_error, probe / 2)
    uncertainty = min(max(larger_by, smaller_by, 0), max(FORGOTTEN_BALL_RADIUS, probe / 2))
    diameter = format_length(2 * uncertainty, 2)
    if probe:
        possibility = f"a ball {diameter} larger or smaller than yours"
    else:
        possibility = f"that they are the centres of a {diameter} ball"
    message = (
        f"The shape of the points cannot rule out {possibility}, so all radii together may be wrong by "
        f"{format_length(uncertainty, 2)}. Their ± includes that. {ball_advice(measured_track)}"
    )
    finding, place = None, measured_track.track.place()
    if uncertainty >= FORGOTTEN_BALL_RADIUS / 2 and not measured_track.probe_given:
        finding = warning(PROBE_IN_DOUBT, message, place=place)
    elif uncertainty > _MIN_REPORTED_UNCERTAINTY:
        finding = note(BALL_UNCHECKED, message, place=place)
    return BallCheck(finding, 0.0, uncertainty, is_free=True)


def _check_one_wall(fit: FinalFit[ModelT]) -> BallCheck:
    """Checks the ball by the flanks: a smaller ball makes them all look worn, and a larger one too full.

    The user's ball is never replaced, since another roller or another kind of gauge can look just the same.
    """
    ball_error, sigma = fit.setup.ball_error, fit.free_ball_sigma
    # The steepest flank moves this far, relative to the dwells, for each mm of the ball's radius.
    sensitivity = max(float(1 - np.cos(fit.comparison.normal_angle).min()), _MIN_SENSITIVITY)
    excess = ball_error * sensitivity
    # Real wear adds no metal, and it is uneven.
    unlike_wear = excess > fit.flank_wear or -excess > _EVEN_WEAR_RATIO * (
        fit.flank_wear + fit.selection.unevenness
    )
    if unlike_wear and abs(ball_error) > max(_BALL_TOLERANCE, SIGNIFICANT_SIGMAS * sigma):
        may_be_wear = -_MAX_WEAR_AS_BALL < ball_error < 0
        uncertainty = abs(ball_error) + SIGMAS_PER_LIMIT * sigma
        return BallCheck(
            _other_ball_warning(fit), 0.0 if may_be_wear else ball_error, uncertainty, is_free=True
        )
    known = known_ball_uncertainty(fit.observations.measured_track)
    if known is not None:
        return BallCheck(None, 0.0, known, is_free=False)
    return _unconfirmed_ball(fit, sensitivity)


def check_ball(fit: FinalFit[ModelT]) -> BallCheck:
    """Returns what the fit shows about the ball and the roller.

    Raises:
        DesignError: If the points are on another wall, or the arcs are those of another roller.
    """
    arc_finding = _check_arcs(fit)
    _check_wall(fit)
    ball_error, arc_error = fit.setup.ball_error, fit.setup.arc_error
    if arc_finding and abs(ball_error) < _BALL_ERROR_PER_ARC_ERROR * abs(arc_error) + _BALL_TOLERANCE:
        return BallCheck(arc_finding, ball_error, abs(ball_error) + abs(arc_error), is_free=True)
    return _check_both_walls(fit) if fit.observations.measured_track.wall == "both" else _check_one_wall(fit)
