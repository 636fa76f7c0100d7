"""Writes what all our DXF files share: a declared unit, polylines with bulges, and repeatable bytes."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import ezdxf
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new
from ezdxf.layouts.base import BaseLayout

from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Arc, Contour


@contextmanager
def _without_clock() -> Iterator[None]:
    """Leaves out the time and the random identifiers, by the only switch that ezdxf has for that."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def new_document() -> Document:
    """Returns an empty R2010 document in the design's unit."""
    with _without_clock():
        doc = new("R2010", units=1 if unit_name() == "in" else 4)
    doc.header["$MEASUREMENT"] = int(unit_name() == "mm")
    return doc


def open_on(doc: Document, low: complex, high: complex) -> None:
    """Sets the view with which the file opens."""
    size, middle = high - low, (low + high) / 2
    doc.set_modelspace_vport(1.05 * max(size.imag, size.real / 1.3), (middle.real, middle.imag))
    doc.modelspace().reset_extents((low.real, low.imag, 0), (high.real, high.imag, 0))
    doc.header["$EXTMIN"], doc.header["$EXTMAX"] = (low.real, low.imag, 0), (high.real, high.imag, 0)


def add_polyline(layout: BaseLayout, arcs: Iterable[Arc], layer: str) -> None:
    """Adds a chain of arcs as one polyline, which is closed if the chain is."""
    chain = list(arcs)
    closed = abs(chain[-1].end - chain[0].start) < 1e-9
    points = [(arc.start.real, arc.start.imag, 0, 0, math.tan(arc.sweep / 4)) for arc in chain]
    if not closed:
        points.append((chain[-1].end.real, chain[-1].end.imag, 0, 0, 0))
    # All points are set at once, because adding them one by one copies the array each time.
    layout.add_lwpolyline([], close=closed, dxfattribs={"layer": layer}).lwpoints.extend(points)


def contour_document(layers: Mapping[str, Contour]) -> Document:
    """Returns geometry for CAM at 1:1, with one closed polyline on each layer and nothing else."""
    doc = new_document()
    for colour, (name, contour) in enumerate(layers.items()):
        doc.layers.add(name, color=(1, 5, 3)[colour % 3])
        add_polyline(doc.modelspace(), contour.placed(1 / unit_size()), name)
    corner = max(contour.radius_range()[1] for contour in layers.values()) / unit_size() * (1 + 1j)
    open_on(doc, -corner, corner)
    return doc


def dxf_bytes(doc: Document) -> bytes:
    """Returns a document as a file. The same document always gives the same bytes."""
    doc.commit_pending_changes()
    doc.classes.add_required_classes(doc.dxfversion)
    for key in sorted(doc.classes.classes):  # Their order would follow the hash seed.
        doc.classes.classes[key] = doc.classes.classes.pop(key)
    out = io.StringIO()
    with _without_clock():
        doc.write(out)
    return doc.encode(out.getvalue())
