"""Tells a drawing or a scan from a table, and hands it to its reader."""

from pathlib import Path

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.measuring.inputs.measured import Measured
from cadgen.measuring.inputs.options import Options
from cadgen.reading.header import MILLIMETRES


def read_drawing(path: Path, options: Options, disk: Disk, track: Track, wall: str) -> Measured | None:
    """Reads a drawing or a scan, and gives None if the file is neither."""
    body, suffix = disk.body, path.suffix.lower()
    keyway = body.keyway.angle * (-1 if track.spec.face == "back" else 1) if body.keyway else None
    if suffix == ".dxf":
        from cadgen.measuring.inputs.dxf import read_dxf

        return read_dxf(path, wall, track.is_plate, body.bore, keyway, MILLIMETRES.get(options.units or ""))
    if suffix in (".png", ".jpg", ".jpeg", ".tif", ".tiff"):
        from cadgen.measuring.inputs.scan import read_scan

        if not track.is_plate:
            raise InputError(
                f"{path}: a scan shows only a plate cam's rim. Measure a groove with a gauge or a probe."
            )
        return read_scan(path, track.spec.face, body.bore, keyway)
    return None
