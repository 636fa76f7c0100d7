"""Needle drops from the nodes of an SVG's paths, polylines, polygons and lines, in the file's order."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import svgelements

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import bare, dim
from cadgen.reading.cells import too_many
from cadgen.reading.fields import MAX_SIZE, MAX_STEPS
from cadgen.reading.header import MILLIMETRES
from cadgen.reading.questions import Question
from cadgen.sewing.pattern.doubts import without_doubles
from cadgen.sewing.schema import PatternSpec

_MOST = 10 * MAX_STEPS
"""Elements and numbers in a drawing, with every `use` written out."""
_SIZE = re.compile(r"\s*([0-9]*\.?[0-9]+(?:e[-+]?\d)?)\s*(mm|cm|in|pt|pc|px|)\s*")
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_UNITS = MILLIMETRES | {"pt": 25.4 / 72, "pc": 25.4 / 6}
_LINES = (svgelements.Path, svgelements.Polyline, svgelements.Polygon, svgelements.SimpleLine)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _count(element: Element, by_id: dict[str | None, Element], counted: dict[Element, int]) -> int:
    if element not in counted:
        counted[element] = _MOST + 1  # So that an element which uses itself is too large.
        link = next((value for key, value in element.attrib.items() if key.endswith("href")), "")
        inner = [*element, *([by_id[link[1:]]] if _tag(element) == "use" and link[1:] in by_id else [])]
        numbers = len(_NUMBER.findall(element.get("d", "") + " " + element.get("points", "")))
        counted[element] = 1 + numbers + sum(_count(each, by_id, counted) for each in inner)
    return counted[element]


def _prepare(root: Element, path: Path) -> None:
    """Refuses what is too large or what the library gets wrong, and hides what is never drawn by itself."""
    if _count(root, {element.get("id"): element for element in root.iter()}, {}) > _MOST:
        raise too_many(path)
    for element in list(root.iter()):
        if re.search(
            r"transform-(origin|box)", f"{element.attrib} {element.text if _tag(element) == 'style' else ''}"
        ):
            raise InputError(
                f"{path}: it uses transform-origin, which cadgen cannot follow. Save it as plain SVG."
            )
        # The library stops at a stray character, and drops an odd number, without a word.
        outline, points = element.get("d", ""), element.get("points", "")
        if (
            re.search(r"[^-+.,\s0-9eEmMlLhHvVcCsSqQtTaAzZ]", outline + points)
            or len(_NUMBER.findall(points)) % 2
        ):
            raise ValueError
        for k, child in enumerate(element):
            if _tag(child) in ("marker", "mask", "symbol") and _tag(element) != "defs":
                element[k] = Element("defs")
                element[k].append(child)


def _unit(root: Element, spec: PatternSpec) -> float | None:
    """Sizes the page in the library's own pixels, and gives the mm of one; None if the file does not say."""
    sizes = {key: _SIZE.fullmatch(root.get(key, "")) for key in ("width", "height")}
    box = [float(number) for number in re.findall(r"[^\s,]+", root.get("viewBox", ""))][2:]
    physical = bool(box) and any(size and size[2] not in ("px", "") for size in sizes.values())
    if not box:
        return _UNITS[spec.units] if spec.units else None
    lengths = [
        float(size[1]) * _UNITS[size[2] or "px"] / _UNITS["px"] if size else None for size in sizes.values()
    ]
    if spec.units not in (None, "px") or not any(lengths):
        lengths = list(box)
    zoom = next(length / side for length, side in zip(lengths, box, strict=True) if length)
    for key, length, side in zip(sizes, lengths, box, strict=True):
        root.set(key, repr(length or side * zoom))
    return _UNITS[spec.units or "px"] if spec.units or physical else None


def _strokes(shape: Any) -> Iterator[list[complex]]:
    """The nodes of each part of a shape that is drawn without lifting the pen."""
    for part in svgelements.Path(shape).as_subpaths():
        ends = (segment.end for segment in part if not isinstance(segment, svgelements.Close))
        yield [complex(end.x, 0 - end.y) for end in ends]


def _shapes(root: Element) -> Iterator[Any]:
    drawing = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(root)), on_error="raise")
    for element in drawing.elements():
        drawn = isinstance(element, svgelements.Shape | svgelements.Text | svgelements.Image)
        if drawn and element.values.get("visibility") not in ("hidden", "collapse"):
            yield element


def svg_drops(data: bytes, path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    try:
        root = ElementTree.fromstring(data)
        _prepare(root, path)
        unit, shapes = _unit(root, spec), list(_shapes(root))
        lines = [abs(svgelements.Path(shape)) for shape in shapes if isinstance(shape, _LINES)]
        strokes = [stroke for line in lines for stroke in _strokes(line) if stroke]
    except InputError:
        raise
    except ElementTree.ParseError as problem:
        raise InputError(f"{path}: this is not whole SVG ({problem}). Save it again as plain SVG.") from None
    except Exception:  # A damaged drawing fails in any of a dozen ways.
        raise InputError(
            f"{path}: a path, size or transform in it cannot be read. Save it again as plain SVG."
        ) from None
    if not strokes:
        raise InputError(
            f"{path}: it shows no path or polyline. Draw the stitches as one, with a node at each drop."
        )
    drops: list[complex] = []
    joints = []
    for stroke in strokes:
        nodes = [node * (unit or _UNITS["px"]) for node in stroke]
        if drops and abs(nodes[0] - drops[-1]) < 1e-6:
            joints.append(len(drops))
        drops += [complex(round(node.real, 6), round(node.imag, 6)) for node in nodes]
    if not all(abs(drop) <= MAX_SIZE for drop in drops):
        raise InputError(
            f"{path}: a node lies over {MAX_SIZE} mm out. Correct it, or set units in [pattern]."
        )
    drops, findings = without_doubles(drops, joints, path, spec, "where one line ends and the next begins")
    width, height = (max(along) - min(along) for along in ([d.real for d in drops], [d.imag for d in drops]))
    size = f"{bare(width)} x {dim(height)}"
    if unit is None:
        message = f"it does not give its size in a real unit. At 96 pixels to the inch the pattern is {size}."
        answers = {"px": "if that is right", "mm": "if its numbers are mm"}
        findings.append(Question(path, message, "units", answers, "pattern").warning())
    if others := Counter(shape.values["tag"] for shape in shapes if not isinstance(shape, _LINES)):
        listed = ", ".join(f"{count} {tag}" for tag, count in others.items())
        message = f"{path.name}: these have no nodes, and are not sewn: {listed}."
        findings.append(warning("pattern-left-out", f"{message} Convert them to paths, or hide them."))
    read = f"{path.name}: {len(drops)} needle drops over {size}, from its nodes in the file's order."
    return drops, [note("svg-read", read), *findings]
