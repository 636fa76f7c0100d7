"""Solves the rocker-slider between the cam's rocker and the carriage: a lever and a rod."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, Place, Remedies, offer
from cadgen.core.notation import format_length, round_up
from cadgen.geometry.arcs import Array
from cadgen.geometry.slider_crank import SliderCrank
from cadgen.kinds.carriage_drive.loads import TIME, Phase
from cadgen.kinds.carriage_drive.schema import CarriageDesign
from cadgen.kinds.codes import CANNOT_ASSEMBLE

_MAX_STROKE = 1.9
"""The stroke must be below this multiple of the lever. At 2, the lever would swing through 180° and end at
its dead points.
"""
_MIN_VELOCITY_RATIO = 0.02
"""The linkage counts as locked where the carriage moves less than this fraction of the lever's end. The
lever's speed and acceleration grow without limit as the ratio nears 0.
"""
_MAX_ROD_GROWTH = 4
"""A remedy may lengthen the rod by up to this factor. A longer rod would mean a different machine."""


@dataclass(frozen=True)
class CarriageLever:
    """Models the lever, the rod and the carriage as an offset slider-crank.

    The lever swings equally to both sides of the perpendicular to the carriage's line. `swing` is its whole
    angle, in radians.
    """

    loop: SliderCrank
    swing: float

    def motion(self, phase: Phase, time: Array = TIME) -> Array:
        """Returns the lever's angle in radians, and its first two derivatives by the cam's angle."""
        height, velocity, acceleration = phase.motion(time)
        angle = self.loop.angle(self.loop.slider(-self.swing / 2)[0] + height)
        _, first, second = self.loop.slider(angle)
        rate = velocity / first
        return np.array([angle, rate, (acceleration - second * rate**2) / first])

    @property
    def rod_angle(self) -> float:
        """Returns the maximum angle between the rod and the carriage's line, in degrees."""
        return math.degrees(np.abs(self.loop.rod_angle(np.array([0, self.swing / 2]))).max())


def straighter_rod(design: CarriageDesign) -> Remedies:
    """Offers to move the carriage's line to the middle of the lever's arc, or to lengthen the rod."""
    spec, stroke = design.linkage, design.carriage.strokes[0]
    ends = spec.lever, math.sqrt(spec.lever**2 - stroke**2 / 4)
    across = max(abs(spec.offset - end) for end in ends)
    rod = round_up(across / math.sin(math.radians(design.limits.pressure_angle)), 0)
    return offer(
        Edit(("linkage", "offset"), round(sum(ends) / 2, 1)),
        Edit(("linkage", "rod"), rod) if spec.rod < rod <= _MAX_ROD_GROWTH * spec.rod else None,
    )


def lever_of(design: CarriageDesign) -> CarriageLever:
    """Returns the design's linkage. It raises `DesignError` if the linkage cannot make the stroke."""
    spec, stroke = design.linkage, design.carriage.strokes[0]
    if stroke >= _MAX_STROKE * spec.lever:
        raise refusal(
            CANNOT_ASSEMBLE,
            f"A lever of {format_length(spec.lever)} cannot give a stroke of {format_length(stroke)}.",
            offer(*(Edit(("linkage", "lever"), round_up(times * stroke, 0)) for times in (3, 1))),
            identity=("lever",),
            place=Place(("linkage", "lever")),
        )
    lever = CarriageLever(
        SliderCrank(spec.lever, spec.rod, spec.offset), 2 * math.asin(stroke / 2 / spec.lever)
    )
    angles = np.linspace(-0.5, 0.5, 201) * lever.swing
    across = float(np.abs(spec.offset - spec.lever * np.cos(angles)).max())
    if across >= spec.rod:
        raise refusal(
            CANNOT_ASSEMBLE,
            f"The rod of {format_length(spec.rod)} cannot reach the carriage's line, which is up to "
            f"{format_length(across)} from the lever's end.",
            straighter_rod(design),
            place=Place(("linkage", "rod")),
        )
    position, rate, _ = lever.loop.slider(angles)
    if (
        rate.min() < _MIN_VELOCITY_RATIO * spec.lever
        or np.abs(lever.loop.angle(position) - angles).max() > 1e-6
    ):
        raise refusal(
            CANNOT_ASSEMBLE,
            "The lever and the rod come into line within the stroke, and the linkage locks.",
            straighter_rod(design),
            place=Place(("linkage",)),
        )
    return lever
