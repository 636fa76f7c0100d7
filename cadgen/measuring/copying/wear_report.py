"""Names the places where a measured cam differs from the cam as it was made."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.rough_fit import S
from cadgen.measuring.measured_track import WALLS
from cadgen.measuring.statistics import runs

DAMAGE = FindingType(
    "damage",
    "warning",
    meaning="A copy leaves out a hollow or excess metal that is more than usual wear.",
    action="",
)
POINTS_SET_ASIDE = FindingType(
    "points-set-aside",
    "note",
    meaning="What a copy found, and how measurements or a table's angles were read.",
    action="",
)
WEAR = FindingType(
    "wear",
    "note",
    meaning="Where a copied cam is worn; how far the gauge drifted; how much of the radii's ± is the ball's.",
    action="",
)


_SHALLOWEST = 0.015
"""Less wear than this, in mm, is not named."""
_DEEP = 0.25
"""A flank that has lost more than this, in mm, is more than worn."""
_NAMED = 4


class WearPatch(NamedTuple):
    """Angles are degrees, counter-clockwise on the track's face from the measurements' 0°."""

    wall: str
    start: float
    end: float
    deepest: float
    depth: float
    """Of the missing metal. It is negative where metal stands proud."""
    moves: list[int]
    on_a_flank: bool


def _places(
    fit: FinalFit[S], ball: float, number_of: Callable[[Array], Array]
) -> tuple[list[WearPatch], Array]:
    """Gives the runs of points that are clearly off, the deepest first, and the angles of single outliers."""
    seen, subject = fit.seen, fit.seen.subject
    found = fit.found
    if ball != fit.setup.ball:  # What looked like a smaller ball is taken for wear.
        found = seen.compare(fit.shape, fit.setup._replace(ball=ball))
    lost = -found.residual * seen.metal
    angle = seen.angles
    places, single = [], fit.outliers.copy()
    for own in seen.walls:
        steady = median_filter(lost[own], 3, mode="wrap")
        clear = np.maximum(3.5 * fit.noise[own], max(_SHALLOWEST, 4 * subject.measured.resolution))
        single[own] = (np.abs(lost[own] - steady) > 1.5 * clear) & (np.abs(steady) < np.abs(lost[own]))
        for way in (1, -1):
            for run in runs(way * steady > clear / 2, bridge=1):
                if (way * steady[run] > clear[run]).sum() < 2:
                    continue
                index, worst = own[run], own[run[(way * steady[run]).argmax()]]
                ends = angle[index[[0, -1]]]
                backwards = (angle[index[1]] - angle[index[0]]) % 360 > 180
                resting = way * steady[run][found.slope[index] < 0.02]
                places.append(
                    WearPatch(
                        WALLS[int(seen.side[worst])],
                        float(ends[int(backwards)]),
                        float(ends[int(not backwards)]),
                        float(angle[worst]),
                        float(way * (way * steady[run]).max()),
                        list(dict.fromkeys(number_of(found.turn[index]).tolist())),
                        bool((resting > 2 * clear.min()).sum() < 2),
                    )
                )
    return sorted(places, key=lambda place: -abs(place.depth)), np.sort(angle[single])


def _named(places: list[WearPatch], noun: str, both: bool) -> str:
    def one(place: WearPatch) -> str:
        wall = f", {place.wall} wall" if both else ""
        return (
            f"{format_length(abs(place.depth), 2)} from {format_number(place.start, 0)}° to "
            f"{format_number(place.end, 0)}° ({numbered(noun, place.moves)}{wall})"
        )

    more = f"; and less in {len(places) - _NAMED} more places" if len(places) > _NAMED else ""
    return "; ".join(map(one, places[:_NAMED])) + more


def wear_findings(
    fit: FinalFit[S], ball: float, noun: str, number_of: Callable[[Array], Array]
) -> Iterator[Finding]:
    """`number_of` gives the number of the step or the segment, as `noun` calls it, at each turn."""
    places, outliers = _places(fit, ball, number_of)
    seen, both = fit.seen, len(fit.seen.walls) == 2
    missing = [each for each in places if each.depth > 0 or not seen.wears_one_way]
    zone = seen.subject.disk.design.drawing.profile_tolerance
    # On a smooth cam, and in a dwell, a hollow may have been made on purpose.
    usual = [
        each
        for each in missing
        if abs(each.depth) < (_DEEP if each.on_a_flank and noun == "step" else zone)
        and not seen.subject.is_exact
    ]
    if usual:
        yield note(WEAR, f"The cam is worn by {_named(usual, noun, both)}. The copy leaves that out.")
    keep = "If that is meant, use --as-is."
    if damaged := [each for each in missing if each not in usual]:
        yield warning(
            DAMAGE,
            f"The cam is worn or damaged by {_named(damaged, noun, both)}. The copy fills that in. {keep}",
        )
    if proud := [
        each for each in places if each not in missing and (-each.depth > zone / 2 or seen.subject.is_exact)
    ]:
        yield warning(
            DAMAGE,
            f"Metal stands proud by {_named(proud, noun, both)}, and the copy leaves it out. Clean the cam "
            f"there, and check the design's follower and rotation. {keep}",
        )
    if len(outliers):
        where = ", ".join(f"{format_number(each, 1)}°" for each in outliers[:8]) + (
            " and more" if len(outliers) > 8 else ""
        )
        yield note(
            POINTS_SET_ASIDE,
            f"{len(outliers)} of {len(fit.left)} points stand far off their neighbours, and are set aside as "
            f"outliers: at {where}.",
        )


def unexplained(fit: FinalFit[S], near: Array, count: int) -> Array:
    """Gives, for each of `count` levels, how far off the points `near` it are, if many are outliers."""
    far = np.abs(fit.left) > 4 * fit.noise
    share = np.bincount(near, far, count) / np.bincount(near, minlength=count).clip(1)
    worst = np.zeros(count)
    np.maximum.at(worst, near, np.minimum(np.abs(fit.left), np.abs(np.roll(fit.left, 1))))
    return np.where(share > 0.2, worst, 0.0)
