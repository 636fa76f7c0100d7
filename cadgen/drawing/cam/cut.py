"""What a plane through the axis cuts, and what is seen behind it. A point is z + iu, with u along the cut."""

import cmath
from collections.abc import Iterator
from itertools import pairwise

from cadgen.cam.body import Body
from cadgen.geometry.arcs import Arc, Contour, cross
from cadgen.geometry.intersect import crossings_with

Polygon = list[complex]
Block = tuple[tuple[float, float], tuple[float, float]]
"""A rectangle of the plane, by its range of z and its range of u."""


def _inside(contour: Contour, way: complex) -> list[tuple[float, float]]:
    """The stretches of the cutting line that lie inside `contour`."""
    reach = contour.radius_range()[1] + 1
    # A hair beside the axis, so that the line meets no vertex.
    cutter = Arc((-reach + 1.23e-5j) * way, (reach + 1.23e-5j) * way)
    stops = sorted(round((2 * part - 1) * reach, 4) for _, _, part in crossings_with(contour, cutter))
    return list(zip(stops[::2], stops[1::2], strict=False))


def _metal(body: Body, way: complex) -> list[Block]:
    blocks = [((slab.low, slab.high), u) for slab in body.slabs for u in _inside(slab.outline, way)]
    return blocks + ([(body.z_range, (-body.hub.diameter / 2, body.hub.diameter / 2))] if body.hub else [])


def _hollows(body: Body, way: complex) -> Iterator[Block]:
    pockets = [(body.z_range, body.opening)]
    pockets += [
        (body.z_range_of(hole), Contour.circle(hole.diameter / 2, hole.centre)) for hole in body.holes
    ]
    if mark := body.mark:
        pockets.append((body.under(mark.face, mark.depth), Contour.circle(mark.diameter / 2, mark.radius)))
    yield from ((z, u) for z, contour in pockets for u in _inside(contour, way))
    for groove in body.grooves:
        stops = sorted(
            u for wall in (groove.inner, groove.outer) for ends in _inside(wall, way) for u in ends
        )
        yield from (
            (body.under(groove.face, groove.depth), u) for u in zip(stops[::2], stops[1::2], strict=True)
        )


def _outlines(metal: list[Block], hollows: list[Block]) -> Iterator[Polygon]:
    """Every block's edges make a grid. The edges that only one filled cell has are chained into polygons."""

    def within(blocks: list[Block], z: float, u: float) -> bool:
        return any(zs[0] < z < zs[1] and us[0] < u < us[1] for zs, us in blocks)

    zs, us = (sorted({round(end, 6) for block in (*metal, *hollows) for end in block[k]}) for k in (0, 1))
    edges: dict[tuple[complex, complex], None] = {}
    for (u0, u1), (z0, z1) in ((u, z) for u in pairwise(us) for z in pairwise(zs)):
        middle = (z0 + z1) / 2, (u0 + u1) / 2
        if within(metal, *middle) and not within(hollows, *middle):
            corners = [complex(z0, u0), complex(z1, u0), complex(z1, u1), complex(z0, u1)]
            for a, b in pairwise([*corners, corners[0]]):
                if (b, a) in edges:
                    del edges[b, a]
                else:
                    edges[a, b] = None
    while edges:
        chain = [next(iter(edges))[0]]
        while edge := next((edge for edge in edges if edge[0] == chain[-1]), None):
            del edges[edge]
            chain.append(edge[1])
        yield _corners(chain[:-1])


def cut_faces(body: Body, angle: float) -> list[Polygon]:
    """The polygons of metal in the cutting plane."""
    way = cmath.rect(1, angle)
    polygons = [_chamfered(body, each) for each in _outlines(_metal(body, way), list(_hollows(body, way)))]
    if (screw := body.screw) is None:
        return polygons
    halves = [
        [p] if p[0].imag < 0 else [_beyond(p, screw.z + s * screw.minor / 2, s) for s in (1, -1)]
        for p in polygons
    ]
    return [polygon for pair in halves for polygon in pair if polygon]


def _corners(points: Polygon) -> Polygon:
    distinct = [p for k, p in enumerate(points) if p != points[k - 1]]
    return [p for a, p, b in _triples(distinct) if abs(cross(p - a, b - p)) > 1e-12]


def _triples(points: Polygon) -> Iterator[tuple[complex, complex, complex]]:
    return zip([points[-1], *points[:-1]], points, [*points[1:], points[0]], strict=True)


def _chamfered(body: Body, polygon: Polygon) -> Polygon:
    edges = [complex(z, body.bore / 2) for z in body.z_range] * bool(body.chamfer)
    edges += [complex(z, body.radius) for z in (0, body.thickness)] * bool(body.rim_chamfer)
    if body.hub and body.chamfer:
        edges.append(complex(body.z_range[body.hub.face == "front"], body.hub.diameter / 2))
    result = []
    for before, corner, after in _triples(polygon):
        if any(abs(complex(corner.real, abs(corner.imag)) - edge) < 1e-3 for edge in edges):
            result += [corner + body.chamfer * (p - corner) / abs(p - corner) for p in (before, after)]
        else:
            result.append(corner)
    return result


def _beyond(polygon: Polygon, z: float, side: int) -> Polygon:
    """The part of `polygon` on one side of a level."""
    kept = []
    for a, b in pairwise([*polygon, polygon[0]]):
        if side * (a.real - z) > 0:
            kept.append(a)
        if (side * (a.real - z) > 0) != (side * (b.real - z) > 0):
            kept.append(a + (b - a) * (z - a.real) / (b - a).real)
    return kept


def silhouettes(body: Body, angle: float) -> list[tuple[float, float]]:
    """For each layer, the lowest and the highest u of the half that is left."""
    if not body.layers:
        return [(-body.radius, body.radius)]
    way, found = cmath.rect(1, angle), []
    for layer in body.layers:
        points, cut = layer.outline.sample(1e-3) / way, _inside(layer.outline, way)
        seen = points.real[points.imag <= 1e-6]
        found.append((min(float(seen.min()), cut[0][0]), max(float(seen.max()), cut[-1][1])))
    return found


def plate_edges(body: Body, angle: float) -> Iterator[tuple[complex, complex]]:
    """The edges of plate cams that show behind the cut, but for those in the two faces."""
    seen = silhouettes(body, angle)
    cuts = [_inside(layer.outline, cmath.rect(1, angle)) for layer in body.layers]
    for k, layer in enumerate(body.layers):
        yield from ((complex(layer.low, u), complex(layer.high, u)) for u in seen[k])
        if k:
            ends = (
                (min(seen[k - 1][0], seen[k][0]), max(cuts[k - 1][0][0], cuts[k][0][0])),
                (min(cuts[k - 1][-1][1], cuts[k][-1][1]), max(seen[k - 1][1], seen[k][1])),
            )
            yield from ((complex(layer.low, a), complex(layer.low, b)) for a, b in ends if b - a > 1e-3)
