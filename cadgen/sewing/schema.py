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
    """A table, an SVG or an embroidery file in the design's folder."""
    shape: Literal["bartack", "two-hole", "four-hole", "box", "eyelet"] | None = None
    """A generated pattern, in place of a file."""
    length: Size = 0.0
    """Of the shape, or between a button's holes."""
    width: Size = 0.0
    """Of the shape, or of an eyelet's ring."""
    diameter: Size = 0.0
    """Of an eyelet's inner drops."""
    underlay: Annotated[int, *counting(0, MAX_STEPS)] = 6
    """A bartack's stitches under its zigzag."""
    tie_off: Annotated[int, *counting(0, MAX_STEPS)] | None = None
    """Stitches that lock the thread at the end."""
    crossed: bool = False
    """A cross on a four-hole button, or in a box."""
    direction: Literal["along", "across"] = "along"
    """The length lies along x, or across it."""
    double_stitches: Literal["keep", "drop"] | None = None
    """A second drop after a jump: a tie-off, or padding?."""
    drop_repeated_last: bool = False
    """Leaves out a last row that repeats the first."""
    scale: Annotated[tuple[float, float], *checked(_scale, {"type": ["number", "array"]})] = (1.0, 1.0)
    """A factor, or [x, y]."""
    mirror: Literal["x", "y"] | None = None
    """Turns that coordinate into its negative."""
    rotate: Angle = 0.0
    """Counter-clockwise."""
    least_move: Gap = 0.0
    """A move up to this long is a dwell."""
    first_stitch: Count = 1
    """The stitch with which the disk starts."""
    stitches: Count | None = None
    """The machine's count. Dwells fill up a shorter pattern."""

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
    """The main shaft's turn with the needle out of the cloth."""
    phase: Angle | None = None
    """From the start of a step until the needle is out. By default the best."""
    mechanism: Text | None = None
    """A two-crank needle design to take the window from."""
    diameter: Size = 1.1
    """Of the needle's blade, when a button is sewn. By default that of a needle of size Nm 110."""
    hole_diameter: Size = 1.5
    """The diameter of one hole in the button. The default is that of a shirt button."""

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
