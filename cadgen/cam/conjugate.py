"""The second plate of a conjugate pair, which returns the follower that the first one lifts.

Its roller is on the same slider, beyond the axis; or on the same rocker, on a second arm as long as the
first. The two travels always add up to the same sum.
"""

import cmath
import math
from dataclasses import replace

from cadgen.cam.followers import Follower
from cadgen.cam.plan import TrackProgram
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.track import Track
from cadgen.core.notation import format_bare_length, format_length
from cadgen.motion import laws
from cadgen.reading.fields import KeyProblem

FIT_ERROR = 0.0004
"""For both plates, so that their errors together leave the rollers in contact within 0.002 mm."""


def finely_fitted(spec: TrackSpec) -> TrackSpec:
    return spec if "fit_error" in spec.model_fields_set else spec.model_copy(update={"fit_error": FIT_ERROR})


def spacing(lead: Track, second: Track) -> float:
    """From one roller's centre to the other's, or between a slider's two flat faces."""
    first, other = (track.follower.position(track.steps[0].move.travel[0]) for track in (lead, second))
    return float(abs(first - other))


def between_arms(lead: Track, second: Track) -> float:
    """Of a rocker, in degrees."""
    return math.degrees(
        sum(track.steps[0].move.travel[0] for track in (lead, second)) / lead.spec.follower.arm
    )


def _base_radius(spec: TrackSpec, lead: Track, roller: float) -> float | str:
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


class ConjugateProgram(TrackProgram):
    def __init__(self, spec: TrackSpec, sense: int, lead: Track) -> None:
        if any(step.two_arc for step in lead.steps):
            raise KeyProblem(
                "conjugate", f'needs smooth laws in track "{lead.name}"; set one, such as "cycloidal"'
            )
        self.lead, own = lead, lead.spec.follower
        if own.is_flat and spec.roller:
            raise KeyProblem("roller", "has no meaning for a flat follower; remove it")
        roller = spec.roller if "roller" in spec.model_fields_set else lead.spec.roller
        other = {"side": "cw" if own.side == "ccw" else "ccw"} if own.swings else {"offset": 0 - own.offset}
        keys = {"roller": roller, "follower": own.model_copy(update=other), "mass": lead.spec.mass}
        keys["allow_corners"] = lead.spec.allow_corners
        super().__init__(
            spec.model_copy(update=keys | {"base_radius": _base_radius(spec, lead, roller)}), sense
        )

    def _waypoints(self, drops: object) -> list[float]:
        return [-step.move.travel[0] for step in self.lead.steps]

    def _turns(self) -> list[float]:
        turns = [step.move.turn for step in self.lead.steps]
        return [*turns, turns[0] + math.tau]

    def shape_of(self, index: int, lift: float) -> tuple[str, float, laws.Law | None, float]:
        move = self.lead.steps[index].move
        return move.kind, move.motion, move.law, -move.gain

    def follower(self, home: float) -> Follower:
        alone, first = super().follower(home), self.lead.follower
        if not alone.radius_range[0] < home < alone.radius_range[1]:
            return alone
        if hasattr(alone, "pivot_point") and hasattr(first, "pivot_point"):
            return replace(alone, mount=cmath.phase(first.pivot_point / alone.pivot_point))
        return replace(alone, mount=cmath.phase(-first.direction(0.0) / alone.direction(0.0)))
