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

from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.polylines import point_tree, resample, signed_area

JOIN_TOLERANCE = 0.05
"""Ends that are nearer to each other than this, in mm, meet."""
_MAX_GAP = 0.6
"""A chain whose ends are this fraction of its length apart is about a half circle, and not a broken loop."""

EXACT_DIVISOR = 1000
"""Points that are so many times nearer than the tolerance for joining are the same point."""
_NODE_NEIGHBOURS, _GAP_NEIGHBOURS = 6, 4
"""So many nearest ends are looked at, to find the ends at one node and to find the other side of a gap."""
_RECENT_CURVES = 8
"""A curve is compared with so many others between the same two nodes, to find a copy of it quickly."""
_MIN_LOOP_LENGTH = 10
"""A curve that is no longer than so many tolerances is a short piece of an outline, and not a loop."""
_MAX_STRAIGHT_LENGTH = 1.0001
"""A straight curve is less than so many times as long as the distance between its ends."""
_MAX_BRIDGE = 1 / 4
"""A gap is only bridged if it is less than this fraction of the shorter curve beside it."""
_SECOND_LAP_DIVISOR = 10
"""A second lap repeats the first one's points so many times more closely than the tolerance for joining."""

# Ends are numbered: end 2k is the start of curve k, and end 2k + 1 is its finish.


def _other_end(end: int) -> int:
    """Returns the number of the other end of the same curve."""
    return end - 1 if end % 2 else end + 1


def _ends(curves: Sequence[DrawnCurve]) -> Array:
    """Returns the point of each end, in the order of the ends' numbers."""
    return np.array([(curve.points[0], curve.points[-1]) for curve in curves]).ravel()


def _nodes(curves: Sequence[DrawnCurve], tolerance: float) -> list[int]:
    """Returns the number of the node at which each end lies. A node is a connected group of near ends."""
    places, which = np.unique(_ends(curves), return_inverse=True)
    tree, count = point_tree(places), len(places)
    near = tree.query(tree.data, _NODE_NEIGHBOURS, distance_upper_bound=tolerance)[1]
    rows, columns = np.nonzero(near < count)
    links = coo_array((np.ones(len(rows)), (rows, near[rows, columns])), shape=(count, count))
    return list(connected_components(links, directed=False)[1][which].tolist())


def _by_node(nodes: Sequence[int], ends: Iterable[int]) -> dict[int, list[int]]:
    """Groups ends by the node at which they meet."""
    meeting = defaultdict(list)
    for end in ends:
        meeting[nodes[end]].append(end)
    return meeting


def _points_from(curves: Sequence[DrawnCurve], end: int) -> Array:
    """Returns a curve's points, starting from one of its ends."""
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
    for end in sorted(range(2 * count), key=lambda end: end in partner):
        route = []
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            route.append(end)
            end = partner.get(_other_end(end), -1)
        if route:
            routes.append(route)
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
        if curve.length > tolerance and all(
            abs(middle - other) > tolerance for other in others[-_RECENT_CURVES:]
        ):
            others.append(middle)
            single.append(k)
    curves, nodes = [curves[k] for k in single], [nodes[2 * k + side] for k in single for side in (0, 1)]
    pairs = [(ends[0], ends[1]) for ends in _by_node(nodes, range(len(nodes))).values() if len(ends) == 2]
    partner = dict(pairs) | {second: first for first, second in pairs}
    return [_joined(curves, route) for route in _routes(len(curves), partner)]


