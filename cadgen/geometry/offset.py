"""Offsets a contour exactly, and trims the loops that form where an arc vanishes."""

import numpy as np

from cadgen.geometry.arcs import WELD, Arc, Contour
from cadgen.geometry.intersect import crossings
from cadgen.geometry.nearest import Region

EXACT = 5e-5
"""Every point of an offset lies at its distance within this, in mm, or the offset is refused."""

_MAX_TRIMMED = 400
"""One trim may remove this many arcs, on both sides together. The search takes quadratic time in it."""


class OffsetError(Exception):
    """Means that the offset is not one closed contour."""


def offset(contour: Contour, distance: float) -> Contour:
    """Gives the contour `distance` outside, or inside if that is negative.

    A corner counts as an arc of no radius: the offset goes round it on one side, and is trimmed on the other.
    """
    if distance == 0:
        return contour
    turn = np.exp(0.5j * contour.sweep)
    out = -1j * distance * contour.headings
    start, end = contour.start + out / turn, contour.end + out * turn
    at = np.flatnonzero(contour.corners)
    sweep = np.insert(contour.sweep, at + 1, contour.corners[at])
    raw = list(
        Contour(np.insert(start, at + 1, end[at]), np.insert(end, at + 1, np.roll(start, -1)[at]), sweep)
    )
    # An arc whose radius passes through zero has a negative length: its neighbours cross.
    lengths = np.insert(contour.lengths, at + 1, 0) + distance * sweep
    alive = np.flatnonzero(lengths > WELD / 10)
    if len(alive) < 2:
        raise OffsetError
    folded = np.concatenate([[0], np.cumsum(np.minimum(np.tile(lengths, 2), 0))])
    after = np.append(alive[1:], alive[0] + len(raw))
    chain = _Chain([raw[i] for i in alive], (folded[after] - folded[alive] < -WELD / 10).tolist())
    result = Contour.closed(chain.trimmed())
    if np.abs(Region(contour).outside_by(result.sample(1e-2, 5)) - distance).max() > EXACT:
        raise OffsetError
    return result


class _Chain:
    """Holds a ring of offset arcs as a linked list. Some arcs overshoot the next one, and must be trimmed."""

    def __init__(self, arcs: list[Arc], overshoots: list[bool]) -> None:
        count = len(arcs)
        self.arcs = dict(enumerate(arcs))
        self.overshoots = {i for i in range(count) if overshoots[i]}
        self.next = {i: (i + 1) % count for i in range(count)}
        self.previous = {i: (i - 1) % count for i in range(count)}

    def trimmed(self) -> list[Arc]:
        for index in sorted(self.overshoots):
            if index in self.overshoots:
                self._trim(index)
        return list(self.arcs.values())

    def _trim(self, index: int) -> None:
        """Cuts out the loop after arc `index`, at the crossing that takes away the fewest arcs."""
        before, after = [index], [self.next[index]]
        for count in range(min(_MAX_TRIMMED, len(self.arcs) - 1)):
            for back in range(count + 1):
                first, second = self.arcs[before[back]], self.arcs[after[count - back]]
                if min(first.chord, second.chord) > 0 and (hits := crossings(first, second)):
                    u, v = max(hits, key=lambda parts: parts[0] - parts[1])
                    self._join(before[back], u, after[count - back], v)
                    return
            before.append(self.previous[before[-1]])
            after.append(self.next[after[-1]])
        raise OffsetError

    def _join(self, first: int, u: float, second: int, v: float) -> None:
        """Ends arc `first` at the fraction `u`, starts arc `second` at `v`, and removes the arcs between."""
        self.arcs[first] = self.arcs[first].between(0, u)
        self.arcs[second] = self.arcs[second].between(v, 1)
        self.overshoots.discard(first)
        while (lost := self.next[first]) != second:
            self.next[first] = self.next[lost]
            self.overshoots.discard(lost)
            del self.arcs[lost]
        self.previous[second] = first
