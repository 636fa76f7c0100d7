"""Defines the schema of `[pattern]` and `[needle]`."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.core.notation import format_length
from cadgen.core.units import unit_name
from cadgen.reading.field_types import (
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

_MAX_SCALE = 1000
"""A scale may be this large, which turns metres into millimetres."""
_MIN_SCALE = 0.001
"""A scale may be this small, which turns micrometres into millimetres."""


def _scale(value: object) -> tuple[float, float]:
    """Validates the key `scale`: one factor for both axes, or [x, y]."""
    x, y = value if isinstance(value, list) and len(value) == 2 else (value, value)
    return number(x, _MIN_SCALE, _MAX_SCALE), number(y, _MIN_SCALE, _MAX_SCALE)


_SHAPE_KEYS = {
    "bartack": (("length", "width"), ("underlay", "direction")),
    "two-hole": (("length",), ("direction",)),
    "four-hole": (("length",), ("width", "crossed", "direction")),
    "box": (("length", "width"), ("crossed", "direction")),
    "eyelet": (("diameter", "width"), ()),
}
"""This gives the sizes that each shape needs, and the other keys that it may have."""
BUTTONS = ("two-hole", "four-hole")
SHAPE_KEYS = ("shape", "length", "width", "diameter", "underlay", "tie_off", "crossed", "direction")
FILE_KEYS = (*TableSpec.model_fields, "double_stitches", "drop_repeated_last")


class PatternSpec(TableSpec):
    """Names a stitch pattern's file or shape, and says how to fit it to the machine."""

    file: Text = ""
    """The pattern's file, as a path from the design's folder: a table of x and y, an SVG or an embroidery
    file.

    Give either this or `shape`. The file may have 2,000 stitches and 5 MB, also after a workbook is unpacked.
    The keys that fit the pattern apply in this order: `drop_repeated_last`, `scale`, `mirror`, `rotate`,
    `least_move`, `first_stitch`, `stitches`.
    """
    shape: Literal["bartack", "two-hole", "four-hole", "box", "eyelet"] | None = None
    """A pattern that cadgen generates, in place of `file`.

    Every shape needs `stitches`, has exactly that many, and ends near its start. A bartack and a box also
    need `length` and `width`, a two-hole or four-hole button needs `length`, and an eyelet needs `diameter`
    and `width`. An odd last stitch closes an eyelet's ring in its first hole.
    """
    length: Size = 0.0
    """The length of a bartack or a box, or the distance between a button's holes."""
    width: Size = 0.0
    """The width of a bartack, of a box or of an eyelet's ring.

    On a four-hole button it is the distance between the two pairs of holes, which is `length` by default.
    """
    diameter: Size = 0.0
    """The diameter of the circle through an eyelet's inner needle drops."""
    underlay: Annotated[int, *counting(0, MAX_STEPS)] = 6
    """The number of stitches along a bartack's middle, under its zigzag. It must be 0, or at least 2.

    With 0 the zigzag runs there and back. On each edge, the way back then falls between the holes of the way
    out.
    """
    tie_off: Annotated[int, *counting(0, MAX_STEPS)] | None = None
    """The number of stitches that lock the thread at the end of a shape. By default a bartack has 3, and
    other shapes have none.

    They are part of `stitches`. On a bartack they are short stitches on its middle line. On other shapes they
    repeat the last drop.
    """
    crossed: bool = False
    """Sews a four-hole button with a cross in place of two bars, or adds the diagonals to a box.

    A crossed box has its two ends sewn twice, along the same lines.
    """
    direction: Literal["along", "across"] = "along"
    """A shape's length lies along x with `"along"`, and along y with `"across"`. An eyelet has no direction.
    """
    double_stitches: Literal["keep", "drop"] | None = None
    """Keeps or drops a second needle drop in one place, which may be a tie-off or only the file's padding.

    Such drops follow every jump in some PES and PEC files, and lie where two lines of an SVG join. By default
    they are left out, with a warning.
    """
    drop_repeated_last: bool = False
    """Leaves out a file's last stitch if it repeats the first. By default it is sewn, with a note."""
    scale: Annotated[tuple[float, float], *checked(_scale, {"type": ["number", "array"]})] = (1.0, 1.0)
    """The factor on the pattern's size. Write `[x, y]` for a different factor along each axis.

    Each factor may be from 0.001 to 1,000. The key also settles a scale that a table's text gives, such as
    `Scale 2:1`.
    """
    mirror: Literal["x", "y"] | None = None
    """Mirrors the pattern: `"x"` turns x into -x, and `"y"` turns y into -y."""
    rotate: Angle = 0.0
    """The angle by which the pattern is turned counter-clockwise."""
    least_move: Gap = 0.0
    """A move up to this long, along either axis, becomes a dwell.

    Use it to remove the tiny moves that rounding or `rotate` leaves.
    """
    first_stitch: Count = 1
    """The number of the stitch with which the disk starts. The stitches before it go to the end."""
    stitches: Count | None = None
    """The number of stitches in one turn of the disk. By default it is the number in the file.

    Dwells at the last stitch fill up a shorter pattern, and a longer pattern is refused. A `shape` needs this
    key.
    """

    @model_validator(mode="after")
    def _a_file_or_a_shape(self) -> Self:
        """Checks that the keys describe one file or one shape."""
        given = self.model_fields_set
        if self.shape is None:
            if not self.file:
                raise KeyProblem("file", 'is missing; add it, or a shape such as "bartack"')
            if misplaced := given & set(SHAPE_KEYS):
                raise KeyProblem(min(misplaced), "is for a shape, and has no meaning beside file; remove it")
            return self
        needed, optional = _SHAPE_KEYS[self.shape]
        allowed = {"shape", "tie_off", *needed, *optional}
        if misplaced := (given & {*FILE_KEYS, *SHAPE_KEYS}) - allowed:
            raise KeyProblem(min(misplaced), f'has no meaning beside shape = "{self.shape}"; remove it')
        for key in (*needed, "stitches"):
            if key not in given:
                raise KeyProblem(key, f'is missing; shape = "{self.shape}" needs it')
        if self.underlay == 1:
            raise KeyProblem("underlay", "must be 0, or at least 2 to reach the far end")
        return self