def _without_branches(nodes: Sequence[int], live: set[int]) -> dict[int, list[int]]:
    """Takes dangling curves out of the set of ends `live`, and returns the rest by node."""
    meeting = _by_node(nodes, sorted(live))
    loose = [node for node, ends in meeting.items() if len(ends) == 1]
    while loose:
        if ends := meeting[loose.pop()]:
            end = ends.pop()
            other = _other_end(end)
            live -= {end, other}
            meeting[nodes[other]].remove(other)
            if len(meeting[nodes[other]]) == 1:
                loose.append(nodes[other])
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
    """Returns the route round each outer boundary of the graph of the ends `live`.

    It walks round every face with the face on the left, so the outer boundaries are those that run clockwise.
    """
    following: dict[int, int] = {}
    for ends in _without_branches(nodes, live).values():
        ordered = _counter_clockwise(curves, ends)
        following |= {_other_end(end): ordered[k - 1] for k, end in enumerate(ordered)}
    boundaries = []
    while following:
        end, walk = next(iter(following)), list[int]()
        visited: dict[int, int] = {}
        while end in following:
            visited[nodes[end]] = len(walk)
            walk.append(end)
            # Back at a node, the walk has closed a simple cycle.
            if (first := visited.get(nodes[_other_end(end)])) is not None:
                cycle, walk = walk[first:], walk[:first]
                for member in cycle:
                    del visited[nodes[member]]
                is_bridge = len(cycle) == 2 and _other_end(cycle[0]) == cycle[1]
                if (
                    not is_bridge
                    and signed_area(np.concatenate([_points_from(curves, e) for e in cycle])) < 0
                ):
                    boundaries.append(cycle)
            end = following.pop(end)
    return boundaries


def _peeled(curves: Sequence[DrawnCurve], tolerance: float) -> tuple[list[DrawnCurve], list[DrawnCurve]]:
    """Returns the loops, from the outside inwards, and the open chains that are left."""
    loops, chains = list[DrawnCurve](), list(curves)
    # Ends that meet exactly are joined first, since a curve may be shorter than the tolerance.
    for within in (tolerance / EXACT_DIVISOR, tolerance):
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
            live -= {*route, *map(_other_end, route)}
    return loops, [chain for k, chain in enumerate(chains) if k not in used]


def _is_closed(curve: DrawnCurve, tolerance: float) -> bool:
    return (
        bool(abs(curve.points[0] - curve.points[-1]) <= tolerance)
        and curve.length > _MIN_LOOP_LENGTH * tolerance
    )


def is_straight(curve: DrawnCurve) -> bool:
    return bool(curve.length < _MAX_STRAIGHT_LENGTH * abs(curve.points[-1] - curve.points[0]))


def _loops_with_gaps(chains: Sequence[DrawnCurve], tolerance: float) -> list[DrawnCurve]:
    """Bridges the gaps between ends that are nearest to each other, and returns the loops that this
    closes."""
    chains = _chains([chain for chain in chains if not is_straight(chain)], tolerance) + [
        chain for chain in chains if is_straight(chain)
    ]
    if not chains:
        return []
    ends = _ends(chains)
    tree, partner = point_tree(ends), dict[int, int]()
    gaps, near = tree.query(tree.data, min(_GAP_NEIGHBOURS, len(ends)))
    for end, rank in zip(
        *np.unravel_index(np.argsort(gaps, axis=None, kind="stable"), gaps.shape), strict=True
    ):
        other = int(near[end, rank])
        small = gaps[end, rank] < _MAX_BRIDGE * min(chains[end // 2].length, chains[other // 2].length)
        spoke = gaps[end, rank] < tolerance
        if other != end and small and not spoke and end not in partner and other not in partner:
            partner |= {int(end): other, other: int(end)}
    loops = []
    for route in _routes(len(chains), partner):
        loop = _joined(chains, route)
        breaks = [
            (ends[_other_end(end)], ends[after])
            for end, after in zip(route, [*route[1:], route[0]], strict=True)
        ]
        if sum(abs(a - b) for a, b in breaks) < _MAX_GAP * loop.length:
            loops.append(replace(loop, gaps=breaks))
    return loops


def _tidy(loop: DrawnCurve, tolerance: float) -> DrawnCurve:
    """Drops repeated points, and the second lap of a polyline that goes round twice."""
    points = loop.points[np.abs(loop.points - np.roll(loop.points, -1)) > tolerance / EXACT_DIVISOR]
    half = len(points) // 2
    twice = (
        half > 1
        and len(points) % 2 == 0
        and np.abs(points[:half] - points[half:]).max() < tolerance / _SECOND_LAP_DIVISOR
    )
    return replace(loop, points=points[:half] if twice else points)


def find_loops(curves: Sequence[DrawnCurve], tolerance: float) -> tuple[list[DrawnCurve], list[DrawnCurve]]:
    """Returns the loops from the largest down, including those with gaps, and the chains that do not close.

    Ends within `tolerance` meet. It is in the file's unit.
    """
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
