"""Builds the animation of a disk that turns with its followers, beside the pattern that it sews."""

import math
from typing import Any

import numpy as np

from cadgen.cam.follower_parts import StandIn
from cadgen.cam.followers import Swinging
from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.notation import format_bare_length, format_length
from cadgen.geometry.arcs import Array
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Player
from cadgen.sewing.sewout import SewOut
from cadgen.sewing.timing import cloth_path

_INSTANTS, _MIN_INSTANTS, _MAX_INSTANTS = 700, 3, 60
"""A path has about this many instants in a turn, within these limits for each move. More would make the
report larger, and fewer would make the motion jerky.
"""


def _motion(track: Track, turns: Array, points: Array) -> dict[str, Any]:
    """Returns a point's path for the script, at a few instants of each move and at both its ends."""
    count = max(_MIN_INSTANTS, min(_MAX_INSTANTS, _INSTANTS // len(track.steps)))
    times = [
        step.move.turn + np.linspace(0, step.moving_turn, count if step.moving else 1) for step in track.steps
    ]
    instants = np.unique(np.concatenate([[0, math.tau], np.concatenate(times) % math.tau]))
    values = np.interp(instants, turns, points)
    return {
        "turn": np.degrees(instants).round(6).tolist(),
        "x": values.real.round(3).tolist(),
        "y": values.imag.round(3).tolist(),
    }


def _follower(
    stand_in: StandIn, index: int, rim_radius: float
) -> tuple[list[Layer], dict[str, Any], list[complex]]:
    """Returns a follower's layers, its motion for the script, and the points that must stay in view."""
    track, colour = stand_in.track, f"c{index % 6}"
    follower, places = track.follower, stand_in.tip(track.trace.travel)
    home, motion = complex(places[0]), _motion(track, track.trace.turn, places)
    contact = stand_in.contact_outline(float(track.trace.travel[0]))
    if isinstance(follower, Swinging):
        pivot = follower.pivot_point
        layers = [
            Layer(polyline([pivot, home]), colour, role=f"arm{index}"),
            Layer(dots([pivot]), f"dots {colour}"),
            Layer(
                path(contact), f"solid {colour}", role=f"{'slide' if track.spec.roller else 'swing'}{index}"
            ),
        ]
        return layers, motion | {"pivot": [pivot.real, pivot.imag]}, [pivot, *contact.start]
    rod = complex(follower.direction(0.0)) * (1.25 * rim_radius - abs(home))
    farthest = complex(places[np.abs(places).argmax()])
    layers = [
        Layer(polyline([home, home + rod]), colour, role=f"slide{index}"),
        Layer(path(contact), f"solid {colour}", role=f"slide{index}"),
    ]
    return layers, motion, [farthest + rod]


def _cloth(sewn: SewOut) -> Figure:
    """Returns the figure of the needle drops, in which the script draws the thread."""
    drops = sewn.drops.tolist()
    layers = [
        Layer(polyline([*drops, drops[0]]), "guide"),
        Layer(dots(drops), "dots guide", "needle drops"),
        Layer("", "c2", "thread so far", "thread"),
        Layer(dots(drops[:1]), "needle c2", role="needle"),
    ]
    return Figure(
        f"What it sews: {format_bare_length(np.ptp(sewn.drops.real), 2)} × "
        f"{format_length(np.ptp(sewn.drops.imag), 2)}",
        layers,
        drops,
    )


def player(disk: Disk, sewn: SewOut | None = None) -> Player:
    """Returns the animation of a disk, seen from the front. With `sewn`, it shows the stitches too."""
    body, rim_radius = disk.body, disk.body.rim.radius_range()[1]
    holes = [footprint.cut.outline for footprint in body.footprints if not footprint.is_marking]
    layers = [
        *(Layer(path(slab.outline, body.opening, *holes), "metal", role="disk") for slab in body.slabs),
        Layer(polyline([body.core, rim_radius]), "guide", role="disk"),
    ]
    moving: list[Layer] = []
    followers, extent = [], [rim_radius * (1 + 1j), -rim_radius * (1 + 1j)]
    for index, track in enumerate(disk.tracks):
        style = f"c{index % 6} "
        if not track.is_plate:
            style += "tint" if track.spec.face == "front" else "dashed thin"
        label = f"{track.name} ({'plate' if track.is_plate else track.spec.face})"
        layers.append(Layer(path(*track.walls), style, label, "disk"))
        parts, motion, points = _follower(StandIn(track, body, None), index, rim_radius)
        moving, extent = moving + parts, extent + points
        followers.append(motion)
    paced = sewn.levers[0].track if sewn else disk.tracks[0]
    numbers = {round(math.degrees(step.move.turn), 6) % 360: step.number for step in paced.steps}
    numbers = dict(sorted(({0.0: numbers[max(numbers)]} | numbers).items()))
    data: dict[str, Any] = {"sense": paced.sense, "followers": followers, "unit": "Step"}
    data |= {"starts": list(numbers), "numbers": list(numbers.values()), "count": len(paced.steps)}
    if sewn:
        drops = [[round(drop.real, 3), round(drop.imag, 3)] for drop in sewn.drops.tolist()]
        data |= {"unit": "Stitch", "drops": drops, "cloth": _motion(paced, *cloth_path(sewn.levers))}
    direction = "clockwise" if paced.sense == 1 else "counter-clockwise"
    return Player(
        Figure(f"From the front, turning {direction}", layers + moving, extent),
        _cloth(sewn) if sewn else None,
        data,
    )
