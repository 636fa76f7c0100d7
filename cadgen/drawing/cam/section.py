"""The section through the axis. Across the paper runs z, and up it the distance along the cut."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cadgen.cam.body import Body
from cadgen.cam.characteristics import characteristics
from cadgen.cam.model import Disk
from cadgen.drawing import dimensions, symbols
from cadgen.drawing.cam.cut import cut_faces, plate_edges, silhouettes
from cadgen.drawing.cam.datums import BACK, BORE
from cadgen.drawing.cam.mounting import bore_size, has_mounting_view
from cadgen.drawing.dimensions import Size
from cadgen.drawing.lettering import DIAMETER
from cadgen.drawing.marks import Box, Hatch, Mark, line
from cadgen.drawing.view import Option, View
from cadgen.drawing.words import Words
from cadgen.geometry.arcs import Arc


def _upright(face: str) -> float:
    return math.pi / 2 if face == "front" else -math.pi / 2


def cutting_angle(body: Body, face: str) -> float:
    """Upright in the view of `face`, unless a set screw is to be shown."""
    return body.screw.angle if body.screw else _upright(face)


def hatched(view: View, polygon: Sequence[complex]) -> None:
    view.add(Hatch(tuple(point * view.scale for point in polygon)))


def _behind(view: View, body: Body, angle: float) -> tuple[float, float]:
    """Draws the edges seen behind the cutting plane, and gives the lowest and the highest u."""
    seen, edges = silhouettes(body, angle), list(plate_edges(body, angle))
    outer = seen[0], seen[-1]
    for face, z, end, (low, high) in zip(
        ("back", "front"), (0, body.thickness), body.z_range, outer, strict=True
    ):
        hub = body.hub_on(face)
        inner, c = hub.diameter / 2 if hub else 0.0, body.rim_chamfer
        edges += [(complex(z, low + c), complex(z, -inner)), (complex(z, inner), complex(z, high - c))]
        if hub:
            edges.append((complex(end, body.chamfer - inner), complex(end, inner - body.chamfer)))
        if body.chamfer:
            level = end + body.chamfer * (1 if face == "back" else -1)
            edges.append((complex(level, -body.bore / 2), complex(level, body.bore / 2)))
    if keyway := body.keyway:
        half, turn = keyway.key.width / 2, cmath.rect(1, keyway.angle - angle)
        ends = math.sqrt(body.bore**2 / 4 - half**2), keyway.floor
        lips, corners = ([complex(x, y) * turn for y in (half, -half)] for x in ends)
        mouth = sorted(lip.real for lip in lips)
        in_view = [*lips, *(corner for corner in corners if mouth[0] < corner.real < mouth[1])]
        edges += [
            (complex(body.z_range[0], p.real), complex(body.z_range[1], p.real))
            for p in in_view
            if p.imag < 0
        ]
    for a, b in edges:
        view.draw([Arc(a, b)])
    return min(low for low, _ in seen), max(high for _, high in seen)


def _stack(view: View, disk: Disk, angle: float) -> None:
    """The thickness of each plate and gap, and the spacer's diameter."""
    body, seen = disk.body, silhouettes(disk.body, angle)
    names = {track.z_range: track.name for track in disk.tracks if track.is_plate}
    bottom, spacers = min(low for low, _ in seen), []
    for layer, (low, _) in zip(body.layers, seen, strict=True):
        name = names.get((layer.low, layer.high))
        size = Size(f"thickness of {name}" if name else "gap", layer.high - layer.low)
        # The last one follows from the others and the whole.
        size = replace(size, template="(<>)") if layer is body.layers[-1] else size
        ends = complex(layer.low, low), complex(layer.high, low)
        dimensions.linear(view, size, *ends, -1j, (low - bottom) * view.scale + 9)
        spacers += [] if name else [layer]
    for layer in spacers[-1:]:
        ends = complex(layer.high, -body.spacer), complex(layer.high, body.spacer)
        size = Size("spacer", 2 * body.spacer, f"{DIAMETER}<>")
        dimensions.linear(view, size, *ends, 1, (body.thickness - layer.high) * view.scale + 9)


