"""Opens an SVG, and gives the shapes that it shows. Patterns and outlines are both read from these."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import svgelements

from cadgen.core.errors import InputError
from cadgen.reading.unit_names import MILLIMETRES

NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_SIZE = re.compile(r"\s*([0-9]*\.?[0-9]+(?:e[-+]?\d)?)\s*(mm|cm|in|pt|pc|px|)\s*")
_UNITS = MILLIMETRES | {"pc": 25.4 / 6}
_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_LAYER, _TRANSPARENT = "data-cadgen-layer", "data-cadgen-transparent"
"""These attributes are put on a group, and the library hands them down to its shapes."""
_INKSTITCH_HELPER = re.compile(r"url\(['\"]?#inkstitch-(guide-line|anchor-line|pattern)-marker")
_NO_OPACITY = re.compile(r"(?<![-\w])opacity\s*:\s*0*\.?0+%?\s*(;|$)")


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """Turns whatever goes wrong within it into a refusal of the file."""
    try:
        yield
    except InputError:
        raise
    except ElementTree.ParseError as problem:
        raise InputError(
            f"{path}: this is not a complete SVG file ({problem}). Save it again as plain SVG."
        ) from None
    except Exception:  # A damaged drawing fails in any of a dozen ways.
        raise InputError(
            f"{path}: a path, size or transform in it cannot be read. Save it again as plain SVG."
        ) from None


def _tag(element: Element) -> str:
    """Returns an element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def _link(element: Element) -> str:
    """Returns the id of what a `use` shows, or "" for any other element."""
    links = (value for key, value in element.attrib.items() if key.endswith("href"))
    return next(links, "")[1:] if _tag(element) == "use" else ""


def _count(element: Element, by_id: dict[str, Element], counted: dict[Element, int], limit: int) -> int:
    """Counts elements and numbers, with every `use` written out."""
    if element not in counted:
        counted[element] = limit + 1  # So that an element which uses itself is too large.
        inner = [*element, *([by_id[_link(element)]] if _link(element) in by_id else [])]
        numbers = len(NUMBER.findall(element.get("d", "") + " " + element.get("points", "")))
        counted[element] = 1 + numbers + sum(_count(child, by_id, counted, limit) for child in inner)
    return counted[element]


def _is_layer(element: Element) -> bool:
    return element.get(f"{_INKSCAPE}groupmode") == "layer"


def _annotations(root: Element, by_id: dict[str, Element]) -> Iterator[Element]:
    """Finds connectors, Ink/Stitch's commands and helper lines, and what its commands say to ignore."""
    parents = {child: parent for parent in root.iter() for child in parent}
    for element in root.iter():
        ends = [element.get(f"{_INKSCAPE}connection-{end}", "")[1:] for end in ("start", "end")]
        joined = [by_id[end] for end in ends if end in by_id]
        if any(_link(end_element).startswith("inkstitch_ignore_object") for end_element in joined):
            yield from joined
        if _link(element).startswith("inkstitch_ignore_layer"):
            layer = element
            while layer in parents and not _is_layer(layer):
                layer = parents[layer]
            yield layer if _is_layer(layer) else element
        if (
            any(ends)
            or element.get("id", "").startswith("command_connector")
            or _link(element).startswith("inkstitch_")
            or _INKSTITCH_HELPER.search(element.get("style", "") + element.get("marker-start", ""))
        ):
            yield element


def _check(element: Element, path: Path) -> None:
    """Refuses an element that the library would read wrongly."""
    if re.search(
        r"transform-(origin|box)", f"{element.attrib} {element.text if _tag(element) == 'style' else ''}"
    ):
        raise InputError(
            f"{path}: it uses transform-origin, which cadgen cannot follow. Save it as plain SVG."
        )
    # The library stops at a stray character, and drops an odd number, with no error.
    outline, points = element.get("d", ""), element.get("points", "")
    if re.search(r"[^-+.,\s0-9eEmMlLhHvVcCsSqQtTaAzZ]", outline + points) or len(NUMBER.findall(points)) % 2:
        raise ValueError


def _decoded(data: bytes) -> str | bytes:
    """Decodes a declared encoding, since the XML parser reads no Chinese, Japanese or Korean one."""
    data = data.lstrip(b" \t\r\n") if data.lstrip()[:2] == b"<?" else data
    declared = re.match(rb"""<\?xml[^>]{0,80}encoding=["']([-\w]+)""", data)
    return data.decode(declared[1].decode(), "replace") if declared and b"16" not in declared[1] else data


