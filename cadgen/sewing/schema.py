"""The schema of `[pattern]` and `[needle]`."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.core.notation import format_length
from cadgen.core.units import unit_name
from cadgen.reading.fields import (
    MAX_STEPS,
    Angle,
    Count,
    Gap,
    KeyProblem,
    SchemaModel,
    Size,
    Text,
    checked,
    counting,
    degrees,
    number,
)
from cadgen.reading.table_spec import TableSpec


def _scale(value: object) -> tuple[float, float]:
    x, y = value if isinstance(value, list) and len(value) == 2 else (value, value)
    return number(x, 0.001, 1000), number(y, 0.001, 1000)


_SHAPE_KEYS = {
    "bartack": (("length", "width"), ("underlay", "direction")),
    "two-hole": (("length",), ("direction",)),
    "four-hole": (("length",), ("width", "crossed", "direction")),
    "box": (("length", "width"), ("crossed", "direction")),
    "eyelet": (("diameter", "width"), ()),
}
"""The sizes that each shape needs, and the keys that it may have."""
BUTTONS = ("two-hole", "four-hole")
SHAPE_KEYS = ("shape", "length", "width", "diameter", "underlay", "tie_off", "crossed", "direction")
FILE_KEYS = (*TableSpec.model_fields, "double_stitches", "drop_repeated_last")


class PatternSpec(TableSpec):
    file: Text = ""
    shape: Literal["bartack", "two-hole", "four-hole", "box", "eyelet"] | None = None
    length: Size = 0.0
    width: Size = 0.0
    diameter: Size = 0.0
    underlay: Annotated[int, *counting(0, MAX_STEPS)] = 6
    tie_off: Annotated[int, *counting(0, MAX_STEPS)] | None = None
    crossed: bool = False
    direction: Literal["along", "across"] = "along"
    double_stitches: Literal["keep", "drop"] | None = None
    drop_repeated_last: bool = False
    scale: Annotated[tuple[float, float], *checked(_scale, {"type": ["number", "array"]})] = (1.0, 1.0)
    mirror: Literal["x", "y"] | None = None
    rotate: Angle = 0.0
    least_move: Gap = 0.0
    first_stitch: Count = 1
    stitches: Count | None = None

    @model_validator(mode="after")
    def _a_file_or_a_shape(self) -> Self:
        given = self.model_fields_set
        if self.shape is None:
            if not self.file:
                raise KeyProblem("file", 'is missing; add it, or a shape such as "bartack"')
            for key in sorted(given & set(SHAPE_KEYS)):
                raise KeyProblem(key, "is for a shape, and has no meaning beside file; remove it")
            return self
        needed, optional = _SHAPE_KEYS[self.shape]
        for key in sorted(given & {*FILE_KEYS, *SHAPE_KEYS} - {"shape", "tie_off", *needed, *optional}):
            raise KeyProblem(key, f'has no meaning beside shape = "{self.shape}"; remove it')
        for key in (*needed, "stitches"):
            if key not in given:
                raise KeyProblem(key, f'is missing; shape = "{self.shape}" needs it')
        if self.underlay == 1:
            raise KeyProblem("underlay", "must be 0, or at least 2 to reach the far end")
        return self


class NeedleSpec(SchemaModel):
    window: Annotated[float, *degrees(1, 359)] = 180.0
    phase: Angle | None = None
    mechanism: Text | None = None
    diameter: Size = 1.1
    """By default that of a needle of size Nm 110."""
    hole_diameter: Size = 1.5
    """Of a button's holes. By default that of a shirt button's."""

    @model_validator(mode="after")
    def _needle_enters_the_hole(self) -> Self:
        if self.diameter >= self.hole_diameter:
            raise KeyProblem(
                "hole_diameter" if "hole_diameter" in self.model_fields_set else "diameter",
                f"a needle of {format_length(self.diameter)} cannot enter a hole of "
                f"{format_length(self.hole_diameter)}; give both diameter and hole_diameter in {unit_name()}",
            )
        return self

    @model_validator(mode="after")
    def _one_window(self) -> Self:
        if self.mechanism and "window" in self.model_fields_set:
            raise KeyProblem("window", "cannot stand beside mechanism, which gives the window; keep one")
        return self
