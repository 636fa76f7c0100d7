"""Chooses whether measurements are copied as equal steps, as segments or as a table, or else refuses them."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from cadgen.core.errors import DesignError, InputError, refusal
from cadgen.core.findings import Finding, note
from cadgen.core.notation import format_number
from cadgen.measuring.codes import MISSING_SECTOR, POOR_FIT, TOO_FEW_POINTS
from cadgen.measuring.copying.ball_check import wrong_wall_error
from cadgen.measuring.copying.copied_program import CopiedProgram
from cadgen.measuring.copying.copy_as_segments import copy_as_segments
from cadgen.measuring.copying.copy_as_steps import copy_as_steps
from cadgen.measuring.copying.copy_as_table import copy_as_table, no_law_fits
from cadgen.measuring.copying.copy_from_dwells import copy_from_dwells
from cadgen.measuring.copying.direction_check import direction_question
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.goodness_of_fit import has_dwells
from cadgen.measuring.copying.observations import Observations, observations_of
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.copying.segment_search import fit_segments, is_acceptable
from cadgen.measuring.copying.step_model import STEP_KEYS, StepModel
from cadgen.measuring.copying.step_search import fit_mirror_image, fit_steps, misfit_angles
from cadgen.measuring.copying.wear_report import list_angles
from cadgen.measuring.measured_track import MIN_POINTS_PER_STEP, SIDES, MeasuredTrack, widest_gap
from cadgen.motion.codes import STALE_READINGS
from cadgen.motion.tables.stale_readings import stale_rows

_DECISIVE_COST = 60
"""One direction is clearly right if its cost is lower by this chi-square. Wear alone could make less."""
_MIN_POINTS_FOR_STEPS = 240
"""If no steps fit fewer points than this, their number is blamed. It is what a disk of 30 steps needs."""
_GAP_SPACINGS = 12
"""A gap is a missing sector if it is wider than this many mean spacings of the points."""
_HARMLESS_GAP = 8
"""A gap of up to this many degrees always passes, so dense points may leave out a short stretch."""
_MAX_GAP = 46
"""A wider gap, in degrees, never passes. It is over an eighth of a turn, and could hide a whole move."""


def _check_coverage(observations: Observations) -> None:
    """Refuses measurements that leave out a sector of the cam."""
    measured_track, wall = observations.measured_track, observations.main_wall
    start, gap = widest_gap(observations.angles[wall])
    if gap > min(max(_HARMLESS_GAP, _GAP_SPACINGS * 360 / len(wall)), _MAX_GAP):
        raise refusal(
            MISSING_SECTOR,
            f"{measured_track.path.name} has no points from {format_number(start, 1)}° to "
            f"{format_number((start + gap) % 360, 1)}°. Measure that sector too, and check that 0, 0 is on "
            "the bore's axis.",
            place=measured_track.track.place(angle=start),
        )


def _mirror_image_error(measured_track: MeasuredTrack) -> DesignError:
    return refusal(
        POOR_FIT,
        f"The steps of {measured_track.path.name} run the other way: its mirror image fits the design. Use "
        "--clockwise if its angles run clockwise, or leave that flag out if they do not. Otherwise correct "
        "the design's rotation, the track's face, its follower, or the follower's side.",
        place=measured_track.track.place(),
    )


def _with_direction_question(observations: Observations, program: CopiedProgram) -> CopiedProgram:
    question = direction_question(observations, program.centre)
    return replace(program, findings=[question, *program.findings]) if question else program


def _copy_steps_in_their_direction(observations: Observations, fit: FinalFit[StepModel]) -> CopiedProgram:
    """Copies a fit of steps, unless their mirror image fits clearly better.

    Two-arc moves start at equal angles and end at unequal ones, so their shape shows the direction.
    """
    measured_track = observations.measured_track

    @cache
    def extra_cost_of_mirror() -> float:
        mirror = fit_mirror_image(observations_of(measured_track.mirrored()), fit)
        return mirror.cost - fit.cost if mirror else math.inf

    # The other direction looks like wear or another roller, so it is ruled out before those are reported.
    if (fit.is_worn or fit.setup.arc_error) and extra_cost_of_mirror() < -_DECISIVE_COST:
        raise _mirror_image_error(measured_track)
    program = copy_as_steps(fit)
    question = direction_question(observations, program.centre)
    if question is None or extra_cost_of_mirror() > _DECISIVE_COST:
        return program
    if extra_cost_of_mirror() < -_DECISIVE_COST:
        raise _mirror_image_error(measured_track)
    return replace(program, findings=[question, *program.findings])


def _check_other_walls(measured_track: MeasuredTrack) -> None:
    """Refuses points whose steps fit only if they are on another wall of the groove."""
    is_one_groove_wall = not measured_track.track.is_plate and measured_track.wall != "both"
    if not is_one_groove_wall or measured_track.measured.kind != "points":
        return
    for wall in ("inner", "outer"):
        if wall == measured_track.wall:
            continue
        other = replace(measured_track, wall=wall, sides=np.full(len(measured_track.sides), SIDES[wall]))
        fit = fit_steps(observations_of(other))
        # With a larger error of the ball, the points would be nearer to the pitch curve than to this wall.
        if fit and abs(fit.setup.ball_error) < measured_track.wall_distance / 2:
            raise wrong_wall_error(measured_track, wall)


def _no_steps_error(observations: Observations) -> DesignError:
    """Returns the most likely reason why the steps that the design expects were not found."""
    track, name = observations.measured_track.track, observations.measured_track.path.name
    count, needed = len(observations.main_wall), MIN_POINTS_PER_STEP * len(track.steps)
    if count < max(needed, _MIN_POINTS_FOR_STEPS):
        return refusal(
            TOO_FEW_POINTS,
            f"The {count} points of {name} are too few to show its steps. Measure at least "
            f"{MIN_POINTS_PER_STEP} for each step, which is {needed} for the design's {len(track.steps)} "
            "steps.",
            place=track.place(),
        )
    angles = misfit_angles(observations)
    if len(angles):
        # The bad sector is what remains of the circle without the widest gap between its points.
        last, gap = widest_gap(angles)
        first = (last + gap) % 360
        return refusal(
            POOR_FIT,
            f"Equal steps fit most of {name}, but not its points between {format_number(first, 0)}° and "
            f"{format_number(last, 0)}°. Measure there again, and check the design's roller. To copy the "
            "shape as it is, use --as-is.",
            place=track.place(angle=first),
        )
    return refusal(
        POOR_FIT,
        f"Neither equal steps nor standard laws fit {name}. Check the design's roller, arc_radius and "
        "follower, and check that 0, 0 is near the bore's axis. If the points may be wrong by more than "
        "0.01 mm, for example because the probe trips unevenly, give that error with --uncertainty. To copy "
        "the shape as it is, use --as-is.",
        place=track.place(),
    )


def _without_stale_readings(measured_track: MeasuredTrack) -> tuple[MeasuredTrack, list[Finding]]:
    """Removes the lifts at which a gauge stuck and repeated its last reading, and returns a note on them."""
    measured = measured_track.measured
    if measured.kind != "travel":
        return measured_track, []
    order, stale = np.argsort(measured.turn), np.zeros(len(measured.turn), bool)
    stale[order] = stale_rows(measured.turn[order], measured.values[order])
    stale[len(stale) - measured.filled_in :] = False
    if not stale.any():
        return measured_track, []
    angles = measured.turn[stale]
    message = (
        f"{measured_track.path.name}: {stale.sum()} readings repeat the previous one while the follower "
        f"moves, so they are left out. They are at {list_angles(angles)}."
    )
    finding = note(STALE_READINGS, message, place=measured_track.track.place(angle=float(angles[0])))
    remaining = replace(measured, values=measured.values[~stale], turn=measured.turn[~stale])
    return replace(measured_track, measured=remaining, sides=measured_track.sides[~stale]), [finding]


def _offset_belongs_to_cam(observations: Observations, fit: FinalFit[ModelT]) -> bool:
    """Tells whether a fitted offset is part of the cam's shape: the axis is known, and there is no dwell."""
    axis_is_known = (
        observations.is_travel or observations.measured_track.measured.centre_uncertainty is not None
    )
    return bool(fit.setup.centre and axis_is_known and not has_dwells(fit))


