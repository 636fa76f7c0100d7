"""Needle drops from the nodes of an SVG's paths, polylines, polygons and lines, in the file's order."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import svgelements

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length, quoted
from cadgen.reading.cells import too_many
from cadgen.reading.fields import MAX_SIZE, MAX_STEPS
from cadgen.reading.header import MILLIMETRES
from cadgen.reading.questions import Question
from cadgen.reading.svg import layer_of, open_svg, refusing_damage, shown_shapes, size_page
from cadgen.sewing.codes import PATTERN_LEFT_OUT
from cadgen.sewing.pattern.double_stitches import without_doubles
from cadgen.sewing.pattern.line_order import order_warnings
from cadgen.sewing.pattern.svg_lines import lines_of, without_decoration
from cadgen.sewing.schema import PatternSpec

SVG_READ = FindingType(
    "svg-read",
    "note",
    meaning="What was kept or left out of a pattern, and from which sheet.",
    action="",
)


_MAX_ITEMS = 10 * MAX_STEPS
"""Elements and numbers in a drawing, with every `use` written out."""
_LINES = (svgelements.Path, svgelements.Polyline, svgelements.Polygon, svgelements.SimpleLine)
_HELPER_LAYER = re.compile(
    r"(guides?|guide ?lines?|grid|construction|dimensions?|annotations?|notes?|hoop|stitch plan"
    r"|__inkstitch_\w+)[ _-]?\d*",
    re.IGNORECASE,
)
_LABELS = {"text", "tspan", "textPath", "flowRoot", "image"}
"""As paths, the outlines of these would be sewn."""
_INKSTITCH = "{http://inkstitch.org/namespace}"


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
    return kept, [warning(PATTERN_LEFT_OUT, message)]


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
    return [warning(PATTERN_LEFT_OUT, message)]


def svg_drops(data: bytes, path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    with refusing_damage(path):
        root = open_svg(data, path, _MAX_ITEMS, too_many)
        unit = size_page(root, spec.units)
        shapes, left_out = _without_helper_layers(shown_shapes(root, _LINES), path)
        size_of_unit = unit or MILLIMETRES["px"]
        lines = (shape for shape in shapes if isinstance(shape, _LINES))
        strokes = [stroke for line in lines for stroke in lines_of(line, size_of_unit)]
    if not strokes:
        raise InputError(
            f"{path}: it shows no path or polyline. Draw the stitches as one, with a node at each drop."
        )
    strokes, decoration = without_decoration(strokes, path)
    drops: list[complex] = []
    joints = []
    for stroke in strokes:
        nodes = stroke.nodes
        if drops and abs(nodes[0] - drops[-1]) < 1e-6:
            joints.append(len(drops))
        drops += [complex(round(node.real, 6), round(node.imag, 6)) for node in nodes]
    if not all(abs(drop) <= MAX_SIZE for drop in drops):
        raise InputError(
            f"{path}: a node lies over {MAX_SIZE} mm out. Correct it, or set units in [pattern]."
        )
    drops, findings = without_doubles(drops, joints, path, spec, "where one line ends and the next begins")
    width, height = (max(along) - min(along) for along in ([d.real for d in drops], [d.imag for d in drops]))
    size = f"{format_bare_length(width)} x {format_length(height)}"
    if unit is None:
        message = f"it does not give its size in a real unit. At 96 pixels to the inch the pattern is {size}."
        answers = {
            "px": "if that is right",
            "mm": "if its numbers are mm",
            "pt": "if 72 are an inch, as in Illustrator",
            "px90": "if 90 are an inch, as in Inkscape before 0.92",
        }
        findings.append(Question(path, message, "units", answers, "pattern").warning())
    if others := Counter(shape.values["tag"] for shape in shapes if not isinstance(shape, _LINES)):
        listed = ", ".join(f"{count} {tag}" for tag, count in others.items())
        message = f"{path.name}: these have no nodes, and are not sewn: {listed}."
        if others.keys() <= _LABELS:
            cure = "Hide or delete them."
        elif others.keys() & _LABELS:
            cure = "Convert the shapes that are stitches to paths, and hide the rest."
        else:
            cure = "Convert them to paths if they are stitches, or hide them."
        findings.append(warning(PATTERN_LEFT_OUT, f"{message} {cure}"))
    read = f"{path.name}: {len(drops)} needle drops over {size}, from its nodes in the file's order."
    findings += [*left_out, *decoration, *order_warnings(strokes, path), *_computed_stitches(shapes, path)]
    return drops, [note(SVG_READ, read), *findings]
