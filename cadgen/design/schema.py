"""The keys that every kind of design has."""

from typing import Annotated, Literal

from pydantic import Field

from cadgen.reading.fields import (
    Angle,
    Fit,
    Name,
    SchemaModel,
    Size,
    Text,
    between,
    checked,
    format_value,
    number,
)

FORMAT = 1
DEFAULT_HARDNESS = "45-50 HRC"


def _format(value: object) -> int:
    if number(value, 0, 1e9) != FORMAT:
        raise ValueError(
            f"is {format_value(value)}, but this cadgen reads format {FORMAT}; correct it, or upgrade cadgen"
        )
    return FORMAT


class PartSpec(SchemaModel):
    """What a part is made of."""

    material: Text | None = None
    """For the drawing and the mass. By default steel C45."""
    density: Annotated[float, *between(0.1, 25, " g/cm³")] | None = None
    """For the mass, if the material is not a known one."""


class DrawingSpec(SchemaModel):
    language: Literal["en", "uk"] = "en"
    """Of the drawing."""
    title: Text | None = None
    """For the title block. By default the name."""
    number: Text = ""
    """The drawing's number. By default the name."""
    revision: Text = ""
    """For the title block."""
    author: Text = ""
    """For the title block."""
    approved_by: Text = ""
    """For the title block."""
    owner: Text = ""
    """For the title block."""
    date: Text = ""
    """For the title block. It never comes from the clock."""
    sheet: Literal["auto", "A4", "A3", "A2", "A1", "A0"] = "auto"
    """The size of the paper."""
    scale: Literal[
        "auto", "50:1", "20:1", "10:1", "5:1", "2:1", "1:1", "1:2", "1:5", "1:10", "1:20", "1:50", "1:100"
    ] = "auto"
    """Of the main views."""
    projection: Literal["first", "third"] = "first"
    """First or third angle."""
    layout: Text | None = None
    """A file with your own frame and title block."""
    general_tolerance: Literal["fH", "fK", "mH", "mK", "mL", "cK", "cL", "vL"] = "mK"
    """The ISO 2768 classes, such as mK."""
    bore_fit: Fit = "H7"
    """An ISO 286 fit, such as H7."""
    profile_tolerance: Size = 0.04
    """The width of the walls' zone."""
    roughness: Annotated[float, *between(0.01, 50, " µm")] = 0.8
    """Ra of the working surfaces."""
    hardness: Text | None = None
    """Of the working surfaces. By default 45-50 HRC."""
    notes: Annotated[list[Text], Field(max_length=12)] = Field(default=[])
    """Up to 12 more notes, as a list of texts."""


def hardness(part: PartSpec, spec: DrawingSpec) -> str | None:
    """A hardness is only assumed for the default material."""
    return spec.hardness if spec.hardness is not None or part.material else DEFAULT_HARDNESS


class AssemblySpec(SchemaModel):
    turn: Angle = 0.0
    """How far the shaft has turned."""


class MeshSpec(SchemaModel):
    chord_error: Annotated[float, *between(0.001, 1, " mm")] = 0.02
    """How far a mesh may stray from the solid."""


class Design(SchemaModel):
    format: Annotated[int, *checked(_format, {"const": FORMAT})] = FORMAT
    """The version of the file's format."""
    name: Name = ""
    """Starts every output file's name. By default the design file's."""
    kind: str = "disk"
    units: Literal["mm", "in"] = "mm"
    """The unit of every bare length. Changing it converts nothing."""
    drawing: DrawingSpec = DrawingSpec()
    """The title block, the sheet and the tolerances."""
    mesh: MeshSpec | None = None
    """With this, STL and 3MF files are written too."""

    @property
    def title(self) -> str:
        return self.drawing.title or self.name
