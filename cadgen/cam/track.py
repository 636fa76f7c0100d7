"""A track assembled round 360°: its steps, centre profile and walls."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cadgen.cam import track_edits
from cadgen.cam.checks.steps import StepChecks
from cadgen.cam.corners import Corner, corners_of
from cadgen.cam.followers import Follower
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.sizing import Sizer
from cadgen.cam.stack import ZRange
from cadgen.cam.step import Step, steps_of
from cadgen.cam.traces import Trace
from cadgen.core.findings import (
    DraftFinding,
    Edit,
    FindingType,
    KeyPath,
    Place,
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

WALL_NOT_EXACT = FindingType(
    "wall-not-exact",
    "error",
    meaning="Walls lie half a width from the centre profile, within 0.00005 mm.",
    action="",
)
AUTO_SIZE = FindingType(
    "auto-size",
    "note",
    meaning='What `"auto"` came to, and why.',
    action="",
)


@dataclass(frozen=True)
class Track:
    """Contours are in the disk's frame, seen from the front. They exist only if the steps passed.

    `centre` is the path of the roller's centre; under a flat follower it is the cam's surface.
    """

    spec: TrackSpec
    steps: Sequence[Step]
    key_path: KeyPath
    """Where its table is in the design."""
    z_range: ZRange
    """The z between which it lies."""

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def label(self) -> str:
        return f'the {"profile" if self.is_plate else "groove"} of track "{self.name}"'

    @property
    def follower(self) -> Follower:
        return self.steps[0].plan.follower

    @property
    def sense(self) -> int:
        return self.steps[0].plan.sense

    @property
    def is_plate(self) -> bool:
        return self.spec.kind == "plate"

    @property
    def is_smooth(self) -> bool:
        return any(step.move.law for step in self.steps)

    @property
    def lists_its_steps(self) -> bool:
        """A long table's rows are no steps to a reader."""
        return len(self.steps) <= 36 or any(step.move.kind != "spline" for step in self.steps)

    @property
    def half_width(self) -> float:
        return self.spec.width / 2

    @property
    def min_waypoint_radius(self) -> float:
        """Of its waypoints. A law may pass below them: `radii` are the true extremes."""
        return min(step.move.radii[0] for step in self.steps)

    @property
    def stroke(self) -> float:
        """The follower's whole travel."""
        return float(self.trace.travel.max() - self.trace.travel.min())

    @property
    def radii(self) -> tuple[float, float]:
        """The least and the greatest that the follower reaches."""
        travel = self.trace.travel
        return float(self.follower.radius(travel.min())), float(self.follower.radius(travel.max()))

    @property
    def size(self) -> float:
        """The value of the key that sizes it."""
        return track_edits.size_of(self.spec, self.steps[0].plan.zero, self.steps[0].move.radii[0])

    def place(self, key: str = "", steps: Iterable[int] = (), angle: float | None = None) -> Place:
        """Returns a finding's place in this track. Inner keys follow a dot, and `angle` is in degrees."""
        inner = key.split(".") if key else []
        return Place((*self.key_path, *inner), self.name, tuple(steps), angle)

    def edit(self, key: str, value: object) -> Edit:
        """Sets one of its keys; inner keys follow a dot."""
        return Edit((*self.key_path, *key.split(".")), value)

    def edits(self, remedy: Remedy) -> Remedy:
        """For edits whose paths start inside the track."""
        return [edit._replace(path=(*self.key_path, *edit.path)) for edit in remedy]

    def shifted(self, by: float) -> Remedy:
        """Takes the whole track at least so far outwards, or inwards if that is negative."""
        value = (round_up if by > 0 else round_down)(self.size + by)
        return self.edits(track_edits.resized(self.spec, self.size, value))

    @property
    def fit_error(self) -> float:
        """How far the arcs stray from the true curve."""
        return max(step.fitted[1] for step in self.steps)

    @cached_property
    def trace(self) -> Trace:
        """From 0 to 360° of the turn."""
        return Trace.joined([step.trace for step in self.steps]).from_zero()

    @cached_property
    def pitch_curve(self) -> Contour:
        arcs = [arc for step in self.steps for arc in step.arcs]
        if self.follower.flat and self.corners:
            # Where the velocity jumps, the face lies on a straight piece of the cam.
            pairs = zip(arcs, [*arcs[1:], arcs[0]], strict=True)
            arcs = [each for arc, following in pairs for each in (arc, Arc(arc.end, following.start))]
        return Contour.closed(arcs)

    @cached_property
    def corners(self) -> list[Corner]:
        """Those that the design allows; any other is an error."""
        return corners_of(self.steps) if self.spec.allow_corners else []

    @cached_property
    def region(self) -> Region:
        return Region(self.pitch_curve)

    @cached_property
    def walls(self) -> tuple[Contour, ...]:
        """The inner wall, and the outer one unless this is a plate cam."""
        return tuple(
            offset(self.pitch_curve, side * self.half_width) for side in ((-1,) if self.is_plate else (-1, 1))
        )

    @cached_property
    def wall_radii(self) -> tuple[float, float]:
        """The least and the greatest radius of the walls."""
        low, high = self.pitch_curve.radius_range()
        return low - self.half_width, high + (-1 if self.is_plate else 1) * self.half_width

    @property
    def steepest(self) -> Step:
        """The step with the largest pressure angle (under a flat follower, the largest lift)."""
        return max(
            self.steps, key=lambda s: (bool(s.moving), round(s.pressure_angle, 3), round(abs(s.move.lift), 6))
        )

    def seen(self, contour: Contour) -> Contour:
        """A contour as seen from this track's face: the back is seen turned over about X."""
        return contour.mirrored() if self.spec.face == "back" else contour

    def seen_point(self, point: Array) -> Array:
        return point.conjugate() if self.spec.face == "back" else point

    def layers(self) -> dict[str, Contour]:
        """The contours for CAM, by layer."""
        names = ("CENTRE", "WALL_INNER", "WALL_OUTER")
        return dict(zip(names, map(self.seen, (self.pitch_curve, *self.walls)), strict=False))


