"""Asks whether the column that was taken for the cam's lift is the right one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

from cadgen.core.findings import Finding
from cadgen.core.notation import quoted
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.header import Header
from cadgen.reading.questions import Question, setting
from cadgen.reading.unit_names import MAX_LABEL_LENGTH, MILLIMETRES
from cadgen.reading.vocabulary import OF_THE_CAM, SOMETHING_ELSE, VALVE

_SAME_LIFT = 0.005
"""Columns that differ by less than this part of the stroke are one lift, rounded in two ways."""
_FEW_ROWS = 24
"""Fewer rows cannot show whether a column is smooth."""
_MIN_PATH = 1.5
"""A lift travels more than this many strokes in all: once out, and at least half of the way back."""


def _moves_like_a_lift(values: Sequence[float]) -> bool:
    """Tells whether a column goes at least half of its way back again, and is not only scatter."""
    steps, mean = [after - before for before, after in pairwise(values)], fmean(values)
    comes_back = sum(map(abs, steps)) > _MIN_PATH * (max(values) - min(values))
    # The Durbin-Watson ratio of these sums is near 2 for scatter, and near 0 for a curve.
    is_smooth = sum(step**2 for step in steps) < sum((value - mean) ** 2 for value in values)
    return comes_back and (is_smooth or len(values) < _FEW_ROWS)


def _is_the_same(pairs: Sequence[tuple[float, float]]) -> bool:
    """Tells whether pairs of a lift in mm and another number differ only in their unit and their zero."""
    stroke = max(lift for lift, _ in pairs) - min(lift for lift, _ in pairs)
    for name in ("mm", "cm", "m", "um", "in", "thou"):
        differences = [lift - other * MILLIMETRES[name] for lift, other in pairs]
        if max(differences) - min(differences) <= _SAME_LIFT * stroke:
            return True
    return False


def _other_lifts(header: Header, rows: Sequence[Row], lifts: Sequence[float]) -> Iterator[tuple[int, bool]]:
    """Yields each other column that could be a lift, and whether it is the same as `lifts`."""
    for column, label in enumerate(header.labels):
        if column in header.columns or SOMETHING_ELSE.search(label[:MAX_LABEL_LENGTH].lower()):
            continue
        numbers = zip(lifts, (number_in(row.cell(column)) for row in rows), strict=True)
        pairs = [(lift, other) for lift, other in numbers if other is not None]
        if len(pairs) > 2 and _moves_like_a_lift([other for _, other in pairs]):
            yield column, _is_the_same(pairs)


def column_warnings(grid: Grid, header: Header, rows: Sequence[Row], lifts: Sequence[float]) -> list[Finding]:
    """Warns if another column could be the cam's lift, or if the one that was read is a valve's."""
    angle, taken = (column + 1 for column in header.columns)
    label, is_same = header.label(1), dict(_other_lifts(header, rows, lifts))
    names = {k + 1: quoted(header.labels[k]) if header.labels[k] else f"column {k + 1}" for k in is_same}
    different = {number: name for number, name in names.items() if not is_same[number - 1]}
    confirmed = any(OF_THE_CAM.search(name.lower()) for name in (label, *names.values()))
    if different:
        confirming = setting(grid.purpose.key, "columns", (angle, taken))
        problem = (
            f"{quoted(label)} is read, but {' or '.join(different.values())} could be the cam's own lift. "
            f"{confirming} confirms the present reading."
        )
        answers = {(angle, number): f"for {name}" for number, name in different.items()}
    elif VALVE.search(label.lower()) and not confirmed:
        problem = (
            f"{quoted(label)} is taken for the follower's lift. If a rocker lies between the valve and the "
            "follower, divide the column by the rocker's ratio."
        )
        answers = {(angle, taken): "if the column is the follower's lift"}
    else:
        return []
    return [Question(grid.path, problem, "columns", answers, grid.purpose.key).warning()]
