"""Whether a track still does its work with its roller, its fit and its tolerances."""

from collections.abc import Iterator
from itertools import accumulate

from cadgen.cam import track_edits
from cadgen.cam.schema.design import CamDrawingSpec
from cadgen.cam.schema.program import without_small_moves
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, offer, warning
from cadgen.core.notation import format_bare_length, format_length, round_down, round_up
from cadgen.standards import fits

GROOVE_TOO_SHALLOW = FindingType(
    "groove-too-shallow",
    "warning",
    meaning="A groove is less than a quarter of its roller deep, or less than 1 mm.",
    action="",
)
ROLLER_BINDS = FindingType(
    "roller-binds",
    "warning",
    meaning="At the tight end of its fit, the groove is narrower than the roller.",
    action="",
)
CLEARANCE_SWALLOWS_LIFT = FindingType(
    "clearance-swallows-lift",
    "warning",
    meaning="A lift is no larger than the roller's play at the loose end of the fit.",
    action="",
)
TOLERANCE_SWALLOWS_LIFT = FindingType(
    "tolerance-swallows-lift",
    "warning",
    meaning="A tolerance zone is as wide as the smallest lift.",
    action="",
)


_FINEST = 0.004
"""No shop can hold a smaller lift, in mm."""


def groove_play(track: Track, drawing: CamDrawingSpec) -> tuple[float, float]:
    """By how much the groove is wider than its roller, at the two ends of its fit."""
    if track.is_plate:
        return 0.0, 0.0
    upper, lower = fits.deviations(track.spec.width, drawing.groove_fit)
    return track.spec.clearance + lower, track.spec.clearance + upper


def shortest_roller(diameter: float) -> float:
    """Gives the minimum length at which a roller is still guided, and can carry a load."""
    # The broken edge, the roller's own chamfer and its room above the floor take about a millimetre.
    return max(diameter / 4, 1.0)


def _least_lift(track: Track) -> tuple[float, str]:
    """Its size and where it is. A spline's rows are no lifts, so its whole stroke stands for them."""
    at = f'Track "{track.name}"'
    if any(step.move.kind == "spline" for step in track.steps):
        return track.stroke, at
    moves = [step.move for step in track.steps if step.move.lift]
    least = min(moves, key=lambda move: abs(move.lift), default=None)
    return (abs(least.lift), f"{at}, step {least.number}") if least else (0.0, at)


def _as_dwells(track: Track, most: float) -> Remedy | None:
    """Makes a dwell of every lift up to `most`; the next move takes it up. Not for lifts that matter."""
    spec, words = track.spec, f"a dwell in place of each lift up to {format_length(most, 6)}"
    if most > max(track.stroke / 10, 2 * _FINEST):
        return None
    if spec.source == "pattern":
        return [Edit(("pattern", "least_move"), round_up(2 * most * spec.ratio, 3))]
    if spec.table or spec.conjugate:
        return None
    heights = spec.radii or list(accumulate(track_edits.lifts_of(spec)[:-1], initial=0.0))
    heights = without_small_moves(heights, most + 1e-9)
    if spec.radii:
        return track.edits(track_edits.with_radii(spec, heights, words))
    lifts = [b - a for a, b in zip(heights, [*heights[1:], 0.0], strict=True)]
    return track.edits(track_edits.with_lifts(spec, lifts, words))


def _tighter_groove(track: Track, drawing: CamDrawingSpec, lift: float) -> Iterator[Remedy]:
    """Leaves play for at most half of `lift`, with the loosest fit that allows it."""
    for fit in (drawing.groove_fit, "H9", "H8", "H7", "H6"):
        upper, lower = fits.deviations(track.spec.roller, fit)
        if upper <= lift / 2 and lower >= 0:
            clearance = min(track.spec.clearance, round_down(lift / 2 - upper, 3))
            edits = [track.edit("clearance", clearance)] if clearance != track.spec.clearance else []
            yield edits if fit == drawing.groove_fit else [*edits, Edit(("drawing", "groove_fit"), fit)]
            return


def _swallowed(track: Track, drawing: CamDrawingSpec) -> Iterator[DraftFinding]:
    lift, at = _least_lift(track)
    if lift < 1e-6:
        return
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
            advice="No shop can hold so small a lift: make it a dwell.",
        )
    loosest = groove_play(track, drawing)[1]
    # A lift that only the fit swallows, and that is within its tolerance too, has its finding above.
    if lift <= (track.spec.clearance if tighter else loosest) + 1e-9:
        yield warning(
            CLEARANCE_SWALLOWS_LIFT,
            f"{at}: its lift of {format_length(lift, 6)} is no larger than the roller's play in the groove, "
            f"up to {format_length(loosest)} with the fit {drawing.groove_fit}, so the roller need never "
            "move.",
            lambda: [
                *_tighter_groove(track, drawing, lift),
                *filter(None, (_as_dwells(track, most) for most in (loosest, max(lift, _FINEST)))),
            ],
            identity=track.key_path,
            advice="Make it a dwell, or use a smaller ratio so that the lifts grow.",
        )


def check_fit(track: Track, drawing: CamDrawingSpec) -> Iterator[DraftFinding]:
    yield from _swallowed(track, drawing)
    if track.is_plate:
        return
    spec, at = track.spec, f'Track "{track.name}"'
    if (tightest := groove_play(track, drawing)[0]) < -1e-9:
        yield warning(
            ROLLER_BINDS,
            f"{at}: with the fit {drawing.groove_fit} the groove may be {format_length(-tightest, 4)} "
            "narrower than its roller.",
            offer(
                Edit(("drawing", "groove_fit"), "H9"),
                track.edit("clearance", round_up(spec.clearance - tightest, 3)),
            ),
            identity=track.key_path,
            advice="Use a looser groove_fit, or more clearance.",
        )
    if spec.depth < (least := shortest_roller(spec.roller)):
        yield warning(
            GROOVE_TOO_SHALLOW,
            f"{at}: a groove {format_length(spec.depth)} deep cannot guide a roller of "
            f"{format_bare_length(spec.roller)}, which needs at least {format_length(least)}.",
            offer(track.edit("depth", round_up(least))),
            identity=track.key_path,
            advice="Make it deeper, or use a smaller roller.",
        )
