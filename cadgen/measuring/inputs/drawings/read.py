"""Tells a drawing or a scan from a table, and hands it to its reader."""

from pathlib import Path

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.measuring.inputs.drawings.drawn_curves import OutlineRequest
from cadgen.measuring.inputs.drawings.file_types import identify
from cadgen.measuring.inputs.measurements import MAX_SCAN_MEGABYTES, Measurements
from cadgen.measuring.inputs.options import Options
from cadgen.reading.files import read_bytes


def read_drawing(path: Path, options: Options, disk: Disk, track: Track, wall: str) -> Measurements | None:
    """Reads a drawing or a scan, and returns None if the file may be a table or a log.

    Each reader is imported only when it is needed, since its library is slow to load.
    """
    file_type, data = identify(read_bytes(path, MAX_SCAN_MEGABYTES, "file of measurements"), path)
    if file_type is None:
        return None
    request = OutlineRequest(path, options, disk.body, track, wall)
    if file_type == "scan":
        from cadgen.measuring.inputs.drawings.scan import read_scan

        return read_scan(data, request)
    from cadgen.measuring.inputs.drawings.vector_drawing import read_outlines

    if file_type == "dxf":
        from cadgen.measuring.inputs.drawings.dxf import read_dxf

        return read_outlines(read_dxf(data, path), request)
    from cadgen.measuring.inputs.drawings.svg import read_svg

    return read_outlines(read_svg(data, path), request)
