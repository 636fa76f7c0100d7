"""Defines the keys of a sheet layout, which describes the frame and the title block."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cadgen.core.resources import templates
from cadgen.reading.field_types import KeyProblem, SchemaModel, Text, between, shorthand
from cadgen.reading.toml_file import Source

Length = Annotated[float, *between(0, 400, " mm")]
Extent = Annotated[float, *between(4, 400, " mm")]


_MAX_BLOCK = complex(300, 120)
"""A larger title block than this, in mm, would leave too little of an A3 sheet for the views."""


class Wording(SchemaModel):
    """Holds a text in both languages of the drawing. A plain string stands for the same text in both."""

    en: Text = ""
    """The text in English."""
    uk: Text = ""
    """The text in Ukrainian. By default the English text is used."""


Phrase = Annotated[Wording, shorthand(lambda text: {"en": text, "uk": text})]


class Cell(SchemaModel):
    """Describes one cell of the title block."""

    x: Length
    """The distance from the title block's left edge to the cell's left edge."""
    y: Length
    """The distance from the title block's lower edge to the cell's lower edge."""
    width: Extent
    """The width of the cell."""
    height: Extent
    """The height of the cell."""
    label: Phrase = Wording()
    """The small heading at the top of the cell.

    Give one text, or one for each language, as in `{ en = "Scale", uk = "Масштаб" }`.
    """
    text: Phrase = Wording()
    """The fixed text that the cell shows if it has no `field`. It can have two languages, as `label` can."""
    size: Annotated[float, *between(1.8, 14, " mm")] = 2.5
    """The height of the cell's text. A text that does not fit is set smaller."""
    field: Literal[
        "title",
        "number",
        "revision",
        "material",
        "mass",
        "scale",
        "projection",
        "sheet",
        "author",
        "approved_by",
        "owner",
        "date",
        "language",
        "size",
        "general_tolerance",
        "text",
    ] = "text"
    """The value of the design that the cell shows. "text" shows the fixed `text`."""


class Layout(SchemaModel):
    """Describes the frame and the title block, which stands in the frame's lower right corner."""

    margin: Annotated[float, *between(10, 40, " mm")] = 10.0
    """The distance from the frame to the top, right and lower edges of the sheet."""
    filing_margin: Annotated[float, *between(10, 40, " mm")] = 20.0
    """The distance from the frame to the left edge of the sheet, where it is filed."""
    zones: bool = True
    """Draws the ISO 5457 grid reference, with its letters and numbers, round the frame."""
    cell: Annotated[list[Cell], Field(min_length=1, max_length=60)]
    """The cells of the title block. Together they must fit in 300 × 120 mm."""

    @property
    def block(self) -> complex:
        """Returns the title block's size in mm, as width + height·j."""
        return complex(max(c.x + c.width for c in self.cell), max(c.y + c.height for c in self.cell))

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.block.real > _MAX_BLOCK.real or self.block.imag > _MAX_BLOCK.imag:
            raise KeyProblem(
                "cell",
                f"the title block must fit in {_MAX_BLOCK.real:g} x {_MAX_BLOCK.imag:g} mm; move or shrink "
                "the cells",
            )
        return self


def read_layout(path: Path | None) -> Layout:
    """Reads a layout file. Without a path, it reads the ISO layout that comes with cadgen."""
    return Source.read(path or templates() / "sheets" / "iso.toml", "sheet layout").validate(Layout)
