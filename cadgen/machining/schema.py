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
    points: Annotated[int, *counting(24, 20_000)] | None = None
    feed: Feed = 100.0
    dialect: Literal["linuxcnc", "grbl"] | None = None
    work_offset: WorkOffset = "G54"
    bore: bool = True


class MachiningSpec(SchemaModel):
    cutter: Annotated[float, *between(0.5, 200, " mm")]
    dialect: Literal["linuxcnc", "grbl", "fanuc"] = "linuxcnc"
    units: Literal["mm", "in"] = "mm"
    cutter_material: Literal["hss", "carbide"] = "hss"
    whole_part: bool = False
    stock: Size | None = None
    spring_passes: Annotated[int, *counting(0, 3)] = 1
    wear_compensation: bool = False
    wear_offset: Annotated[int, *counting(1, 999)] | None = None
    extension: Annotated[str, *checked(_extension, {"type": "string"})] = "ngc"
    most_bytes: Annotated[int, *counting(1000, 10**9)] | None = None
    speed: Annotated[int, *counting(100, 60_000, " rpm")] | None = None
    feed: Feed | None = None
    plunge_feed: Feed | None = None
    finish_feed: Feed | None = None
    step_down: Annotated[float, *between(0.02, 200, " mm")] | None = None
    step_over: Annotated[float, *between(0.05, 200, " mm")] | None = None
    allowance: Annotated[float, *between(0, 5, " mm")] | None = None
    wall_stock: Annotated[float, *between(0, 2, " mm")] = 0.0
    ramp_angle: Annotated[float, *degrees(0.2, 20)] = 2.0
    safe_height: Annotated[float, *between(1, 500, " mm")] = 10.0
    coolant: Literal["flood", "mist", "off"] = "flood"
    tool: Annotated[int, *counting(1, 99)] = 1
    work_offset: WorkOffset = "G54"
    program_number: Annotated[int, *counting(1, 7900)] = 1000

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
