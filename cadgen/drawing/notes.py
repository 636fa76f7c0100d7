"""Gives the notes and the title block's entries that every machined part shares."""

from cadgen.core.units import unit_name
from cadgen.design.schema import DrawingSpec, PartSpec, hardness
from cadgen.drawing.language import Words
from cadgen.standards import materials


def material(part: PartSpec, words: Words) -> str:
    """Returns the name of the part's material, which is steel C45 by default."""
    return part.material or words("Steel C45 (EN ISO 683-1)", "Сталь 45 (ДСТУ 7809)")


def _family(part: PartSpec) -> materials.Material | None:
    return materials.recognise(part.material or "steel")


def mass(part: PartSpec, volume: float) -> float | None:
    """Returns the mass in kg of a volume in mm³, or None if the material's density is unknown."""
    family = _family(part)
    density = part.density or (family.density if family else None)
    return None if density is None else volume * density / 1e6


def general_notes(part: PartSpec, spec: DrawingSpec, words: Words, hardened: str) -> list[str]:
    """Returns the notes on the material and the general tolerances. `hardened` names the working surfaces."""
    first = f"{words('Material', 'Матеріал')}: {material(part, words)}."
    if value := hardness(part, spec):
        first += f" {words('Hardness of', 'Твердість')} {hardened}: {value}."
    classes = f"ISO 2768-{spec.general_tolerance}"
    sizes = words("inches", "дюймах") if unit_name() == "in" else words.unit
    rough, edge = words.roughness(3.2), words.bare_length(0.2)
    return [
        first,
        words(
            f"Sizes are in {sizes}. Those with no tolerance keep to {classes}. Unmarked surfaces: {rough}. "
            f"Break sharp edges; inner corners may be rounded; both by {edge} at most.",
            f"Розміри в {sizes}. Незазначені допуски — за {classes}. Інші поверхні {rough}. "
            f"Гострі кромки притупити; притуплення і внутрішні радіуси — до {edge}.",
        ),
    ]