def section_view(disk: Disk, cut_on: str, scale: float, words: Words) -> View:
    view, body, spec = View(words, scale), disk.body, disk.design.drawing
    angle, (least, most), thickness = cutting_angle(body, cut_on), body.z_range, body.thickness
    polygons = cut_faces(body, angle)
    for polygon in polygons:
        view.draw(Arc(a, b) for a, b in pairwise([*polygon, polygon[0]]))
        hatched(view, polygon)
    low, high = _behind(view, body, angle)
    view.add(line(least * scale - 3, most * scale + 3, layer="CENTRE"))

    hub, screw = body.hub, body.screw
    # The hub's own dimensions stand on its side, and those of the whole disk on the other.
    out = 1 + 0j if hub and hub.face == "back" else -1 + 0j
    far, face = (most, thickness) if out == 1 else (least, 0.0)
    if hub:
        radius, root, end = hub.diameter / 2, thickness - face, least + most - far
        if screw:
            inner = body.keyway.floor if body.keyway and body.screw_over_key else body.bore / 2
            a, b = (complex(screw.z + side * screw.major / 2, radius) for side in (1, -1))
            view.add(*(line(p * scale, complex(p.real, inner) * scale) for p in (a, b)))
            view.add(
                line(
                    complex(screw.z, inner) * scale - 2j,
                    complex(screw.z, radius) * scale + 3j,
                    layer="CENTRE",
                )
            )
            view.draw([Arc(a, b)])
            dimensions.linear(view, Size("set screw", screw.major, "M<>", metric=True), a, b, 1j, 7)
            dimensions.linear(
                view,
                Size("position of set screw", hub.length / 2),
                complex(screw.z, radius),
                complex(end, radius),
                1j,
                16,
            )
        dimensions.linear(
            view, Size("hub length", hub.length), complex(root, -radius), complex(end, -radius), -1j
        )
        dimensions.linear(
            view,
            Size("hub diameter", hub.diameter, f"{DIAMETER}<>"),
            complex(end, -radius),
            complex(end, radius),
            -out,
        )
    dimensions.linear(view, Size("thickness", thickness), complex(0, high), complex(thickness, high), 1j, 8)
    if len(body.layers) > 1:
        _stack(view, disk, angle)
    if not has_mounting_view(disk):
        dimensions.linear(
            view, bore_size(disk, words), complex(far, -body.bore / 2), complex(far, body.bore / 2), out, 9
        )
    if body.outline is None:
        size = Size("outer diameter", 2 * body.radius, f"{DIAMETER}<>")
        dimensions.linear(
            view, size, complex(face, low), complex(face, high), out, 16 if has_mounting_view(disk) else 19
        )
    if body.chamfer:
        z, u = (thickness, low) if body.rim_chamfer else (most, -body.bore / 2)
        size = Size("chamfer", body.chamfer, "<> × 45°")
        dimensions.linear(view, size, complex(z - body.chamfer, u), complex(z, u), -1j, (u - low) * scale + 9)

    def lands(z: float) -> list[float]:
        """Places on paper where the cut shows metal at the face `z`, those on the longest stretch first."""
        edges = [(a.imag, b.imag) for p in polygons for a, b in pairwise([*p, p[0]]) if a.real == b.real == z]
        edges.sort(key=lambda edge: (-round(abs(edge[1] - edge[0]), 3), edge[0]))
        return [(a + (b - a) * part) * scale for a, b in edges for part in (0.5, 0.7, 0.3, 0.85, 0.15)]

    def datum(u: float, *extension: Mark) -> Option:
        return Option(
            [*extension, *symbols.datum(BACK, 1j * u, -1 + 0j, 4)], [Box(1j * u - 7.2, 1, 3.4 + 3.4j)]
        )

    below = [low * scale - 5 - 6 * k for k in range(8)]
    view.place([*map(datum, lands(0)), *(datum(u, line(1j * low * scale, 1j * (u - 3))) for u in below)].copy)
    tag = symbols.tolerance_frame("run-out", words.bare(characteristics(disk)["run-out"].upper), BORE)
    view.framed["run-out"] = words.bare(spec.runout)
    tips = [complex(thickness * scale, u) for u in [*lands(thickness), (high - body.chamfer) * scale - 0.5]]
    symbols.lead(
        view,
        tag,
        [
            *((tip, tip + reach) for reach in (4, 16, 28, 40, 60) for tip in tips),
            *symbols.fan(tips[-1], 0.6, (20, 40, 60)),
        ],
    )
    turned = abs(math.remainder(angle - _upright(cut_on), math.tau)) > 1e-9
    view.finish("D-D" + words(", turned upright", ", повернуто") * turned, x=thickness * scale / 2)
    return view
