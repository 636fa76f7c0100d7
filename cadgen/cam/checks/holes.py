"""The metal round pin holes, bolt holes and the index mark, and where they would have room."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from cadgen.cam.body import Body, Hole
from cadgen.cam.checks.wall import NONE, Thicken, Wall, change
from cadgen.cam.codes import FEATURE_MEETS_GROOVE, FEATURES_MEET
from cadgen.cam.stack import apart, gaps
from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import round_down, round_up
from cadgen.geometry.arcs import Arc, Arcs
from cadgen.geometry.nearest import Finder, Region

_BOLTS, _MARK = ("disk", "bolts"), ("disk", "index_mark")


@dataclass(frozen=True)
class HoleChecks:
    body: Body
    tracks: Sequence[Track]

    @property
    def _holes(self) -> list[Hole]:
        """With the index mark."""
        holes = list(self.body.holes)
        if mark := self.body.mark:
            holes.append(
                Hole("the index mark", complex(mark.radius), mark.diameter, _MARK, mark.face, mark.depth)
            )
        return holes

    def walls(self) -> Iterator[Wall]:
        for hole in self._holes:
            yield from self._round(hole)
        for a, b in combinations(self._holes, 2):
            gap = abs(a.centre - b.centre) - (a.diameter + b.diameter) / 2
            # A pin is the easier to move than a ring of bolts, and the mark the easiest.
            moving = b if b.key_path == _MARK else a
            ways = [self._turned(moving), self._moved(moving, among_holes=True), _narrower(moving)]
            yield Wall(FEATURES_MEET, a.label, b.label, gap, ways)

    def _round(self, hole: Hole) -> Iterator[Wall]:
        body, radius, out = self.body, hole.diameter / 2, abs(hole.centre)
        mark = body.mark if hole.key_path == _MARK else None
        moved, seat = self._moved(hole), body.under(mark.face, mark.depth) if mark else body.z_range_of(hole)
        if hole.depth and not mark:
            low, high = body.z_range_of(replace(hole, depth=0))
            shallower = change((*hole.key_path, "depth"), hole.depth, -1)
            yield Wall(
                FEATURES_MEET,
                hole.label,
                "the other face",
                high - low - hole.depth,
                [shallower, _through(hole)],
            )
        for between in gaps((track.z_range for track in self.tracks if track.is_plate), body.thickness):
            gap = body.spacer - out - radius
            gap = max(gap, floor) if (floor := apart(seat, between)) > 0 else gap
            yield Wall(
                FEATURES_MEET, hole.label, "the spacer", gap, [moved, change("spacer", 2 * body.spacer, 2)]
            )
        for track in self.tracks:
            away = float(track.region.outside_by(hole.centre)[0])
            gap = (-away if track.is_plate else abs(away)) - track.half_width - radius
            if (floor := apart(seat, track.z_range)) > 0:
                gap = max(gap, floor)
            yield Wall(FEATURE_MEETS_GROOVE, hole.label, track.label, gap, [moved, _round_it(track, hole)])
        if not any(track.is_plate for track in self.tracks):
            gap = body.radius - body.chamfer - out - radius
            yield Wall(
                FEATURES_MEET, hole.label, "the rim", gap, [moved, change("diameter", 2 * body.radius, 2)]
            )
        gap = min(float(Region(body.opening).outside_by(hole.centre)[0]), out - body.bore / 2 - body.chamfer)
        bore = "the bore or keyway" if body.keyway else "the bore"
        yield Wall(FEATURES_MEET, hole.label, bore, gap - radius, [moved])
        if not (hub := body.hub_on(mark.face) if mark else body.hub):
            return
        if mark or not body.in_hub(hole):
            if (gap := out - radius - hub.diameter / 2) < NONE:
                ways = [moved, change("hub.diameter", hub.diameter, -2)]
                yield Wall(FEATURES_MEET, hole.label, "the hub", gap, ways)
            return
        gap = hub.diameter / 2 - body.chamfer - out - radius
        ways = [moved, change("hub.diameter", hub.diameter, 2)]
        yield Wall(FEATURES_MEET, hole.label, "the hub's edge", gap, ways)
        if screw := body.screw:
            axis = Finder(Arcs.of([Arc(0j, cmath.rect(hub.diameter, screw.angle))]))
            gap = float(axis.nearest(hole.centre).distance[0]) - radius - screw.major / 2
            yield Wall(FEATURES_MEET, hole.label, "the set screw", gap, [self._turned(hole), moved])

    def _rings(self, hole: Hole, among_holes: bool) -> list[tuple[float, float]]:
        """The ranges of radius that something else takes."""
        body = self.body
        rings = [(-math.inf, body.core)]
        if body.hub:
            edge = body.hub.diameter / 2
            rings.append((-math.inf if body.screw or hole.key_path == _MARK else edge - body.chamfer, edge))
        for track in self.tracks:
            rings.append((track.wall_radii[0], math.inf if track.is_plate else track.wall_radii[1]))
        if body.spacer:
            rings.append((body.spacer, math.inf))
        if not any(track.is_plate for track in self.tracks):
            rings.append((body.radius - body.chamfer, math.inf))
        for other in self._holes if among_holes else ():
            if other.key_path != hole.key_path:
                rings.append((abs(other.centre) - other.diameter / 2, abs(other.centre) + other.diameter / 2))
        return rings

    def _moved(self, hole: Hole, among_holes: bool = False) -> Thicken:
        """To the nearest radii at which the hole has its wall all round; or else just outside the core."""

        def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
            room, rings = wanted + hole.diameter / 2, self._rings(hole, among_holes)
            if (count := sum(other.key_path == hole.key_path for other in self.body.holes)) > 1:
                rings.append((-math.inf, (hole.diameter + wanted) / 2 / math.sin(math.pi / count) - room))
            inward = [round_down(low - room) for low, _ in rings if math.isfinite(low)]
            outward = [round_up(high + room) for _, high in rings if math.isfinite(high)]
            free = [
                radius
                for radius in (*inward, *outward)
                if all(not low - room + 1e-6 < radius < high + room - 1e-6 for low, high in rings)
            ]
            inside = round_up(max(high for low, high in rings if low == -math.inf) + room)
            for radius in sorted(free, key=lambda radius: abs(radius - abs(hole.centre)))[:2] or [inside]:
                key, value = ("circle", 2 * radius) if hole.key_path == _BOLTS else ("radius", radius)
                yield [Edit((*hole.key_path, key), value)]

        return thicken

    def _turned(self, hole: Hole) -> Thicken:
        """To the whole degree at which it is farthest from the other holes and the set screw."""

        def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
            others = [other.centre for other in self._holes if other.key_path != hole.key_path]
            if screw := self.body.screw:
                others.append(cmath.rect(abs(hole.centre), screw.angle))
            if hole.key_path == _MARK or not others:
                return
            own = [other.centre for other in self._holes if other.key_path == hole.key_path]

            def room(degrees: int) -> float:
                turn = cmath.rect(1, math.radians(degrees) - cmath.phase(own[0]))
                return round(min(abs(centre * turn - other) for centre in own for other in others), 6)

            yield [Edit((*hole.key_path, "angle"), max(range(360), key=room))]

        return thicken


def _narrower(hole: Hole) -> Thicken:
    return change((*hole.key_path, "diameter"), hole.diameter, -2)


def _through(hole: Hole) -> Thicken:
    return lambda *_: [[Edit((*hole.key_path, key), None) for key in ("depth", "face")]]


def _round_it(track: Track, hole: Hole) -> Thicken:
    """Takes the whole track outside the hole."""

    def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
        if (edge := abs(hole.centre) + hole.diameter / 2) < 2 * track.wall_radii[1]:
            yield track.shifted(edge + wanted - track.wall_radii[0])

    return thicken
