"""Writes the opening comments of a program, in which it says what it does and what it needs."""

import math

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.notation import format_bare_length, format_length, format_number, round_up
from cadgen.core.version import __version__
from cadgen.machining.milling_job import MillingJob, width_limits
from cadgen.machining.settings import Cutting

SIZE = "Size 00000000 bytes"
"""This line is filled in when the program is complete."""
_FLUTE_MARGIN, _HOLDER_CLEARANCE = 0.5, 2.0
"""The flutes are this much longer than the cut, and the holder stays this far above the part, in mm."""


def cutting_data(cutting: Cutting) -> list[tuple[str, str]]:
    """Returns the name and the value of each setting, which is marked if it is a default."""
    spec = cutting.spec
    values = {
        "speed": f"{cutting.speed} rpm",
        "feed": f"{format_length(cutting.feed, 1)}/min",
        "plunge_feed": f"{format_length(cutting.plunge_feed, 1)}/min",
        "finish_feed": f"{format_length(cutting.finish_feed, 1)}/min",
        "step_down": format_length(cutting.step_down),
        "step_over": format_length(cutting.step_over),
        "allowance": format_length(cutting.allowance),
        "wall_stock": format_length(spec.wall_stock),
        "ramp_angle": f"{format_number(spec.ramp_angle)} deg",
        "safe_height": format_length(spec.safe_height),
        "coolant": spec.coolant,
        "work_offset": spec.work_offset,
    }
    return [
        (key.replace("_", " "), text if key in spec.model_fields_set else f"{text}, default")
        for key, text in values.items()
    ]


def timing(disk: Disk, face: str) -> str | None:
    """Returns where the feature that times the disk must lie with `face` up, if the disk has one."""
    if (reference := disk.body.timing) is None:
        return None
    flip = -1 if face == "back" else 1
    if reference.centre is None:
        angle = format_number(math.remainder(flip * math.degrees(reference.angle), 360), 4)
        return f"{reference.name} at {angle} deg, counter-clockwise from +X"
    x, y = reference.centre.real, flip * reference.centre.imag
    return f"{reference.name} at X{format_bare_length(x)} Y{format_bare_length(y)}"


def set_up(disk: Disk, face: str, cutting: Cutting) -> list[str]:
    """Returns the lines on the origin, the face that is up and the room above it."""
    hub = disk.body.hub_length(face)
    return [
        f"X0 Y0 on the axis, +X to the 0 deg mark, Z0 on the {face} face",
        f"Nothing may stand as high as Z{format_bare_length(hub + cutting.spec.safe_height)}",
        *(["Back face up, turned over about X"] if face == "back" else []),
        *(
            [f"A hub stands {format_bare_length(hub)} above Z0. Check that the holder clears it"]
            if hub
            else []
        ),
    ]


def closing(cutting: Cutting) -> list[str]:
    """Returns the last lines of every header."""
    spec = cutting.spec
    return [
        f"Defaults suit a 2-flute {'HSS' if spec.cutter_material == 'hss' else 'carbide'} cutter in "
        f"{cutting.metal}",
        *(["Set the arc tolerance, setting 12, to 0.001 or less"] if spec.dialect == "grbl" else []),
        *([SIZE] if spec.dialect == "fanuc" else []),
        f"Made by cadgen {__version__} for {spec.dialect}. Make a dry run first.",
    ]


def tool_lengths(job: MillingJob) -> tuple[float, float]:
    """Returns the minimum length of the flutes, and the minimum reach from the holder, in mm."""
    return round_up(job.depth + _FLUTE_MARGIN, 1), round_up(job.depth + job.obstacle + _HOLDER_CLEARANCE, 1)


def track_header(disk: Disk, track: Track | None, face: str, job: MillingJob, cutting: Cutting) -> list[str]:
    """Returns the header for a track or, if `track` is None, for a round rim."""
    spec, (flutes, tool_reach), zone = cutting.spec, tool_lengths(job), []
    if job.blank_radius is not None:
        what = f"outline from a {format_bare_length(2 * job.blank_radius)} blank"
    elif track:
        what = f"groove cut {format_bare_length(2 * job.half_width, 4)} wide"
        low, high = width_limits(track, disk.design)
        zone = [
            f"Drawing asks {format_bare_length(track.spec.width)} {disk.design.drawing.groove_fit}, "
            f"{format_bare_length(low, 4)} to {format_bare_length(high, 4)}"
        ]
    if left := job.left_in_notches(cutting.radius):
        zone.append(f"The cutter leaves up to {format_bare_length(left, 4)} of metal in the concave corners")
    wear = [
        f"Wear compensation G41 D{spec.wear_offset or spec.tool}. That offset must hold only the error of "
        "the cutter, 0 at first, and never its diameter. A negative one cuts more"
    ]
    return [
        f"Part {disk.design.title}",
        f"{f'Track {track.name}' if track else 'Rim'}, {what}, {format_bare_length(job.depth)} deep",
        *zone,
        *set_up(disk, face, cutting),
        *([f"Set the {where}"] if (where := timing(disk, face)) else []),
        f"Tool {spec.tool}, flat end mill, diameter {format_bare_length(spec.cutter)}, able to ramp",
        f"Flutes at least {format_bare_length(flutes)} long, reach at least {format_bare_length(tool_reach)}",
        *(wear if spec.wear_compensation else []),
        *(f"{name.capitalize()} = {value}" for name, value in cutting_data(cutting)),
        *closing(cutting),
    ]
