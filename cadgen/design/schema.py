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
    density: Annotated[float, *between(0.1, 25, " g/cm³")] | None = None


class DrawingSpec(SchemaModel):
    language: Literal["en", "uk"] = "en"
    title: Text | None = None
    number: Text = ""
    revision: Text = ""
    author: Text = ""
    approved_by: Text = ""
    owner: Text = ""
    date: Text = ""
    sheet: Literal["auto", "A4", "A3", "A2", "A1", "A0"] = "auto"
    scale: Literal[
        "auto", "50:1", "20:1", "10:1", "5:1", "2:1", "1:1", "1:2", "1:5", "1:10", "1:20", "1:50", "1:100"
    ] = "auto"
    projection: Literal["first", "third"] = "first"
    layout: Text | None = None
    general_tolerance: Literal["fH", "fK", "mH", "mK", "mL", "cK", "cL", "vL"] = "mK"
    bore_fit: Fit = "H7"
    profile_tolerance: Size = 0.04
    roughness: Annotated[float, *between(0.01, 50, " µm")] = 0.8
    hardness: Text | None = None
    notes: Annotated[list[Text], Field(max_length=12)] = Field(default=[])


def hardness(part: PartSpec, spec: DrawingSpec) -> str | None:
    """A hardness is only assumed for the default material."""
    return spec.hardness if spec.hardness is not None or part.material else DEFAULT_HARDNESS


class AssemblySpec(SchemaModel):
    turn: Angle = 0.0


class MeshSpec(SchemaModel):
    chord_error: Annotated[float, *between(0.001, 1, " mm")] = 0.02


class Design(SchemaModel):
    format: Annotated[int, *checked(_format, {"const": FORMAT})] = FORMAT
    name: Name = ""
    kind: str = "disk"
    units: Literal["mm", "in"] = "mm"
    drawing: DrawingSpec = DrawingSpec()
    mesh: MeshSpec | None = None

    @property
    def title(self) -> str:
        return self.drawing.title or self.name
