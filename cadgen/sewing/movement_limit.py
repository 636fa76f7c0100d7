"""Finds how far the work may move while the needle is in it. Cloth stretches, but a button does not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.cam.schema.design import Limits
from cadgen.core.notation import format_bare_length, format_length
from cadgen.reading.field_types import KeyProblem
from cadgen.sewing.schema import BUTTONS, NeedleSpec, PatternSpec


class MovementLimit(NamedTuple):
    """Holds how far the work may move with the needle in it, in mm."""

    length: float
    work: str
    """This names what moves: "cloth" or "button"."""
    description: str
    """These words give the limit and its source. In a message they follow "over"."""


def _check_hole(needle: NeedleSpec, drops: Sequence[complex]) -> None:
    """Refuses a hole that would reach the next one, as when the button's own diameter is given."""
    longest = float(np.abs(np.diff(drops)).max(initial=0))
    if "hole_diameter" in needle.model_fields_set and 0 < longest <= needle.hole_diameter:
        raise KeyProblem(
            ("needle", "hole_diameter"),
            f"must be less than the {format_length(longest)} between the holes; give the diameter of one "
            "hole",
        )


def movement_limit(
    limits: Limits, pattern: PatternSpec | None, needle: NeedleSpec, drops: Sequence[complex]
) -> MovementLimit:
    """Returns the design's own limit if it has one, and else a button's clearance or the cloth's default."""
    given = needle.model_fields_set
    is_button = "hole_diameter" in given or (pattern is not None and pattern.shape in BUTTONS)
    if "diameter" in given and not is_button:
        raise KeyProblem(
            ("needle", "diameter"), "only counts when a button is sewn; add hole_diameter, or remove it"
        )
    _check_hole(needle, drops)
    work = "button" if is_button else "cloth"
    if not is_button or "cloth_movement" in limits.model_fields_set:
        limit = limits.cloth_movement
        return MovementLimit(limit, work, f"limits.cloth_movement = {format_bare_length(limit)}")
    clearance = (needle.hole_diameter - needle.diameter) / 2
    hole, blade = (
        f"needle.{key} = {format_bare_length(value)}{'' if key in given else ' by default'}"
        for key, value in (("hole_diameter", needle.hole_diameter), ("diameter", needle.diameter))
    )
    description = (
        f"the {format_length(clearance)} between the needle and the edge of its hole ({hole}, {blade})"
    )
    return MovementLimit(clearance, work, description)