class NeedleSpec(SchemaModel):
    """Describes the needle: when it is out of the cloth, and how it fits a button's hole."""

    window: Annotated[float, *degrees(1, 359)] = 180.0
    """The angle of the main shaft's turn for which the needle is out of the cloth.

    It may be from 1° to 359°. The main shaft turns once for each step. Give either this or `mechanism`.
    """
    phase: Angle | None = None
    """The main shaft's turn from the start of a step until the needle is out of the cloth. By default cadgen
    finds the best.

    The best phase gives the worst stitch the smallest movement of the cloth with the needle in it.
    """
    mechanism: Text | None = None
    """The path of a two-crank needle design, from this design's folder. Its chosen scheme gives the window,
    in place of `window`.
    """
    diameter: Size = 1.1
    """The diameter of the needle's blade, when a button is sewn. In mm it is the needle's Nm size divided by
    100.

    It needs a button's `shape`, or `hole_diameter`. The default is a needle of size Nm 110.
    """
    hole_diameter: Size = 1.5
    """The diameter of one hole in the button. The default is that of a shirt button.

    The shapes `"two-hole"` and `"four-hole"` are buttons, and so is any other pattern if this key is given.
    Unless the design states `limits.cloth_movement`, a button may move by (`hole_diameter` − `diameter`) / 2
    with the needle in it: 0.2 mm by default. The hole must be larger than the needle, and smaller than the
    longest stitch.
    """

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
            raise KeyProblem("window", "cannot be used with mechanism, which gives the window; keep one")
        return self
