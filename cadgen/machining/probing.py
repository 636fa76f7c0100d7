"""The program that measures a track with a touch probe: planned, printed, read back and checked.

The ball goes round the bore and then each wall, a little way off, and probes along the normal at stations.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import DesignError, refusal
from cadgen.core.findings import FindingType
from cadgen.core.notation import format_bare_length, format_length, format_number, round_down
from cadgen.core.units import display_units
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.offset import OffsetError, offset
from cadgen.machining.codes import PROGRAM_UNSAFE
from cadgen.machining.dialects import DIALECTS
from cadgen.machining.header import timing
from cadgen.machining.parser import ParsedProgram, Unsafe, read_program
from cadgen.machining.printer import comment, plain_ascii
from cadgen.machining.schema import ProbingSpec

STYLUS_TOO_LARGE = FindingType(
    "stylus-too-large",
    "error",
    meaning="A probe's ball cannot reach a wall.",
    action="",
)


_STAND_OFF, _OVERTRAVEL = 1.0, 0.8
_CLEAR = 0.3
"""The least room, in mm, between the ball and any metal while it is not feeling for a wall."""
_TRAVEL_FEED, _SAFE = 600, 10.0
_BORE_POINTS = 12
_BORE_EDGE = 1.0
"""The ball touches the bore at least this far, in mm, from its chamfer and from its keyway."""


class Lap(NamedTuple):
    """One way round a wall or the bore, seen from the track's face. Z is 0 on that face."""

    starts: Array
    targets: Array
    """Where each touch would give up."""
    entry: float
    """The Z down to which the ball goes at rapid speed."""
    tip: float
    """The Z of the ball's lowest point as it probes."""


def _refusal(track: Track, why: str, stylus: float) -> DesignError:
    return refusal(
        STYLUS_TOO_LARGE,
        f'Track "{track.name}": {why}. Use probing.stylus = {format_bare_length(round_down(stylus, 1))} or '
        "less.",
    )


def _tip_depth(disk: Disk, track: Track, stylus: float) -> float:
    """Of the ball's lowest point, with its middle as near to the middle of the wall as the floor allows."""
    near, far = sorted(abs(z - disk.body.level(track.spec.face)) for z in track.z_range)
    floored = not track.is_plate or far < disk.body.thickness - 1e-6
    tip = min((near + far + stylus) / 2, far - _CLEAR if floored else math.inf)
    if tip - stylus / 2 < near + _CLEAR:
        raise _refusal(
            track,
            f"a ball of {format_length(stylus)} cannot reach its wall above the floor",
            2 * (far - near - 2 * _CLEAR),
        )
    return tip


def _stations(track: Track, spec: ProbingSpec) -> Iterator[tuple[Array, Array]]:
    """For each wall, seen from the track's face: where each touch starts, and where it would give up."""
    ball = spec.stylus / 2
    gap = _STAND_OFF if track.is_plate else min(_STAND_OFF, track.half_width - ball)
    if gap < 1.5 * _CLEAR:
        raise _refusal(
            track,
            f"a ball of {format_length(spec.stylus)} has no room in its groove",
            track.spec.width - 3 * _CLEAR,
        )
    for wall, side in zip(track.walls, (-1, 1), strict=False):
        lane = track.seen(offset(track.pitch_curve, side * (track.half_width - ball - gap)))
        ends = lane.lengths.cumsum()
        # Stations are near enough for the straight way between them to keep its distance.
        count = max(spec.points or min(max(720, 16 * len(track.steps)), 8000), math.ceil(ends[-1] / 1.2))
        along = (np.arange(count) + 0.5) * ends[-1] / count
        index = np.searchsorted(ends, along)
        starts = lane.at(index, along - ends[index] + lane.lengths[index] / 2)
        toward = Region(track.seen(wall)).nearest(starts).point - starts
        yield starts, starts + toward / np.abs(toward) * (gap + _OVERTRAVEL)


