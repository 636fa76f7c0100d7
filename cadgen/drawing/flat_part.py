"""Draws what any flat part needs: its outline, its holes and its thickness."""

from cadgen.drawing import dimensions, lettering
from cadgen.drawing.dimensions import DimensionText
from cadgen.drawing.lettering import DIAMETER
from cadgen.drawing.marks import SMALL, Stroke, bounds, frame, line, paragraph
from cadgen.drawing.view import View
from cadgen.geometry.shapes import Slab


def draw_slab(view: View, slab: Slab, name: str, gap: float = 30.0) -> None:
    """Draws the outline with its round holes, and the view of its edge `gap` mm beneath it on paper."""
    scale, thickness = view.scale, slab.high - slab.low
    view.draw(slab.outline)
    low, high = bounds([Stroke(tuple(slab.outline), "OUTLINE")])
    top = low.imag - gap / scale
    view.add(frame(complex(low.real, top - thickness) * scale, complex(high.real, top) * scale, "OUTLINE"))
    for hole in slab.holes:
        centre, radius = complex(hole.start.mean()), float(abs(hole.start[0] - hole.end[0])) / 2
        view.draw(hole)
        view.cross(centre * scale, radius * scale + 3)
        for side, layer, beyond in ((-1, "HIDDEN", 0), (1, "HIDDEN", 0), (0, "CENTRE", 2)):
            x = (centre.real + side * radius) * scale
            view.add(
                line(
                    complex(x, top * scale + beyond),
                    complex(x, (top - thickness) * scale - beyond),
                    layer=layer,
                )
            )
    dimensions.linear(
        view,
        DimensionText(f"thickness of {name}", thickness),
        complex(high.real, top),
        complex(high.real, top - thickness),
        1,
    )


def fitted_hole(view: View, feature: str, diameter: float, fit: str, datum: str = "") -> DimensionText:
    """Returns the size of a hole with an ISO 286 fit."""
    return DimensionText(feature, diameter, f"{DIAMETER}<> {view.words.fit(diameter, fit)}", datum)


def part_block(view: View, number: str, material: str, mass: float | None) -> None:
    """Adds a small title block under a finished view, for one of several parts on a sheet."""
    words, (low, high) = view.words, bounds(view.marks)
    rows = {
        words("Number", "Позначення"): number,
        words("Material", "Матеріал"): material,
        words("Mass, kg", "Маса, кг"): "" if mass is None else words.number(mass),
    }
    left = max(lettering.width(label, SMALL) for label in rows) + 3
    width = left + min(max(lettering.width(text, SMALL) for text in rows.values()), 100) + 3
    corner = complex((low.real + high.real - width) / 2, low.imag - 5)
    for label, text in rows.items():
        lines = lettering.wrap(text, SMALL, width - left - 2.9) or [""]
        height = 2.2 + len(lines) * lettering.PITCH * SMALL
        view.add(
            frame(corner - 1j * height, corner + width, "OUTLINE"),
            line(corner + left, corner + left - 1j * height),
        )
        view.add(*paragraph([label], corner + 1.5 - 3j), *paragraph(lines, corner + left + 1.5 - 3j))
        corner -= 1j * height
