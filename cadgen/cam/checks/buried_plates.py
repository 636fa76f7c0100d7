"""Checks that a follower has room to reach a plate that lies between two larger ones."""

from collections.abc import Iterator, Sequence

from cadgen.cam.body import Body
from cadgen.cam.checks.tolerance_effects import shortest_roller
from cadgen.cam.stack import SAME_LEVEL
from cadgen.cam.stack_overhang import either_side, first_overhanging, overhang
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, FindingType, Remedy, offer, warning
from cadgen.core.notation import format_bare_length, format_length, round_up

PLATE_BURIED = FindingType(
    "plate-buried",
    "warning",
    meaning="A plate cam lies between two larger ones, in a slot that is too narrow for its follower and "
    "the follower's arm.",
    action="Increase the plate's `thickness`, leave a gap beside it, make it larger, or put it at one end "
    "of the stack.",
)


_PAST_THE_OTHERS = 0.01
"""A plate that is enlarged to clear its neighbours passes them by this much, in mm."""
_SIDE_CLEARANCE = 0.5
"""The follower needs this much room to the plate that turns on each side of it, in mm."""


def _thicker(body: Body, track: Track, plates: Sequence[Track], more: float) -> Remedy:
    """Returns the remedy that adds to one plate's thickness, and keeps that of the others."""
    low, high = track.z_range
    moved = [plate for plate in plates if plate.spec.z is not None and plate.z_range[0] > low]
    return [
        track.edit("thickness", round(high - low + more, 6)),
        Edit(("disk", "thickness"), round(body.thickness + more, 6)),
        *(plate.edit("z", round(plate.z_range[0] + more, 6)) for plate in moved),
    ]


def check_buried(body: Body, tracks: Sequence[Track]) -> Iterator[DraftFinding]:
    """Warns unless each slot takes the shortest roller, an arm as thick, and clearance on both sides."""
    plates = [track for track in tracks if track.is_plate]
    names = {plate.z_range: plate.name for plate in plates}
    for track in plates:
        needed = 2 * shortest_roller(track.spec.roller) + 2 * _SIDE_CLEARANCE
        if track.z_range[1] - track.z_range[0] >= needed:
            continue
        near, far = (first_overhanging(layers, track) for layers in either_side(body, track))
        if near is None or far is None:
            continue
        slot = max(near.low, far.low) - min(near.high, far.high)
        if slot >= needed - SAME_LEVEL:
            continue
        first, second = (names[layer.low, layer.high] for layer in (near, far))
        depth = min(overhang(layer, track) for layer in (near, far))
        follower = (
            f"A roller of {format_bare_length(track.spec.roller)} and its arm need"
            if track.spec.roller
            else "The follower needs"
        )
        yield warning(
            PLATE_BURIED,
            f'Track "{track.name}" lies between tracks "{first}" and "{second}", which stand out past it by '
            f"{format_length(depth, 2)} or more, so its follower must work in a slot {format_length(slot)} "
            f"wide. {follower} at least {format_length(needed)}.",
            offer(
                _thicker(body, track, plates, round_up(needed - slot, 1)),
                track.shifted(depth + _PAST_THE_OTHERS),
            ),
            place=track.place(),
            identity=track.key_path,
            advice="Make the plate thicker, leave a gap beside it, or put it at one end of the stack.",
        )
