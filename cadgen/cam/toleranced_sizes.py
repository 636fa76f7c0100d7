"""Lists every toleranced size of a cam, for the drawing, the first-article form and `inspect`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from cadgen.standards import fits

if TYPE_CHECKING:
    from cadgen.cam.model import Disk
    from cadgen.cam.schema.design import CamDrawingSpec
    from cadgen.cam.track import Track


@dataclass(frozen=True)
class Characteristic:
    """Holds one toleranced size. `lower` and `upper` are deviations from `nominal`, in mm or degrees."""

    feature: str
    """This is its name, which its dimension on the drawing has too."""
    nominal: float
    lower: float
    upper: float
    kind: Literal["size", "bore", "angle", "timing", "radius", "lift", "profile", "width"] = "size"
    """The angle of the feature that times the disk has the kind "timing"."""
    fit: str = ""
    track: str | None = None
    step: int = 0
    number: int = 0
    """This is the number in its balloon on the drawing."""

    @property
    def is_angle(self) -> bool:
        return self.kind in ("angle", "timing")


def fitted_size(name: str, size: float, fit: str) -> Characteristic:
    """Returns a size with the limits of an ISO 286 tolerance class."""
    upper, lower = fits.deviations(size, fit)
    return Characteristic(name, size, lower, upper, fit=fit)


def angle_size(
    name: str, degrees: float, drawing: CamDrawingSpec, *, is_timing: bool = False
) -> Characteristic:
    """Returns the angle from 0° to the feature `name`, with the drawing's tolerance for angles."""
    tolerance = drawing.angle_tolerance
    return Characteristic(
        f"angle of {name}", degrees, -tolerance, tolerance, "timing" if is_timing else "angle"
    )


def _blank_sizes(disk: Disk) -> Iterator[Characteristic]:
    body, drawing = disk.body, disk.design.drawing
    yield replace(fitted_size("bore", body.bore, drawing.bore_fit), kind="bore")
    yield Characteristic("run-out", 0, 0, drawing.runout)
    for feature in body.features_from_datum:
        yield from feature.characteristics(body, drawing)


def _track_sizes(disk: Disk, track: Track) -> Iterator[Characteristic]:
    drawing, name = disk.design.drawing, track.name
    first_radius, tolerance = track.steps[0].move.radii[0], drawing.radius_tolerance
    yield Characteristic(f"R1 of {name}", first_radius, -tolerance, tolerance, "radius", track=name)
    yield Characteristic(f"profile of {name}", 0, 0, drawing.profile_tolerance, "profile", track=name)
    if not track.is_plate:
        width = fitted_size(f"width of {name}", track.spec.width, drawing.groove_fit)
        yield replace(width, kind="width", track=name)


def _lifts(disk: Disk, track: Track) -> Iterator[Characteristic]:
    tolerance = disk.design.drawing.lift_tolerance
    for step in track.steps if track.lists_its_steps else ():
        if step.move.radial_lift:
            name = f"lift of step {step.number} of {track.name}"
            yield Characteristic(
                name, step.move.radial_lift, -tolerance, tolerance, "lift", track=track.name, step=step.number
            )


def characteristics(disk: Disk) -> dict[str, Characteristic]:
    """Returns the toleranced sizes by their names, numbered from 1."""
    sizes = [*_blank_sizes(disk), *(size for track in disk.tracks for size in _track_sizes(disk, track))]
    sizes += [size for track in disk.tracks for size in _lifts(disk, track)]
    return {size.feature: replace(size, number=number) for number, size in enumerate(sizes, 1)}
