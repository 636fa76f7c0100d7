"""Chooses the height at which points are wanted, and finds a wall's taper."""

import math

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.target import Target
from cadgen.measuring.rings import in_the_bore, sides_of
from cadgen.reading.cells import Row, number_in
from cadgen.reading.header import Header, words_of
from cadgen.reading.questions import OPTIONS, Question

_SAME_HEIGHT = 0.25
"""Points whose z differ by no more than this, in mm, are in one section."""
_SAME_SHAPE, _UPRIGHT = 0.3, 0.015
"""Sections whose radii differ by over the first, in mm, are not of one wall. Past the second it leans."""
_MIN_SECTION_POINTS = 24
"""A height with fewer points is no section."""


def _heights(rows: list[Row], header: Header) -> Array | None:
    """Of several columns of z, the one after y is taken."""
    named = [k for k, label in enumerate(header.labels) if "z" in words_of(label)]
    after = header.columns[1] + 1
    column = after if after in named or not header.labels else named[0] if named else None
    heights = [None if column is None else number_in(row.cell(column)) for row in rows]
    return None if None in heights else np.array(heights)


def _walls(points: Array, target: Target) -> list[Array]:
    """Splits a section into its walls. The ball is not known yet, so two distances between them are tried."""
    for part in () if target.track.is_plate else (1, 0.5):
        if (sides := sides_of(points, part * target.track.spec.width)) is not None:
            walls = points[sides < 0], points[sides > 0]
            return [wall for wall in walls if len(wall) >= _MIN_SECTION_POINTS / 2] or [points]
    return [points]


def _radial_difference(first: Array, second: Array) -> float:
    across = np.interp(np.angle(first), np.angle(second), np.abs(second), period=math.tau)
    return abs(float(np.median(np.abs(first) - across)))


def _section_difference(first: Array, second: Array, target: Target) -> float:
    """Gives how far two sections differ, on the wall where they differ most."""
    others = _walls(second, target)
    return max(min(_radial_difference(wall, other) for other in others) for wall in _walls(first, target))


def in_section(
    points: Array, rows: list[Row], header: Header, mm_per_unit: float, target: Target
) -> tuple[Array, float, list[Finding]]:
    """Gives the points at the height of `--section` with those of the bore, and the wall's taper.

    It asks for the section if heights differ in their shape. `points` are in mm, and `size` is the mm of the
    file's unit.
    """
    heights, wanted = _heights(rows, header), target.options.section
    if heights is None:
        if wanted is not None:
            raise InputError(f"{target.path}: it has no column of z. Leave out --section.")
        return points, 0.0, []
    local = points - complex(*target.options.centre or (0, 0)) * mm_per_unit
    bore = in_the_bore(local, target.disk.body)
    bore &= not bore.all()  # Then the unit is wrong, which is asked about later.
    order = np.flatnonzero(~bore)[np.argsort(heights[~bore], kind="stable")]
    groups = np.split(order, np.flatnonzero(np.diff(heights[order]) * mm_per_unit > _SAME_HEIGHT) + 1)
    sections = {
        round(float(np.median(heights[g])), 3): local[g] for g in groups if len(g) >= _MIN_SECTION_POINTS
    }
    answers = {z: f"for its {len(each)} points" for z, each in list(sections.items())[:8]}
    if wanted is not None:
        chosen = (np.abs(heights - wanted) * mm_per_unit <= _SAME_HEIGHT) & ~bore
        if not chosen.any():
            problem = f"it has no points of a wall at z = {format_number(wanted)}."
            answers = answers or {float(np.median(heights)): ""}
            raise Question(target.path, problem, "section", answers, OPTIONS).refusal()
        leans = [_section_difference(other, local[chosen], target) for other in sections.values()]
        return points[chosen | bore], max((a for a in leans if _UPRIGHT < a <= _SAME_SHAPE), default=0.0), []
    first, *others = [*sections.values()] or [local]
    apart = max((_section_difference(other, first, target) for other in others), default=0.0)
    problem = f"it has points at {len(sections)} heights, whose radii differ by {format_length(apart)}."
    if apart > _SAME_SHAPE:
        raise Question(target.path, problem, "section", answers, OPTIONS).refusal()
    if apart <= _UPRIGHT:
        return points, 0.0, []
    tapered = Question(
        target.path, f"{problem} The wall is tapered by that much.", "section", answers, OPTIONS
    )
    return points, apart, [tapered.warning()]
