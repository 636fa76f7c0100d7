"""Reports the wear, damage and outliers by which a measured cam differs from the cam as it was made."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from cadgen.cam.track import Track
from cadgen.core.findings import Finding, FindingType, Place, note, warning
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.goodness_of_fit import SIGNIFICANT_SIGMAS
from cadgen.measuring.copying.observations import DWELL_SLOPE
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.measured_track import WALLS
from cadgen.measuring.statistics import runs

DAMAGE = FindingType(
    "damage",
    "warning",
    meaning="The measured cam has a hollow that is deeper than usual wear, or it has excess metal. The copy "
    "leaves this out, but it may be an intended part of the cam.",
    action="Look at the cam at the named angles, and clean it there. If the shape is intended, copy it with "
    "`--as-is`.",
)
POINTS_SET_ASIDE = FindingType(
    "points-set-aside",
    "note",
    meaning="Single points lie far from their neighbours, as when the probe touches dust. The copy leaves "
    "out these outliers.",
    action="Nothing, if they are few. Otherwise clean the cam and the probe, and measure again.",
)
WEAR = FindingType(
    "wear",
    "note",
    meaning="The measured cam has usual wear at the named angles. The copy has the shape before that wear.",
    action="Nothing. To copy the worn shape instead, use `--as-is`.",
)

_MIN_DEPTH, _DEPTH_SIGMAS, _DEPTH_RESOLUTIONS = 0.015, 3.5, 4
"""Wear is reported if it exceeds this many mm, standard deviations, and times the file's resolution."""
_MIN_PATCH_POINTS = 2
"""A patch needs this many points beyond that threshold. One alone is an outlier."""
_OUTLIER_FACTOR = 1.5
"""An outlier differs from the median of itself and its two neighbours by this multiple of the threshold."""
_DWELL_FACTOR = 2
"""A patch reaches into a dwell if its points there are this multiple of the threshold deep."""
_MAX_FLANK_WEAR = 0.25
"""A step's flank that has lost more than this, in mm, is damaged and not only worn."""
_MAX_LISTED_PATCHES, _MAX_LISTED_ANGLES = 4, 8
"""A message lists at most this many patches, or angles, so that it stays readable."""
_MAX_UNEXPLAINED_FRACTION = 0.2
"""If more than this fraction of a level's points are unexplained, the level itself may be wrong."""

Numbering = Callable[[Array], Array]
"""A numbering returns the number of the step or the segment at each turn, as the copied design counts."""


class WearPatch(NamedTuple):
    """Describes a run of points with missing or excess metal. Angles are as measured, in degrees."""

    wall: str
    start: float
    end: float
    depth: float
    """This is the maximum missing metal, in mm. It is negative for excess metal."""
    steps: list[int]
    """These are the numbers of the steps or segments that it touches."""
    only_on_flank: bool


def _find_patches(
    fit: FinalFit[ModelT], ball_error: float, numbering: Numbering
) -> tuple[list[WearPatch], Array]:
    """Returns the patches with the deepest first, and the sorted angles of single outliers.

    It uses hysteresis thresholding: a patch must pass the threshold, and extends as far as half of it.
    """
    observations, comparison = fit.observations, fit.comparison
    if ball_error != fit.setup.ball_error:  # What the fit took for a smaller ball counts as wear.
        comparison = observations.compare(fit.model, fit.setup._replace(ball_error=ball_error))
    missing_metal, angles = -comparison.residual * observations.metal_sign, observations.angles
    min_depth = max(_MIN_DEPTH, _DEPTH_RESOLUTIONS * observations.measured_track.measured.resolution)
    patches, is_outlier = [], np.zeros(len(angles), bool)
    for wall in observations.walls:
        raw = missing_metal[wall]
        filtered = median_filter(raw, 3, mode="wrap")
        threshold = np.maximum(_DEPTH_SIGMAS * fit.noise[wall], min_depth)
        is_outlier[wall] = (np.abs(raw - filtered) > _OUTLIER_FACTOR * threshold) & (
            np.abs(filtered) < np.abs(raw)
        )
        for sign in (1, -1):
            for run in runs(sign * filtered > threshold / 2, bridge=1):
                indices, size = wall[run], sign * filtered[run]
                if (size > threshold[run]).sum() < _MIN_PATCH_POINTS:
                    continue
                start, end = float(angles[indices[0]]), float(angles[indices[-1]])
                if (angles[indices[1]] - start) % 360 > 180:  # The user's angles run the other way.
                    start, end = end, start
                size_in_dwell = size[comparison.slope[indices] < DWELL_SLOPE]
                deep_in_dwell = size_in_dwell > _DWELL_FACTOR * threshold.min()
                patch = WearPatch(
                    wall=WALLS[int(observations.side[wall[0]])],
                    start=start,
                    end=end,
                    depth=float(sign * size.max()),
                    steps=list(dict.fromkeys(numbering(comparison.turn[indices]).tolist())),
                    only_on_flank=bool(deep_in_dwell.sum() < _MIN_PATCH_POINTS),
                )
                patches.append(patch)
    return sorted(patches, key=lambda patch: -abs(patch.depth)), np.sort(angles[is_outlier])


