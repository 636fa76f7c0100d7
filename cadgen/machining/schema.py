"""The schema of `[machining]`."""

import re
from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.core.notation import format_length
from cadgen.reading.fields import KeyProblem, SchemaModel, Size, between, checked, counting, degrees

Feed = Annotated[float, *between(1, 30_000, " mm/min")]
WorkOffset = Literal["G54", "G55", "G56", "G57", "G58", "G59"]


def _extension(value: object) -> str:
    name = value.removeprefix(".") if isinstance(value, str) else ""
    taken = name.lower() in ("step", "dxf", "pdf", "csv", "json", "html", "stl", "3mf", "xlsx", "toml")
    if taken or not re.fullmatch("[A-Za-z0-9]{1,8}", name):
        raise ValueError('must be up to 8 letters or digits that no other output has, such as "nc" or "tap"')
    return name


class ProbingSpec(SchemaModel):
    stylus: Annotated[float, *between(0.3, 20, " mm")] = 3.0
    """The ball's diameter."""
    points: Annotated[int, *counting(24, 20_000)] | None = None
    """On each wall. By default 16 a step."""
    feed: Feed = 100.0
    """While probing."""
    dialect: Literal["linuxcnc", "grbl"] | None = None
    """The machine's control."""
    work_offset: WorkOffset = "G54"
    """The coordinate system whose origin is on the bore."""
    bore: bool = True
    """Whether the bore is probed too. It must then be empty."""


class MachiningSpec(SchemaModel):
    cutter: Annotated[float, *between(0.5, 200, " mm")]
    """The end mill's diameter, less than the groove's width."""
    dialect: Literal["linuxcnc", "grbl", "fanuc"] = "linuxcnc"
    """The machine's control."""
    units: Literal["mm", "in"] = "mm"
    """Of the programs."""
    cutter_material: Literal["hss", "carbide"] = "hss"
    """Sets the default speed."""
    whole_part: bool = False
    """Also the bore, the holes, the mark and the rim."""
    stock: Size | None = None
    """The blank's diameter, for the rim."""
    spring_passes: Annotated[int, *counting(0, 3)] = 1
    """How often each finished wall is run again."""
    wear_compensation: bool = False
    """G41 on the finishing passes."""
    wear_offset: Annotated[int, *counting(1, 999)] | None = None
    """Its D number. By default the tool's."""
    extension: Annotated[str, *checked(_extension, {"type": "string"})] = "ngc"
    """Of the programs' files."""
    most_bytes: Annotated[int, *counting(1000, 10**9)] | None = None
    """What the control can hold."""
    speed: Annotated[int, *counting(100, 60_000, " rpm")] | None = None
    """Of the spindle. By default from the materials."""
    feed: Feed | None = None
    """By default from the speed and the cutter."""
    plunge_feed: Feed | None = None
    """By default half the feed."""
    finish_feed: Feed | None = None
    """By default the feed."""
    step_down: Annotated[float, *between(0.02, 200, " mm")] | None = None
    """For roughing. By default a quarter of the cutter."""
    step_over: Annotated[float, *between(0.05, 200, " mm")] | None = None
    """By default 0.4 of the cutter."""
    allowance: Annotated[float, *between(0, 5, " mm")] | None = None
    """Left on each wall for finishing."""
    wall_stock: Annotated[float, *between(0, 2, " mm")] = 0.0
    """Left on each wall for grinding."""
    ramp_angle: Annotated[float, *degrees(0.2, 20)] = 2.0
    """At which each depth is entered."""
    safe_height: Annotated[float, *between(1, 500, " mm")] = 10.0
    """Above the face, or above a hub on it."""
    coolant: Literal["flood", "mist", "off"] = "flood"
    """M8, M7 or none."""
    tool: Annotated[int, *counting(1, 99)] = 1
    """The tool's number."""
    work_offset: WorkOffset = "G54"
    """The coordinate system whose origin is on the bore."""
    program_number: Annotated[int, *counting(1, 7900)] = 1000
    """The first O number, on a Fanuc."""

    @model_validator(mode="after")
    def _passes_overlap(self) -> Self:
        for key, value, part in (("step_over", self.step_over, 0.75), ("allowance", self.allowance, 0.25)):
            if value and value > part * self.cutter:
                raise KeyProblem(
                    key, f"must be at most {format_length(part * self.cutter, 4)}, {part:.0%} of the cutter"
                )
        if (self.dialect, self.coolant) == ("grbl", "mist"):
            raise KeyProblem("coolant", 'grbl as shipped has no mist (M7); use "flood" or "off"')
        if self.dialect == "grbl" and self.wear_compensation:
            raise KeyProblem("wear_compensation", "grbl has no G41; build again with the measured cutter")
        for key, needs in (("stock", "whole_part"), ("wear_offset", "wear_compensation")):
            if getattr(self, key) and not getattr(self, needs):
                raise KeyProblem(key, f"has no meaning without {needs} = true; set that, or remove it")
        return self
