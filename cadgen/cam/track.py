"""Assembles a disk's track round the whole turn, with its steps, pitch curve and walls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cadgen.cam import track_edits
from cadgen.cam.checks.step_geometry import StepChecks
from cadgen.cam.corners import Corner, corners_of
from cadgen.cam.curve_samples import Trace
from cadgen.cam.followers import Follower
from cadgen.cam.move_curve import Step, steps_of
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.sizing import Sizer
from cadgen.cam.stack import ZRange
from cadgen.core.findings import (
    DraftFinding,
    FindingType,
    KeyPath,
    Remedy,
    error,
    note,
    offer,
    passed,
)
from cadgen.core.notation import format_bare_length, format_number, round_down, round_up
from cadgen.geometry.arcs import Arc, Array, Contour
from cadgen.geometry.biarc import FitError
from cadgen.geometry.nearest import Region
from cadgen.geometry.offset import OffsetError, offset
from cadgen.motion.finding_places import placed
from cadgen.motion.samples import joined
from cadgen.motion.track import TrackMotion

WALL_NOT_EXACT = FindingType(
    "wall-not-exact",
    "error",
    meaning="cadgen cannot make walls that lie half a groove's width from the pitch curve within 0.00005 mm. "
    "The curve has a cusp, or a wall folds over itself.",
    action="Use larger radii or smaller lifts, or remove `clearance` or `arc_radius`. Please also report the "
    "design, since an earlier check should have named the cause.",
)
AUTO_SIZE = FindingType(
    "auto-size",
    "note",
    meaning='This gives the size that `"auto"` found for a track, and the condition that decided it.',
    action='Nothing. To keep this size when the design changes, write the number in place of `"auto"`.',
)

_MAX_LISTED_ROWS = 36
"""A table with more rows than one for each 10° is a curve to a reader, and not a list of steps."""
_MIN_WALL = 0.1
"""A size of "auto" leaves this much metal round the core, in mm, even if `limits.wall` is 0."""
GROWTH_STEP = 1 / 4
"""Where no search can find the size that is needed, a remedy tries a track this much larger."""


@dataclass(frozen=True)
class Track(TrackMotion):
    """Adds a disk's geometry to a track's motion.

    Contours are in the disk's frame, seen from the front. They exist only if the steps passed their checks.
    """

    spec: TrackSpec
    steps: Sequence[Step]
    z_range: ZRange
    """The track lies between these two values of z."""

    @property
    def label(self) -> str:
        """Returns the words for the track in a message."""
        return f'the {"profile" if self.is_plate else "groove"} of track "{self.name}"'

    @property
    def follower(self) -> Follower:
        return self.steps[0].plan.follower

    @property
    def sense(self) -> int:
        """Returns 1 if the steps run counter-clockwise on the disk, and -1 if they run clockwise."""
        return self.steps[0].plan.sense

    @property
    def is_plate(self) -> bool:
        return self.spec.kind == "plate"

    @property
    def lists_its_steps(self) -> bool:
        """Tells whether sheets and pages list the steps one by one."""
        return len(self.steps) <= _MAX_LISTED_ROWS or any(step.move.kind != "spline" for step in self.steps)

    @property
    def half_width(self) -> float:
        """Returns the distance from the pitch curve to a wall, in mm."""
        return self.spec.width / 2

    @property
    def min_waypoint_radius(self) -> float:
        """Returns the radius of the lowest waypoint. A law may pass below it, as `radii` shows."""
        return min(step.move.radii[0] for step in self.steps)

    @property
    def radii(self) -> tuple[float, float]:
        """Returns the minimum and the maximum radius that the follower reaches."""
        travel = self.trace.travel
        return float(self.follower.radius(travel.min())), float(self.follower.radius(travel.max()))

    @property
    def size(self) -> float:
        """Returns the value of the key that sizes the track."""
        return track_edits.size_of(self.spec, self.steps[0].plan.zero, self.steps[0].move.radii[0])

    def position(self, travel: Array) -> Array:
        """Returns the radius of the roller's centre at a travel."""
        return self.follower.radius(travel)

    def shifted(self, by: float) -> Remedy:
        """Returns the edits that move the track at least `by` outwards, or inwards if that is negative."""
        value = (round_up if by > 0 else round_down)(self.size + by)
        return self.edits(track_edits.resized(self.spec, self.size, value))

    @property
    def fit_error(self) -> float:
        """Returns the maximum distance of the arcs from the true curve, in mm."""
        return max(step.fitted[1] for step in self.steps)

    @cached_property
    def trace(self) -> Trace:
        """Returns dense samples of the motion and the curve, from 0 to 360° of the turn."""
        return joined([step.trace for step in self.steps]).from_zero()

    @cached_property
    def pitch_curve(self) -> Contour:
        """Returns the path of the roller's centre. Under a flat follower it is the cam's surface."""
        arcs = [arc for step in self.steps for arc in step.arcs]
        if self.follower.flat and self.corners:
            # Where the velocity jumps, the face lies on a straight piece of the cam.
            pairs = zip(arcs, [*arcs[1:], arcs[0]], strict=True)
            arcs = [piece for arc, following in pairs for piece in (arc, Arc(arc.end, following.start))]
        return Contour.closed(arcs)

    @cached_property
    def corners(self) -> Sequence[Corner]:
        """Returns the corners that the design allows. Any other corner is an error."""
        return corners_of(self.steps) if self.spec.allow_corners else []

    @cached_property
    def region(self) -> Region:
        """Returns the area inside the pitch curve, for measuring distances to it."""
        return Region(self.pitch_curve)

    @cached_property
    def walls(self) -> tuple[Contour, ...]:
        """Returns the inner wall, and the outer one unless this is a plate cam."""
        sides = (-1,) if self.is_plate else (-1, 1)
        return tuple(offset(self.pitch_curve, side * self.half_width) for side in sides)

    @cached_property
    def wall_radii(self) -> tuple[float, float]:
        """Returns the minimum and the maximum radius of the walls."""
        low, high = self.pitch_curve.radius_range()
        return low - self.half_width, high + (-1 if self.is_plate else 1) * self.half_width

    @property
    def steepest(self) -> Step:
        """Returns the moving step with the maximum pressure angle. Of equal ones, the largest lift wins."""
        return max(
            self.steps,
            key=lambda s: (bool(s.moving), round(s.pressure_angle, 3), round(abs(s.move.radial_lift), 6)),
        )

    @property
    def runs_clockwise(self) -> bool:
        """Tells whether the steps run clockwise, as seen from this track's face."""
        return (self.sense < 0) != (self.spec.face == "back")

    def seen(self, contour: Contour) -> Contour:
        """Returns a contour as seen from this track's face. The back is seen turned over about X."""
        return contour.mirrored() if self.spec.face == "back" else contour

    def seen_point(self, point: Array) -> Array:
        """Returns points as seen from this track's face."""
        return point.conjugate() if self.spec.face == "back" else point

    def layers(self) -> dict[str, Contour]:
        """Returns the contours of the profile DXF, by their layer."""
        names = ("CENTRE", "WALL_INNER", "WALL_OUTER")
        return dict(zip(names, map(self.seen, (self.pitch_curve, *self.walls)), strict=False))


