"""The checks of a track's steps, made on the true curve before any contour exists."""

import math
from collections.abc import Iterator, Sequence

from cadgen.cam.checks import law_checks
from cadgen.cam.checks.jumps import check_jumps
from cadgen.cam.checks.remedies import RemedySearch
from cadgen.cam.codes import LIFT_TOO_LARGE, PRESSURE_ANGLE, UNDERCUT, UNREACHABLE_RADIUS
from cadgen.cam.sizing import Sizer, StepTest, jams, undercut, wall_radius, within_travel_range
from cadgen.cam.step import Step, face_needed, steps_named
from cadgen.cam.traces import Trace, along_the_face
from cadgen.core.findings import (
    DraftFinding,
    Edit,
    FindingType,
    Remedies,
    Remedy,
    accept,
    error,
    note,
    offer,
    warning,
)
from cadgen.core.notation import (
    degrees_minutes,
    format_bare_length,
    format_length,
    format_number,
    round_down,
    round_up,
)

MOVE_TOO_LONG = FindingType(
    "move-too-long",
    "error",
    meaning="A move takes more of the turn than its step has.",
    action="",
)
ARCS_TOO_LARGE = FindingType(
    "arcs-too-large",
    "error",
    meaning="`arc_radius` is larger than the track's radius.",
    action="",
)
FOLLOWER_JAMS = FindingType(
    "follower-jams",
    "error",
    meaning="The pressure angle reaches 90°.",
    action="",
)
FACE_TOO_NARROW = FindingType(
    "face-too-narrow",
    "error",
    meaning="The contact leaves a flat follower's face.",
    action="",
)
SMALL_CURVATURE = FindingType(
    "small-curvature",
    "warning",
    meaning="Past a value in [`[limits]`](design-file.md#limits).",
    action="",
)
ARC_RADIUS_SMALL = FindingType(
    "arc-radius-small",
    "warning",
    meaning="`arc_radius` is below half the roller, so the roller is loose at the corners.",
    action="",
)
UNUSED_KEY = FindingType(
    "unused-key",
    "warning",
    meaning="`motion_angle` or `arc_radius` is given, but no step takes it.",
    action="",
)
FACE_WIDTH = FindingType(
    "face-width",
    "note",
    meaning="How wide a flat follower must be.",
    action="",
)


