"""How much metal stands between any two things cut into the disk."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from cadgen.cam.body import Body
from cadgen.cam.checks.holes import HoleChecks
from cadgen.cam.checks.wall import NONE, Thicken, Wall, change
from cadgen.cam.codes import FEATURE_MEETS_GROOVE, FEATURES_MEET
from cadgen.cam.stack import apart, gaps
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, FindingType, KeyPath, Remedy, error, offer
from cadgen.core.notation import round_down, round_up
from cadgen.geometry.nearest import lowest
from cadgen.standards.hardware import PITCHES

GROOVE_BREAKS_RIM = FindingType(
    "groove-breaks-rim",
    "error",
    meaning="Less than 0.01 mm of metal is left there.",
    action="",
)
GROOVE_BREAKS_BORE = FindingType(
    "groove-breaks-bore",
    "error",
    meaning="Less than 0.01 mm of metal is left there.",
    action="",
)
GROOVE_BREAKS_FLOOR = FindingType(
    "groove-breaks-floor",
    "error",
    meaning="Less than 0.01 mm of metal is left there.",
    action="",
)
GROOVES_MEET = FindingType(
    "grooves-meet",
    "error",
    meaning="Less than 0.01 mm of metal is left there.",
    action="",
)
FEATURE_TOO_LARGE = FindingType(
    "feature-too-large",
    "error",
    meaning="The same for a keyway, hub, screw, hole, mark or chamfer.",
    action="",
)
BLANK_TOO_SMALL = FindingType(
    "blank-too-small",
    "error",
    meaning="A plate cam is larger than `diameter`.",
    action="",
)


def _outwards(track: Track, sign: int = 1) -> Thicken:
    return lambda _, lacking: [track.shifted(sign * lacking)]


def _shallower(track: Track) -> Thicken:
    return change((*track.key_path, "depth"), track.spec.depth, -1)


def _track_walls(body: Body, track: Track, round_rim: bool) -> Iterator[Wall]:
    """To the rim, the bore, the hub and the floor."""
    (low, high), label, spec = track.wall_radii, track.label, track.spec
    hub = body.hub if track.is_plate else body.hub_on(spec.face)
    hub = hub if hub and apart(track.z_range, body.under(hub.face, 0)) < 1e-6 else None
    chamfer = 0 if hub and not track.is_plate else body.chamfer
    off_the_bore = [change("bore", body.bore, -2), _outwards(track)]
    yield Wall(GROOVE_BREAKS_BORE, label, "the bore", low - body.bore / 2 - chamfer, off_the_bore)
    # A hub stands above the face, so it needs no wall: only an overlap counts.
    if hub and (gap := low - hub.diameter / 2) < NONE:
        ways = [change("hub.diameter", hub.diameter, -2), _outwards(track)]
        yield Wall(FEATURE_MEETS_GROOVE, "the hub", label, gap, ways)
    if body.keyway and low > body.bore / 2:
        gap = lowest(body.opening, track.region, -1)[0] - track.half_width
        if gap < low - body.bore / 2 - 1e-2:
            yield Wall(FEATURE_MEETS_GROOVE, "the keyway", label, gap, off_the_bore)
    if not track.is_plate:
        gap = body.radius - body.chamfer - high if round_rim else math.inf
        ways = [change("diameter", 2 * body.radius, 2), _outwards(track, -1)]
        yield Wall(GROOVE_BREAKS_RIM, label, "the rim", gap, ways)
        ways = [change("thickness", body.thickness), _shallower(track)]
        yield Wall(GROOVE_BREAKS_FLOOR, label, "the other face", body.thickness - spec.depth, ways)


def _apart(first: Track, second: Track) -> Thicken:
    """Two grooves of one face: the one goes wholly outside the other or inside it, or onto the other face."""
    inner, outer = sorted((first, second), key=lambda track: sum(track.wall_radii))

    def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
        overlap = inner.wall_radii[1] + wanted - outer.wall_radii[0]
        yield outer.shifted(overlap)
        yield inner.shifted(-overlap)
        yield [second.edit("face", "back" if second.spec.face == "front" else "front")]

    return thicken


def _between_tracks(body: Body, first: Track, second: Track, least: float) -> Iterator[Wall]:
    if first.is_plate:
        first, second = second, first
    widths = first.half_width + second.half_width
    if first.is_plate:
        return
    if second.is_plate:
        gap = lowest(first.pitch_curve, second.region, -1)[0] - widths
        if (floor := apart(first.z_range, second.z_range)) > 0:
            gap = max(gap, floor)
        yield Wall(
            GROOVE_BREAKS_RIM, first.label, second.label, gap, [_outwards(second), _outwards(first, -1)]
        )
        return
    web = body.thickness - first.spec.depth - second.spec.depth
    opposite = first.spec.face != second.spec.face
    across = max(first.wall_radii[0] - second.wall_radii[1], second.wall_radii[0] - first.wall_radii[1])
    if across >= max(least, NONE) or (opposite and web >= max(least, NONE)):
        return
    gap = max(lowest(first.pitch_curve, second.region, side)[0] for side in (1, -1)) - widths
    if not opposite:
        yield Wall(GROOVES_MEET, first.label, second.label, gap, [_apart(first, second)])
        return

    def thicker(wanted: float, _: float) -> Iterator[Remedy]:
        yield from change("thickness", body.thickness)(wanted, wanted - web)
        yield from _shallower(max(first, second, key=lambda track: track.spec.depth))(wanted, wanted - web)

    metal = web if gap <= max(web, 0) else math.hypot(gap, max(web, 0))
    yield Wall(GROOVES_MEET, first.label, second.label, metal, [thicker])


def _blank_walls(body: Body, plate: bool) -> Iterator[Wall]:
    bore, narrower = "the keyway" if body.keyway else "the bore", change("bore", body.bore, -2)
    if not plate:
        gap = body.radius - body.chamfer - body.core
        yield Wall(FEATURES_MEET, bore, "the rim", gap, [change("diameter", 2 * body.radius, 2), narrower])
    if hub := body.hub:
        gap = hub.diameter / 2 - body.chamfer - body.core
        ways = [change("hub.diameter", hub.diameter, 2), narrower]
        yield Wall(FEATURES_MEET, bore, "the hub's edge", gap, ways)
        if screw := body.screw:
            gap = (hub.length - screw.major) / 2 - body.chamfer
            yield Wall(
                FEATURES_MEET, "the set screw", "the hub's end", gap, [change("hub.length", hub.length, 2)]
            )
    if mark := body.mark:
        ways = [change("index_mark.depth", mark.depth, -1), change("thickness", body.thickness)]
        yield Wall(FEATURES_MEET, "the index mark", "the other face", body.thickness - mark.depth, ways)


def _spacer_walls(body: Body, tracks: Sequence[Track]) -> Iterator[Wall]:
    wider = change("spacer", 2 * body.spacer, 2)
    yield Wall(
        FEATURES_MEET,
        "the bore",
        "the spacer",
        body.spacer - body.core,
        [wider, change("bore", body.bore, -2)],
    )
    for gap in gaps((track.z_range for track in tracks if track.is_plate), body.thickness):
        for track in (track for track in tracks if not track.is_plate):
            metal = max(body.spacer - track.wall_radii[1], apart(track.z_range, gap))
            yield Wall(GROOVE_BREAKS_RIM, track.label, "the spacer", metal, [wider, _shallower(track)])
        hub = body.hub
        if (
            hub
            and apart(gap, body.under(hub.face, 0)) < 1e-6
            and (left := body.spacer - hub.diameter / 2) < NONE
        ):
            yield Wall(
                FEATURES_MEET,
                "the hub",
                "the spacer",
                left,
                [change("hub.diameter", hub.diameter, -2), wider],
            )


def _misfit(code: FindingType, key: str, message: str, *values: object) -> DraftFinding:
    """`key` is the one of `[disk]` that is at fault, and `values` would each do for it."""
    place: KeyPath = ("disk", *key.split("."))
    return error(
        code,
        message,
        offer(*(Edit(place, value) for value in values)),
        identity=place,
        advice=f"Change disk.{key}, or what stands round it.",
    )


def _misfits(body: Body, plates: Sequence[Track]) -> Iterator[DraftFinding]:
    """Features that cannot exist at their size, whatever stands round them."""
    plate = max(plates, key=lambda track: track.wall_radii[1], default=None)
    room = min(
        body.thickness / 2,
        body.hub.length if body.hub else math.inf,
        body.keyway.key.hub_depth if body.keyway else math.inf,
    )
    if body.chamfer > room - NONE > 0:
        message = "The chamfer is too large for its edges."
        yield _misfit(FEATURE_TOO_LARGE, "chamfer", message, round_down(room - 0.1), None)
    if body.hub and not plate and body.hub.diameter / 2 > body.radius - body.chamfer - NONE:
        widest = round_down(2 * (body.radius - body.chamfer) - 0.1)
        yield _misfit(FEATURE_TOO_LARGE, "hub.diameter", "The hub is as wide as the disk.", widest)
    if plate and plate.wall_radii[1] > body.radius + 1e-6:
        message = f"The blank is smaller than {plate.label}."
        yield _misfit(BLANK_TOO_SMALL, "diameter", message, round_up(2 * plate.wall_radii[1]))
    if plates and body.spacer > (least := min(track.wall_radii[0] for track in plates)) - NONE:
        message = "The spacer stands out past a plate cam's base circle."
        yield _misfit(FEATURE_TOO_LARGE, "spacer", message, round_down(2 * least - 0.1))
    if (screw := body.screw) and screw.major > 0.8 * body.bore:
        message = "The set screw is too large for the bore."
        if sizes := [size for size in PITCHES if float(size[1:]) <= 0.8 * body.bore]:
            yield _misfit(FEATURE_TOO_LARGE, "set_screw.size", message, sizes[-1])
        else:
            yield _misfit(FEATURE_TOO_LARGE, "set_screw", message, None)
    elif screw and body.keyway and not body.screw_over_key:
        needed = math.asin(screw.major / body.bore) + math.asin(body.keyway.key.width / body.bore) + 0.02
        if abs(math.remainder(screw.angle - body.keyway.angle, math.tau)) < needed:
            message = (
                "The set screw cuts the keyway's side: it must stand over the key, "
                f"or at least {round_up(math.degrees(needed), 0):.0f}° from it."
            )
            angles = (round(math.degrees(body.keyway.angle + turn) % 360, 9) for turn in (0, math.pi))
            yield _misfit(FEATURES_MEET, "set_screw.angle", message, *angles)


def check_metal(body: Body, tracks: Sequence[Track], least: float) -> list[DraftFinding]:
    plates = [track for track in tracks if track.is_plate]
    walls = [*_blank_walls(body, bool(plates)), *(_spacer_walls(body, tracks) if body.spacer else ())]
    for track in tracks:
        walls += _track_walls(body, track, not plates)
    for first, second in combinations(tracks, 2):
        walls += _between_tracks(body, first, second, least)
    walls += HoleChecks(body, tracks).walls()
    worst: dict[KeyPath, Wall] = {}
    for wall in sorted(walls, key=lambda wall: round(wall.thickness, 6)):
        worst.setdefault(wall.identity, wall)
    return [*_misfits(body, plates), *filter(None, (wall.finding(least) for wall in worst.values()))]
