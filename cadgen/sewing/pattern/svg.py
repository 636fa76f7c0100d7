"""Reads needle drops from the nodes of an SVG's paths, polylines, polygons and lines, in the file's order."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import svgelements

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length, quoted
from cadgen.reading.cells import too_many
from cadgen.reading.field_types import MAX_SIZE, MAX_STEPS
from cadgen.reading.questions import Question
from cadgen.reading.svg import layer_of, open_svg, refusing_damage, shown_shapes, size_page
from cadgen.reading.table_spec import STITCHES
from cadgen.reading.unit_names import MILLIMETRES
from cadgen.sewing.codes import PATTERN_LEFT_OUT
from cadgen.sewing.pattern.double_stitches import without_doubles
from cadgen.sewing.pattern.line_order import order_warnings
from cadgen.sewing.pattern.svg_lines import lines_of, without_decoration
from cadgen.sewing.schema import PatternSpec

SVG_READ = FindingType(
    "svg-read",
    "note",
    meaning="The pattern came from the nodes of an SVG, in the file's order. The message gives the count "
    "of needle drops and the pattern's size.",
    action="Nothing, if both are right. If the size is wrong, set `pattern.units` or `pattern.scale`.",
)


_MAX_ITEMS = 10 * MAX_STEPS
"""A drawing may have this many elements and numbers, with every `use` written out."""
_LINES = (svgelements.Path, svgelements.Polyline, svgelements.Polygon, svgelements.SimpleLine)
_HELPER_LAYER = re.compile(
    r"(guides?|guide ?lines?|grid|construction|dimensions?|annotations?|notes?|hoop|stitch plan"
    r"|__inkstitch_\w+)[ _-]?\d*",
    re.IGNORECASE,
)
_LABELS = {"text", "tspan", "textPath", "flowRoot", "image"}
"""As paths, the outlines of these would be sewn."""
_INKSTITCH = "{http://inkstitch.org/namespace}"
_SAME_NODE = 1e-6
"""A line that starts within this many mm of the last one's end repeats that node."""


def _without_helper_layers(shapes: list[Any], path: Path) -> tuple[list[Any], list[Finding]]:
    """Leaves out layers that are named as guides or as a preview, unless they hold the only lines."""
    helpers = sorted({layer for layer in map(layer_of, shapes) if _HELPER_LAYER.fullmatch(layer)})
    kept = [shape for shape in shapes if layer_of(shape) not in helpers]
    if not helpers or not any(isinstance(shape, _LINES) for shape in kept):
        return shapes, []
    message = (
        f"{path.name}: these layers are named as guides or previews, and are not sewn: "
        f"{', '.join(map(quoted, helpers))}. Hide them, or rename them if they hold the stitches."
    )
    return kept, [warning(PATTERN_LEFT_OUT, message, place=STITCHES.file_place())]


def _computed_stitches(shapes: list[Any], path: Path) -> list[Finding]:
    """Warns of paths along which Ink/Stitch computes its own stitches."""

    def is_computed(shape: Any) -> bool:
        settings = {
            key.removeprefix(_INKSTITCH): value.lower()
            for key, value in shape.values.items()
            if key.startswith(_INKSTITCH)
        }
        if settings.get("satin_column") == "true":
            return True
        manual = settings.get("stroke_method") == "manual_stitch" or settings.get("manual_stitch") == "true"
        return not manual and any(re.search("stitch_length|spacing|_method", key) for key in settings)

    if not any(map(is_computed, shapes)):
        return []
    message = (
        f"{path.name}: Ink/Stitch is set to compute running, satin or fill stitches for it, but only its "
        "nodes are sewn here. Export it as DST for those stitches, or set its paths to manual stitch."
    )
    return [warning(PATTERN_LEFT_OUT, message, place=STITCHES.file_place())]


def _unit_warning(path: Path, size: str) -> Finding:
    """Asks for the unit of a drawing that states none. `size` is the pattern's, as it has been read."""
    problem = f"it does not give its size in a real unit. At 96 pixels to the inch the pattern is {size}."
    answers = {
        "px": "if that is right",
        "mm": "if its numbers are mm",
        "pt": "if 72 are an inch, as in Illustrator",
        "px90": "if 90 are an inch, as in Inkscape before 0.92",
    }
    return Question(path, problem, "units", answers, "pattern").warning()


def _shapes_without_nodes(shapes: list[Any], path: Path) -> list[Finding]:
    """Warns of circles, rectangles, texts and other shapes that give no needle drops."""
    counts = Counter(shape.values["tag"] for shape in shapes if not isinstance(shape, _LINES))
    if not counts:
        return []
    if counts.keys() <= _LABELS:
        advice = "Hide or delete them."
    elif counts.keys() & _LABELS:
        advice = "Convert the shapes that are stitches to paths, and hide the rest."
    else:
        advice = "Convert them to paths if they are stitches, or hide them."
    listed = ", ".join(f"{count} {tag}" for tag, count in counts.items())
    message = f"{path.name}: these have no nodes, and are not sewn: {listed}. {advice}"
    return [warning(PATTERN_LEFT_OUT, message, place=STITCHES.file_place())]


def svg_drops(data: bytes, path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Returns an SVG's needle drops as x + iy in mm, with Y upwards, and the findings on them."""
    with refusing_damage(path):
        root = open_svg(data, path, _MAX_ITEMS, too_many)
        unit = size_page(root, spec.units)
        shapes, left_out = _without_helper_layers(shown_shapes(root, _LINES), path)
        size_of_unit = unit or MILLIMETRES["px"]
        paths = (shape for shape in shapes if isinstance(shape, _LINES))
        lines = [line for shape in paths for line in lines_of(shape, size_of_unit)]
    if not lines:
        raise InputError(
            f"{path}: it shows no path or polyline. Draw the stitches as one path, with a node at each drop."
        )
    lines, decoration = without_decoration(lines, path)
    drops: list[complex] = []
    joints = []
    for line in lines:
        if drops and abs(line.nodes[0] - drops[-1]) < _SAME_NODE:
            joints.append(len(drops))
        drops += [complex(round(node.real, 6), round(node.imag, 6)) for node in line.nodes]
    if not all(abs(drop) <= MAX_SIZE for drop in drops):
        raise InputError(
            f"{path}: a node lies over {MAX_SIZE} mm from the origin. Correct it, or set units in [pattern]."
        )
    drops, findings = without_doubles(drops, joints, path, spec, "where one line ends and the next begins")
    xs, ys = [drop.real for drop in drops], [drop.imag for drop in drops]
    size = f"{format_bare_length(max(xs) - min(xs))} x {format_length(max(ys) - min(ys))}"
    if unit is None:
        findings.append(_unit_warning(path, size))
    findings += _shapes_without_nodes(shapes, path)
    findings += [*left_out, *decoration, *order_warnings(lines, path), *_computed_stitches(shapes, path)]
    summary = (
        f"{path.name}: it has {len(drops)} needle drops over {size}, from its nodes in the file's order."
    )
    return drops, [note(SVG_READ, summary, place=STITCHES.file_place()), *findings]
