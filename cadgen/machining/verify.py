"""Sweeps the cutter along a printed program, and compares what it cuts with the walls."""

import numpy as np

from cadgen.core.notation import format_bare_length, format_length
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.nearest import NearestPoints, Region
from cadgen.machining.milling_job import MillingJob
from cadgen.machining.parser import ParsedProgram, UnsafeProgram

TOLERANCE = 0.004
"""A gouge, and any metal that is left standing, must be less than this, in mm."""
_ROUNDING = 0.0013
"""This is half of the coarsest step in which a program is written, 0.0001 in, given in mm."""


def _forbid(lines: Array, bad: Array, what: str) -> None:
    """Raises `Unsafe` with the line number of the first move that is `bad`, if there is one."""
    if bad.any():
        raise UnsafeProgram(f"line {lines[bad.argmax()]}: {what}")


def _floor(job: MillingJob, radius: float) -> Array:
    """Returns points all over the area that a cutter of `radius` must clear."""
    spacing = radius / 3
    if job.blank_radius is not None:
        low = job.walls[0].radius_range()[0]
        rings = np.linspace(low, job.blank_radius, int((job.blank_radius - low) / spacing) + 2)
        points = np.outer(
            rings / job.blank_radius, Contour.circle(job.blank_radius).sample(1, 2 * spacing)
        ).ravel()
        return points[Region(job.walls[0]).outside_by(points) > 0]
    pitch_curve, index = job.pitch_curve, np.arange(len(job.pitch_curve))
    foot = NearestPoints(pitch_curve).nearest(
        np.concatenate([pitch_curve.sample(1, radius), pitch_curve.at(index, 0)])
    )
    across = np.linspace(-job.half_width, job.half_width, int(2 * job.half_width / spacing) + 2)
    return (foot.point + np.outer(across, 1j * pitch_curve.tangents(foot.arc, foot.station))).ravel()


def verify(
    motion: ParsedProgram, job: MillingJob, radius: float, whole_floor: bool = True
) -> tuple[float, float]:
    """Returns the deepest gouge and the thickest metal left by a cutter of `radius`, in mm.

    It raises `Unsafe` if either reaches `TOLERANCE`, or if a move is unsafe. Without `whole_floor`, only the
    walls must be cut.
    """
    rapid, sideways = motion.feed == 0, motion.start != motion.end
    _forbid(motion.line, rapid & (motion.bottom <= 0), "a rapid move is in the metal")
    _forbid(motion.line, rapid & sideways & (motion.bottom <= job.obstacle), "a rapid move may hit the hub")
    _forbid(motion.line, motion.bottom < -job.depth - _ROUNDING, "it cuts below the floor")
    cuts, lines = motion.arcs(motion.bottom < job.obstacle)
    floor, _ = motion.arcs(motion.top < -job.depth + _ROUNDING)
    if not len(floor):
        raise UnsafeProgram("it never reaches the floor")
    plunges = motion.start[~sideways & (motion.bottom < job.obstacle)]
    path, finder, gouge = np.concatenate([cuts.sample(1e-2, radius / 2), plunges]), NearestPoints(cuts), 0.0
    edges = [wall.sample(1e-3, radius / 4) for wall in job.walls]
    for wall, edge, side in zip(job.walls, edges, (1, -1), strict=False):
        # From the path to the wall, and from the wall, with its every corner, to the path.
        into = radius - side * Region(wall).outside_by(path)
        foot = finder.nearest(edge)
        gouge = max(gouge, float(into.max()), float(radius - foot.distance.min()))
        if gouge >= TOLERANCE:
            worst = (
                finder.nearest(path[into.argmax()]).arc[0]
                if into.max() >= gouge
                else foot.arc[foot.distance.argmin()]
            )
            raise UnsafeProgram(f"line {lines[worst]}: it gouges a wall by {format_length(gouge, 4)}")
    points = np.concatenate([*edges, _floor(job, radius)] if whole_floor else edges)
    left = NearestPoints(floor).nearest(points).distance - radius
    if (missed := left - job.out_of_reach(points, radius)).max() >= TOLERANCE:
        where = points[missed.argmax()]
        raise UnsafeProgram(
            f"it leaves {format_length(left[missed.argmax()], 4)} of metal at "
            f"X{format_bare_length(where.real)} Y{format_bare_length(where.imag)}"
        )
    return gouge, max(float(left.max()), 0.0)
