"""Defines the table `[dynamics]`, and works out Hertz's stress in the line contact of follower and cam."""

import math
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.reading.field_types import SchemaModel, between
from cadgen.standards import materials


class Elastic(SchemaModel):
    """Describes a material by its elastic constants."""

    modulus: Annotated[float, *between(100, 1e6, " MPa")]
    """Young's modulus of the material.

    The stress limit is that of the named material whose modulus is nearest.
    """
    poisson: Annotated[float, *between(0, 0.5)]
    """Poisson's ratio of the material."""


ContactWidth = Annotated[float, *between(0.0001, 1e6, " mm")]
MaterialName = Literal["steel", "cast-iron", "bronze", "brass", "aluminium", "acetal"]


class DynamicsSpec(SchemaModel):
    """Gives the speed and the materials, from which the loads are worked out."""

    speed: Annotated[float, *between(0.01, 100_000, " rpm")]
    """The steady speed of the cam.

    Alone, it gives the follower's velocity, acceleration and jerk. Forces and stresses need a track's `mass`.
    """
    cam_material: MaterialName | Elastic | None = None
    """The cam's material, for the contact stress. By default it is `disk.material`.

    It is `"steel"`, `"cast-iron"`, `"bronze"`, `"brass"`, `"aluminium"` or `"acetal"`, or a table such as
    `{ modulus = 210000, poisson = 0.3 }`. It is needed if cadgen does not recognise `disk.material`.
    """
    roller_material: MaterialName | Elastic = "steel"
    """The roller's material, for the contact stress. The default is hardened steel.

    It takes the same values as `cam_material`.
    """
    contact_width: ContactWidth | None = None
    """The length of the line of contact. By default it is the groove's depth, or the plate's thickness.

    A larger value than that default is not used.
    """


def _material(given: str | Elastic) -> materials.Material:
    if isinstance(given, str):
        return materials.MATERIALS[given]
    return materials.nearest(given.modulus)._replace(modulus=given.modulus, poisson=given.poisson)


class MaterialPair(NamedTuple):
    """Holds the two materials that touch."""

    cam: materials.Material
    roller: materials.Material

    @classmethod
    def of(cls, spec: DynamicsSpec, hardness: str, material: str) -> Self:
        """Chooses the materials. `hardness` and `material` are the drawing's words for the cam, or empty."""
        cam = _material(spec.cam_material) if spec.cam_material else materials.recognise(material or "steel")
        assert cam is not None
        if cam.is_steel:
            cam = cam._replace(stress_limit=materials.steel_stress_limit(hardness, material))
        return cls(cam, _material(spec.roller_material))

    @property
    def stress_limit(self) -> float:
        """Returns the contact stress that the weaker material bears, in MPa."""
        return min(self.cam.stress_limit, self.roller.stress_limit)

    def hertz_factor(self, width: float) -> float:
        """Returns the contact modulus E* in MPa, divided by π and by the contact's width in mm."""
        compliance = sum((1 - material.poisson**2) / material.modulus for material in self)
        return 1 / compliance / (math.pi * width)


def hertz_stress(force: Array, hertz_factor: float, relative_curvature: Array) -> Array:
    """Returns the peak pressure of Hertz's line contact in MPa, for a normal force in N.

    `relative_curvature` is the sum of the wall's and the roller's curvature in 1/mm, each positive if convex.
    """
    return np.sqrt(force * hertz_factor * np.maximum(relative_curvature, 0))
