"""Joins the curves of a drawing, in any order and direction, into closed loops.

The curves are the edges of a planar graph. Its outer boundaries are peeled off one after another, so that
spokes, centre lines and other branches do not break the loops that they touch.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve, resample, signed_area

JOIN_TOLERANCE = 0.05
"""Ends nearer than this, in mm, meet."""
_MAX_GAP = 0.6
"""A chain whose ends are this part of its length apart is about a half circle, and no broken loop."""

# End 2k is the start of curve k, and end 2k + 1 is its finish. So `end ^ 1` is the curve's other end.


def _ends(curves: Sequence[DrawnCurve]) -> Array:
    return np.array([(curve.points[0], curve.points[-1]) for curve in curves]).ravel()


def _tree(points: Array) -> KDTree:
    return KDTree(np.column_stack([points.real, points.imag]))


def _nodes(curves: Sequence[DrawnCurve], tolerance: float) -> list[int]:
    """Gives each end the number of the node at which it lies."""
    places, which = np.unique(_ends(curves), return_inverse=True)
    tree, count = _tree(places), len(places)
    near = tree.query(tree.data, 6, distance_upper_bound=tolerance)[1]
    rows, columns = np.nonzero(near < count)
    links = coo_array((np.ones(len(rows)), (rows, near[rows, columns])), shape=(count, count))
    return list(connected_components(links, directed=False)[1][which].tolist())


def _by_node(nodes: Sequence[int], ends: Iterable[int]) -> dict[int, list[int]]:
    meeting = defaultdict(list)
    for end in ends:
        meeting[nodes[end]].append(end)
    return meeting


def _points_from(curves: Sequence[DrawnCurve], end: int) -> Array:
    return curves[end // 2].points[:: -1 if end % 2 else 1]


def _joined(curves: Sequence[DrawnCurve], route: Sequence[int]) -> DrawnCurve:
    """Makes one curve of those that are entered at the ends `route`. The longest gives its layer."""
    parts = [curves[end // 2] for end in route]
    if len(parts) == 1:
        return parts[0]
    points = np.concatenate([_points_from(curves, end) for end in route])
    rounding = max(part.rounding for part in parts)
    return replace(max(parts, key=lambda part: part.length), points=points, rounding=rounding)


def _routes(count: int, partner: dict[int, int]) -> list[list[int]]:
    """Follows ends that are paired: first from each free end, and then round what is left."""
    routes, used = [], set()
    for end in sorted(range(2 * count), key=partner.__contains__):
        route = []
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            route.append(end)
            end = partner.get(end ^ 1, -1)
        routes += [route] if route else []
    return routes


def _chains(curves: Sequence[DrawnCurve], tolerance: float) -> list[DrawnCurve]:
    """Drops curves that repeat another, and joins the rest wherever just two of them meet."""
    if not curves:
        return []
    nodes, single = _nodes(curves, tolerance), []
    middles: dict[frozenset[int], list[complex]] = defaultdict(list)
    for k, curve in enumerate(curves):
        middle = curve.points.mean() if len(curve.points) == 2 else resample(curve.points, 3, closed=False)[1]
        others = middles[frozenset(nodes[2 * k : 2 * k + 2])]
        if curve.length > tolerance and all(abs(middle - other) > tolerance for other in others[-8:]):
            others.append(middle)
            single.append(k)
    curves, nodes = [curves[k] for k in single], [nodes[2 * k + side] for k in single for side in (0, 1)]
    pairs = [ends for ends in _by_node(nodes, range(len(nodes))).values() if len(ends) == 2]
    partner = {ends[side]: ends[1 - side] for ends in pairs for side in (0, 1)}
    return [_joined(curves, route) for route in _routes(len(curves), partner)]


def _without_branches(nodes: Sequence[int], live: set[int]) -> dict[int, list[int]]:
    """Takes dangling curves out of the set of ends `live`, and gives the rest by node."""
    meeting = _by_node(nodes, sorted(live))
    loose = [node for node, ends in meeting.items() if len(ends) == 1]
    while loose:
        if ends := meeting[loose.pop()]:
            other = ends.pop() ^ 1
            live -= {other, other ^ 1}
            meeting[nodes[other]].remove(other)
            loose += [nodes[other]] if len(meeting[nodes[other]]) == 1 else []
    return meeting


def _counter_clockwise(curves: Sequence[DrawnCurve], ends: list[int]) -> list[int]:
    """Sorts the ends at a node counter-clockwise. Looking some way along them tells tangent curves apart."""
    if len(ends) < 3:
        return ends
    look_ahead = min(curves[end // 2].length for end in ends) / 4

    def heading(end: int) -> float:
        points = _points_from(curves, end)
        along = np.concatenate([[0], np.abs(np.diff(points)).cumsum()])
        return float(np.angle(np.interp(look_ahead, along, points) - points[0]))

    return sorted(ends, key=heading)


def _outer_boundaries(curves: Sequence[DrawnCurve], nodes: Sequence[int], live: set[int]) -> list[list[int]]:
    """Walks round every face with the face on the left, so that outer boundaries run clockwise."""
    following: dict[int, int] = {}
    for ends in _without_branches(nodes, live).values():
        ordered = _counter_clockwise(curves, ends)
        following |= {end ^ 1: ordered[k - 1] for k, end in enumerate(ordered)}
    boundaries = []
    while following:
        end, walk = next(iter(following)), list[int]()
        visited: dict[int, int] = {}
        while end in following:
            visited[nodes[end]] = len(walk)
            walk.append(end)
            # Back at a node, the walk has closed a simple cycle.
            if (first := visited.get(nodes[end ^ 1])) is not None:
                cycle, walk = walk[first:], walk[:first]
                for member in cycle:
                    del visited[nodes[member]]
                is_bridge = len(cycle) == 2 and cycle[0] ^ 1 == cycle[1]
                if (
                    not is_bridge
                    and signed_area(np.concatenate([_points_from(curves, e) for e in cycle])) < 0
                ):
                    boundaries.append(cycle)
            end = following.pop(end)
    return boundaries


def _peeled(curves: Sequence[DrawnCurve], tolerance: float) -> tuple[list[DrawnCurve], list[DrawnCurve]]:
    """Gives the loops, and the open chains that are left."""
    loops, chains = list[DrawnCurve](), list(curves)
    # Ends that meet exactly are joined first, since a curve may be shorter than the tolerance.
    for within in (tolerance / 1000, tolerance):
        loops += [curve for curve in chains if _is_closed(curve, within)]
        chains = _chains([curve for curve in chains if not _is_closed(curve, within)], within)
    if not chains:
        return loops, []
    nodes, used = _nodes(chains, tolerance), set[int]()
    live = set(range(len(nodes)))
    while boundaries := _outer_boundaries(chains, nodes, live):
        for route in boundaries:
            loops.append(_joined(chains, route))
            used |= {end // 2 for end in route}
            live -= {end ^ side for end in route for side in (0, 1)}
    return loops, [chain for k, chain in enumerate(chains) if k not in used]


def _is_closed(curve: DrawnCurve, tolerance: float) -> bool:
    return bool(abs(curve.points[0] - curve.points[-1]) <= tolerance) and curve.length > 10 * tolerance


def is_straight(curve: DrawnCurve) -> bool:
    return bool(curve.length < 1.0001 * abs(curve.points[-1] - curve.points[0]))


def _loops_with_gaps(chains: Sequence[DrawnCurve], tolerance: float) -> list[DrawnCurve]:
    """Bridges the gaps between ends that are each other's nearest, and gives what then goes round."""
    chains = _chains([chain for chain in chains if not is_straight(chain)], tolerance) + [
        chain for chain in chains if is_straight(chain)
    ]
    if not chains:
        return []
    ends = _ends(chains)
    tree, partner = _tree(ends), dict[int, int]()
    gaps, near = tree.query(tree.data, min(4, len(ends)))
    for end, rank in zip(
        *np.unravel_index(np.argsort(gaps, axis=None, kind="stable"), gaps.shape), strict=True
    ):
        other = int(near[end, rank])
        small = gaps[end, rank] < min(chains[end // 2].length, chains[other // 2].length) / 4
        spoke = gaps[end, rank] < tolerance
        if other != end and small and not spoke and end not in partner and other not in partner:
            partner |= {int(end): other, other: int(end)}
    loops = []
    for route in _routes(len(chains), partner):
        loop = _joined(chains, route)
        breaks = [
            (ends[end ^ 1], ends[after]) for end, after in zip(route, [*route[1:], route[0]], strict=True)
        ]
        if sum(abs(a - b) for a, b in breaks) < _MAX_GAP * loop.length:
            loops.append(replace(loop, gaps=breaks))
    return loops


def _tidy(loop: DrawnCurve, tolerance: float) -> DrawnCurve:
    """Drops repeated points, and the second lap of a polyline that goes round twice."""
    points = loop.points[np.abs(loop.points - np.roll(loop.points, -1)) > tolerance / 1000]
    half = len(points) // 2
    twice = half > 1 and len(points) % 2 == 0 and np.abs(points[:half] - points[half:]).max() < tolerance / 10
    return replace(loop, points=points[:half] if twice else points)


def find_loops(curves: Sequence[DrawnCurve], tolerance: float) -> tuple[list[DrawnCurve], list[DrawnCurve]]:
    """Gives the loops from the largest down, with those that have gaps; and the chains that do not close."""
    groups = defaultdict(list)
    for curve in curves:
        groups[curve.layer, curve.exclusion].append(curve)
    loops, left = [], []
    for group in groups.values():
        closed, chains = _peeled(group, tolerance)
        loops += closed
        left += chains
    # An outline may run over several layers.
    closed, chains = _peeled([chain for chain in left if not chain.exclusion], tolerance)
    tidied = (_tidy(loop, tolerance) for loop in (*loops, *closed, *_loops_with_gaps(chains, tolerance)))
    real = [loop for loop in tidied if len(loop.points) > 2 and loop.area > tolerance**2]
    return sorted(real, key=lambda loop: -loop.area), chains