def _best_steps(observations: Observations) -> FinalFit[StepModel] | None:
    fit = fit_steps(observations)
    if fit and _offset_belongs_to_cam(observations, fit):
        return fit_steps(replace(observations, centred=True))
    return fit


def _copy_best_fit(observations: Observations, stem: str) -> CopiedProgram:
    """Tries steps and segments, the design's own kind first. A design without steps falls back on a table."""
    measured_track = observations.measured_track
    spec = measured_track.track.spec
    expects_steps = spec.source in STEP_KEYS
    if expects_steps:
        if steps := _best_steps(observations):
            return _copy_steps_in_their_direction(observations, steps)
        if fit_steps(observations_of(measured_track.mirrored())):
            raise _mirror_image_error(measured_track)
        _check_other_walls(measured_track)
    fits = fit_segments(observations)
    if fits and _offset_belongs_to_cam(observations, fits[0]):
        fits = fit_segments(replace(observations, centred=True))
    best = fits[0] if fits else None
    # A drawing has no wear, and a design with a table asks for the shape as it is.
    allows_wear = not measured_track.is_exact and not spec.table
    if best and is_acceptable(best) and (allows_wear or not best.is_worn):
        return _with_direction_question(observations, copy_as_segments(fits))
    if expects_steps:
        raise _no_steps_error(observations)
    if not spec.table and (steps := _best_steps(observations)):
        return _copy_steps_in_their_direction(observations, steps)
    program = _with_direction_question(observations, copy_as_table(observations, stem))
    return replace(program, findings=[no_law_fits(observations, best), *program.findings])


def copy_program(measured_track: MeasuredTrack, stem: str, as_is: bool) -> CopiedProgram:
    """Returns the program that the measured cam was made to.

    Args:
        measured_track: The measurements, with the design that gives the roller and the follower.
        stem: The start of the file's name for a table of lifts, if the copy needs one.
        as_is: If True, the measured shape is copied as a table, with its wear.

    Raises:
        InputError: If a flag does not suit the measurements.
        DesignError: If the measurements do not give a reliable copy.
    """
    path = measured_track.path
    if measured_track.measured.kind == "dwells":
        if as_is:
            raise InputError(f"{path}: readings of dwells do not show the cam's shape. Leave out --as-is.")
        return copy_from_dwells(measured_track)
    if measured_track.wall == "both" and not measured_track.sides.any():
        raise InputError(f"{path}: its points are on one wall. Use --wall inner or --wall outer.")
    _check_coverage(observations_of(measured_track))
    measured_track, stale_findings = _without_stale_readings(measured_track)
    observations = observations_of(measured_track)
    if as_is:
        program = _with_direction_question(observations, copy_as_table(observations, stem))
    else:
        program = _copy_best_fit(observations, stem)
    return replace(program, findings=[*stale_findings, *program.findings])
