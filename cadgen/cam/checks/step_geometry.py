"""Checks the steps of a disk's track on the true curve, before any contour exists."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from cadgen.cam.checks.jumps import check_jumps
from cadgen.cam.checks.remedies import RemedySearch
from cadgen.cam.codes import LIFT_TOO_LARGE, PRESSURE_ANGLE, UNDERCUT, UNREACHABLE_RADIUS
from cadgen.cam.curve_samples import along_the_face
from cadgen.cam.move_curve import face_needed
from cadgen.cam.sizing import Sizer, StepTest, jams, undercut, wall_radius, within_travel_range
from cadgen.core.findings import (
    DraftFinding,
    Edit,
    FindingType,
    Place,
    Remedies,
    Remedy,
    accept,
    error,
    note,
    offer,
    warning,
)
from cadgen.core.notation import (
    format_bare_length,
    format_length,
    format_number,
    round_down,
    round_up,
)
from cadgen.motion.checks.move_angles import check_move_lengths
from cadgen.motion.checks.overshoot import check_overshoot, gentler_laws
from cadgen.motion.finding_places import place_of_steps, steps_named
from cadgen.motion.moves import Move

if TYPE_CHECKING:  # That module runs these checks.
    from cadgen.cam.track import Track

ARCS_TOO_LARGE = FindingType(
    "arcs-too-large",
    "error",
    meaning="The arcs of a two-arc step have a larger radius than the track has there.",
    action="Use a smaller `arc_radius` or `roller`, or larger radii.",
)
FOLLOWER_JAMS = FindingType(
    "follower-jams",
    "error",
    meaning="The pressure angle reaches 90°, so the cam cannot move the follower.",
    action="Use smaller lifts, longer moves or a larger cam, or mount the `follower` so that it moves away "
    "from the cam's axis.",
)
FACE_TOO_NARROW = FindingType(
    "face-too-narrow",
    "error",
    meaning="The point of contact runs off the edge of a flat follower's face.",
    action="Raise `follower.face_width`, or use longer moves.",
)
SMALL_CURVATURE = FindingType(
    "small-curvature",
    "warning",
    meaning="A convex radius of curvature of the cam is under `limits.curvature_radius`. The cam wears "
    "quickly there.",
    action="Use a larger cam, a smaller `roller` or a longer move. If the loads are light, lower "
    "`limits.curvature_radius`.",
)
ARC_RADIUS_SMALL = FindingType(
    "arc-radius-small",
    "warning",
    meaning="`arc_radius` is under half of the roller's diameter. The walls then have corners, at which the "
    "roller is loose.",
    action="Raise `arc_radius` to half of `roller` or more, or use a smaller `roller`.",
)
UNUSED_KEY = FindingType(
    "unused-key",
    "warning",
    meaning="A track has `motion_angle` or `arc_radius`, but none of its steps uses that key.",
    action="Remove the key. If it should have an effect, check `law`: `motion_angle` is for smooth laws, and "
    "`arc_radius` is for two arcs.",
)
FACE_WIDTH = FindingType(
    "face-width",
    "note",
    meaning="This gives where the cam touches a flat follower's face, and the width that it needs.",
    action="Nothing in the design. Make the face at least this wide; `follower.face_width` has that checked.",
)

_WORKABLE_PRESSURE_ANGLE = math.radians(70)
"""If no change meets the design's limit, a remedy for an error may leave this much, and a warning."""
_SAME_RADIUS = 1e-9
"""Radii that differ by less than this, in mm, differ only by rounding."""
_SAME_WIDTH = 1e-6
"""A face may be this much too narrow, in mm, so that the width which a finding names passes."""


