"""Cams in closed form, and a way to read files of them. Shares no code with the readers."""

import math
from functools import cache

import ezdxf
import numpy as np
import shapely

import cadgen
from cadgen.core.units import display_units
from cadgen.measuring.inputs.drawings.read import read_drawing
from cadgen.measuring.inputs.options import Options
from tests.oracle import xy

BASE, STROKE, BORE, KEYWAY, ROLLER = 31.5, 8.4, 14, 70, 9


def radius(degrees):
    """A cycloidal rise over 110°, a dwell of 35°, a cycloidal fall over 95°, and the base circle."""

    def cycloid(part):
        part = np.clip(part, 0, 1)
        return part - np.sin(math.tau * part) / math.tau

    degrees = np.asarray(degrees) % 360
    return BASE + STROKE * (cycloid(degrees / 110) - cycloid((degrees - 145) / 95))


def cam(count=720, start=0, end=360):
    degrees = np.linspace(start, end, count, endpoint=end - start < 360)
    return radius(degrees) * np.exp(1j * np.radians(degrees))


def offset(distance):
    ring = shapely.Polygon(xy(cam(1440))).buffer(distance, quad_segs=64).simplify(1e-4).exterior
    return np.array(ring.coords)[:-1] @ [1, 1j]


def keyway(bore=BORE):
    """Its corners, from the bore's edge to the floor and back."""
    half, floor = 0.17 * bore, 0.66 * bore
    edge = math.sqrt(bore**2 / 4 - half**2)
    corners = np.array([edge - 1j * half, floor - 1j * half, floor + 1j * half, edge + 1j * half])
    return corners * np.exp(1j * math.radians(KEYWAY))


def keyed_bore(bore=BORE):
    half = math.asin(0.34)
    angles = math.radians(KEYWAY) + np.linspace(half, math.tau - half, 300)
    return np.concatenate([bore / 2 * np.exp(1j * angles), keyway(bore)[1:3]])


def design(kind="plate", keyed=True, face="front", bore=BORE):
    segments = [{"angle": 170, "lift": 6}, {"angle": 190, "lift": -6}]
    track = {
        "name": "c",
        "kind": kind,
        "face": face,
        "roller": ROLLER,
        "law": "harmonic",
        "segments": segments,
    }
    disk = {"thickness": 11, "bore": bore} | ({"keyway": {"angle": KEYWAY}} if keyed else {})
    if kind == "plate":
        return {"name": "d", "disk": disk, "track": [track | {"base_radius": 30}]}
    return {
        "name": "d",
        "disk": disk | {"diameter": 120},
        "track": [track | {"start_radius": 37, "depth": 5}],
    }


@cache
def _solved(**keys):
    return cadgen.check(design(**keys))._solved.solution.cam


def read(path, wall="inner", like=None, **options):
    disk = _solved(**(like or {}))
    with display_units("mm"):
        return read_drawing(path, Options(file="", **options), disk, disk.tracks[0], wall)


def error(points):
    """Returns the maximum radial distance of points from the true cam."""
    return np.abs(np.abs(points) - radius(np.angle(points, deg=True))).max()


def warnings(measured):
    return {each.code: each.message for each in measured.findings if each.severity == "warning"}


class Dxf:
    """Draws at `shift`, turned by `turn` radians, with `scale` of the file's units to a mm."""

    def __init__(self, units=4, scale=1.0, shift=57 - 23j, turn=0.0, version="R2013"):
        self.doc = ezdxf.new(version, setup=["linetypes"], units=units)
        self.space, self.scale = self.doc.modelspace(), scale
        self.at = lambda points: xy((np.atleast_1d(points) * np.exp(1j * turn) + shift) * scale).tolist()

    def loop(self, points, close=True, **attributes):
        self.space.add_lwpolyline(self.at(points), close=close, dxfattribs=attributes)
        return self

    def lines(self, points, **attributes):
        for start, end in zip(self.at(points[:-1]), self.at(points[1:]), strict=True):
            self.space.add_line(start, end, dxfattribs=attributes)
        return self

    def circle(self, diameter, centre=0j, **attributes):
        self.space.add_circle(self.at(centre)[0], diameter / 2 * self.scale, dxfattribs=attributes)
        return self

    def part(self):
        return self.loop(cam()).loop(keyed_bore())

    def save(self, folder, name="m.dxf", **options):
        self.doc.saveas(folder / name, **options)
        return folder / name
