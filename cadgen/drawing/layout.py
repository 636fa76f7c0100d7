"""The schema of a sheet layout: the frame and the title block."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cadgen.core.resources import templates
from cadgen.reading.fields import KeyProblem, SchemaModel, Text, between, shorthand
from cadgen.reading.source import Source

Length = Annotated[float, *between(0, 400, " mm")]
Extent = Annotated[float, *between(4, 400, " mm")]


class Wording(SchemaModel):
    en: Text = ""
    uk: Text = ""


Phrase = Annotated[Wording, shorthand(lambda text: {"en": text, "uk": text})]


class Cell(SchemaModel):
    x: Length
    y: Length
    width: Extent
    height: Extent
    label: Phrase = Wording()
    text: Phrase = Wording()
    size: Annotated[float, *between(1.8, 14, " mm")] = 2.5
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


class Layout(SchemaModel):
    """Cells are placed from the lower left of the title block, which is in the frame's lower right."""

    margin: Annotated[float, *between(10, 40, " mm")] = 10.0
    filing_margin: Annotated[float, *between(10, 40, " mm")] = 20.0
    zones: bool = True
    cell: Annotated[list[Cell], Field(min_length=1, max_length=60)]

    @property
    def block(self) -> complex:
        return complex(max(c.x + c.width for c in self.cell), max(c.y + c.height for c in self.cell))

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.block.real > 300 or self.block.imag > 120:
            raise KeyProblem("cell", "the title block must fit in 300 x 120 mm; move or shrink the cells")
        return self


def read_layout(path: Path | None) -> Layout:
    return Source.read(path or templates() / "sheets" / "iso.toml", "sheet layout").validate(Layout)
