"""Chooses the points at one height z from a table that has several, and finds a wall's taper."""

import math

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.bore_and_walls import in_the_bore, sides_of
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.reading.cells import Row, number_in
from cadgen.reading.header import Header
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import words_of

_SAME_HEIGHT = 0.25
"""Points whose z differ by no more than this, in mm, are in one section."""
_MAX_TAPER = 0.3
"""Sections whose radii differ by more than this, in mm, are not of one wall."""
_MIN_TAPER = 0.015
"""Sections whose radii differ by no more than this, in mm, are of an upright wall."""
_MAX_ANSWERS = 8
"""A question offers at most so many heights."""
_MIN_SECTION_POINTS = 24
"""A height with fewer points is no section."""


def _heights(rows: list[Row], header: Header) -> Array | None:
    """Returns each row's z in the file's unit, or None. Of several columns of z, the one after y is taken."""
    named = [k for k, label in enumerate(header.labels) if "z" in words_of(label)]
    after = header.columns[1] + 1
    if after in named or not header.labels:
        column = after
    elif named:
        column = named[0]
    else:
        return None
    heights = [number_in(row.cell(column)) for row in rows]
    return None if None in heights else np.array(heights)


def _walls(points: Array, target: TableRequest) -> list[Array]:
    """Splits a section into its walls. The ball is not known yet, so two distances between them are tried."""
    if target.track.is_plate:
        return [points]
    for part in (1, 0.5):
        if (sides := sides_of(points, part * target.track.spec.width)) is not None:
            walls = points[sides < 0], points[sides > 0]
            return [wall for wall in walls if len(wall) >= _MIN_SECTION_POINTS / 2] or [points]
    return [points]


def _radial_difference(first: Array, second: Array) -> float:
    """Returns the median difference of two walls' radii at equal angles, in mm."""
    across = np.interp(np.angle(first), np.angle(second), np.abs(second), period=math.tau)
    return abs(float(np.median(np.abs(first) - across)))


def _section_difference(first: Array, second: Array, target: TableRequest) -> float:
    """Returns how far two sections differ in mm, on the wall where they differ most."""
    others = _walls(second, target)
    return max(min(_radial_difference(wall, other) for other in others) for wall in _walls(first, target))


def _sections(points: Array, heights: Array, mm_per_unit: float) -> dict[float, Array]:
    """Groups points by their height, from the lowest up, and leaves out groups that are too small."""
    order = np.argsort(heights, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(heights[order]) * mm_per_unit > _SAME_HEIGHT) + 1)
    return {
        round(float(np.median(heights[group])), 3): points[group]
        for group in groups
        if len(group) >= _MIN_SECTION_POINTS
    }


def in_section(
    points: Array, rows: list[Row], header: Header, mm_per_unit: float, target: TableRequest
) -> tuple[Array, float, list[Finding]]:
    """Returns the points at the height of `--section` with those of the bore, the wall's taper, and any
    question.

    Without that option, it asks for it if the sections differ. `points` and the taper are in mm.
    """
    heights, wanted = _heights(rows, header), target.options.section
    if heights is None:
        if wanted is not None:
            raise InputError(f"{target.path}: it has no column of z. Leave out --section.")
        return points, 0.0, []
    centred = points - complex(*target.options.centre or (0, 0)) * mm_per_unit
    in_bore = in_the_bore(centred, target.disk.body)
    if in_bore.all():  # The unit is wrong, which is asked about later.
        in_bore = np.zeros_like(in_bore)
    sections = _sections(centred[~in_bore], heights[~in_bore], mm_per_unit)
    answers = {z: f"for its {len(section)} points" for z, section in list(sections.items())[:_MAX_ANSWERS]}

    if wanted is not None:
        chosen = (np.abs(heights - wanted) * mm_per_unit <= _SAME_HEIGHT) & ~in_bore
        if not chosen.any():
            problem = f"it has no points of a wall at z = {format_number(wanted)}."
            answers = answers or {float(np.median(heights)): ""}
            raise Question(target.path, problem, "section", answers, OPTIONS).refusal()
        differences = [_section_difference(other, centred[chosen], target) for other in sections.values()]
        taper = max(
            (difference for difference in differences if _MIN_TAPER < difference <= _MAX_TAPER), default=0.0
        )
        return points[chosen | in_bore], taper, []

    first, *others = list(sections.values()) or [centred]
    taper = max((_section_difference(other, first, target) for other in others), default=0.0)
    problem = f"it has points at {len(sections)} heights, whose radii differ by {format_length(taper)}."
    if taper > _MAX_TAPER:
        raise Question(target.path, problem, "section", answers, OPTIONS).refusal()
    if taper <= _MIN_TAPER:
        return points, 0.0, []
    question = Question(
        target.path, f"{problem} The wall is tapered by that much.", "section", answers, OPTIONS
    )
    return points, taper, [question.warning()]