def open_svg(data: bytes, path: Path, limit: int, too_many: Callable[[Path], InputError]) -> Element:
    """Parses a file of at most `limit` elements and numbers, and hides what is no part of its drawing."""
    root = ElementTree.fromstring(_decoded(data))
    by_id = {element.attrib["id"]: element for element in root.iter() if element.get("id")}
    if _count(root, by_id, {}, limit) > limit:
        raise too_many(path)
    hidden = set(_annotations(root, by_id))
    for element in list(root.iter()):
        _check(element, path)
        if _NO_OPACITY.search(f"opacity:{element.get('opacity')};{element.get('style', '')}"):
            element.set(_TRANSPARENT, "true")
        for k, child in enumerate(element):
            if _is_layer(child) or (element is root and _tag(child) == "g"):
                child.set(_LAYER, child.get(f"{_INKSCAPE}label") or child.get("id", ""))
            if child in hidden or (_tag(child) in ("marker", "mask", "symbol") and _tag(element) != "defs"):
                element[k] = Element("defs")
                element[k].append(child)
    return root


def view_box(root: Element) -> list[float]:
    """Returns the view box's x, y, width and height, or an empty list if there is none."""
    return [float(number) for number in re.findall(r"[^\s,]+", root.get("viewBox", ""))]


def size_page(root: Element, units: str | None) -> float | None:
    """Sizes the page in the library's own pixels. Returns the mm of one, or None if the file does not say.

    Any of `units` but "px" is the unit of the file's own numbers, whatever size its page states.
    """
    sizes = {key: _SIZE.fullmatch(root.get(key, "")) for key in ("width", "height")}
    box = view_box(root)[2:]
    physical = bool(box) and any(size and size[2] not in ("px", "") for size in sizes.values())
    if not box:
        return _UNITS[units] if units else None
    lengths = [
        float(size[1]) * _UNITS[size[2] or "px"] / _UNITS["px"] if size else None for size in sizes.values()
    ]
    if units not in (None, "px") or not any(lengths):
        lengths = list(box)
    zoom = next(length / side for length, side in zip(lengths, box, strict=True) if length)
    for key, length, side in zip(sizes, lengths, box, strict=True):
        root.set(key, repr(length or side * zoom))
    return _UNITS[units or "px"] if units or physical else None


def _is_visible(shape: Any) -> bool:
    """Tells whether a shape is neither hidden nor wholly transparent."""
    values = shape.values
    transparent = _TRANSPARENT in values or _NO_OPACITY.search(f"opacity:{values.get('opacity')}")
    return values.get("visibility") not in ("hidden", "collapse") and not transparent


def _is_painted(shape: Any) -> bool:
    """Tells whether a shape has a fill or a stroke, whatever their opacity."""
    return any(shape.values.get(paint) not in ("none", "transparent") for paint in ("fill", "stroke"))


def shows_paint(shape: Any, paint: str) -> bool:
    """Tells whether a shape has a "fill" or a "stroke" that is not wholly transparent."""
    values = shape.values
    if values.get(paint) in ("none", "transparent") or getattr(getattr(shape, paint), "alpha", None) == 0:
        return False
    return not _NO_OPACITY.search(f"opacity:{values.get(f'{paint}-opacity')}")


def _leaves_a_mark(shape: Any) -> bool:
    """Tells whether a shape's paint can be seen.

    A stroked straight line has no inside to fill. A line typed with no style at all counts as drawn.
    """
    if shows_paint(shape, "stroke"):
        return True
    parts = [type(part) for part in shape.segments(transformed=False)]
    is_line = shape.values.get("stroke") != "none" and parts == [svgelements.Move, svgelements.Line]
    return shows_paint(shape, "fill") and not is_line


def shown_shapes(root: Element, wanted: Any = svgelements.Shape) -> list[Any]:
    """Returns the shapes, texts and pictures that can be seen, in order, with their transforms unapplied.

    Shapes with neither fill nor stroke count only in a file that has no others. Those whose paint is
    transparent count only in a file that shows none of the `wanted` classes.
    """
    drawing = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise")
    drawn = svgelements.Shape | svgelements.Text | svgelements.Image
    shapes = [
        element for element in drawing.elements() if isinstance(element, drawn) and _is_visible(element)
    ]
    for shows, classes in ((_is_painted, svgelements.Shape), (_leaves_a_mark, wanted)):
        showing = [shape for shape in shapes if not isinstance(shape, svgelements.Shape) or shows(shape)]
        if any(isinstance(shape, classes) for shape in showing):
            shapes = showing
    return shapes


def dashes_of(shape: Any) -> list[float]:
    """Returns the lengths of the dashes and gaps of a shape's stroke, or an empty list if it is solid."""
    dashes = [float(length) for length in NUMBER.findall(shape.values.get("stroke-dasharray", ""))]
    return dashes if any(dashes[1::2] or dashes) and shape.values.get("stroke") != "none" else []


def layer_of(shape: Any) -> str:
    """Returns the name of a shape's Inkscape layer, or else the id of its outermost group."""
    return str(shape.values.get(_LAYER, ""))
