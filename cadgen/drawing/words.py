"""The drawing's words and numbers in English and Ukrainian."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from cadgen.cam.characteristics import Characteristic
from cadgen.core import notation, units
from cadgen.standards import fits

_MICROINCHES = {0.2: 8, 0.4: 16, 0.8: 32, 1.6: 63, 3.2: 125, 6.3: 250}
"""The usual grades of roughness, as they pair up."""


@dataclass(frozen=True)
class Words:
    language: str
    balloons: Mapping[str, int] = field(default_factory=dict)
    """The number of each feature that is to carry one."""

    def __call__(self, english: str, ukrainian: str) -> str:
        return ukrainian if self.language == "uk" else english

    def local(self, number: str) -> str:
        """A formatted number with this language's decimal sign."""
        return self(number, number.replace(".", ","))

    def num(self, value: float, places: int = 3) -> str:
        return self.local(notation.format_number(value, places))

    def fixed(self, value: float, places: int = 3) -> str:
        return self.local(notation.format_fixed(value, places))

    @property
    def unit(self) -> str:
        return self("in", "дюйм") if units.unit_name() == "in" else self("mm", "мм")

    def bare(self, length: float, places: int = 3) -> str:
        return self.local(notation.format_bare_length(length, places))

    def dim(self, length: float, places: int = 3) -> str:
        return f"{self.bare(length, places)} {self.unit}"

    def cell(self, length: float, places: int = 3) -> str:
        return self.local(notation.format_fixed_length(length, places))

    def roughness(self, micrometres: float) -> str:
        if units.unit_name() == "in":
            return f"Ra {self.num(_MICROINCHES.get(micrometres, micrometres / 0.0254), 0)} µin"
        return f"Ra {self.num(micrometres)}"

    def angle(self, radians: float) -> str:
        return self.local(notation.short_angle(radians))

    def minutes(self, radians: float) -> str:
        return self.local(notation.degrees_minutes(radians))

    def limits(self, size: Characteristic) -> str:
        """What follows a size's value."""
        if size.fit:
            return self.fit(size.nominal, size.fit)
        if size.is_angle:
            return f"± {self.angle(math.radians(size.upper))}"
        return f"± {self.bare(size.upper)}" if size.lower else f"+{self.bare(size.upper)}/0"

    def fit(self, size: float, fit: str) -> str:
        """An ISO 286 class with its deviations: H7 (+0.021/0). In inches they are rounded inwards."""
        upper, lower = (deviation / units.unit_size() for deviation in fits.deviations(size, fit))
        places = units.decimals(3)
        if units.unit_name() == "in":
            upper, lower = notation.round_down(upper, places), notation.round_up(lower, places)
        if upper == -lower:
            return f"{fit} (±{self.num(upper, 4)})"
        limits = ("+" * (d > 0) + self.fixed(d, places if d else 0) for d in (upper, lower))
        return f"{fit} ({'/'.join(limits)})"
