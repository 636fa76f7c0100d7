"""Writes the drawing's words and numbers in English or Ukrainian."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from cadgen.cam.toleranced_sizes import Characteristic
from cadgen.core import notation, units
from cadgen.standards import fits

_MICROINCHES = {0.2: 8, 0.4: 16, 0.8: 32, 1.6: 63, 3.2: 125, 6.3: 250}
"""These are the usual grades of roughness in µm, with their usual values in µin."""


@dataclass(frozen=True)
class Words:
    """Formats text in one language.

    Calling it picks the English or the Ukrainian text. Lengths are given in mm, and are written in the
    design's unit.
    """

    language: str
    balloons: Mapping[str, int] = field(default_factory=dict)
    """This holds the number of each feature that gets a balloon."""

    def __call__(self, english: str, ukrainian: str) -> str:
        return ukrainian if self.language == "uk" else english

    def local(self, number: str) -> str:
        """Returns a formatted number with this language's decimal sign."""
        return self(number, number.replace(".", ","))

    def number(self, value: float, places: int = 3) -> str:
        """Formats a number without trailing zeros."""
        return self.local(notation.format_number(value, places))

    def fixed(self, value: float, places: int = 3) -> str:
        """Formats a number with exactly `places` decimals."""
        return self.local(notation.format_fixed(value, places))

    @property
    def unit(self) -> str:
        return self("in", "дюйм") if units.unit_name() == "in" else self("mm", "мм")

    def bare_length(self, length: float, places: int = 3) -> str:
        """Formats a length without its unit."""
        return self.local(notation.format_bare_length(length, places))

    def length(self, length: float, places: int = 3) -> str:
        """Formats a length with its unit."""
        return f"{self.bare_length(length, places)} {self.unit}"

    def fixed_length(self, length: float, places: int = 3) -> str:
        """Formats a length with a fixed number of decimals, for a table."""
        return self.local(notation.format_fixed_length(length, places))

    def roughness(self, micrometres: float) -> str:
        """Formats a roughness Ra, in µin on a drawing in inches."""
        if units.unit_name() == "in":
            return f"Ra {self.number(_MICROINCHES.get(micrometres, micrometres / 0.0254), 0)} µin"
        return f"Ra {self.number(micrometres)}"

    def angle(self, radians: float) -> str:
        """Formats an angle in degrees, with its minutes only if it has any."""
        return self.local(notation.short_angle(radians))

    def minutes(self, radians: float) -> str:
        """Formats an angle in degrees and minutes, for a table."""
        return self.local(notation.degrees_minutes(radians))

    def limits(self, size: Characteristic) -> str:
        """Formats the tolerance that follows a size's value."""
        if size.fit:
            return self.fit(size.nominal, size.fit)
        if size.is_angle:
            return f"± {self.angle(math.radians(size.upper))}"
        return f"± {self.bare_length(size.upper)}" if size.lower else f"+{self.bare_length(size.upper)}/0"

    def fit(self, size: float, fit: str) -> str:
        """Formats an ISO 286 class with its deviations, as in H7 (+0.021/0).

        In inches they are rounded inwards.
        """
        upper, lower = (deviation / units.unit_size() for deviation in fits.deviations(size, fit))
        places = units.decimals(3)
        if units.unit_name() == "in":
            upper, lower = notation.round_down(upper, places), notation.round_up(lower, places)
        if upper == -lower:
            return f"{fit} (±{self.number(upper, 4)})"
        limits = (("+" if d > 0 else "") + self.fixed(d, places if d else 0) for d in (upper, lower))
        return f"{fit} ({'/'.join(limits)})"
