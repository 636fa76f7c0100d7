"""Gives handbook values for the usual cam materials. docs/laws.md gives the source of the stress limits."""

import math
import re
from typing import NamedTuple

from cadgen.standards.hardness import brinell


class Material(NamedTuple):
    """Describes a family of materials.

    Attributes:
        density: The density in g/cm³.
        modulus: Young's modulus in MPa.
        poisson: Poisson's ratio.
        stress_limit: The allowed Hertz stress in MPa. For steel, it is that of hardened steel.
        name_pattern: A regular expression that matches the family's names, in English or Ukrainian.
    """

    density: float
    modulus: float
    poisson: float
    stress_limit: float
    name_pattern: str

    @property
    def is_steel(self) -> bool:
        return self.name_pattern == MATERIALS["steel"].name_pattern


MATERIALS = {
    "steel": Material(7.85, 210_000, 0.30, 1200, r"steel|сталь|\bc45|crmo|mncr"),
    "cast-iron": Material(7.2, 110_000, 0.26, 325, r"cast.iron|gjl|чавун|\bсч"),
    "bronze": Material(8.8, 105_000, 0.34, 150, r"bronze|cusn|бронз"),
    "brass": Material(8.5, 100_000, 0.34, 250, r"brass|cuzn|латун"),
    "aluminium": Material(2.7, 70_000, 0.33, 240, r"alumin|алюмін"),
    "acetal": Material(1.41, 2_800, 0.35, 65, r"acetal|\bpom\b|ацетал|delrin"),
}


def recognise(name: str) -> Material | None:
    """Returns the family that a material's name points to, or None unless there is exactly one."""
    matches = [material for material in MATERIALS.values() if re.search(material.name_pattern, name.lower())]
    return matches[0] if len(matches) == 1 else None


def nearest(modulus: float) -> Material:
    """Returns the family whose Young's modulus is nearest to `modulus`, by ratio."""
    return min(MATERIALS.values(), key=lambda material: abs(math.log(material.modulus / modulus)))


def steel_stress_limit(hardness: str, material: str = "") -> float:
    """Returns the allowed Hertz stress in MPa for a drawing's text, such as "45-50 HRC" or "HB 220".

    It uses AGMA's rule for through-hardened steel of grade 1, 2.22 HB + 200 MPa. A hardness that is not
    understood gets the maximum for any steel, and the caller must report that.
    """
    maximum, value = MATERIALS["steel"].stress_limit, brinell(hardness, material)
    return maximum if value is None else min(round(2.22 * value + 200, -1), maximum)
