"""Writes a track's caliper worksheet: a page that shows where to measure, and a table to fill in."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.sampling import trace_at
from cadgen.cam.track import Track
from cadgen.core.notation import format_length, format_number
from cadgen.core.table import Table, to_csv
from cadgen.core.units import unit_name
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.report.figure import Figure, Label, Layer
from cadgen.report.page import Page, Section, StepList, html_bytes

_MAX_LABELS = 60
"""The picture numbers at most this many steps, so that the numbers do not overlap."""
_JAW = 1.0
"""A caliper's tip needs this much of the bore's edge beside the keyway, in mm."""
_PLATE_READINGS = (
    "Take A with the outside jaws, from the near edge of the bore. Go round a second time for B."
)
_GROOVE_READINGS = (
    "Take A and C with the outside jaws, and B with the inside jaws. A starts at the near edge of the bore. "
    "The three add up to the same length in every row, so they check each other."
)


class Station(NamedTuple):
    """Says where the dwell before a step is measured.

    `point` is on the pitch curve, seen from the track's face.
    """

    point: complex
    in_the_keyway: bool
    """This is true if the line to the point leaves the bore through the keyway, where the bore has no edge.
    """


def has_worksheet(track: Track) -> bool:
    """Tells whether a track has steps of its own. A lift table or a conjugate plate has no dwells to name."""
    return not (track.spec.table or track.spec.conjugate)


def stations(disk: Disk, track: Track) -> list[Station]:
    """Gives the place nearest to the middle of each dwell that is clear of the keyway, if any is."""
    starts = np.array([step.move.turn for step in track.steps])
    rests = np.roll([max(step.dwell, 0) for step in track.steps], 1)
    spans = np.array([step.move.span for step in track.steps])
    parts = np.array([0.5, 0.35, 0.65, 0.2, 0.8])
    # A dwell that follows a move at once has two rows: one in its first half, and one in its second.
    early = np.array([step.move.kind == "dwell" for step in track.steps]) & (rests < 1e-6)
    rests = np.where(np.roll(early, 1), rests / 2, np.where(early, -spans / 2, rests))
    turns = starts[:, None] - rests[:, None] * parts
    points = trace_at(track, turns.ravel()).point.reshape(turns.shape)
    blocked = np.zeros(points.shape, bool)
    if keyway := disk.body.keyway:
        edge = points / np.abs(points) * disk.body.bore / 2 * cmath.rect(1, -keyway.angle)
        blocked = (edge.real > 0) & (np.abs(edge.imag) < keyway.key.width / 2 + _JAW)
    best = blocked.argmin(axis=1)
    return [
        Station(track.seen_point(points[k, column]), bool(blocked[k, column]))
        for k, column in enumerate(best)
    ]


def _columns(track: Track) -> list[str]:
    """Returns the names of the readings that are taken at each station."""
    if track.is_plate:
        return ["A: bore's edge to wall", "B: bore's edge to wall, again"]
    return ["A: bore's edge to inner wall", "B: groove's width", "C: outer wall to rim"]


def _picture(disk: Disk, track: Track, places: Sequence[Station]) -> Figure:
    """Draws the cam with its stations, and shows each reading at the first station clear of the keyway."""
    body = disk.body
    outer_radius = track.wall_radii[1] if track.is_plate else body.radius
    directions = [each.point / abs(each.point) for each in places]
    every, size = math.ceil(len(places) / _MAX_LABELS), outer_radius / 17
    shown = next((k for k, each in enumerate(places) if not each.in_the_keyway), 0)
    direction, radius = directions[shown], abs(places[shown].point)
    stops = [body.bore / 2, radius - track.half_width]
    stops += [] if track.is_plate else [radius + track.half_width, body.radius]
    spans = list(zip(stops, stops[1:], "ABC", ("c1", "c2", "c3"), strict=False))
    outline = track.walls[:1] if track.is_plate else (body.rim, *track.walls)
    layers = [
        Layer(path(*map(track.seen, (*outline, body.opening))), "metal"),
        Layer(
            "".join(
                polyline([each * body.bore / 2, each * outer_radius * 1.03]) for each in directions[::every]
            ),
            "guide thin",
        ),
        Layer(polyline([body.core, 1.2 * outer_radius]), "guide dashed", "0°"),
        Layer(
            dots(each.point - ray * track.half_width for each, ray in zip(places, directions, strict=True)),
            "dots c0",
            "where to measure",
        ),
        *(
            Layer(polyline([direction * near, direction * far]), f"{colour} thick", _columns(track)[k])
            for k, (near, far, _, colour) in enumerate(spans)
        ),
    ]
    labels = [
        Label(ray * outer_radius * 1.09, str(k), size) for k, ray in list(enumerate(directions, 1))[::every]
    ]
    labels += [
        Label(direction * ((near + far) / 2 + 1j * size), letter, 1.2 * size)
        for near, far, letter, _ in spans
    ]
    corner = 1.16 * outer_radius * (1 + 1j)
    return Figure(
        f"Where to measure, seen from the {track.spec.face}", layers, [corner, -corner], labels, wide=True
    )


def _start_of(track: Track) -> str:
    """Says where a track's step 1 starts, as seen from its face."""
    phase = math.remainder(track.spec.phase, 360)
    if not phase:
        return "on the 0° line"
    direction = "clockwise" if track.runs_clockwise == (phase > 0) else "counter-clockwise"
    return f"{format_number(abs(phase))}° {direction} from 0°"


