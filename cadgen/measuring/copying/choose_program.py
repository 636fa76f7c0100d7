"""Chooses how measurements are copied: as equal steps, as segments or as a table; or says why not."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from cadgen.core.errors import DesignError, InputError, refusal
from cadgen.core.findings import Finding, note
from cadgen.core.notation import format_number
from cadgen.measuring.codes import MISSING_SECTOR, POOR_FIT, TOO_FEW_POINTS, WRONG_WALL
from cadgen.measuring.copying import step_model
from cadgen.measuring.copying.copied_program import CopiedProgram
from cadgen.measuring.copying.copy_as_segments import copy_as_segments
from cadgen.measuring.copying.copy_as_steps import copy_as_steps
from cadgen.measuring.copying.copy_as_table import copy_as_table, no_law_fits
from cadgen.measuring.copying.copy_from_dwells import copy_from_dwells
from cadgen.measuring.copying.direction_check import direction_question
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.goodness_of_fit import has_dwells
from cadgen.measuring.copying.observations import Observations, observations_of
from cadgen.measuring.copying.rough_fit import S
from cadgen.measuring.copying.segment_search import fit_segments, is_believed
from cadgen.measuring.copying.step_model import StepModel
from cadgen.measuring.copying.step_search import STEPPED, as_mirror_image, fit_steps, misfit
from cadgen.measuring.measured_track import SIDES, MeasuredTrack, widest_gap
from cadgen.motion.codes import STALE_READINGS
from cadgen.motion.tables.stale_readings import stale_rows

_CLEARLY_BETTER = 60
"""In chi-square."""
_ENOUGH_PER_STEP = 2 * step_model.FEWEST_PER_STEP
_FEW = 240
"""So few points are too few for the steps of a usual disk."""


def _check_coverage(seen: Observations) -> None:
    subject = seen.subject
    own = max(seen.walls, key=len)
    start, gap = widest_gap(seen.angles[own])
    if gap > min(max(8, 12 * 360 / len(own)), 46):
        raise refusal(
            MISSING_SECTOR,
            f"{subject.path.name} has no points from {format_number(start, 1)}° to "
            f"{format_number((start + gap) % 360, 1)}°. Measure that sector too, and check that 0, 0 is on "
            "the bore's axis.",
        )


def _mirror_image(subject: MeasuredTrack) -> DesignError:
    return refusal(
        POOR_FIT,
        f"The steps of {subject.path.name} run the other way: its mirror image fits the design. Use "
        "--clockwise if its angles run clockwise, or leave that out if they do not. Otherwise correct the "
        "design's rotation, the track's face, or its follower and that one's side.",
    )


def _with_direction(seen: Observations, found: CopiedProgram) -> CopiedProgram:
    question = direction_question(seen, found.centre)
    return replace(found, findings=[question, *found.findings]) if question else found


def _from_steps(seen: Observations, fit: FinalFit[StepModel]) -> CopiedProgram:
    """Two-arc moves start at equal angles and end at unequal ones, so their shape shows the direction."""

    @cache
    def mirror_is_worse_by() -> float:
        mirrored = as_mirror_image(observations_of(seen.subject.mirrored()), fit)
        return mirrored.cost - fit.cost if mirrored else math.inf

    # The other direction passes for wear or for another roller, so it is ruled out before those are named.
    if (fit.is_worn or fit.setup.arcs) and mirror_is_worse_by() < -_CLEARLY_BETTER:
        raise _mirror_image(seen.subject)
    found = copy_as_steps(fit)
    asked = _with_direction(seen, found)
    if asked is found or mirror_is_worse_by() > _CLEARLY_BETTER:
        return found
    if mirror_is_worse_by() < -_CLEARLY_BETTER:
        raise _mirror_image(seen.subject)
    return asked


def _on_another_wall(subject: MeasuredTrack) -> None:
    """Refuses points whose steps fit only as another wall."""
    if subject.track.is_plate or subject.wall == "both" or subject.measured.kind != "points":
        return
    for wall in (wall for wall in ("inner", "outer") if wall != subject.wall):
        other = replace(subject, wall=wall, sides=np.full(len(subject.sides), SIDES[wall]))
        if (fit := fit_steps(observations_of(other))) and abs(fit.setup.ball) < subject.wall_distance / 2:
            raise refusal(
                WRONG_WALL,
                f"The points of {subject.path.name} have the shape of the {wall} wall, which --wall "
                f"{subject.wall} is not. Use --wall {wall}, or check the roller's diameter and --probe.",
            )


def _no_steps(seen: Observations) -> DesignError:
    subject, count = seen.subject, max(map(len, seen.walls))
    steps = len(subject.track.steps)
    if count < max(_ENOUGH_PER_STEP * steps, _FEW):
        return refusal(
            TOO_FEW_POINTS,
            f"The {count} points of {subject.path.name} are too few to show its steps. Measure at least "
            f"{_ENOUGH_PER_STEP} for each step, which is {_ENOUGH_PER_STEP * steps} for the design's "
            f"{steps}.",
        )
    if len(far := misfit(seen)):
        start, gap = widest_gap(far)
        return refusal(
            POOR_FIT,
            f"Equal steps fit most of {subject.path.name}, but not its points between "
            f"{format_number((start + gap) % 360, 0)}° and {format_number(start, 0)}°. Measure there again, "
            "and check the design's roller. To copy the shape as it is, use --as-is.",
        )
    return refusal(
        POOR_FIT,
        f"No equal steps and no standard laws fit {subject.path.name}. Check the design's roller, arc_radius "
        "and follower, and that 0, 0 is near the bore's axis. If the points may be off by over 0.01 mm, as "
        "a probe's are that trips unevenly, say so with --uncertainty. To copy the shape as it is, use "
        "--as-is.",
    )


def _without_stale_readings(subject: MeasuredTrack) -> tuple[MeasuredTrack, list[Finding]]:
    """Leaves out the lifts at which a gauge stuck, and showed its last reading again."""
    measured = subject.measured
    if measured.kind != "travel":
        return subject, []
    order, stale = np.argsort(measured.turn), np.zeros(len(measured.turn), bool)
    stale[order] = stale_rows(measured.turn[order], measured.values[order])
    stale[len(stale) - measured.filled_in :] = False
    if not stale.any():
        return subject, []
    where = ", ".join(f"{format_number(angle, 1)}°" for angle in measured.turn[stale][:8])
    message = (
        f"{subject.path.name}: {stale.sum()} readings repeat the one before while the follower moves, and "
        f"are set aside: at {where}{' and more' if stale.sum() > 8 else ''}."
    )
    fresh = replace(measured, values=measured.values[~stale], turn=measured.turn[~stale])
    return replace(subject, measured=fresh, sides=subject.sides[~stale]), [note(STALE_READINGS, message)]


def copy_program(subject: MeasuredTrack, stem: str, as_is: bool) -> CopiedProgram:
    """`stem` starts the name of a table's file, should the copy need one. `as_is` asks for such a table."""
    if subject.measured.kind == "dwells":
        if as_is:
            raise InputError(f"{subject.path}: readings of dwells show no shape. Leave out --as-is.")
        return copy_from_dwells(subject)
    if subject.wall == "both" and not subject.sides.any():
        raise InputError(f"{subject.path}: its points are on one wall. Use --wall inner or --wall outer.")
    _check_coverage(observations_of(subject))
    subject, stale = _without_stale_readings(subject)
    seen = observations_of(subject)
    found = _with_direction(seen, copy_as_table(seen, stem)) if as_is else _from_points(seen, stem)
    return replace(found, findings=[*stale, *found.findings])


