"""Checks a program for holes and slots, as it was read back from its text."""

from collections.abc import Sequence

import numpy as np

from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Arc, Arcs, Array
from cadgen.geometry.nearest import NearestPoints
from cadgen.machining.gcode_writer import PRINT_ROUNDING
from cadgen.machining.holes import Operation, Pocket
from cadgen.machining.parser import ParsedProgram, UnsafeProgram
from cadgen.machining.verify import TOLERANCE

_SLOT_LAPS = 16
"""A slot's floor is checked on so many laps of points, the last of which lies on its wall."""


def _left_in_slot(motion: ParsedProgram, moves: Array, pocket: Pocket, radius: float) -> float:
    """Returns the thickest metal that `moves`, with a cutter of `radius`, leave on a slot's floor."""
    level = moves & (motion.top < pocket.bottom + PRINT_ROUNDING)
    if not len(arcs := motion.arcs(level)[0]):
        return pocket.diameter
    radii = np.linspace(0, pocket.diameter / 2, _SLOT_LAPS + 1)[1:]
    laps = Arcs.of(arc for lap_radius in radii for arc in pocket.lap(lap_radius))
    points = laps.sample(TOLERANCE, pocket.diameter / 2 / _SLOT_LAPS)
    return float(NearestPoints(arcs).nearest(points).distance.max()) - radius


def verify_holes(
    motion: ParsedProgram, done: Sequence[Operation], to_come: Sequence[Operation], obstacle: float
) -> None:
    """Raises `Unsafe` unless each move in the metal stays in a hole of its tool, and each hole is fully cut.

    `motion` holds the operations `done`, one after another. A hole that one of `to_come` finishes may still
    be under size. Nothing stands higher than Z = `obstacle`.
    """
    arcs = map(Arc, motion.start.tolist(), motion.end.tolist(), motion.sweep.tolist())
    points = np.array([[arc.start, arc.at(0.5) if arc.chord else arc.start, arc.end] for arc in arcs]).T
    for rank, operation in enumerate(done):
        own, radius = motion.section == np.unique(motion.section)[rank], operation.cutting.radius
        allowed = ~own | (motion.bottom > obstacle)
        for pocket in operation.pockets:
            distances = pocket.distance(points)
            inside = own & (distances.max(axis=0) + radius < pocket.diameter / 2 + TOLERANCE)
            lowest = np.where(motion.feed > 0, pocket.lowest_z - PRINT_ROUNDING, pocket.top)
            allowed |= inside & (motion.bottom > lowest)
            at_floor = inside & (motion.bottom < pocket.bottom + PRINT_ROUNDING)
            if not at_floor.any():
                raise UnsafeProgram(f"it never reaches the floor of {pocket.name}")
            laps = np.sort(distances[:, at_floor], axis=None)
            is_last = not any(pocket in later.pockets for later in (*done[rank + 1 :], *to_come))
            left = max(
                laps[0] - radius,
                np.diff(laps).max() / 2 - radius,
                pocket.diameter / 2 - radius - laps[-1] if is_last else 0,
                _left_in_slot(motion, at_floor, pocket, radius) if pocket.run else 0,
            )
            if left >= TOLERANCE:
                raise UnsafeProgram(f"it leaves {format_length(left, 4)} of metal in {pocket.name}")
        if not allowed.all():
            raise UnsafeProgram(f"line {motion.line[(~allowed).argmax()]}: it cuts outside its holes")