def _instructions(
    disk: Disk, track: Track, places: Sequence[Station], design: str, readings: str
) -> StepList:
    """Returns the steps to follow. `design` and `readings` are the names of the files."""
    direction = "clockwise" if track.runs_clockwise else "counter-clockwise"
    items = [
        f"Clean the cam, and lay it with its {track.spec.face} face up. The picture shows the design's cam. "
        f"If yours has other steps, count them from step 1, {direction}, and add or remove rows.",
        "Mark each numbered place on your cam, in the middle of the dwell before that step and never on a "
        "slope. Each reading is along the line from the axis through that mark.",
        "Check the caliper's zero. Measure the bore, and the outside diameter if the rim is round, and "
        "correct the design if they differ.",
        "Use the sharp tips of the jaws in the bore: a flat jaw does not reach into the curve, and reads "
        "too much.",
        _PLATE_READINGS if track.is_plate else _GROOVE_READINGS,
    ]
    if any(station.in_the_keyway for station in places):
        items.append(
            "In the rows marked keyway, the bore has no edge on that line. Put in a shaft with no play, "
            "measure from its far side to the wall, and subtract its diameter."
        )
    if hub := disk.body.hub_on(track.spec.face):
        items.append(
            "If the hub is in the way, measure from its far side to the wall. Then A = reading − (hub's "
            "diameter + bore) ÷ 2. For the design's sizes, you subtract "
            f"{format_length((hub.diameter + disk.body.bore) / 2)}."
        )
    to_copy = "To copy the cam"
    if len(disk.tracks) > 1:
        items.insert(
            1,
            f"Row 1 is the dwell just before step 1 of this track. In the design, that step starts "
            f"{_start_of(track)}. If yours does not, correct the track's phase, and print this sheet again.",
        )
        to_copy += " (use --like mine.toml if that holds another track's copy)"
    return StepList(
        [
            *items,
            f"Type the readings into {readings}, with all the decimals that the caliper shows.",
            f"{to_copy}: cadgen copy {readings} --like {design} -o mine.toml",
            f"To inspect a new part that was made to this design: cadgen inspect {design} {readings}",
        ]
    )


def worksheet_files(disk: Disk, track: Track, design: str) -> dict[str, bytes]:
    """Gives the page to print and the table to fill in, by their names. `design` names the design's file."""
    stem, places = f"{disk.design.name}-{track.name}", stations(disk, track)
    readings = f"{stem}-readings.csv"
    header = ["step", "at (deg)", *(f"{name} ({unit_name()})" for name in _columns(track)), "note"]
    rows = [
        [
            str(k),
            format_number(math.degrees(cmath.phase(station.point)) % 360, 1),
            *[""] * len(_columns(track)),
            "keyway" if station.in_the_keyway else "",
        ]
        for k, station in enumerate(places, 1)
    ]
    page = Page(
        f'Caliper readings of track "{track.name}". They give the radii of its dwells, but not the shape of '
        "its flanks.",
        [
            Section(
                "How to measure",
                [_picture(disk, track, places), _instructions(disk, track, places, design, readings)],
            ),
            Section(
                "Readings",
                [Table("Angles are counter-clockwise from 0°", header, rows, to_fill_in=True)],
                own_page=True,
            ),
        ],
    )
    cells: list[list[str | float]] = [[int(row[0]), float(row[1]), *row[2:]] for row in rows]
    return {
        f"{stem}-worksheet.html": html_bytes(page, f"Worksheet for {disk.design.title}", None, [readings]),
        readings: to_csv([header, *cells]),
    }
