"""Measures the metal round every hole and pocket in a face, and finds where each would have room."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from cadgen.cam.body import Body
from cadgen.cam.checks.thin_wall import (
    BORE,
    MIN_METAL,
    OTHER_FACE,
    RIM,
    SPACER,
    Thicken,
    Wall,
    WallSide,
    change,
    distance_to_track,
    track_side,
)
from cadgen.cam.codes import FEATURE_MEETS_GROOVE, FEATURES_MEET
from cadgen.cam.features.footprint import Footprint
from cadgen.cam.stack import ZRange, axial_gap, gaps
from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import round_down, round_up
from cadgen.geometry.arcs import Arc, Arcs
from cadgen.geometry.nearest import NearestPoints, Region

_ROUNDING = 1e-6
"""A radius within this distance of a limit, in mm, meets it."""
_RADII_OFFERED = 2
"""So many free radii are offered, which is usually the nearest on each side."""
_IN_A_STACK = "In a stack, a hole must lie inside every plate and spacer along its whole depth."


def _gap_between(first: Footprint, second: Footprint) -> float:
    """Returns the distance between two outlines. It is measured both ways, since one may hold the other."""

    def one_way(a: Footprint, b: Footprint) -> float:
        points, margin = b.cut.skeleton
        return float(a.cut.outside_by(points).min()) - margin

    return min(one_way(first, second), one_way(second, first))


def _with_floor(wall: Wall, footprint: Footprint, z_range: ZRange) -> Wall:
    """Returns the wall to something in `z_range`: the metal beside it, or a thicker floor between them."""
    floor = axial_gap(footprint.z_range, z_range)
    if floor <= max(wall.thickness, 0):
        return wall
    remedies = [*wall.remedies, *footprint.thicker_floor]
    return replace(
        wall, thickness=floor, remedies=remedies, explanation="That is the metal under its bottom."
    )


class HoleChecks:
    """Yields the walls round the footprints of a body."""

    def __init__(self, body: Body, tracks: Sequence[Track]) -> None:
        self.body, self.tracks, self.footprints = body, tracks, body.footprints
        self.plates = [track for track in tracks if track.is_plate]

    def walls(self) -> Iterator[Wall]:
        for footprint in self.footprints:
            yield from self._floor(footprint)
            yield from self._outer_walls(footprint)
            yield self._bore_wall(footprint)
            yield from self._hub_walls(footprint)
        for first, second in combinations(self.footprints, 2):
            # The earlier one moves, as a pin is easier to move than a ring of bolts. A marking is easiest.
            moving = second if second.is_marking else first
            remedies = [self._turned(moving), self._moved(moving, among_holes=True), *moving.narrower]
            wall = Wall(FEATURES_MEET, first.side, second.side, _gap_between(first, second), remedies)
            yield _with_floor(wall, first, second.z_range)

    def _floor(self, footprint: Footprint) -> Iterator[Wall]:
        """Yields the wall under a blind footprint."""
        if not footprint.face:
            return
        cut = footprint.cut
        back, front = self.body.z_range_at(math.inf if footprint.is_marking else abs(cut.centre))
        floor = cut.low - back if footprint.face == "front" else front - cut.high
        yield Wall(FEATURES_MEET, footprint.side, OTHER_FACE, floor, footprint.thicker_floor)

    def _outer_walls(self, footprint: Footprint) -> Iterator[Wall]:
        """Yields the walls to the spacer, the tracks and the rim."""
        body, side, moved = self.body, footprint.side, self._moved(footprint)
        (points, margin), outer = footprint.cut.skeleton, footprint.cut.radius_range[1]
        for spacer in gaps((plate.z_range for plate in self.plates), body.thickness):
            remedies = [moved, change("spacer", 2 * body.spacer, 2)]
            wall = Wall(FEATURES_MEET, side, SPACER, body.spacer - outer, remedies, _IN_A_STACK)
            yield _with_floor(wall, footprint, spacer)
        for track in self.tracks:
            gap = float(distance_to_track(track, points).min()) - margin
            remedies = [moved, _track_outside(track, outer)]
            rule = _IN_A_STACK if track.is_plate and len(self.plates) > 1 else ""
            wall = Wall(FEATURE_MEETS_GROOVE, side, track_side(track), gap, remedies, rule)
            yield _with_floor(wall, footprint, track.z_range)
        if not self.plates:
            gap = body.radius - body.chamfer - outer
            yield Wall(FEATURES_MEET, side, RIM, gap, [moved, change("diameter", 2 * body.radius, 2)])

    def _bore_wall(self, footprint: Footprint) -> Wall:
        body, (points, margin) = self.body, footprint.cut.skeleton
        gap = min(
            float(Region(body.opening).outside_by(points).min()) - margin,
            footprint.cut.radius_range[0] - body.max_bore_radius - body.chamfer,
        )
        bore = WallSide("the bore or keyway", BORE.key_path) if body.keyway else BORE
        return Wall(FEATURES_MEET, footprint.side, bore, gap, [self._moved(footprint)])

    def _hub_walls(self, footprint: Footprint) -> Iterator[Wall]:
        """Yields the walls to the hubs. Outside a hub no metal is needed, so only an overlap counts there."""
        body, side, moved = self.body, footprint.side, self._moved(footprint)
        inner, outer = footprint.cut.radius_range
        for hub in body.hubs:
            if footprint.is_marking and hub.face != footprint.face:
                continue
            if not footprint.is_marking and abs(footprint.cut.centre) < hub.diameter / 2:
                gap = hub.diameter / 2 - body.chamfer - outer
                yield Wall(FEATURES_MEET, side, hub.edge_side, gap, [moved, hub.wider])
                yield from self._radial_hole_walls(footprint)
            elif (gap := inner - hub.diameter / 2) < MIN_METAL:
                yield Wall(FEATURES_MEET, side, hub.side, gap, [moved, hub.narrower])

    def _radial_hole_walls(self, footprint: Footprint) -> Iterator[Wall]:
        points, margin = footprint.cut.skeleton
        for hole in self.body.radial_holes:
            axis = NearestPoints(Arcs.of([Arc(0j, cmath.rect(2 * hole.outer_radius, hole.angle))]))
            gap = float(axis.nearest(points).distance.min()) - margin - hole.major_diameter / 2
            remedies = [self._turned(footprint), self._moved(footprint)]
            yield Wall(FEATURES_MEET, footprint.side, hole.side, gap, remedies)

    def _same_table(self, footprint: Footprint) -> list[Footprint]:
        """Returns the footprints that move with this one, itself included."""
        return [other for other in self.footprints if other.side.key_path == footprint.side.key_path]

    def _other_tables(self, footprint: Footprint) -> list[Footprint]:
        return [other for other in self.footprints if other.side.key_path != footprint.side.key_path]

    def _taken_rings(self, footprint: Footprint, among_holes: bool) -> list[tuple[float, float]]:
        """Returns the ranges of radius that something else takes."""
        body = self.body
        rings = [(-math.inf, body.core)]
        for hub in body.hubs:
            edge = hub.diameter / 2
            rings.append(
                (-math.inf if body.radial_holes or footprint.is_marking else edge - body.chamfer, edge)
            )
        for track in self.tracks:
            rings.append((track.wall_radii[0], math.inf if track.is_plate else track.wall_radii[1]))
        if body.spacer:
            rings.append((body.spacer, math.inf))
        if not self.plates:
            rings.append((body.radius - body.chamfer, math.inf))
        if among_holes:
            rings += [other.cut.radius_range for other in self._other_tables(footprint)]
        return rings

    def _moved(self, footprint: Footprint, among_holes: bool = False) -> Thicken:
        """Returns the remedy that moves a footprint to the nearest radii at which it has its wall all round.

        If there are none, it goes just outside the bore.
        """

        def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
            if footprint.move_to is None:
                return
            inner, outer = footprint.cut.radius_range
            middle, size = (inner + outer) / 2, outer - inner
            room, rings = wanted + size / 2, self._taken_rings(footprint, among_holes)
            if (count := len(self._same_table(footprint))) > 1:
                # On a smaller circle than this, the holes of a ring crowd each other.
                rings.append((-math.inf, (size + wanted) / 2 / math.sin(math.pi / count) - room))
            inward = [round_down(low - room) for low, _ in rings if math.isfinite(low)]
            outward = [round_up(high + room) for _, high in rings if math.isfinite(high)]
            free = [
                radius
                for radius in (*inward, *outward)
                if all(not low - room + _ROUNDING < radius < high + room - _ROUNDING for low, high in rings)
            ]
            free.sort(key=lambda radius: abs(radius - middle))
            beside_the_bore = round_up(max(high for low, high in rings if low == -math.inf) + room)
            yield from map(footprint.move_to, free[:_RADII_OFFERED] or [beside_the_bore])

        return thicken

    def _turned(self, footprint: Footprint) -> Thicken:
        """Returns the remedy that turns a footprint to the whole degree farthest from all other holes."""

        def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
            others = [other.cut.centre for other in self._other_tables(footprint)]
            others += [cmath.rect(abs(footprint.cut.centre), hole.angle) for hole in self.body.radial_holes]
            if not footprint.angle_key or not others:
                return
            own = [other.cut.centre for other in self._same_table(footprint)]

            def room(degrees: int) -> float:
                turn = cmath.rect(1, math.radians(degrees) - cmath.phase(own[0]))
                return round(min(abs(centre * turn - other) for centre in own for other in others), 6)

            yield [Edit((*footprint.side.key_path, footprint.angle_key), max(range(360), key=room))]

        return thicken


def _track_outside(track: Track, radius: float) -> Thicken:
    """Returns the remedy that moves a whole track outside `radius`, unless that would double its size."""

    def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
        if radius < 2 * track.wall_radii[1]:
            yield track.shifted(radius + wanted - track.wall_radii[0])

    return thicken
