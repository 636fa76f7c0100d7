"""Settles the unit of a table's column, from its header, its cells, its notes and the `units` key."""

import math
from collections.abc import Iterator, Sequence

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.core.units import unit_name
from cadgen.reading.cells import Grid, Row, TextNote, number_in, unit_in
from cadgen.reading.questions import Question, setting
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.text_notes import notes_without_header
from cadgen.reading.unit_factors import Factor, factor_of_label
from cadgen.reading.unit_names import (
    ALSO_WORDS,
    LENGTH_UNITS,
    MILLIMETRES,
    StatedUnit,
    unit_of_label,
    words_of,
)
from cadgen.reading.unit_questions import (
    label_questions,
    note_questions,
    rate_questions,
    refuse_other_quantities,
    spelled,
    unit_question,
)

_USUAL_LENGTH = 60
"""A word that may be a unit is taken as one if the column's lengths then stay within this many mm."""
_ABSURD_LENGTH = 1000
"""It is no unit if they would pass this many. Between the two, the user is asked."""
_LARGEST_RADIUS = 300
"""Numbers that would pass this many mm in a whole unit are counts of the part that their header names."""


def _which_unit(grid: Grid, problem: str, other: str) -> InputError:
    """Returns the refusal that asks whether the table is in the unit `other`, or in the design's."""
    answers = {other: "if that is so", unit_name(): "if not"}
    return Question(grid.path, problem, "units", answers, grid.purpose.key).refusal()


def _in_cells(grid: Grid, spec: TableSpec, rows: Sequence[Row], column: int) -> StatedUnit | None:
    """Finds the unit that follows the column's numbers, in their own cells or in the next ones."""
    units = [unit_in(row.cell(column)) for row in rows]
    if name := next((unit for unit in units if unit in MILLIMETRES), None):
        without_unit = (
            row for row, unit in zip(rows, units, strict=True) if not unit and number_in(row.cell(column))
        )
        if name != unit_name() and not spec.units and (row := next(without_unit, None)):
            problem = f"{grid.noun} {row.line} has no unit, and may be in {name} as other cells are."
            raise Question(grid.path, problem, "units", {name: "if that is so"}, grid.purpose.key).refusal()
        return StatedUnit(name)
    following = {row.cell(column + 1).lower() for row in rows}
    if len(following) == 1 and (word := following.pop()) in LENGTH_UNITS:
        return StatedUnit(LENGTH_UNITS[word], word not in ALSO_WORDS)
    return None


def _stated(grid: Grid, spec: TableSpec, rows: Sequence[Row], label: str, column: int) -> str | None:
    """Finds the unit that the file states for a column. A word that may be no unit is judged by the sizes."""
    rows = [row for row in rows if column in row.numbers]
    unit = unit_of_label(label)
    if not (unit and unit.certain):
        unit = _in_cells(grid, spec, rows, column) or unit
    if unit is None or unit.certain:
        return unit and unit.name
    largest = max((abs(number_in(row.cell(column)) or 0) for row in rows), default=0)
    largest *= MILLIMETRES[unit.name]
    if spec.units or largest > _ABSURD_LENGTH or unit.name == unit_name():
        return None
    if largest <= _USUAL_LENGTH:
        return unit.name
    where = f"the header {quoted(label)}" if unit_of_label(label) else f"column {column + 2}"
    raise _which_unit(grid, f"{where} may mean that the table is in {unit.name}.", unit.name)


def _numbers(rows: Sequence[Row], column: int) -> list[float]:
    """Returns the sizes of a column's numbers, without their signs. A cell with no number gives 0."""
    return [abs(number_in(row.cell(column)) or 0) for row in rows]


def _may_be_a_resolution(factor: Factor, whole_unit: str, numbers: Sequence[float]) -> bool:
    """Tells whether "0.01 mm" may be the gauge's resolution, as it may over numbers such as 7.31."""
    # A gauge with that resolution shows this many decimal places, and at least one.
    places = math.ceil(-math.log10(min(factor.part, 0.1)) - 1e-9)
    has_the_places = any(round(number, places - 1) != number for number in numbers)
    return has_the_places and max(numbers) * MILLIMETRES[whole_unit] <= _LARGEST_RADIUS


def _with_factor(grid: Grid, spec: TableSpec, label: str, numbers: Sequence[float]) -> str | None:
    """Returns the unit of a column whose header has a factor, or None if it has none. It asks if unsure."""
    if (factor := factor_of_label(label)) is None:
        return None
    whole_unit = factor.unit or unit_name()
    name, may_be_resolution = factor.name(whole_unit), _may_be_a_resolution(factor, whole_unit, numbers)
    if may_be_resolution and not round(math.log10(factor.part), 9).is_integer():
        return None  # It is a remark, as in 'lift (0.006" lash)'.
    if name is None and not may_be_resolution and (factor.unit or not spec.units):
        raise InputError(
            f"{grid.path}: the header {quoted(label)} counts in parts of a unit that cadgen does not know. "
            "Save the values in mm or inches, and take the factor out of the header."
        )
    candidates = [
        name,
        factor.name(whole_unit, -1) if factor.either_way else None,
        whole_unit if may_be_resolution else None,
    ]
    answers = {candidate: f"if the numbers count {candidate}" for candidate in candidates if candidate}
    if spec.units in answers or (spec.units and not factor.unit):
        return spec.units
    if name and factor.unit and len(answers) == 1:
        return name
    problem = f"the factor in the header {quoted(label)} can be read as more than one unit."
    raise Question(grid.path, problem, "units", answers, grid.purpose.key).refusal()