class StepChecks:
    """The paths of their remedies start inside the track, but for those of `[limits]`."""

    def __init__(self, steps: Sequence[Step], sizer: Sizer, least: float) -> None:
        self.steps, self.sizer, self.least, self.spec = steps, sizer, least, sizer.spec

    def findings(self) -> list[DraftFinding]:
        """Stops at the first kind of error, since the later checks need the earlier ones to hold."""
        program = self.sizer.program
        for check in (self._lifts, self._lengths, self._reach, lambda: check_jumps(self.steps, program)):
            if errors := list(check()):
                return errors
        overshoots = law_checks.check_overshoot(self.steps, program)
        return [*self._pressure(), *self._curvature(), *self._arcs(), *self._face(), *overshoots]

    def _until(self, *tests: StepTest) -> Remedies:
        """The least changes after which every step passes the first of `tests` that can be met."""

        def remedies() -> Iterator[Remedy]:
            for test in tests:
                found = False
                for remedy in RemedySearch(
                    self.sizer, self.least, self.steps[0].move.radii[0], test
                ).remedies():
                    found = True
                    yield remedy
                if found:
                    return

        return remedies

    def _unjammed(self) -> Remedies:
        return self._until(
            self.sizer.within_pressure_limit, lambda step: step.pressure_angle < math.radians(70)
        )

    def _lifts(self) -> Iterator[DraftFinding]:
        r = self.spec.r
        if large := [step for step in self.steps if step.two_arc and step.two_arc.lift >= 2 * r]:
            lift = max(abs(step.move.lift) for step in large)
            yield error(
                LIFT_TOO_LARGE,
                f"{steps_named(large)}: a lift of {format_length(lift)} is too large for arcs of radius "
                f"{format_length(r)}.",
                self._unjammed(),
                advice=f"Use lifts well under {format_length(2 * r)}, larger arcs, or more steps.",
            )
        elif small := [step for step in self.steps if not step.possible]:
            yield error(
                ARCS_TOO_LARGE,
                f"{steps_named(small)}: arcs of radius {format_length(r)} do not fit this track, "
                f"where they can be at most {format_length(round_down(self.least))}.",
                self._unjammed(),
                advice="Use larger radii.",
            )

    def _lengths(self) -> Iterator[DraftFinding]:
        if not (long := [step for step in self.steps if not step.fits]):
            return
        worst = min(long, key=lambda step: step.dwell)
        remedies = self._until(lambda step: True)
        if not worst.two_arc:
            # Where several steps take their angle from one key, the shortest of them comes last and decides.
            places = (
                (self.sizer.program.key_path_of(step.number - 1, "motion_angle"), step.move.span)
                for step in sorted(long, key=lambda step: -step.move.span)
                if not step.two_arc
            )
            remedies = offer(
                [Edit(place, round_down(math.degrees(span), 4)) for place, span in dict(places).items()]
            )
        stitch = f" (from stitch {worst.number} to the next)" if self.spec.source == "pattern" else ""
        yield error(
            MOVE_TOO_LONG,
            f"{steps_named(long)}: the move is longer than its step. Step {worst.number}{stitch} takes "
            f"{degrees_minutes(worst.moving_turn)} of the turn and has {degrees_minutes(worst.move.span)}.",
            remedies,
            advice="Use smaller lifts, or fewer steps.",
        )

    def _reach(self) -> Iterator[DraftFinding]:
        if out := [step for step in self.steps if not within_travel_range(step)]:
            yield error(
                UNREACHABLE_RADIUS,
                f"{steps_named(out)}: the law overshoots past the end of the follower's reach.",
                lambda: [*law_checks.gentler_laws(self.sizer.program, self.least), *self._unjammed()()],
                advice="Use gentler end conditions, or more rows in the table.",
            )
        elif jammed := list(filter(jams, self.steps)):
            yield error(
                FOLLOWER_JAMS,
                f"{steps_named(jammed)}: the pressure angle reaches 90°, "
                "so the cam cannot move the follower.",
                self._unjammed(),
                advice="Use smaller lifts or longer moves.",
            )

    def _pressure(self) -> Iterator[DraftFinding]:
        if steep := [step for step in self.steps if not self.sizer.within_pressure_limit(step)]:
            worst = math.degrees(max(step.pressure_angle for step in steep))
            yield warning(
                PRESSURE_ANGLE,
                f"{steps_named(steep)}: the pressure angle reaches {format_number(worst, 1)}°, "
                f"over limits.pressure_angle = {format_number(self.sizer.limits.pressure_angle)}.",
                self._until(self.sizer.within_pressure_limit),
                last_resort=accept("pressure_angle", round_up(worst, 0)),
                advice="Use smaller lifts or longer moves.",
            )

    def _curvature(self) -> Iterator[DraftFinding]:
        if not (sharp := [step for step in self.steps if not self.sizer.within_curvature_limit(step)]):
            return
        radius, turn = min(map(wall_radius, sharp))
        where = f"at {format_number(math.degrees(turn), 1)}° of the turn"
        if under := list(filter(undercut, sharp)):
            yield error(
                UNDERCUT,
                f"{steps_named(under)}: the cam is undercut {where}, where the follower's path bends more "
                f"sharply than its {'flat face' if self.spec.follower.is_flat else 'roller'} can follow.",
                self._until(self.sizer.within_curvature_limit, lambda step: True),
                advice="Use a longer move, or a smaller lift.",
            )
        else:
            yield warning(
                SMALL_CURVATURE,
                f"{steps_named(sharp)}: the cam's radius of curvature falls to {format_length(radius, 2)} "
                f"{where}, under limits.curvature_radius = "
                f"{format_bare_length(self.sizer.limits.curvature_radius)}.",
                self._until(self.sizer.within_curvature_limit),
                last_resort=accept("curvature_radius", round_down(radius)),
                advice="Use a larger cam, or a longer move.",
            )

    def _arcs(self) -> Iterator[DraftFinding]:
        spec, at = self.spec, f'Track "{self.spec.name}"'
        has_arcs = any(step.two_arc for step in self.steps)
        if has_arcs and spec.r < spec.roller / 2 - 1e-9:
            yield warning(
                ARC_RADIUS_SMALL,
                f"{at}: arc_radius = {format_bare_length(spec.r)} is below half the roller, "
                "so the corners are cut away and the roller is loose there.",
                offer(Edit(("arc_radius",), spec.roller / 2), Edit(("roller",), 2 * spec.r)),
                advice="Use larger arcs, or a smaller roller.",
            )
        if spec.arc_radius and not has_arcs and any(step.moving for step in self.steps):
            yield warning(
                UNUSED_KEY,
                f"{at}: arc_radius has no effect, because no step has two arcs.",
                offer(Edit(("arc_radius",), None)),
                identity=("arc_radius",),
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
                advice="Remove it.",
            )

    def _face(self) -> Iterator[DraftFinding]:
        plan, trace = self.steps[0].plan, Trace.joined([step.trace for step in self.steps])
        if not plan.follower.flat:
            return
        across, swings = (
            along_the_face(plan.follower, plan.sense, trace.travel, trace.velocity),
            self.spec.follower.swings,
        )
        needed, given = face_needed(plan, trace), self.spec.follower.face_width
        middle = "the middle of that" if swings else "the axis"
        message = (
            f'Track "{self.spec.name}": the contact runs from {format_bare_length(across.min(), 2)} to '
            f"{format_length(across.max(), 2)} "
            f"{'along the flat face, from the pivot' if swings else 'across the flat face'}"
        )
        if given and given < needed - 1e-6:
            yield error(
                FACE_TOO_NARROW,
                f"{message}, which is {format_length(given)} wide and centred on {middle}.",
                offer(Edit(("follower", "face_width"), round_up(needed))),
                advice=f"Use a face at least {format_length(round_up(needed))} wide, or slower moves.",
            )
        else:
            yield note(
                FACE_WIDTH,
                f"{message}. Centred on {middle}, it needs face_width = "
                f"{format_bare_length(round_up(needed))} or more.",
            )
