"""Reads a printed program back into moves, as a control would. It shares nothing with the printer."""

import cmath
import math
import re
from dataclasses import dataclass

import numpy as np

from cadgen.core.units import INCH
from cadgen.geometry.arcs import Arc, Arcs, Array

_NON_MOTION_CODES = {4, 17, 20, 21, 40, 41, 43, 49, 54, 55, 56, 57, 58, 59, 64, 80, 90, 91.1, 94, 97}
_WORD = re.compile(r"([A-Z])(-?\d+\.?\d*) *")
_MAX_RADIUS_MISMATCH = 0.0045
"""grbl halts at 0.005 mm."""


class Unsafe(Exception):
    """The program must not be run. The text says where and why."""


@dataclass(frozen=True)
class ParsedProgram:
    """Every move of a program, as parallel arrays. A feed of 0 is a rapid."""

    start: Array
    end: Array
    sweep: Array
    top: Array
    bottom: Array
    feed: Array
    line: Array
    section: Array
    """How many times the spindle has been started: each tool has its own."""
    feeling: Array
    """Whether a move stops where a probe touches."""

    def arcs(self, chosen: Array) -> tuple[Arcs, Array]:
        """The distinct arcs, in plan, among the chosen moves, and the line on which each first stands."""
        index = np.flatnonzero(chosen & (self.start != self.end))
        rows = np.column_stack([self.start[index], self.end[index], self.sweep[index]])
        index = index[np.sort(np.unique(rows.view(float), axis=0, return_index=True)[1])]
        return Arcs(self.start[index], self.end[index], self.sweep[index]), self.line[index]

    @property
    def minutes(self) -> float:
        """At the programmed feeds, with rapids at 3 m/min and no time for acceleration."""
        plan = np.abs(self.end - self.start) / np.sinc(self.sweep / math.tau)
        return float(
            (np.hypot(plan, self.top - self.bottom) / np.where(self.feed > 0, self.feed, 3000)).sum()
        )


def _arc(start: complex, end: complex, centre: complex, clockwise: bool) -> Arc:
    if abs(abs(end - centre) - abs(start - centre)) > _MAX_RADIUS_MISMATCH or start == centre:
        raise Unsafe("the arc's start and end radii disagree")
    sweep = cmath.phase((end - centre) / (start - centre))
    if start == end or (sweep < 0) != clockwise:
        raise Unsafe("the arc is cut the long way round, or as a full circle")
    return Arc(start, end, sweep)


def read_program(text: str, probing: bool = False) -> ParsedProgram:
    """The moves from the first one that starts at a known place."""
    rows, section, compensating = [], 0, False
    x = y = z = math.nan
    mode, feed, spinning, home, scale = -1.0, 0.0, False, False, math.nan
    for number, line in enumerate(text.splitlines(), 1):
        try:
            if line == "%" or re.fullmatch(r"(O\d+ )?\([ -'*-~]*\)", line):
                continue
            if line == "G91 G28 Z0.":  # Straight up to the machine's home.
                z, home = math.nan, True
                continue
            if _WORD.sub("", line):
                raise Unsafe("the line cannot be read")
            words = [(letter, float(value)) for letter, value in _WORD.findall(line)]
            for letter, value in words:
                if letter == "G" and value not in _NON_MOTION_CODES:
                    mode = value
                spinning = (spinning or (letter, value) == ("M", 3)) and (letter, value) != ("M", 5)
                scale = {("G", 20.0): INCH, ("G", 21.0): 1.0}.get((letter, value), scale)
            section += ("M", 3) in words
            if ("M", 6) in words:  # A change of tool moves the machine.
                x = y = z = math.nan
            was, compensating = compensating, ("G", 41) in words or (compensating and ("G", 40) not in words)
            if was != compensating and (mode != 1 or "X" not in dict(words)):
                raise Unsafe("compensation is switched on a move that is not straight")
            if compensating and ("Z" in dict(words) or ("M", 5) in words):
                raise Unsafe("compensation is left on")
            values = {letter: value * scale for letter, value in words}
            feed = values.get("F", feed)
            if mode not in (-1, 0, 1, *((38.2,) if probing else (2, 3))):
                raise Unsafe(f"G{mode:g} is not expected")
            if not values.keys() & set("XYZIJ"):
                continue
            start, before = complex(x, y), z
            x, y, z = values.get("X", x), values.get("Y", y), values.get("Z", z)
            if probing and spinning:
                raise Unsafe("the spindle turns the probe")
            if mode != 0 and not (feed and (spinning or probing) and mode > 0):
                raise Unsafe("it cuts with no feed, or with the spindle stopped")
            if math.isnan(before + abs(start)):
                if mode != 0 or not (z > 0 or (home and math.isnan(z))):
                    raise Unsafe("it moves before the cutter is known to be clear")
                continue
            end, centre = complex(x, y), start + complex(values.get("I", 0), values.get("J", 0))
            arc = _arc(start, end, centre, mode == 2) if mode in (2, 3) else Arc(start, end)
            rows.append(
                (*arc, max(before, z), min(before, z), feed * (mode != 0), number, section, mode == 38.2)
            )
        except Unsafe as problem:
            raise Unsafe(f"line {number}: {problem}") from None
    if not rows:
        raise Unsafe("it has no moves")
    return ParsedProgram(*map(np.array, zip(*rows, strict=True)))
