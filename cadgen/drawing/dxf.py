"""Writes the sheets as a DXF.

Everything lies in model space, with the main views at full size in the design's unit, and the sheets are
enlarged or reduced round them. The first sheet's corner is the origin, where LibreCAD opens. Each sheet also
has a paper layout that prints it to scale.
"""

import cmath
import math
import re
from dataclasses import dataclass
from typing import Any

from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment as Align
from ezdxf.layouts.base import BaseLayout

from cadgen.core.units import decimals, unit_size
from cadgen.drawing import lettering
from cadgen.drawing.dxf_file import add_polyline, new_document, open_on
from cadgen.drawing.marks import ARROW, LAYERS, LINE_TYPES, NORMAL, Dimension, Fill, Hatch, Mark, Stroke, Text
from cadgen.drawing.sheets import Drawing
from cadgen.geometry.arcs import dot

_STYLE = "lc_opengost-br"
"""LibreCAD picks its font by the style's name, and this one has Greek and Cyrillic."""
_DIMSTYLE = "CADGEN"
_OWN_BLOCK, _TEXT_PLACED = 32, 128
"""These flags of a DIMENSION say that it alone uses its block, and that its text was placed by hand."""
_WHOLE_TEXT = "TEXT_UNSPLIT"
"""This frozen layer keeps the whole of each text that had to be written in pieces."""
_BY_LAYER = 256
"""An entity with this colour takes its layer's colour."""
_ANSI31_SPACING = 3.175
"""The lines of the hatch pattern ANSI31 are this far apart at the scale 1."""
_CODES = re.compile(r"(?<=\\)(?=.)|(?<=%)(?=[%<])")
"""This matches inside each sequence that some reader would take for a control code."""


def sheet_document(drawing: Drawing) -> Document:
    """Returns all the sheets of a drawing as one document, side by side."""
    doc, factor = new_document(), 1 / drawing.scale / unit_size()
    _styles(doc, factor, drawing.language)
    for index, sheet in enumerate(drawing.sheets):
        writer = _MarkWriter(doc, doc.modelspace(), factor, index * (drawing.paper.real + 20) * factor)
        for mark in (*sheet.border, *sheet.content):
            writer.write(mark)
        _paper_layout(doc, f"Sheet {index + 1}", drawing.paper, writer)
    doc.layouts.set_active_layout("Sheet 1")
    doc.layouts.delete("Layout1")
    open_on(doc, 0j, drawing.paper * factor)
    return doc


def _styles(doc: Document, factor: float, language: str) -> None:
    """Adds the text style, line types, layers and dimension style.

    `factor` is model units per mm of paper.
    """
    doc.styles.add(_STYLE, font=lettering.FONT_FILE)
    for name, dashes in LINE_TYPES.items():
        if dashes:
            doc.linetypes.add(name, [sum(dashes), *(dash * (-1) ** k for k, dash in enumerate(dashes))])
    for name, pen in LAYERS.items():
        doc.layers.add(name, linetype=pen.line_type, lineweight=round(pen.weight * 100))
    doc.layers.add("VIEWPORTS").dxf.plot = 0
    settings = {
        "dimscale": factor,
        "dimlfac": 1.0,
        "dimtxt": NORMAL,
        "dimtxsty": _STYLE,
        "dimasz": ARROW,
        "dimtsz": 0.0,
        "dimexo": 1.0,
        "dimexe": 2.0,
        "dimgap": 1.5,
        "dimcen": 0.0,
        "dimtad": 1,
        "dimtih": 0,
        "dimtoh": 0,
        "dimtofl": 1,
        "dimlunit": 2,
        "dimdec": decimals(3),
        "dimzin": 8,
        "dimaunit": 1,
        "dimadec": 2,
        "dimdsep": ord("," if language == "uk" else "."),
    }
    doc.dimstyles.new(_DIMSTYLE, dxfattribs=dict(settings))
    header = {"dimstyle": _DIMSTYLE, "textstyle": _STYLE, "ltscale": factor, "psltscale": 0, "lwdisplay": 1}
    for name, value in (settings | header).items():
        doc.header[f"${name.upper()}"] = value


def _paper_layout(doc: Document, name: str, paper: complex, writer: "_MarkWriter") -> None:
    """Adds a paper layout whose viewport shows one sheet."""
    layout, size = doc.layouts.new(name), (paper.real, paper.imag)
    layout.page_setup(size=size, margins=(0, 0, 0, 0), units="mm")
    middle, height = (paper.real / 2, paper.imag / 2), paper.imag * writer.factor
    layout.add_viewport(middle, size, writer.at(paper / 2), height, dxfattribs={"layer": "VIEWPORTS"})


def _coded(text: str) -> str:
    """Replaces the diameter sign with DXF's code for it."""
    return text.replace(lettering.DIAMETER, "%%c")