def list_angles(angles: Array) -> str:
    """Lists angles in degrees for a message, and cuts a long list short."""
    listed = ", ".join(f"{format_number(angle, 1)}°" for angle in angles[:_MAX_LISTED_ANGLES])
    return f"{listed} and more" if len(angles) > _MAX_LISTED_ANGLES else listed


def _list_patches(patches: list[WearPatch], noun: str, name_walls: bool) -> str:
    """Lists the depth and the place of the deepest patches, for a message."""
    parts = []
    for patch in patches[:_MAX_LISTED_PATCHES]:
        wall = f", {patch.wall} wall" if name_walls else ""
        parts.append(
            f"{format_length(abs(patch.depth), 2)} from {format_number(patch.start, 0)}° to "
            f"{format_number(patch.end, 0)}° ({numbered(noun, patch.steps)}{wall})"
        )
    if len(patches) > _MAX_LISTED_PATCHES:
        parts.append(f"and less in {len(patches) - _MAX_LISTED_PATCHES} more places")
    return "; ".join(parts)


def _place_of(track: Track, patches: list[WearPatch]) -> Place:
    """Returns the steps of all patches, and the angle at which the first one starts."""
    return track.place(
        steps=sorted({step for patch in patches for step in patch.steps}), angle=patches[0].start
    )


def wear_findings(
    fit: FinalFit[ModelT], ball_error: float, noun: str, numbering: Numbering
) -> Iterator[Finding]:
    """Yields the findings on wear, damage, excess metal and outliers.

    Args:
        fit: The fit whose residuals are reported.
        ball_error: The part of the fit's error of the ball that does not count as wear, in mm.
        noun: What the messages call a part of the program: "step" or "segment".
        numbering: Gives the number of that part at each turn.
    """
    observations, measured_track = fit.observations, fit.observations.measured_track
    track, tolerance = measured_track.track, measured_track.disk.design.drawing.profile_tolerance
    patches, outliers = _find_patches(fit, ball_error, numbering)
    worn, damaged, excess = list[WearPatch](), list[WearPatch](), list[WearPatch]()
    for patch in patches:
        # A drawing has neither wear nor dirt, so whatever differs in it gets a warning.
        if patch.depth > 0 or not observations.wear_is_one_sided:
            # On a smooth cam, and in a dwell, a hollow may have been made on purpose.
            is_step_flank = patch.only_on_flank and fit.model.moves_are_timed_alike
            if (
                abs(patch.depth) < (_MAX_FLANK_WEAR if is_step_flank else tolerance)
                and not measured_track.is_exact
            ):
                worn.append(patch)
            else:
                damaged.append(patch)
        elif -patch.depth > tolerance / 2 or measured_track.is_exact:
            excess.append(patch)
    name_walls = len(observations.walls) == 2
    if worn:
        message = (
            f"The cam is worn by {_list_patches(worn, noun, name_walls)}. The copy leaves out this wear."
        )
        yield note(WEAR, message, place=_place_of(track, worn))
    if damaged:
        message = (
            f"The cam is worn or damaged by {_list_patches(damaged, noun, name_walls)}. The copy restores "
            "this metal. If the shape is intended, use --as-is."
        )
        yield warning(DAMAGE, message, place=_place_of(track, damaged))
    if excess:
        message = (
            f"The cam has excess metal of {_list_patches(excess, noun, name_walls)}. The copy leaves it out. "
            "Clean the cam there, and check the design's follower and rotation. If the shape is intended, "
            "use --as-is."
        )
        yield warning(DAMAGE, message, place=_place_of(track, excess))
    if len(outliers):
        message = (
            f"{len(outliers)} of {len(fit.unexplained)} points lie far from their neighbours, and are left "
            f"out as outliers. They are at {list_angles(outliers)}."
        )
        yield note(POINTS_SET_ASIDE, message, place=track.place(angle=float(outliers[0])))


def unexplained_damage(fit: FinalFit[ModelT], level_index: Array, count: int) -> Array:
    """Returns a further ± for each of `count` levels, in mm, where the fit leaves many points unexplained.

    `level_index` gives the level that each point belongs to. The ± is the largest residual that two
    neighbouring points share, so that a single outlier does not set it.
    """
    size = np.abs(fit.unexplained)
    far_counts = np.bincount(level_index, size > SIGNIFICANT_SIGMAS * fit.noise, count)
    far_fraction = far_counts / np.bincount(level_index, minlength=count).clip(1)
    maximum = np.zeros(count)
    np.maximum.at(maximum, level_index, np.minimum(size, np.roll(size, 1)))
    return np.where(far_fraction > _MAX_UNEXPLAINED_FRACTION, maximum, 0.0)
