"""Derives the second plate of a conjugate pair, which returns the follower that the first one lifts.

Its roller is on the same slider, beyond the axis; or on the same rocker, on a second arm as long as the
first. The two travels always add up to the same sum.
"""

import cmath
import math
from dataclasses import replace

from cadgen.cam.followers import Follower, Swinging
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.track import Track
from cadgen.cam.track_program import TrackProgram
from cadgen.core.notation import format_bare_length, format_length
from cadgen.motion.moves import MoveShape
from cadgen.motion.program import MotionProgram
from cadgen.reading.field_types import KeyProblem

FIT_ERROR = 0.0004
"""Both plates are fitted within this many mm, so that the rollers stay in contact within 0.002 mm."""


def finely_fitted(spec: TrackSpec) -> TrackSpec:
    """Gives a plate of a pair the finer default of `fit_error`."""
    return spec if "fit_error" in spec.model_fields_set else spec.model_copy(update={"fit_error": FIT_ERROR})


def spacing(lead: Track, second: Track) -> float:
    """Returns the distance between the rollers' centres, or between a slider's two flat faces, in mm."""
    first, other = (track.follower.position(track.steps[0].move.travel[0]) for track in (lead, second))
    return float(abs(first - other))


def between_arms(lead: Track, second: Track) -> float:
    """Returns the angle between the two arms of a rocker, in degrees."""
    return math.degrees(
        sum(track.steps[0].move.travel[0] for track in (lead, second)) / lead.spec.follower.arm
    )


def _base_radius(spec: TrackSpec, lead: Track, roller: float) -> float | str:
    """Returns the second plate's base radius: as given, from `spacing`, or else the first plate's."""
    if spec.spacing is None:
        same = "auto" if lead.spec.base_radius == "auto" else lead.min_waypoint_radius - lead.spec.roller / 2
        return spec.base_radius or same
    follower, arm = lead.follower, lead.spec.follower.arm
    if lead.spec.follower.kind == "flat-rocker":
        raise KeyProblem("spacing", "has no meaning between a rocker's flat faces; give base_radius")
    if arm and spec.spacing >= 2 * arm:
        raise KeyProblem("spacing", f"must be less than the two arms together, {format_length(2 * arm)}")
    total = 2 * arm * math.asin(spec.spacing / 2 / arm) if arm else spec.spacing
    travel = total - max(step.move.travel[0] for step in lead.steps)
    if travel <= 0 or follower.radius(travel) <= roller / 2:
        raise KeyProblem(
            "spacing", f"{format_bare_length(spec.spacing)} leaves no room for the second cam; make it larger"
        )
    return float(follower.radius(travel)) - roller / 2


def _completed(spec: TrackSpec, lead: Track) -> TrackSpec:
    """Fills in the keys of a conjugate track that follow from the first track."""
    follower = lead.spec.follower
    if follower.is_flat and spec.roller:
        raise KeyProblem("roller", "has no meaning for a flat follower; remove it")
    roller = spec.roller if "roller" in spec.model_fields_set else lead.spec.roller
    if follower.swings:
        mirrored = follower.model_copy(update={"side": "cw" if follower.side == "ccw" else "ccw"})
    else:  # A subtraction keeps an offset of 0 from becoming -0.
        mirrored = follower.model_copy(update={"offset": 0 - follower.offset})
    keys = {
        "roller": roller,
        "follower": mirrored,
        "mass": lead.spec.mass,
        "allow_corners": lead.spec.allow_corners,
        "base_radius": _base_radius(spec, lead, roller),
    }
    return spec.model_copy(update=keys)


class ConjugateProgram(TrackProgram):
    """Holds the motion of the second plate, which is that of the track `lead` with the opposite sign."""

    def __init__(self, spec: TrackSpec, sense: int, lead: Track) -> None:
        if any(step.two_arc for step in lead.steps):
            raise KeyProblem(
                "conjugate", f'needs smooth laws in track "{lead.name}"; set one, such as "cycloidal"'
            )
        spec, moves = _completed(spec, lead), [step.move for step in lead.steps]
        motion = MotionProgram.derived(
            spec,
            waypoints=[-move.travel[0] for move in moves],
            turns=[*(move.turn for move in moves), moves[0].turn + math.tau],
            shapes=[MoveShape(move.kind, move.motion, move.law, -move.gain) for move in moves],
        )
        super().__init__(spec, sense, motion=motion)
        self.lead = lead

    def follower(self, home: float) -> Follower:
        """Returns the follower, turned about the axis onto the first track's pivot or line."""
        alone, first = super().follower(home), self.lead.follower
        if not alone.radius_range[0] < home < alone.radius_range[1]:
            return alone
        if isinstance(alone, Swinging) and isinstance(first, Swinging):
            return replace(alone, mount=cmath.phase(first.pivot_point / alone.pivot_point))
        return replace(alone, mount=cmath.phase(-first.direction(0.0) / alone.direction(0.0)))