@dataclass(frozen=True)
class _MarkWriter:
    """Writes marks as entities. A point on paper is multiplied by `factor`, and then moved by `shift`."""

    doc: Document
    layout: BaseLayout
    factor: float
    shift: complex

    def at(self, point: complex) -> tuple[float, float]:
        point = point * self.factor + self.shift
        return point.real, point.imag

    def write(self, mark: Mark) -> None:
        if isinstance(mark, Stroke):
            self._stroke(mark)
        elif isinstance(mark, Text):
            self._text(mark)
        elif isinstance(mark, Fill):
            self.layout.add_solid(
                [self.at(corner) for corner in mark.corners], dxfattribs={"layer": mark.layer}
            )
        elif isinstance(mark, Hatch):
            hatch = self.layout.add_hatch(color=_BY_LAYER, dxfattribs={"layer": mark.layer})
            hatch.set_pattern_fill(
                "ANSI31", color=_BY_LAYER, scale=mark.spacing * self.factor / _ANSI31_SPACING
            )
            hatch.paths.add_polyline_path([self.at(corner) for corner in mark.corners], is_closed=True)
        else:
            self._dimension(mark)

    def _stroke(self, stroke: Stroke) -> None:
        """Writes a stroke as a line, a circle or else a polyline."""
        first, attribs = stroke.arcs[0], {"layer": stroke.layer}
        if len(stroke.arcs) == 1 and not first.sweep:
            self.layout.add_line(self.at(first.start), self.at(first.end), dxfattribs=attribs)
        elif len(stroke.arcs) == 2 and all(arc.sweep == math.pi for arc in stroke.arcs):
            self.layout.add_circle(self.at(first.centre), first.chord / 2 * self.factor, dxfattribs=attribs)
        else:
            add_polyline(
                self.layout, (arc.placed(self.factor, self.shift) for arc in stroke.arcs), stroke.layer
            )

    def _text(self, text: Text) -> None:
        """Writes a text, in pieces if a reader could take a part of it for a control code."""

        def add(content: str) -> Any:
            attribs = {"layer": text.layer, "style": _STYLE}
            rotation = math.degrees(cmath.phase(text.along))
            # A caret followed by a space is DXF's spelling of a caret.
            content = _coded(content).replace("^", "^ ") + (" " if content.endswith("^") else "")
            return self.layout.add_text(
                content, height=text.height * self.factor, rotation=rotation, dxfattribs=attribs
            )

        pieces = _CODES.split(text.text)
        if len(pieces) == 1:
            align = {0: Align.LEFT, 0.5: Align.CENTER, 1: Align.RIGHT}[text.align]
            add(text.text).set_placement(self.at(text.at - 0.5j * text.along * text.height), align=align)
            return
        # Readers disagree on how codes are escaped, so no entity holds a code: the pieces stand side by
        # side. The whole text is kept on a frozen layer, where a search finds it.
        start = text.origin
        for piece in pieces:
            end = start + text.along * lettering.width(piece, text.height)
            indent = text.along * lettering.width(piece[: len(piece) - len(piece.lstrip())], text.height)
            if piece.strip():
                add(piece.lstrip()).set_placement(self.at(start + indent), self.at(end), align=Align.FIT)
            start = end
        if _WHOLE_TEXT not in self.doc.layers:
            self.doc.layers.add(_WHOLE_TEXT).freeze()
        escaped = re.sub(r"%(?=[%<])", "%{}", re.sub(r"[\\{}]", r"\\\g<0>", text.text)).replace("^", "^ ")
        self._mtext(escaped, text, _WHOLE_TEXT)

    def _mtext(self, content: str, text: Text, layer: str) -> None:
        entity = self.layout.add_mtext(
            content, {"layer": layer, "style": _STYLE, "char_height": text.height * self.factor}
        )
        entity.set_location(
            self.at(text.at), math.degrees(cmath.phase(text.along)), 4 + round(2 * text.align)
        )

    def _dimension(self, mark: Dimension) -> None:
        """Writes a native dimension, whose block holds the marks that were placed and checked."""
        points = [self.at(point) for point in mark.points]
        size = 1.0 if mark.metric else unit_size()
        enlarged = mark.scale * self.factor * size
        # Some readers ignore a dimension's own scale factor, and degree-minute mode truncates: only a
        # full-size length is left to the reader to print.
        live = mark.kind == "linear" and math.isclose(enlarged, 1)
        common: dict[str, Any] = {
            "text": _coded(mark.template if live else mark.text.text),
            "dimstyle": _DIMSTYLE,
            "override": {} if math.isclose(enlarged, 1) else {"dimlfac": 1 / enlarged},
            "dxfattribs": {"layer": "DIMENSIONS"},
        }
        text_at, flags = mark.text.at, _OWN_BLOCK | _TEXT_PLACED
        if mark.kind == "linear":
            length = mark.measured * mark.scale
            past = dot(text_at - mark.points[2], mark.along) - length / 2
            if abs(past) > length / 2:
                # A reader that redraws the dimension moves long text past the second end by itself.
                text_at, flags = text_at - past * mark.along, _OWN_BLOCK
                if past < 0:
                    points[0], points[1] = points[1], points[0]
            angle = math.degrees(cmath.phase(mark.along)) % 180
            style = self.layout.add_linear_dim(points[2], points[0], points[1], angle=angle, **common)
        elif mark.kind == "angle":
            vertex = mark.points[0]
            legs = [(self.at(vertex + 0.98 * (end - vertex)), self.at(end)) for end in mark.points[1:3]]
            style = self.layout.add_angular_dim_2l(points[3], legs[0], legs[1], **common)
        else:
            add = self.layout.add_radius_dim if mark.kind == "radius" else self.layout.add_diameter_dim
            style = add(points[0], points[1], **common)
        style.commit()
        block, entity = self.doc.blocks.new_anonymous_block("D"), style.dimension
        inside = _MarkWriter(self.doc, block, self.factor, self.shift)
        for part in mark.lines:
            inside.write(part)
        inside._mtext(_coded(mark.text.text), mark.text, mark.text.layer)
        entity.dxf.geometry = block.name
        entity.dxf.text_midpoint = self.at(text_at)
        entity.dxf.dimtype |= flags
        entity.dxf.actual_measurement = (
            math.radians(mark.measured) if mark.kind == "angle" else mark.measured / size
        )