class StepChecks:
    """Checks the steps of one track, whose lowest waypoint is at `min_radius`.

    The paths in the findings start inside the track, except for those of `[limits]`.
    """

    def __init__(self, track: "Track", sizer: Sizer, min_radius: float) -> None:
        self.track, self.steps, self.sizer, self.min_radius = track, track.steps, sizer, min_radius
        self.spec, self.program = sizer.spec, sizer.program

    def findings(self) -> list[DraftFinding]:
        """Runs the checks up to the first kind of error, since later ones need the earlier to hold."""
        for check in (self._lifts, self._lengths, self._travel_range, self._jumps):
            if errors := list(check()):
                return errors
        return [*self._pressure_angle(), *self._curvature(), *self._arcs(), *self._face(), *self._overshoot()]

    def _moves_with(self, edits: Remedy) -> Sequence[Move]:
        return self.program.varied(edits).plan(self.min_radius).moves

    def _place(self, *key: str) -> Place:
        return Place(key, self.spec.name)

    def _remedies_to_pass(self, *tests: StepTest) -> Remedies:
        """Offers the smallest changes after which every step passes the first of `tests` that can be met."""

        def remedies() -> Iterator[Remedy]:
            for test in tests:
                any_works = False
                for remedy in RemedySearch(
                    self.sizer, self.min_radius, self.steps[0].move.radii[0], test
                ).remedies():
                    any_works = True
                    yield remedy
                if any_works:
                    return

        return remedies

    def _pressure_angle_remedies(self) -> Remedies:
        """Offers changes that bring the pressure angle within its limit, or at least make the cam work."""
        return self._remedies_to_pass(
            self.sizer.within_pressure_limit, lambda step: step.pressure_angle < _WORKABLE_PRESSURE_ANGLE
        )

    def _gentler_or_larger(self) -> Iterator[Remedy]:
        """Proposes gentler laws first, and then the changes that lower the pressure angle."""
        yield from gentler_laws(self.program.motion, self._moves_with)
        search = self._pressure_angle_remedies()
        yield from search()

    def _lifts(self) -> Iterator[DraftFinding]:
        """Reports two-arc steps that cannot be constructed."""
        r = self.spec.two_arc_radius
        if large := [step for step in self.steps if step.two_arc and step.two_arc.lift >= 2 * r]:
            lift = max(abs(step.move.radial_lift) for step in large)
            yield error(
                LIFT_TOO_LARGE,
                f"{steps_named(self.spec, large)}: a lift of {format_length(lift)} is too large for arcs of "
                f"radius {format_length(r)}.",
                self._pressure_angle_remedies(),
                place=place_of_steps(self.spec, large),
                advice=f"Use lifts well under {format_length(2 * r)}, larger arcs, or more steps.",
            )
        elif small := [step for step in self.steps if not step.possible]:
            yield error(
                ARCS_TOO_LARGE,
                f"{steps_named(self.spec, small)}: arcs of radius {format_length(r)} do not fit this track, "
                f"where they can be at most {format_length(round_down(self.min_radius))}.",
                self._pressure_angle_remedies(),
                place=place_of_steps(
                    self.spec, small, ("arc_radius",) if self.spec.arc_radius else ("roller",)
                ),
                advice="Use larger radii.",
            )

    def _lengths(self) -> Iterator[DraftFinding]:
        return check_move_lengths(self.steps, self.program.motion, self._remedies_to_pass(lambda step: True))

    def _jumps(self) -> Iterator[DraftFinding]:
        return check_jumps(self.steps, self.program)

    def _overshoot(self) -> Iterator[DraftFinding]:
        wall_offset = self.spec.roller / 2 if self.spec.anchor == "base_radius" else None
        return check_overshoot(self.track, self.program.motion, self._moves_with, wall_offset)

    def _travel_range(self) -> Iterator[DraftFinding]:
        """Reports moves that take the follower out of its range, or that jam it."""
        if outside := [step for step in self.steps if not within_travel_range(step)]:
            yield error(
                UNREACHABLE_RADIUS,
                f"{steps_named(self.spec, outside)}: the law overshoots past the end of the follower's "
                "reach.",
                self._gentler_or_larger,
                place=place_of_steps(self.spec, outside),
                advice="Use gentler end conditions, or more rows in the table.",
            )
        elif jammed := list(filter(jams, self.steps)):
            yield error(
                FOLLOWER_JAMS,
                f"{steps_named(self.spec, jammed)}: the pressure angle reaches 90°, "
                "so the cam cannot move the follower.",
                self._pressure_angle_remedies(),
                place=place_of_steps(self.spec, jammed),
                advice="Use smaller lifts or longer moves.",
            )

    def _pressure_angle(self) -> Iterator[DraftFinding]:
        """Warns of steps that are steeper than the design's limit."""
        if steep := [step for step in self.steps if not self.sizer.within_pressure_limit(step)]:
            worst = math.degrees(max(step.pressure_angle for step in steep))
            yield warning(
                PRESSURE_ANGLE,
                f"{steps_named(self.spec, steep)}: the pressure angle reaches {format_number(worst, 1)}°, "
                f"over limits.pressure_angle = {format_number(self.sizer.limits.pressure_angle)}.",
                self._remedies_to_pass(self.sizer.within_pressure_limit),
                place=place_of_steps(self.spec, steep),
                last_resort=accept("pressure_angle", round_up(worst, 0)),
                advice="Use smaller lifts or longer moves.",
            )

    def _curvature(self) -> Iterator[DraftFinding]:
        """Reports smooth moves that are undercut, or curved more sharply than the design's limit."""
        if not (sharp := [step for step in self.steps if not self.sizer.within_curvature_limit(step)]):
            return
        radius, turn = min(map(wall_radius, sharp))
        angle = math.degrees(turn)
        where = f"at {format_number(angle, 1)}° of the turn"
        if under := list(filter(undercut, sharp)):
            yield error(
                UNDERCUT,
                f"{steps_named(self.spec, under)}: the cam is undercut {where}, where the pitch curve is "
                f"curved more sharply than the {'flat face' if self.spec.follower.is_flat else 'roller'} can "
                "follow.",
                self._remedies_to_pass(self.sizer.within_curvature_limit, lambda step: True),
                place=place_of_steps(self.spec, under, angle=angle),
                advice="Use a longer move, or a smaller lift.",
            )
        else:
            yield warning(
                SMALL_CURVATURE,
                f"{steps_named(self.spec, sharp)}: the cam's radius of curvature falls to "
                f"{format_length(radius, 2)} {where}, under limits.curvature_radius = "
                f"{format_bare_length(self.sizer.limits.curvature_radius)}.",
                self._remedies_to_pass(self.sizer.within_curvature_limit),
                place=place_of_steps(self.spec, sharp, angle=angle),
                last_resort=accept("curvature_radius", round_down(radius)),
                advice="Use a larger cam, or a longer move.",
            )

    def _arcs(self) -> Iterator[DraftFinding]:
        """Warns of arcs that are too small for the roller, and of keys that no step uses."""
        spec, at = self.spec, f'Track "{self.spec.name}"'
        has_arcs = any(step.two_arc for step in self.steps)
        if has_arcs and spec.two_arc_radius < spec.roller / 2 - _SAME_RADIUS:
            yield warning(
                ARC_RADIUS_SMALL,
                f"{at}: arc_radius = {format_bare_length(spec.two_arc_radius)} is below half the roller, "
                "so the corners are cut away and the roller is loose there.",
                offer(Edit(("arc_radius",), spec.roller / 2), Edit(("roller",), 2 * spec.two_arc_radius)),
                place=self._place("arc_radius"),
                advice="Use larger arcs, or a smaller roller.",
            )
        if spec.arc_radius and not has_arcs and any(step.moving for step in self.steps):
            yield warning(
                UNUSED_KEY,
                f"{at}: arc_radius has no effect, because no step has two arcs.",
                offer(Edit(("arc_radius",), None)),
                identity=("arc_radius",),
                place=self._place("arc_radius"),
                advice="Remove it.",
            )
        smooth = any(step.move.law and step.move.kind != "spline" for step in self.steps)
        if spec.motion_angle and not smooth and spec.start_radius != "auto":
            yield warning(
                UNUSED_KEY,
                f"{at}: motion_angle has no effect. It is for a smooth law, "
                'or for lifts with start_radius = "auto".',
                offer(Edit(("motion_angle",), None)),
                identity=("motion_angle",),
                place=self._place("motion_angle"),
                advice="Remove it.",
            )

    def _face(self) -> Iterator[DraftFinding]:
        """Reports how wide a flat face must be."""
        plan = self.steps[0].plan
        if not plan.follower.flat:
            return
        trace = self.track.trace_from_start
        across = along_the_face(plan.follower, plan.sense, trace.travel, trace.velocity)
        swings = self.spec.follower.swings
        needed, given = face_needed(plan, trace), self.spec.follower.face_width
        middle = "the middle of that" if swings else "the axis"
        message = (
            f'Track "{self.spec.name}": the contact runs from {format_bare_length(across.min(), 2)} to '
            f"{format_length(across.max(), 2)} "
            f"{'along the flat face, from the pivot' if swings else 'across the flat face'}"
        )
        if given and given < needed - _SAME_WIDTH:
            yield error(
                FACE_TOO_NARROW,
                f"{message}, which is {format_length(given)} wide and centred on {middle}.",
                offer(Edit(("follower", "face_width"), round_up(needed))),
                place=self._place("follower", "face_width"),
                advice=f"Use a face at least {format_length(round_up(needed))} wide, or slower moves.",
            )
        else:
            yield note(
                FACE_WIDTH,
                f"{message}. Centred on {middle}, it needs face_width = "
                f"{format_bare_length(round_up(needed))} or more.",
                place=self._place("follower"),
            )
