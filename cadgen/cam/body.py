"""The part as a whole: blank, features and grooves, with its exact volume."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cadgen.cam.schema.blank import Blank, HubSpec
from cadgen.cam.stack import ZRange, gaps
from cadgen.cam.track import Track
from cadgen.core.findings import KeyPath
from cadgen.core.notation import round_down
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.shapes import Slab, slotted_circle
from cadgen.reading.fields import KeyProblem
from cadgen.standards.hardware import Key, thread_diameters


@dataclass(frozen=True)
class Keyway:
    key: Key
    angle: float
    floor: float
    """From the axis to the keyway's floor."""


@dataclass(frozen=True)
class Screw:
    size: str
    major: float
    minor: float
    angle: float
    z: float


@dataclass(frozen=True)
class Hole:
    label: str
    centre: complex
    diameter: float
    key_path: KeyPath
    """Where its table is in the design."""
    face: str = ""
    depth: float = 0.0
    """A blind hole has these. It has a flat bottom, and starts at the hub's end if it is in the hub."""


@dataclass(frozen=True)
class Mark:
    """A shallow flat-bottomed hole on the ray where step 1 starts."""

    face: str
    radius: float
    diameter: float
    depth: float


@dataclass(frozen=True)
class Groove:
    face: str
    depth: float
    inner: Contour
    outer: Contour


@dataclass(frozen=True)
class Body:
    """Lengths are mm and angles radians, in the disk's frame. Plate cams' `layers` replace the rim."""

    radius: float
    thickness: float
    bore: float
    chamfer: float
    keyway: Keyway | None
    hub: HubSpec | None
    screw: Screw | None
    holes: tuple[Hole, ...]
    mark: Mark | None = None
    spacer: float = 0.0
    """The radius of what fills the gaps beside plate cams."""
    layers: tuple[Slab, ...] = ()
    """Plate cams and spacers, from the back to the front."""
    grooves: tuple[Groove, ...] = ()

    @property
    def outline(self) -> Contour | None:
        """Of the largest plate cam."""
        return max(
            (layer.outline for layer in self.layers), key=lambda each: each.radius_range()[1], default=None
        )

    @property
    def slabs(self) -> tuple[Slab, ...]:
        """Its layers, of which a round disk has one."""
        return self.layers or (Slab(Contour.circle(self.radius), 0, self.thickness),)

    @property
    def rim(self) -> Contour:
        return Contour.circle(self.radius) if self.outline is None else self.outline

    @property
    def rim_chamfer(self) -> float:
        """A plate cam's working edge has none."""
        return self.chamfer if self.outline is None else 0.0

    @property
    def opening(self) -> Contour:
        """The bore with its keyway."""
        if (keyway := self.keyway) is None:
            return Contour.circle(self.bore / 2)
        return slotted_circle(self.bore / 2, keyway.key.width, keyway.floor).placed(
            cmath.rect(1, keyway.angle)
        )

    @property
    def core(self) -> float:
        """The radius that bore, chamfer and keyway reach."""
        return max(self.bore / 2 + self.chamfer, self.opening.radius_range()[1])

    def hub_on(self, face: str) -> HubSpec | None:
        return self.hub if self.hub and self.hub.face == face else None

    def core_on(self, face: str) -> float:
        return max(self.core, hub.diameter / 2 if (hub := self.hub_on(face)) else 0)

    def hub_length(self, face: str) -> float:
        return hub.length if (hub := self.hub_on(face)) else 0.0

    @property
    def z_range(self) -> tuple[float, float]:
        """The least and the greatest z."""
        return -self.hub_length("back"), self.thickness + self.hub_length("front")

    def level(self, face: str, depth: float = 0.0) -> float:
        """The z at `depth` under a face."""
        return self.thickness - depth if face == "front" else depth

    def under(self, face: str, depth: float) -> ZRange:
        """The z between a face and `depth` under it."""
        return (self.thickness - depth, self.thickness) if face == "front" else (0.0, depth)

    def z_range_of(self, hole: Hole) -> ZRange:
        low, high = self.z_range if self.in_hub(hole) else (0.0, self.thickness)
        if not hole.depth:
            return low, high
        return (high - hole.depth, high) if hole.face == "front" else (low, low + hole.depth)

    def in_hub(self, hole: Hole) -> bool:
        return self.hub is not None and abs(hole.centre) < self.hub.diameter / 2

    @property
    def volume(self) -> float:
        """From the contours and closed forms, with no help from the CAD kernel."""
        volume = sum(slab.volume for slab in self.slabs) - self.opening.area * self.thickness
        volume -= 2 * _ring(self.radius, self.rim_chamfer) + 2 * self._bore_chamfer()
        if hub := self.hub:
            volume += (math.pi * hub.diameter**2 / 4 - self.opening.area) * hub.length
            volume -= _ring(hub.diameter / 2, self.chamfer) + self._screw_hole(hub)
        for hole in self.holes:
            low, high = self.z_range_of(hole)
            volume -= math.pi * hole.diameter**2 / 4 * (high - low)
        if self.mark:
            volume -= math.pi * self.mark.diameter**2 / 4 * self.mark.depth
        return volume - sum((groove.outer.area - groove.inner.area) * groove.depth for groove in self.grooves)

    def _bore_chamfer(self) -> float:
        edge, half = self.bore / 2 + self.chamfer, self.keyway.key.width / 2 if self.keyway else 0
        return _integral(lambda r: (edge - r) * r * (math.tau - 2 * np.arcsin(half / r)), self.bore / 2, edge)

    def _screw_hole(self, hub: HubSpec) -> float:
        if self.screw is None:
            return 0.0
        a, keyway = self.screw.minor / 2, self.keyway if self.screw_over_key else None
        half = keyway.key.width / 2 if keyway else 0.0

        def slice_volume(angle: Array) -> Array:
            y = a * np.sin(angle)
            inside = np.where(y < half, keyway.floor if keyway else 0, np.sqrt(self.bore**2 / 4 - y**2))
            return 4 * (a * np.cos(angle)) ** 2 * (np.sqrt(hub.diameter**2 / 4 - y**2) - inside)

        return sum(
            _integral(slice_volume, *ends) for ends in pairwise([0, math.asin(min(half / a, 1)), math.pi / 2])
        )

    @property
    def screw_over_key(self) -> bool:
        return bool(
            self.screw
            and self.keyway
            and abs(math.remainder(self.screw.angle - self.keyway.angle, math.tau)) < 1e-9
        )


