"""Cutting data: the user's, with cautious defaults for the rest."""

import math
from dataclasses import dataclass

from cadgen.design.schema import PartSpec
from cadgen.machining.schema import MachiningSpec
from cadgen.standards import materials

_SURFACE_SPEEDS = {"steel": 25, "cast-iron": 20, "bronze": 45, "brass": 45, "aluminium": 90, "acetal": 90}
"""In m/min, for high-speed steel. docs/machining.md gives the source."""
_CARBIDE_FACTOR = 2
_FEED_PER_TOOTH, _FLUTES = 0.004, 2
"""The feed for each tooth, as a part of the cutter's diameter."""


@dataclass(frozen=True)
class Cutting:
    spec: MachiningSpec
    speed: int
    feed: float
    plunge_feed: float
    finish_feed: float
    step_down: float
    step_over: float
    allowance: float
    metal: str

    @classmethod
    def of(cls, spec: MachiningSpec, part: PartSpec) -> "Cutting":
        known = materials.recognise(part.material or "")
        metal = next((name for name, each in materials.MATERIALS.items() if each is known), "steel")
        surface = (
            1000 * _SURFACE_SPEEDS[metal] * (_CARBIDE_FACTOR if spec.cutter_material == "carbide" else 1)
        )
        speed = spec.speed or min(6000, 10 * round(surface / (math.pi * spec.cutter) / 10))
        feed = spec.feed or max(1, round(speed * _FLUTES * _FEED_PER_TOOTH * spec.cutter))
        step_down, step_over = spec.step_down or spec.cutter / 4, spec.step_over or 0.4 * spec.cutter
        allowance = min(0.2, spec.cutter / 20) if spec.allowance is None else spec.allowance
        return cls(
            spec,
            speed,
            feed,
            spec.plunge_feed or max(1, feed / 2),
            spec.finish_feed or feed,
            step_down,
            step_over,
            allowance,
            "unhardened steel" if metal == "steel" else metal.replace("-", " "),
        )

    @property
    def radius(self) -> float:
        return self.spec.cutter / 2

    @property
    def chip_load(self) -> float:
        """A slot's chip, as a multiple of the default's. Softer metals count for less."""
        chip = self.feed / self.speed / (_FLUTES * _FEED_PER_TOOTH * self.spec.cutter)
        softness = 1 if self.metal in ("unhardened steel", "cast iron") else 2
        return chip * self.step_down / (self.spec.cutter / 4) / softness
