"""A barrel cam that is made of the motion layer alone. It adds only its own geometry.

The roller's axis is radial, and the follower slides along the cam's axis. At the radius R, the groove is
developed into the flat curve (R θ, s).
"""

from dataclasses import dataclass

import numpy as np

from cadgen.core.units import input_units
from cadgen.motion.cam_motion import LimitedValues
from cadgen.motion.contact_stress import DynamicsSpec, MaterialPair, hertz_stress
from cadgen.motion.loads import FollowerLoads
from cadgen.motion.program import MotionProgram
from cadgen.motion.sampling import sample_motion
from cadgen.motion.schema import MotionSpec
from cadgen.motion.steps import LawStep
from cadgen.motion.tables.smoothed_table import SmoothedTable, rows_of
from cadgen.motion.track import TrackMotion

RADIUS, ROLLER, DEPTH = 40.0, 12.0, 8.0


def geometry(samples, radius=RADIUS):
    """Returns the pressure angle, and the curvature of the developed pitch curve."""
    slope = samples.velocity / radius
    return np.abs(np.arctan(slope)), -samples.acceleration / radius**2 / (1 + slope**2) ** 1.5


@dataclass(frozen=True)
class BarrelLoads(FollowerLoads):
    hertz_factor: float

    @property
    def contact_force(self):
        return self.own_push / np.cos(geometry(self.trace)[0])

    @property
    def stress(self):
        curvature = np.where(self.push < 0, -1, 1) * geometry(self.trace)[1]
        relative = 2 / ROLLER + curvature / (1 - curvature * ROLLER / 2)
        return hertz_stress(np.abs(self.contact_force), self.hertz_factor, relative)


class Barrel:
    """Solves one groove from the keys of its track, and provides `CamMotion`."""

    def __init__(self, speed=None, drops=(), folder=None, units="mm", **keys):
        with input_units(units):
            self.spec = spec = MotionSpec.model_validate({"name": "traverse", **keys})
        if spec.smoothed:
            self.table = SmoothedTable(spec, rows_of(spec, lambda name: folder / name))
            self.program = self.table.program()
        else:
            self.program = MotionProgram.of(spec, drops)
        self.track = TrackMotion(spec, [LawStep(move) for move in self.program.moves()], ("track", 0))
        self.tracks, self.speed, self.dynamics = [self.track], speed, []
        if speed:
            pair = MaterialPair.of(DynamicsSpec(speed=speed), "", "")
            loads = BarrelLoads(
                self.track, self.track.trace, speed, pair.stress_limit, pair.hertz_factor(DEPTH)
            )
            self.dynamics.append(loads)

    def pressure_angles(self):
        return LimitedValues([np.degrees(geometry(self.track.trace)[0])], 30)

    def wall_curvature_radii(self):
        curvature = np.abs(geometry(self.track.trace)[1])
        return LimitedValues([1 / np.maximum(curvature, 0.001) - ROLLER / 2], None)

    def motion(self, degrees):
        def angle_and_radius(samples):
            angle, curvature = geometry(samples)
            with np.errstate(divide="ignore"):
                return angle, 1 / curvature - ROLLER / 2

        return sample_motion(self.track, degrees, angle_and_radius)
