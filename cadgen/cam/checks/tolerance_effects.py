"""Checks that a track still does its work with its roller, its fit and its tolerances."""

from collections.abc import Iterator

from cadgen.cam.schema.design import CamDrawingSpec
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, FindingType, Place, Remedy, offer, warning
from cadgen.core.notation import format_bare_length, format_length, round_down, round_up
from cadgen.motion import program_edits
from cadgen.motion.program import MIN_LIFT
from cadgen.motion.step_lists import without_small_moves
from cadgen.standards import fits

GROOVE_TOO_SHALLOW = FindingType(
    "groove-too-shallow",
    "warning",
    meaning="A groove's depth is under a quarter of its roller's diameter, or under 1 mm. It cannot guide "
    "the roller.",
    action="Raise `depth`, or use a smaller `roller`.",
)
ROLLER_BINDS = FindingType(
    "roller-binds",
    "warning",
    meaning="At the tight end of its fit, the groove is narrower than the roller.",
    action="Use a looser `drawing.groove_fit`, such as H9, or raise `clearance`.",
)
CLEARANCE_SWALLOWS_LIFT = FindingType(
    "clearance-swallows-lift",
    "warning",
    meaning="A lift is no larger than the roller's play in the groove at the loose end of the fit. The "
    "roller may not move in that step.",
    action="Use less `clearance` or a tighter `drawing.groove_fit`. If the lift is not needed, make the step "
    "a dwell; for a pattern, set `pattern.least_move`.",
)
TOLERANCE_SWALLOWS_LIFT = FindingType(
    "tolerance-swallows-lift",
    "warning",
    meaning="A tolerance zone is at least as wide as the smallest lift. A disk without that lift could pass "
    "inspection.",
    action="Tighten `drawing.lift_tolerance` or `drawing.profile_tolerance`. If the lift is not needed, make "
    "the step a dwell; for a pattern, set `pattern.least_move`.",
)

_FINEST = 0.004
"""No shop can hold a smaller lift, in mm."""
_MINOR_LIFT = 10
"""A lift may be turned into a dwell if the stroke is at least this many times as large."""
_ROUNDING = 1e-9
"""Lengths that differ by less than this, in mm, differ only by rounding."""


def groove_play(track: Track, drawing: CamDrawingSpec) -> tuple[float, float]:
    """Returns how much wider the groove is than its roller, at the tight and the loose end of its fit."""
    if track.is_plate:
        return 0.0, 0.0
    upper, lower = fits.deviations(track.spec.width, drawing.groove_fit)
    return track.spec.clearance + lower, track.spec.clearance + upper


def shortest_roller(diameter: float) -> float:
    """Returns the minimum length at which a roller is still guided, and can carry a load."""
    # The broken edge, the roller's own chamfer and its room above the floor take about a millimetre.
    return max(diameter / 4, 1.0)


def _smallest_lift(track: Track) -> tuple[float, list[int]]:
    """Returns the size of the smallest lift, and its step's number in a list.

    A spline's rows are not lifts, so its whole stroke stands for them, and the list is empty.
    """
    if any(step.move.kind == "spline" for step in track.steps):
        return track.stroke, []
    moves = [step.move for step in track.steps if step.move.radial_lift]
    smallest = min(moves, key=lambda move: abs(move.radial_lift), default=None)
    return (abs(smallest.radial_lift), [smallest.number]) if smallest else (0.0, [])


def _as_dwells(track: Track, maximum: float) -> Remedy | None:
    """Makes a dwell of every lift up to `maximum`, unless that is large. The next move takes it up."""
    spec, words = track.spec, f"a dwell in place of each lift up to {format_length(maximum, 6)}"
    if maximum > max(track.stroke / _MINOR_LIFT, 2 * _FINEST):
        return None
    if spec.source == "pattern":
        return [Edit(("pattern", "least_move"), round_up(2 * maximum * spec.ratio, 3))]
    if spec.table or spec.conjugate:
        return None
    levels = without_small_moves(program_edits.levels_of(spec), maximum + _ROUNDING)
    if spec.radii:
        return track.edits(program_edits.with_positions(spec, levels, words))
    return track.edits(program_edits.with_lifts(spec, program_edits.lifts_between(levels), words))


