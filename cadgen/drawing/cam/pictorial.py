"""A small picture of the part, seen from above its main face. Hidden lines are found by following rays."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from cadgen.cam.body import Body
from cadgen.drawing.marks import line
from cadgen.drawing.view import View
from cadgen.drawing.words import Words
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.shapes import Slab

_WIDTH = 72.0
_ELEVATION = math.radians(38)
_TURN = np.exp(-0.5j)


def _inside(points: Array, centre: complex) -> Callable[[Array], Array]:
    """For a loop that is met once by each ray from `centre`, as all of a cam's are."""
    angle, radius = np.angle(points - centre), np.abs(points - centre)
    order = np.argsort(angle)
    angle, radius = (
        np.concatenate([angle[order] + lap * math.tau for lap in (-1, 0, 1)]),
        np.tile(radius[order], 3),
    )
    return lambda at: np.abs(at - centre) < np.interp(np.angle(at - centre), angle, radius)


def _prisms(body: Body) -> Iterator[tuple[Slab, bool, complex]]:
    """In the order in which they are added or taken away: each with whether it is metal, and its centre."""
    if hub := body.hub:
        ends = (body.thickness, body.z_range[1]) if hub.face == "front" else (body.z_range[0], 0.0)
        yield Slab(Contour.circle(hub.diameter / 2), *ends), True, 0j
    yield from ((slab, True, 0j) for slab in body.slabs)
    for groove in sorted(body.grooves, key=lambda groove: -groove.outer.area):
        seat = body.under(groove.face, groove.depth)
        yield Slab(groove.outer, *seat), False, 0j
        yield Slab(groove.inner, *seat), True, 0j
    yield Slab(body.opening, *body.z_range), False, 0j
    for hole in body.holes:
        yield Slab(Contour.circle(hole.diameter / 2, hole.centre), *body.z_range_of(hole)), False, hole.centre
    if mark := body.mark:
        yield (
            Slab(Contour.circle(mark.diameter / 2, mark.radius), *body.under(mark.face, mark.depth)),
            False,
            complex(mark.radius),
        )


def pictorial_view(body: Body, face: str, words: Words) -> View:
    reach, way = body.rim.radius_range()[1], 1 if face == "front" else -1
    scale, view = _WIDTH / 2 / reach, View(words, role="picture")

    def seen(points: Array) -> Array:
        return (points if way == 1 else np.conj(points)) * _TURN

    edges, tests = [], []
    for slab, metal, centre in _prisms(body):
        loop = seen(slab.outline.sample(0.04 / scale, 1.2 / scale))
        loop, (low, high) = loop[:: len(loop) // 700 + 1], sorted((way * slab.low, way * slab.high))
        tests.append((_inside(loop, complex(seen(centre))), low, high, metal))
        ring = np.append(loop, loop[0])
        edges += [(ring, np.full(len(ring), z)) for z in (low, high)]
        if slab in body.slabs or (body.hub and len(tests) == 1):
            corners = seen(slab.outline.end[slab.outline.corners != 0])
            edges += [
                (np.full(12, point), np.linspace(low, high, 12))
                for point in (loop[loop.real.argmin()], loop[loop.real.argmax()], *corners)
            ]
    plan, height = (np.concatenate(each) for each in zip(*edges, strict=True))
    # Each ray rises towards the eye, which is on the side of -y. Its steps grow, since near things hide most.
    rise = np.geomspace(0.12 / scale, body.z_range[1] - body.z_range[0] + 1, 22)[:, None]
    along, above = plan - 1j * rise / math.tan(_ELEVATION), height + rise
    along, solid = along * (1 + 0.06 / scale / reach), np.zeros(along.shape, bool)
    for inside, low, high, metal in tests:
        within = (above > low) & (above < high)
        within[within] = inside(along[within])
        solid[within] = metal
    paper = (plan.real + 1j * (plan.imag * math.sin(_ELEVATION) + height * math.cos(_ELEVATION))) * scale
    ends = np.cumsum([len(points) for points, _ in edges])[:-1]
    for points, hidden in zip(np.split(paper, ends), np.split(solid.any(axis=0), ends), strict=True):
        for unseen, group in groupby(range(len(points)), hidden.__getitem__):
            if not unseen and len(run := list(group)) > 2:
                view.add(line(*points[run].round(3).tolist(), layer="PICTURES"))
    view.finish(words("PICTURE, not to scale", "ЗАГАЛЬНИЙ ВИГЛЯД, без масштабу"))
    return view
