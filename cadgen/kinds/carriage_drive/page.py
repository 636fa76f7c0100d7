"""Builds the report of the kind "carriage-drive"."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.kinds.carriage_drive.loads import TIME, DriveLoad, Phase, drive_load
from cadgen.kinds.carriage_drive.model import Carriage
from cadgen.report.cam import cam_sections, summary
from cadgen.report.chart import TURN, Axis, Chart, LengthAxis, Series
from cadgen.report.page import Page, Section


def over_the_turn(label: str, phases: Sequence[Phase], values: Callable[[Phase], Array]) -> Series:
    """Joins the values of all phases into one series against the cam's angle in degrees."""
    turn = np.degrees(np.concatenate([phase.start + TIME * phase.angle for phase in phases]))
    return Series(label, turn, np.concatenate([values(phase) for phase in phases]))


def page(solved: Carriage, setup: Sequence[Section]) -> Page:
    """Returns the report: the carriage's motion and loads, followed by the cam's own sections."""
    spec = solved.design.carriage
    phases, spin, turn = solved.phases, spec.speed * math.pi / 30, "turn of the cam, °"
    cases = {"no springs": None, "springs": solved.springs}

    def over_turn(title: str, unit: Axis, values: Callable[[Phase], Array]) -> Chart:
        return Chart(title, turn, unit, [over_the_turn("", phases, values)], TURN)

    def loads(title: str, unit: Axis, quantity: Callable[[DriveLoad], Array]) -> Chart:
        def case(label: str) -> Series:
            return over_the_turn(
                label, phases, lambda p: quantity(drive_load(p, solved.design, spec.speed, cases[label]))
            )

        series = [case(label) for label in cases]
        return Chart(f"{title} at {format_number(spec.speed)} rpm", turn, unit, series, TURN)

    def by_speed(title: str, key: str) -> Chart:
        rows = solved.data()["loads"]
        labels = {
            "without_springs": "no springs",
            "with_springs": "springs",
            "present": "present angles, no springs",
        }
        series = [
            Series(label, [r["speed"] for r in rows], [r[case][key] for r in rows])
            for case, label in labels.items()
            if rows[0][case]
        ]
        return Chart(title, "rpm", "N", series)

    cycle, springs, speeds = solved.drive_tables()
    motion = [
        over_turn("Height of the carriage", LengthAxis(), lambda phase: phase.motion()[0]),
        over_turn("Angle of the rocker", "degrees", lambda phase: np.degrees(solved.lever.motion(phase)[0])),
        over_turn("Velocity", "m/s", lambda phase: phase.motion()[1] * spin / 1000),
        over_turn("Acceleration", "m/s²", lambda phase: phase.motion()[2] * spin**2 / 1000),
    ]
    forces = [
        loads("Force on the carriage", "N", lambda load: load.force),
        loads("Torque on the shaft", "N·m", lambda load: load.torque),
    ]
    forces += [
        by_speed("Peak force over the turn", "force"),
        by_speed("Peak force in the descent", "descent_force"),
    ]
    own = [
        Section("The carriage", [cycle, solved.linkage_table(), *motion]),
        Section("Springs and drive load", [springs, *forces, speeds]),
    ]
    return Page(
        f"A carriage of {format_number(spec.mass)} kg, balanced at {format_number(spec.speed)} rpm. "
        f"{'Each of its two cams' if solved.mirror else 'Its cam'}: {summary(solved.cam)}",
        [*own, *cam_sections(solved.cam, before_tables=setup)],
    )
