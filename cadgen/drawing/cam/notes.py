"""Writes the notes on a cam disk's drawing."""

import cmath
import math
from collections.abc import Iterator

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.drawing.cam.feature_dimensions import worded
from cadgen.drawing.cam.follower import follower_features, follower_note
from cadgen.drawing.language import Words
from cadgen.drawing.notes import general_notes


def _track_notes(disk: Disk, track: Track, words: Words) -> Iterator[str]:
    """Yields the clauses of the note on one track."""
    half, spec = words.bare_length(track.half_width), track.spec
    if not track.is_plate:
        yield words(
            f"each wall is {half} {words.unit} from the dash-dot line, which is the path of the roller's "
            "centre",
            f"стінки за {half} {words.unit} від штрихпунктирної лінії",
        )
    elif spec.knife_edge and not follower_features(track):
        yield words("for a knife edge", "для гострого штовхача")
    elif track.half_width:
        yield words(
            f"the edge is {half} {words.unit} inside the dash-dot line, which is the path of the roller's "
            "centre",
            f"поверхня на {half} {words.unit} усередину від штрихпунктирної лінії",
        )
    if any(step.two_arc for step in track.steps):
        r, rho = (
            words.bare_length(spec.two_arc_radius),
            words.bare_length(spec.two_arc_radius + track.half_width),
        )
        yield words(
            f"its arcs have r = {r}, and the wall's concave arcs ρ = {rho}",
            f"дуги r = {r}, западини стінки ρ = {rho}",
        )
    if track.corners and spec.knife_edge:
        angles = sorted(
            round(math.degrees(track.sense * cmath.phase(c.point)), 6) % 360 for c in track.corners
        )
        where = ", ".join(words.minutes(math.radians(angle)) for angle in angles)
        yield words(
            f"the profile has working corners ({where}), which must not be rounded beyond its tolerance zone",
            f"профіль має робочі злами ({where}), їх не скругляти за межі смуги допуску",
        )
    if follower_features(track):
        yield follower_note(disk, track, words)
    if spec.phase:
        yield words(
            f"its phase of {words.number(spec.phase)}° is included in the angles",
            f"фаза {words.number(spec.phase)}°, врахована",
        )
    if track.is_smooth:
        file, error = f"{disk.design.name}-{track.name}-profile.dxf", words.bare_length(spec.fit_error, 4)
        yield words(
            f"cut the shape from the file {file}, which is accurate to {error}",
            f"обробляти за {file} (контур у файлі відхиляється від теоретичного не більш ніж на {error})",
        )


def _table_notes(disk: Disk, words: Words) -> Iterator[str]:
    """Yields the notes that say how to read the tables."""
    yield words(
        "Each step starts at its numbered line. Angles run from the 0° mark, in the direction of the "
        "numbers. x points to the 0° mark, and y is 90° counter-clockwise from x, seen from that face.",
        "Кожен крок починається на своєму пронумерованому промені. Кути — від мітки 0° за нумерацією. "
        "Вісь x спрямована на 0°, вісь y — на чверть оберту проти годинникової стрілки, дивлячись на цей "
        "бік.",
    )
    if any(step.two_arc for track in disk.tracks for step in track.steps):
        yield words(
            "A step is two arcs. A is the centre of the arc at its smaller radius, and B is that of the "
            "other.",
            "Крок утворено двома дугами. A — центр дуги біля меншого радіуса, B — біля більшого.",
        )
    if any(track.is_smooth for track in disk.tracks):
        yield words(
            'In the tables, "Turn" is how far the shaft has turned, and "Travel" how far the follower has '
            "moved.",
            "У таблицях «Поворот» — кут повороту вала, «Переміщ.» — переміщення штовхача.",
        )


def _feature_notes(disk: Disk, words: Words) -> Iterator[str]:
    body = disk.body
    yield from dict.fromkeys(worded(note, words) for feature in body.features for note in feature.notes(body))
    if not body.timing and len({track.spec.face for track in disk.tracks}) > 1:
        yield words(
            "Scribe 0° across the rim. Both faces use this line.",
            "Нанести риску 0° на обід: вона спільна для обох боків.",
        )


def cam_notes(disk: Disk, words: Words) -> Iterator[str]:
    """Yields all the notes, in the order in which they are numbered."""
    spec = disk.design.drawing
    yield from general_notes(disk.design.disk, spec, words, words("the tracks", "доріжок"))
    lift, band = words.bare_length(spec.lift_tolerance), words.bare_length(spec.profile_tolerance)
    yield words(
        "A whole track may be evenly larger or smaller, within the tolerance of R1. Its shape must not "
        f"change: keep each lift δ within ± {lift}, and each wall within a zone {band} wide (OZ in the "
        "frame). The other values in the tables are for marking out, and have no tolerance of their own.",
        f"Уся доріжка може бути рівномірно зміщена в межах допуску R1. Форму витримати: кожен перепад δ — "
        f"± {lift}, кожна стінка — у смузі завширшки {band} (OZ у рамці). Решта значень у таблицях — для "
        "розмічання, власних допусків не мають.",
    )
    yield from _table_notes(disk, words)
    for track in disk.tracks:
        if parts := "; ".join(_track_notes(disk, track, words)):
            yield f"{words('Track', 'Доріжка')} {track.name}: {parts}."
    yield from _feature_notes(disk, words)
