"""What the second column of a design's table holds: lifts or radii, of which curve, and counted which way."""

import re
from pathlib import Path

import numpy as np

from cadgen.cam.schema.table import TableFile
from cadgen.cam.tables.asking import confirmable
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import dim, quoted
from cadgen.geometry.arcs import Array
from cadgen.reading.header import Header, words_of
from cadgen.reading.questions import Question

NEAR_ZERO = 0.05
"""A reading within this part of the stroke from 0 is that of a gauge that was zeroed there."""

_SURFACE = re.compile(
    r"surface|\bwall|profil|outline|[ck]onto?ur|\bedge|\brim\b|\bcam r(?:adi\w+)?\b|fläche|wand\b|umriss"
    r"|nockenradius|поверх|ст[іе]нк|проф[іи]л|контур|обрис|рад[іи]ус кулач"
)
_PITCH = re.compile(r"pitch|cent(?:re|er)|mittelpunkt|центр|теорет")
_DIAMETER = re.compile(r"\bdiam|\bdia\b|durchmesser|д[іи]аметр|[ø⌀]")
_RADIUS = re.compile(r"radius|radii|\br\b|рад[іи]ус")
_LIFT = re.compile(r"lift|\brise|travel|displacement|stroke|hub\b|підйом|подъ[её]м|перем[іе]щ")
_DOWNWARDS = re.compile(
    r"\b(?:drop|depth|fall|descent|down(?:wards?)?|below)\b|tiefe|senkung|abfall|abwärts"
    r"|глибин|глубин|опускан|падіння|падени|\bспад|\bвниз"
)
_UPWARDS = re.compile(r"\b(?:rise|up)\b|anstieg|підйом|подъ[её]м")
_COPY = "Make a design from radii of the cam's surface with cadgen copy."


def _text(label: str) -> str:
    return label[:200].lower().replace("_", " ")


def _refuse_contradictions(path: Path, spec: TableFile, header: Header, values: Array, lifts: bool) -> None:
    label = header.label(1)
    words = set(words_of(label))
    if {*words_of(header.label(0)), *words} >= {"x", "y"}:
        raise InputError(f"{path}: these are points x and y, not angles and lifts. Use cadgen copy for them.")
    if lifts and spec.values not in (None, "lift"):
        raise InputError(f'{path}: table.values = "{spec.values}" contradicts base_radius. Remove one.')
    if lifts and not spec.values and words & {"radius", "radii", "радіус"}:
        raise InputError(
            f"{path}: its header says {quoted(label)}, but beside base_radius the values are lifts. {_COPY} "
            'For radii of the roller\'s centre, remove base_radius. For lifts, use table.values = "lift".'
        )
    says_lift = spec.values == "lift" or spec.downwards or words & {"lift", "підйом", "hub"}
    if not lifts and (values.min() <= 0 or says_lift):
        raise InputError(f"{path}: these are lifts, not radii. Give the track its base_radius.")


def _radii_in_doubt(path: Path, label: str, knife_edge: bool) -> Question | None:
    text, answers = _text(label), {"pitch-radius": "if that is right"}
    doubt = (
        f"{quoted(label)} is taken for the radius of the pitch curve, on which the follower's centre runs."
    )
    if _DIAMETER.search(text):
        answers = {"pitch-diameter": "if the values are twice that radius"} | answers
    elif _DOWNWARDS.search(text) or (_LIFT.search(text) and not _RADIUS.search(text)):
        return Question(path, f"{doubt} Lifts need the track's base_radius.", "values", answers, "table")
    elif knife_edge or _PITCH.search(text) or not _SURFACE.search(text):
        return None
    question = Question(path, f"{doubt} {_COPY}", "values", answers, "table")
    return confirmable(question, "pitch-radius") if len(answers) > 1 else question


def _lifts_in_doubt(path: Path, label: str, values: Array) -> Question | None:
    text = _text(label)
    names_a_size = any(each.search(text) for each in (_SURFACE, _DIAMETER, _RADIUS))
    if not names_a_size or _LIFT.search(text) or values.min() <= NEAR_ZERO * np.ptp(values):
        return None
    doubt = f"{quoted(label)} is taken for the follower's lift above base_radius. {_COPY}"
    return Question(path, doubt, "values", {"lift": "if they are lifts"}, "table")


def meaning_doubts(
    path: Path, spec: TableFile, header: Header, values: Array, lifts: bool, knife_edge: bool
) -> list[Finding]:
    """Refuse or ask if the column may hold something else than the track takes it for.

    The pitch curve of a `knife_edge` is the cam's surface.
    """
    _refuse_contradictions(path, spec, header, values, lifts)
    label = header.label(1)
    question = _lifts_in_doubt(path, label, values) if lifts else _radii_in_doubt(path, label, knife_edge)
    return [question.warning()] if question and not spec.values else []


def downward_doubt(path: Path, spec: TableFile, label: str, values: Array) -> Finding | None:
    """Ask if a column that is taken for lifts may count downwards."""
    lifts, text = values - (spec.zero or 0), _text(label)
    if spec.downwards is not None:
        return None
    if _DOWNWARDS.search(text) and not _UPWARDS.search(text):
        doubt = f"{quoted(label)} may count downwards"
    elif lifts.min() < 0 and lifts.max() <= NEAR_ZERO * np.ptp(lifts):
        doubt = f"its lifts fall to {dim(lifts.min())}, so they may count downwards"
    else:
        return None
    doubt += ", but larger values are taken to lie further from the axis. The other way inverts the cam."
    answers = {True: "if the largest value is on the base circle", False: "if the smallest is"}
    return confirmable(Question(path, doubt, "downwards", answers, "table"), False).warning()


def base_reading(spec: TableFile, values: Array) -> float:
    """Give what a gauge that counts downwards read on the base circle."""
    if spec.zero is not None:
        return spec.zero
    return 0.0 if abs(values.max()) <= NEAR_ZERO * np.ptp(values) else float(values.max())