def bore_lap(disk: Disk, face: str, spec: ProbingSpec) -> Lap | None:
    """Plans the touches in the bore, clear of a keyway and a set screw, or gives None if it has no room."""
    body, ball, top = disk.body, spec.stylus / 2, disk.body.hub_length(face)
    gap = min(_STAND_OFF, body.bore / 2 - ball)
    depth = body.chamfer + _BORE_EDGE + ball
    is_plain = body.max_bore_radius == body.bore / 2
    if not spec.bore or not is_plain or gap < 1.5 * _CLEAR or depth + body.chamfer > top + body.thickness:
        return None
    ways = np.exp(1j * np.linspace(0, math.tau, 360, endpoint=False))
    slots = [(body.bore_slot.angle, body.bore_slot.width)] if body.bore_slot else []
    if top:
        slots += [(hole.angle, hole.major_diameter) for hole in body.radial_holes]
    for angle, width in slots:
        edge = ways * np.exp(-1j * angle) * body.bore / 2
        ways = ways[(edge.real < 0) | (np.abs(edge.imag) > width / 2 + _BORE_EDGE)]
    if len(ways) < 120:
        return None
    ways = ways[(np.arange(_BORE_POINTS) * len(ways)) // _BORE_POINTS]
    ways = ways.conj() if face == "back" else ways
    touch = body.bore / 2 - ball
    return Lap(ways * (touch - gap), ways * (touch + _OVERTRAVEL), top + 2, top - depth)


def _xy(point: complex) -> str:
    return f"X{format_number(point.real, 4)} Y{format_number(point.imag, 4)}"


def _header(disk: Disk, track: Track, spec: ProbingSpec, bore: Lap | None, log: str | None) -> Iterator[str]:
    face, stylus = track.spec.face, format_number(spec.stylus)
    yield f"Part {disk.design.title}"
    yield f"Probes track {track.name} with a ball of {stylus} mm, the spindle stopped"
    yield f"X0 Y0 on the bore's axis, +X to the 0 deg mark, Z0 with the ball on the {face} face"
    if where := timing(disk, face):
        yield f"Set the {where}"
    if face == "back":
        yield "Back face up, turned over about X"
    yield (
        f"Nothing may stand as high as Z{format_number(disk.body.hub_length(face) + _SAFE)}, or beside the "
        "walls"
    )
    if bore:
        yield f"THE BORE MUST BE EMPTY down to Z{format_number(bore.tip - 1)}. No bolt, washer or mandrel"
        yield "If it is not, set bore = false under probing and build again"
    yield (
        f"Hits go to {log}" if log else "Save the console's lines, and the offsets from its command for them"
    )
    wall = "inner" if track.is_plate else "both"
    yield f"Then use cadgen inspect or copy with --wall {wall} --probe {stylus}mm"


def _lines(disk: Disk, track: Track, spec: ProbingSpec, dialect: str, tip: float) -> Iterator[str]:
    safe, feed = format_number(disk.body.hub_length(track.spec.face) + _SAFE), format_number(spec.feed)
    stem = plain_ascii(f"{disk.design.name}-{track.name}").replace(" ", "_").replace("/", "_")[-40:]
    log = f"{stem}-probe.txt" if dialect == "linuxcnc" else None
    bore = bore_lap(disk, track.spec.face, spec)
    for text in _header(disk, track, spec, bore, log):
        yield from comment(text, DIALECTS[dialect])
    yield from ("G21 G17 G40 G90 G94", "M5", spec.work_offset, f"G0 Z{safe}")
    if log:
        yield f"(PROBEOPEN {log})"
    walls = [Lap(*stations, 2, -tip) for stations in _stations(track, spec)]
    for lap in [bore, *walls] if bore else walls:
        yield from (
            f"G0 {_xy(lap.starts[0])}",
            f"G0 Z{format_number(lap.entry)}",
            f"G1 Z{format_number(lap.tip)} F{feed}",
        )
        for start, target in zip(lap.starts, lap.targets, strict=True):
            yield f"G1 {_xy(start)} F{_TRAVEL_FEED}"
            yield f"G38.2 {_xy(target)} F{feed}"
            yield f"G1 {_xy(start)} F{_TRAVEL_FEED}"
        yield from (f"G1 Z{format_number(lap.entry)} F{_TRAVEL_FEED}", f"G0 Z{safe}")
    yield from ("(PROBECLOSE)", "M2") if log else ("M30",)


def verify_probing(motion: ParsedProgram, disk: Disk, track: Track, spec: ProbingSpec, tip: float) -> None:
    """Every touch reaches a wall or the bore and comes straight back, and nothing else comes near metal."""
    body, bore = disk.body, bore_lap(disk, track.spec.face, spec)
    hub = body.hub_length(track.spec.face)
    in_bore = np.abs(motion.start) < body.bore / 2
    lowest = np.where(in_bore, bore.tip if bore else math.inf, -tip)
    low = motion.bottom <= np.where(in_bore, hub, 0)
    back = np.roll(motion.feeling, 1)
    faults = {
        "a rapid move may hit the part": (motion.feed == 0)
        & (low | (motion.start != motion.end) & (motion.bottom <= hub)),
        "it goes too deep": low & (motion.bottom < lowest - 0.002),
        "it does not come straight back from a touch": back & (motion.end != np.roll(motion.start, 1)),
    }

    def room(points: Array) -> Array:
        def outside(contour: Contour) -> Array:
            return Region(track.seen(contour)).outside_by(points.ravel()).reshape(points.shape)

        walls = [side * outside(wall) for wall, side in zip(track.walls, (1, -1), strict=False)]
        return np.where(in_bore, -outside(body.opening), np.min(walls, axis=0)) - spec.stylus / 2

    along = motion.start + np.linspace(0, 1, 5)[:, None] * (motion.end - motion.start)
    faults["the ball comes too near a wall"] = (
        low & ~motion.feeling & ~back & (room(along).min(axis=0) < _CLEAR - 0.002)
    )
    faults["a touch may miss its wall"] = motion.feeling & (
        (room(motion.end) > -_CLEAR) | (motion.top > lowest + 0.002)
    )
    for what, bad in faults.items():
        if bad.any():
            raise Unsafe(f"line {motion.line[bad.argmax()]}: {what}")


def probe_program(disk: Disk, track: Track, spec: ProbingSpec, dialect: str) -> str:
    """In mm."""
    tip = _tip_depth(disk, track, spec.stylus)
    try:
        list(_stations(track, spec))
        with display_units("mm"):
            text = "\n".join([*_lines(disk, track, spec, dialect, tip), ""])
        verify_probing(read_program(text, probing=True), disk, track, spec, tip)
    except (Unsafe, OffsetError) as problem:
        raise refusal(
            PROGRAM_UNSAFE,
            f'Track "{track.name}": the probing program failed its check '
            f"({str(problem) or 'its path folds over itself'}), "
            "so nothing was written. Try a smaller probing.stylus, and report this design.",
        ) from None
    return text