def _counted_in(text: str, numbers: Sequence[float]) -> str | None:
    """Returns the unit in a note such as "readings in 0.01 mm", if the numbers look like such counts."""
    factor = factor_of_label(text)
    if not (factor and factor.unit):
        return None
    is_large = max(numbers, default=0) * MILLIMETRES[factor.unit] > _USUAL_LENGTH
    is_counted = is_large and not _may_be_a_resolution(factor, factor.unit, numbers)
    return factor.name(factor.unit) if is_counted else None


def _check_factors(grid: Grid, titles: Sequence[Row], numbers: Sequence[float]) -> None:
    """Refuses a table whose title says that the numbers count parts of a unit."""
    for row in titles:
        if name := _counted_in(" ".join(row.cells), numbers):
            raise _which_unit(grid, f"{grid.noun} {row.line} may mean that the table is in {name}.", name)


def _factor_questions(grid: Grid, notes: Sequence[TextNote], numbers: Sequence[float]) -> Iterator[Question]:
    """Asks about each note which says that the numbers count parts of a unit."""
    for note in notes:
        if name := _counted_in(note.text, numbers):
            yield unit_question(
                grid, f"{note.where} may mean that the table is in {name}.", unit_name(), name
            )


def _by_format(
    grid: Grid, spec: TableSpec, rows: Sequence[Row], column: int, stated: str | None
) -> str | None:
    """Returns the unit that a workbook's number format shows, unless the header has `stated` one.

    A format stays when the numbers under it are replaced, so the header and the key `units` count for more.
    """
    shown = {row.formats.get(column, "") for row in rows if number_in(row.cell(column))}
    where, names = f"the number format of column {column + 1}", set()
    for label in (f"({text})" for text in sorted(shown) if text and not spec.units):
        if unit := unit_of_label(label):
            names.add(_with_factor(grid, spec, label, _numbers(rows, column)) or unit.name)
        elif not stated:
            refuse_other_quantities(grid, spec, where, label)
            grid.unit_questions.extend(label_questions(grid, where, label, unit_name()))
    if not stated and len(names) == 1 and "" not in shown:
        return names.pop()
    if other := min(names - {stated or unit_name()}, default=None):
        if stated:
            problem = (
                f"{where} shows {spelled(other)}, but the column is read in {spelled(stated)}, as its header "
                "or its cells say."
            )
            answers = {stated: "if that is right; otherwise correct the file"}
            grid.unit_questions.append(Question(grid.path, problem, "units", answers, grid.purpose.key))
        else:
            problem = f"{where} shows {spelled(other)} in only some of its cells."
            grid.unit_questions.append(unit_question(grid, problem, unit_name(), other))
    return stated


def _check_titles(grid: Grid, titles: Sequence[Row], labels: Sequence[str]) -> None:
    """Refuses a table whose titles name another unit than the design's."""
    for row in titles:
        text = " ".join(row.cells)
        named = [LENGTH_UNITS[word] for word in words_of(text) if word in LENGTH_UNITS.keys() - ALSO_WORDS]
        is_header = words_of(text) == words_of(" ".join(labels))
        if not is_header and (unit := unit_of_label(text)) and unit.certain:
            named.insert(0, unit.name)
        if other := next((name for name in named if name != unit_name()), None):
            raise _which_unit(grid, f"{grid.noun} {row.line} may mean that the table is in {other}.", other)


def column_unit(grid: Grid, spec: TableSpec, start: int, labels: Sequence[str], columns: list[int]) -> str:
    """Returns the name of the unit of the first of `columns`.

    A column that states no unit takes that of the other columns, and then the design's. `start` is the index
    of the first row under the header. Open questions are added to `grid.unit_questions`.
    """
    rows = grid.rows[start:]

    def unit_of(column: int) -> str | None:
        label = labels[column] if column < len(labels) else ""
        # A factor with no unit may belong to an angle, so only the wanted column's own counts.
        has_factor = column == columns[0] or unit_of_label(label)
        scaled = _with_factor(grid, spec, label, _numbers(rows, column)) if has_factor else None
        stated = scaled or _stated(grid, spec, rows, label, column)
        if column != columns[0]:
            return stated
        where = f"the header {quoted(label)}"
        if not stated:
            refuse_other_quantities(grid, spec, where, label)
        stated = _by_format(grid, spec, rows, column, stated)
        if not spec.units:
            grid.unit_questions.extend(rate_questions(grid, label, stated or unit_name()))
            if not (stated or unit_of_label(label) or factor_of_label(label)):
                grid.unit_questions.extend(label_questions(grid, where, label, unit_name()))
        return stated

    stated = next(filter(None, map(unit_of, columns)), None)
    if spec.units and stated not in (None, spec.units) and spec.units != "0.1mm":
        given = setting(grid.purpose.key, "units", spec.units)
        problem = f"the file says {stated}, which contradicts {given}."
        answers = {stated: "if the file is right; otherwise correct the file"}
        raise Question(grid.path, problem, "units", answers, grid.purpose.key).refusal()
    if not (spec.units or stated):
        _check_factors(grid, grid.rows[:start], _numbers(rows, columns[0]))
        _check_titles(grid, grid.rows[:start], labels)
    if rows and not spec.units:
        notes = notes_without_header(grid, rows[0].line, labels)
        if not stated:
            grid.unit_questions.extend(_factor_questions(grid, notes, _numbers(rows, columns[0])))
        grid.unit_questions.extend(note_questions(grid, notes, stated or unit_name(), bool(stated)))
    return spec.units or stated or unit_name()
