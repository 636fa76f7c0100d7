"""Finds where a part is furthest from its drawing, and which stitch it would sew worst."""

import math
from typing import NamedTuple

import numpy as np

from cadgen.measuring.inspecting.comparison import AnyComparison, PointComparison
from cadgen.measuring.measured_track import WALLS
from cadgen.sewing.sewout import levers

_MAX_PLACES = 5
"""A report lists at most so many places."""
_MIN_SEPARATION = math.radians(10)
"""Listed places are at least this far apart, so that one fault does not fill the list."""


class WorstPlace(NamedTuple):
    """Describes a place with a large deviation. The fields' names are those of the JSON."""

    turn: float
    """The follower is there at this turn, in degrees."""
    angle: float
    """It was measured at this angle, in degrees."""
    step: int
    wall: str
    outward: float
    """It lies this far outside its wall's median deviation, in mm."""


class StitchError(NamedTuple):
    """Describes the worst error of a move from one drop to the next.

    The fields' names are those of the JSON.
    """

    axis: str | None
    """The track moves the cloth along this axis."""
    worst: float
    """This is the error on the cloth, in mm."""
    stitch: int


def worst_places(comparison: PointComparison) -> list[WorstPlace]:
    """Returns the places with the largest filtered deviations, the worst first."""
    points, smooth = comparison.about_bore, comparison.smooth
    outward = np.concatenate([smooth[wall] - np.median(smooth[wall]) for wall in points.walls])
    starts = [step.move.turn for step in comparison.measured_track.track.steps]
    remaining, places = np.abs(outward), list[WorstPlace]()
    while len(places) < _MAX_PLACES and remaining.max() > 0:
        worst = int(remaining.argmax())
        turn = points.turn[worst]
        places.append(
            WorstPlace(
                turn=math.degrees(turn),
                angle=float(points.angle[worst]),
                step=int(np.searchsorted(starts, (turn - starts[0]) % math.tau + starts[0], "right")),
                wall=WALLS[points.side[worst]],
                outward=float(outward[worst]),
            )
        )
        separation = np.abs((points.turn - turn + math.pi) % math.tau - math.pi)
        remaining[separation < _MIN_SEPARATION] = 0
    return places


def worst_stitch(comparison: AnyComparison) -> StitchError | None:
    """Returns the worst error of a stitch, or None if the track sews nothing or no stitch was measured."""
    track_levers = levers([comparison.measured_track.track], [0j])
    if not track_levers:
        return None
    lever = track_levers[0]
    drop_errors = comparison.levels.value * lever.gains
    errors = np.abs(np.roll(drop_errors, -1) - drop_errors)
    if np.isnan(errors).all():
        return None
    return StitchError(lever.track.spec.cloth_axis, float(np.nanmax(errors)), int(np.nanargmax(errors)) + 1)