def placed(finding: DraftFinding, place: KeyPath) -> DraftFinding:
    """For a finding made within one track, which does not know where in the design it is."""
    moved = finding.moved(lambda path: path if path[0] == "limits" else (*place, *path))
    return replace(moved, identity=(*place, *finding.identity))


def solve_track(sizer: Sizer, core: float, place: KeyPath, seat: ZRange) -> tuple[Track, list[DraftFinding]]:
    """Sizes and checks a track. A size left to "auto" keeps a wall outside the radius `core`."""
    spec = sizer.spec
    least = sizer.size(core + max(sizer.limits.wall, 0.1) + spec.width / 2)
    track = Track(spec, steps_of(sizer.program.plan(least)), place, seat)
    findings = [placed(finding, place) for finding in StepChecks(track.steps, sizer, least).findings()]
    if sizer.reason:
        message = f'Track "{spec.name}": {spec.anchor} = {format_bare_length(track.size)}, {sizer.reason}.'
        findings.append(note(AUTO_SIZE, message))
    if passed(findings):
        try:
            track.pitch_curve  # noqa: B018  Fitting it is the check.
        except FitError:
            findings.append(_inexact(track, "the curve has a cusp that tangent arcs cannot follow"))
    return track, findings


def check_walls(track: Track) -> list[DraftFinding]:
    try:
        track.walls  # noqa: B018  Making them is the check.
    except OffsetError:
        return [_inexact(track, "its walls fold over themselves")]
    return []


def _inexact(track: Track, cause: str) -> DraftFinding:
    steepest = format_number(math.degrees(track.steepest.pressure_angle), 1)
    return error(
        WALL_NOT_EXACT,
        f'Track "{track.name}": '
        f"{cause} (the pressure angle reaches {steepest}° in step {track.steepest.number}).",
        offer(
            track.edit("clearance", None),
            track.edit("arc_radius", None),
            track.shifted(track.min_waypoint_radius / 4),
        ),
        identity=track.key_path,
        advice="Use larger radii or smaller lifts, and report this design.",
    )