def solve_track(
    sizer: Sizer, core: float, key_path: KeyPath, z_range: ZRange
) -> tuple[Track, list[DraftFinding]]:
    """Sizes and checks a track. A size of "auto" keeps a wall outside the radius `core`."""
    spec = sizer.spec
    min_radius = sizer.size(core + max(sizer.limits.wall, _MIN_WALL) + spec.width / 2)
    track = Track(spec, steps_of(sizer.program.plan(min_radius)), key_path, z_range)
    findings = [placed(finding, key_path) for finding in StepChecks(track, sizer, min_radius).findings()]
    if sizer.reason:
        message = f'Track "{spec.name}": {spec.anchor} = {format_bare_length(track.size)}, {sizer.reason}.'
        findings.append(note(AUTO_SIZE, message, place=track.place(spec.anchor)))
    if passed(findings):
        try:
            track.pitch_curve  # noqa: B018  Fitting it is the check.
        except FitError:
            findings.append(_inexact(track, "the curve has a cusp that tangent arcs cannot follow"))
    return track, findings


def check_walls(track: Track) -> list[DraftFinding]:
    """Makes a track's walls, and reports if that fails."""
    try:
        track.walls  # noqa: B018  Making them is the check.
    except OffsetError:
        return [_inexact(track, "its walls fold over themselves")]
    return []


def _inexact(track: Track, cause: str) -> DraftFinding:
    """Makes the error for a track whose contours cannot be made."""
    steepest = format_number(math.degrees(track.steepest.pressure_angle), 1)
    return error(
        WALL_NOT_EXACT,
        f'Track "{track.name}": '
        f"{cause} (the pressure angle reaches {steepest}° in step {track.steepest.number}).",
        offer(
            track.edit("clearance", None),
            track.edit("arc_radius", None),
            track.shifted(track.min_waypoint_radius * GROWTH_STEP),
        ),
        identity=track.key_path,
        place=track.place(steps=[track.steepest.number]),
        advice="Use larger radii or smaller lifts, and report this design.",
    )