def _keeps_its_offset(seen: Observations, fit: FinalFit[S] | None) -> bool:
    """Without dwells, an offset is part of a cam's shape. It is kept where the axis is known."""
    known = seen.is_travel or seen.subject.measured.centre_uncertainty is not None
    return bool(fit and fit.setup.centre and known and not has_dwells(fit))


def _steps(seen: Observations) -> FinalFit[StepModel] | None:
    fit = fit_steps(seen)
    return fit_steps(replace(seen, centred=True)) if _keeps_its_offset(seen, fit) else fit


def _from_points(seen: Observations, stem: str) -> CopiedProgram:
    subject = seen.subject
    expects_steps = subject.track.spec.source in STEPPED
    if expects_steps:
        if steps := _steps(seen):
            return _from_steps(seen, steps)
        if fit_steps(observations_of(subject.mirrored())):
            raise _mirror_image(subject)
        _on_another_wall(subject)
    fits = fit_segments(seen)
    if fits and _keeps_its_offset(seen, fits[0]):
        fits = fit_segments(replace(seen, centred=True))
    # A drawing has no wear, and a design with a table asks for the shape as it is.
    unworn = subject.is_exact or bool(subject.track.spec.table)
    if fits and is_believed(fits[0]) and not (unworn and fits[0].is_worn):
        return _with_direction(seen, copy_as_segments(fits))
    if expects_steps:
        raise _no_steps(seen)
    if not subject.track.spec.table and (steps := _steps(seen)):
        return _from_steps(seen, steps)
    found = _with_direction(seen, copy_as_table(seen, stem))
    return replace(found, findings=[no_law_fits(seen, fits[0] if fits else None), *found.findings])