def _tighter_groove(track: Track, drawing: CamDrawingSpec, lift: float) -> Iterator[Remedy]:
    """Leaves play for at most half of `lift`, with the loosest fit that allows it."""
    for fit in (drawing.groove_fit, "H9", "H8", "H7", "H6"):
        upper, lower = fits.deviations(track.spec.roller, fit)
        if upper <= lift / 2 and lower >= 0:
            clearance = min(track.spec.clearance, round_down(lift / 2 - upper, 3))
            edits = [track.edit("clearance", clearance)] if clearance != track.spec.clearance else []
            yield edits if fit == drawing.groove_fit else [*edits, Edit(("drawing", "groove_fit"), fit)]
            return


def _check_smallest_lift(track: Track, drawing: CamDrawingSpec) -> Iterator[DraftFinding]:
    """Warns if the smallest lift is lost in a tolerance, or in the roller's play."""
    lift, steps = _smallest_lift(track)
    if lift < MIN_LIFT:
        return
    at = f'Track "{track.name}", step {steps[0]}' if steps else f'Track "{track.name}"'

    def place_of_lifts(maximum: float) -> Place:
        small = [step.number for step in track.steps if 0 < abs(step.move.radial_lift) <= maximum + _ROUNDING]
        return track.place(".".join(map(str, track.spec.source_path)), small if steps else ())

    zones = {
        "lift_tolerance": (drawing.lift_tolerance, 2),
        "profile_tolerance": (drawing.profile_tolerance, 1),
    }
    tighter = [
        Edit(("drawing", key), round_down(lift / 2 / sides, 4))
        for key, (value, sides) in zones.items()
        if value * sides >= lift
    ]
    if tighter:
        yield warning(
            TOLERANCE_SWALLOWS_LIFT,
            f"{at}: its lift of {format_length(lift, 6)} is no larger than its tolerance zone, "
            "so a disk without it could pass inspection.",
            offer(tighter if lift >= _FINEST else None, _as_dwells(track, max(lift, _FINEST))),
            identity=track.key_path,
            place=place_of_lifts(max(value * sides for value, sides in zones.values())),
            advice="No shop can hold so small a lift: make it a dwell.",
        )
    loosest = groove_play(track, drawing)[1]
    # A lift that only the fit swallows, and that is within its tolerance too, has its finding above.
    if lift <= (track.spec.clearance if tighter else loosest) + _ROUNDING:
        yield warning(
            CLEARANCE_SWALLOWS_LIFT,
            f"{at}: its lift of {format_length(lift, 6)} is no larger than the roller's play in the groove, "
            f"up to {format_length(loosest)} with the fit {drawing.groove_fit}, so the roller may not "
            "move at all.",
            lambda: [
                *_tighter_groove(track, drawing, lift),
                *filter(None, (_as_dwells(track, maximum) for maximum in (loosest, max(lift, _FINEST)))),
            ],
            identity=track.key_path,
            place=place_of_lifts(loosest),
            advice="Make it a dwell, or use a smaller ratio so that the lifts grow.",
        )


def check_fit(track: Track, drawing: CamDrawingSpec) -> Iterator[DraftFinding]:
    """Warns of lifts that are too small to count, and of a groove that is too tight or too shallow."""
    yield from _check_smallest_lift(track, drawing)
    if track.is_plate:
        return
    spec, at = track.spec, f'Track "{track.name}"'
    if (tightest := groove_play(track, drawing)[0]) < -_ROUNDING:
        yield warning(
            ROLLER_BINDS,
            f"{at}: with the fit {drawing.groove_fit} the groove may be {format_length(-tightest, 4)} "
            "narrower than its roller.",
            offer(
                Edit(("drawing", "groove_fit"), "H9"),
                track.edit("clearance", round_up(spec.clearance - tightest, 3)),
            ),
            identity=track.key_path,
            place=Place(("drawing", "groove_fit"), track.name),
            advice="Use a looser groove_fit, or more clearance.",
        )
    if spec.depth < (shortest := shortest_roller(spec.roller)):
        yield warning(
            GROOVE_TOO_SHALLOW,
            f"{at}: a groove {format_length(spec.depth)} deep cannot guide a roller of "
            f"{format_bare_length(spec.roller)}, which needs at least {format_length(shortest)}.",
            offer(track.edit("depth", round_up(shortest))),
            identity=track.key_path,
            place=track.place("depth"),
            advice="Make it deeper, or use a smaller roller.",
        )
