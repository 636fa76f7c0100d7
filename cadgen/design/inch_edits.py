"""Edits, which checks make in mm, as a design in inches would write them."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from cadgen.core.findings import Edit, KeyPath, Remedy
from cadgen.core.notation import round_down, round_up
from cadgen.core.units import INCH
from cadgen.design.edits import value_at
from cadgen.design.schema import Design
from cadgen.reading.fields import InInches

_hints = cache(lambda model: get_type_hints(model, include_extras=True))


def _converted(hint: Any, path: KeyPath, value: Any, inches: Callable[[float], float]) -> Any:
    """`value` stands at `path` inside something of the type `hint`, whose marks say what is a length."""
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


def _in_inches(design: Design, edit: Edit, tidy: bool) -> Edit:
    def onwards(length: float) -> float:
        """To a thousandth, or two figures, and away from what the design has now."""
        now, size = value_at(design, edit.path), abs(length) / INCH
        places = 3 if size >= 0.01 else 4 if size >= 0.001 else 5
        return (round_down if isinstance(now, float) and length < now else round_up)(length / INCH, places)

    inches = onwards if tidy and isinstance(edit.value, int | float) else _exact
    return edit._replace(value=_converted(type(design), edit.path, edit.value, inches))


def in_own_units(design: Design, remedies: Iterable[Remedy]) -> Iterator[Remedy]:
    """In inches each remedy comes twice: with round numbers and, should those not hold, exactly."""
    for remedy in remedies:
        if design.units == "mm":
            yield remedy
        else:
            for tidy in (True, False):
                yield [_in_inches(design, edit, tidy) for edit in remedy]
