"""Converts edits, which checks make in mm, to what a design in inches would write."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from cadgen.core.findings import Edit, KeyPath, Remedy
from cadgen.core.notation import round_down, round_up
from cadgen.core.units import INCH
from cadgen.design.edits import value_at
from cadgen.design.schema import Design
from cadgen.reading.field_types import InInches

_hints = cache(lambda model: get_type_hints(model, include_extras=True))


def _converted(hint: Any, path: KeyPath, value: Any, inches: Callable[[float], float]) -> Any:
    """Converts the lengths in `value`, which stands at `path` inside something of the type `hint`."""
    if get_origin(hint) is Annotated:
        hint, *marks = get_args(hint)
        for mark in marks:
            if isinstance(mark, InInches):
                return mark.convert(value, inches)
        return _converted(hint, path, value, inches)
    if get_origin(hint) is list:
        (item,) = get_args(hint)
        if path or not isinstance(value, list):
            return _converted(item, path[1:], value, inches)
        return [_converted(item, (), each, inches) for each in value]
    if get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, BaseModel):
        if path:
            return _converted(_hints(hint).get(str(path[0])), path[1:], value, inches)
        if isinstance(value, dict):
            return {key: _converted(hint, (key,), item, inches) for key, item in value.items()}
    for alternative in get_args(hint):
        if (changed := _converted(alternative, path, value, inches)) != value:
            return changed
    return value


def _exact(length: float) -> float:
    return round(length / INCH, 10)


def _in_inches(design: Design, edit: Edit, rounded: bool) -> Edit:
    def rounded_away(length: float) -> float:
        """Rounds to a thousandth of an inch, or to two figures, away from the design's present value."""
        now, size = value_at(design, edit.path), abs(length) / INCH
        places = 3 if size >= 0.01 else 4 if size >= 0.001 else 5
        return (round_down if isinstance(now, float) and length < now else round_up)(length / INCH, places)

    inches = rounded_away if rounded and isinstance(edit.value, int | float) else _exact
    return edit._replace(value=_converted(type(design), edit.path, edit.value, inches))


def in_own_units(design: Design, remedies: Iterable[Remedy]) -> Iterator[Remedy]:
    """Yields remedies in the design's unit. In inches each comes twice: rounded first, and then exact."""
    for remedy in remedies:
        if design.units == "mm":
            yield remedy
        else:
            for rounded in (True, False):
                yield [_in_inches(design, edit, rounded) for edit in remedy]
