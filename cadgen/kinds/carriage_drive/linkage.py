"""The rocker's second arm, and its rod to the carriage."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, Remedies, offer
from cadgen.core.notation import format_length, round_up
from cadgen.geometry.arcs import Array
from cadgen.geometry.slider_crank import SliderCrank
from cadgen.kinds.carriage_drive.loads import TIME, Phase
from cadgen.kinds.carriage_drive.schema import CarriageDesign
from cadgen.kinds.codes import CANNOT_ASSEMBLE


@dataclass(frozen=True)
class CarriageLever:
    """The second loop. The lever swings equally to both sides of the square to the carriage's line."""

    loop: SliderCrank
    swing: float

    def motion(self, phase: Phase, time: Array = TIME) -> Array:
        """The lever's angle, and its first two derivatives by the cam's turn."""
        height, velocity, acceleration = phase.motion(time)
        angle = self.loop.angle(self.loop.slider(-self.swing / 2)[0] + height)
        _, first, second = self.loop.slider(angle)
        rate = velocity / first
        return np.array([angle, rate, (acceleration - second * rate**2) / first])

    @property
    def rod_angle(self) -> float:
        return math.degrees(np.abs(self.loop.rod_angle(np.array([0, self.swing / 2]))).max())


def straighter_rod(design: CarriageDesign) -> Remedies:
    """The carriage's line goes through the middle of the lever's arc, or the rod is made longer."""
    spec, stroke = design.linkage, design.carriage.strokes[0]
    ends = spec.lever, math.sqrt(spec.lever**2 - stroke**2 / 4)
    across = max(abs(spec.offset - end) for end in ends)
    rod = round_up(across / math.sin(math.radians(design.limits.pressure_angle)), 0)
    return offer(
        Edit(("linkage", "offset"), round(sum(ends) / 2, 1)),
        Edit(("linkage", "rod"), rod) if spec.rod < rod <= 4 * spec.rod else None,
    )


def lever_of(design: CarriageDesign) -> CarriageLever:
    spec, stroke = design.linkage, design.carriage.strokes[0]
    if stroke >= 1.9 * spec.lever:
        raise refusal(
            CANNOT_ASSEMBLE,
            f"A lever of {format_length(spec.lever)} cannot give a stroke of {format_length(stroke)}.",
            offer(*(Edit(("linkage", "lever"), round_up(times * stroke, 0)) for times in (3, 1))),
            identity=("lever",),
        )
    lever = CarriageLever(
        SliderCrank(spec.lever, spec.rod, spec.offset), 2 * math.asin(stroke / 2 / spec.lever)
    )
    angles = np.linspace(-0.5, 0.5, 201) * lever.swing
    across = float(np.abs(spec.offset - spec.lever * np.cos(angles)).max())
    if across >= spec.rod:
        raise refusal(
            CANNOT_ASSEMBLE,
            f"The rod of {format_length(spec.rod)} cannot reach the carriage, up to {format_length(across)} "
            "from the lever's end.",
            straighter_rod(design),
        )
    position, rate, _ = lever.loop.slider(angles)
    if rate.min() < 0.02 * spec.lever or np.abs(lever.loop.angle(position) - angles).max() > 1e-6:
        raise refusal(
            CANNOT_ASSEMBLE,
            "The lever and the rod come into line within the stroke, and the linkage locks.",
            straighter_rod(design),
        )
    return lever