def _ring(radius: float, chamfer: float) -> float:
    """What a 45° chamfer takes from an outer edge, by Pappus's theorem."""
    return math.pi * chamfer**2 * (radius - chamfer / 3)


def _integral(function: Callable[[Array], Array], low: float, high: float) -> float:
    nodes, weights = np.polynomial.legendre.leggauss(24)
    return float(weights @ function(low + (high - low) * (nodes + 1) / 2)) * (high - low) / 2


def bare_body(blank: Blank) -> Body:
    """The blank and the features that do not depend on the tracks."""
    keyway = screw = None
    if blank.keyway and (key := blank.key):
        keyway = Keyway(key, math.radians(blank.keyway.angle), blank.bore / 2 + key.hub_depth)
    if (spec := blank.set_screw) and (hub := blank.hub):
        angle = (keyway.angle if keyway else math.pi / 2) if spec.angle is None else math.radians(spec.angle)
        z = blank.thickness + hub.length / 2 if hub.face == "front" else -hub.length / 2
        screw = Screw(spec.size, *thread_diameters(spec.size), angle, z)
    holes = [
        Hole(
            f"pin hole {k}",
            cmath.rect(pin.radius, math.radians(pin.angle)),
            pin.diameter,
            ("disk", "pins", k - 1),
            pin.face if pin.depth else "",
            pin.depth or 0.0,
        )
        for k, pin in enumerate(blank.pins, 1)
    ]
    if bolts := blank.bolts:
        angles = [math.radians(bolts.angle) + math.tau * k / bolts.count for k in range(bolts.count)]
        holes += [
            Hole(f"bolt hole {k}", cmath.rect(bolts.circle / 2, a), bolts.diameter, ("disk", "bolts"))
            for k, a in enumerate(angles, 1)
        ]
    return Body(
        (blank.diameter or 0) / 2,
        blank.thickness,
        blank.bore,
        blank.chamfer,
        keyway,
        blank.hub,
        screw,
        tuple(holes),
    )


def with_mark(body: Body, blank: Blank, tracks: Sequence[Track], wall: float) -> Body:
    """Adds the index mark. Unless the design places it, it goes as far out as it has room."""
    if (spec := blank.index_mark) is None:
        return body
    faces = {track.spec.face for track in tracks}
    face = spec.face or ("front" if "front" in faces else "back")
    radius = spec.radius
    if radius is None:
        x = np.arange(0.5, body.radius, 0.5)
        room = [x - body.core_on(face), body.radius - body.chamfer - x]
        room += [body.spacer - x] if body.spacer else []
        room += [np.abs(x - hole.centre) - hole.diameter / 2 for hole in body.holes]
        for track in tracks:
            if len(x) and (track.is_plate or track.spec.face == face):
                away = track.region.outside_by(x)
                room.append((-away if track.is_plate else np.abs(away)) - track.half_width)
        clear = np.min(room, axis=0) - spec.diameter / 2
        radius = float(x[clear >= min(wall, clear.max())][-1]) if len(x) else body.radius
    return replace(body, mark=Mark(face, radius, spec.diameter, spec.depth))


def with_spacer(body: Body, blank: Blank, plates: Sequence[Track]) -> Body:
    """Unless the design gives its size, it stays a millimetre or so inside every plate."""
    if not gaps((plate.z_range for plate in plates), body.thickness):
        if blank.spacer:
            raise KeyProblem(
                ("disk", "spacer"), "fills the gaps beside plate cams, and there is none; remove it"
            )
        return body
    inside = round_down(2 * min(plate.wall_radii[0] for plate in plates) - 2, 0)
    return replace(body, spacer=(blank.spacer or max(inside, 1)) / 2)


def with_tracks(body: Body, tracks: Sequence[Track]) -> Body:
    layers = [Slab(track.walls[0], *track.z_range) for track in tracks if track.is_plate]
    between = gaps(((layer.low, layer.high) for layer in layers), body.thickness)
    layers += [Slab(Contour.circle(body.spacer), *gap) for gap in between]
    grooves = tuple(Groove(t.spec.face, t.spec.depth, *t.walls) for t in tracks if not t.is_plate)
    return replace(body, layers=tuple(sorted(layers, key=lambda layer: layer.low)), grooves=grooves)
