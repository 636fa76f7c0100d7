"""A barrel cam can use all of the motion layer, and needs nothing of a disk."""

import math
import subprocess
import sys
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.interpolate import CubicSpline

from cadgen.core.errors import DesignError
from cadgen.design.edits import varied
from cadgen.editor import diagram
from cadgen.motion.checks.jumps import check_velocity_jumps
from cadgen.motion.checks.loads import check_impact, check_separation, check_stress, slower_speed
from cadgen.motion.checks.move_angles import check_move_lengths
from cadgen.motion.checks.overshoot import check_overshoot
from cadgen.motion.law_schema import SmoothLaw
from cadgen.motion.remedies import MotionSearch
from cadgen.motion.tables.fit_report import report_fit
from cadgen.reading.field_types import KeyProblem
from cadgen.report import motion_charts
from tests.motion.barrel import DEPTH, RADIUS, ROLLER, Barrel, geometry
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("millimetres")

STEADY = {"kind": "constant-velocity", "blend": 0}


def cycloid(part):
    part = np.clip(part, 0, 1)
    return part - np.sin(math.tau * part) / math.tau


def rise_and_return(rise=90, lift=20, law="cycloidal", **keys):
    segments = [{"angle": rise, "lift": lift}, {"angle": 35}, {"angle": 170, "lift": -lift}]
    return Barrel(law=law, segments=[*segments, {"angle": 155 - rise}], **keys)


def test_this_file_imports_nothing_of_a_disk():
    # The package's own __init__ imports the whole API, so an empty package stands in for it.
    script = """
import pkgutil, sys, types
package = sys.modules["cadgen"] = types.ModuleType("cadgen")
package.__path__ = ["cadgen"]
import tests.motion.test_barrel
for module in pkgutil.walk_packages(["cadgen/motion"], "cadgen.motion."):
    __import__(module.name)
print(*sys.modules)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    modules = result.stdout.split()
    assert {"cadgen.editor.diagram", "cadgen.report.motion_charts", "cadgen.motion.loads"} <= set(modules)
    assert [name for name in modules if name.startswith("cadgen.cam")] == []


@pytest.mark.parametrize(("rise", "radius"), [(90, 40), (90, 30), (60, 32)])
def test_the_pressure_angle_of_a_cycloidal_rise(rise, radius):
    angles = geometry(rise_and_return(rise).track.trace, radius)[0]
    assert angles.max() == approx(math.atan(2 * 20 / math.radians(rise) / radius))


@pytest.mark.parametrize("law", get_args(SmoothLaw))
def test_every_law_makes_its_lift_and_its_velocity_is_the_slope(law):
    barrel, turn = rise_and_return(law=law), np.arange(0.3, 360, 7.1)
    assert barrel.motion([0, 90, 110, 295, 330]).travel == approx([0, 20, 20, 0, 0], abs=1e-9)
    slope = (barrel.motion(turn + 1e-4).travel - barrel.motion(turn - 1e-4).travel) / 2e-4
    assert barrel.motion(turn).velocity == approx(slope, abs=1e-6)


def test_joins_meet_a_steady_move():
    segments = [(40, 4, "join"), (60, 12, STEADY), (50, 5, "join"), (140, -21, "join"), (70, 0, "join")]
    barrel = Barrel(segments=[{"angle": angle, "lift": lift, "law": law} for angle, lift, law in segments])
    # From rest to 0.2 mm per degree, 4 mm in 40° is the quintic 4 (2u³ - u⁴).
    u = np.linspace(0, 1, 9)
    assert barrel.motion(40 * u).travel == approx(4 * (2 * u**3 - u**4))
    assert barrel.motion([39.9999999, 70, 100.0000001]).velocity == approx(0.2)
    assert [step.move.kind for step in barrel.track.steps][-1] == "dwell"
    assert list(check_velocity_jumps(barrel.track.steps, barrel.program)) == []


def test_equal_steps_with_a_phase_and_a_law_of_their_own():
    barrel = Barrel(
        lifts=[3, {"dwell": 1}, {"total": -3, "steps": 2}, 0],
        law="cycloidal",
        motion_angle=50,
        phase=310,
        step_laws=[{"step": 4, "law": "harmonic", "motion_angle": 64}],
    )
    turn = np.arange(0, 360, 3.7)
    own = (turn - 310) % 360
    harmonic = (1 - np.cos(math.pi * np.clip((own - 216) / 64, 0, 1))) / 2
    expected = 3 * cycloid(own / 50) - 1.5 * cycloid((own - 144) / 50) - 1.5 * harmonic
    assert barrel.motion(turn).travel == approx(expected, abs=1e-9)
    assert [step.move.travel_lift for step in barrel.track.steps] == [3, 0, -1.5, -1.5, 0]
    assert barrel.track.trace.turn[[0, -1]] == approx([0, math.tau])


def test_a_stitch_pattern_goes_through_its_lever():
    drops = [1 + 2j, 4 + 8j, 2 + 5j, 7 - 1j]
    barrel = Barrel(drops=drops, axis="y", ratio=1.5, reverse=True, law="3-4-5", motion_angle=55)
    assert barrel.motion([0, 90, 180, 270]).travel == approx([4, 0, 2, 6])


def test_inches():
    assert rise_and_return(lift=0.75, units="in").track.stroke == approx(19.05)


def test_an_exact_table_is_the_periodic_spline_through_its_rows():
    rows = [[0, 0], [70, 5], [130, 12], [200, 8]]
    spline, turn = (
        CubicSpline([0, 70, 130, 200, 360], [0, 5, 12, 8, 0], bc_type="periodic"),
        np.arange(0, 360, 11),
    )
    motion = Barrel(table=rows).motion(turn)
    assert motion.travel - motion.travel[0] == approx(spline(turn))
    assert motion.acceleration == approx(spline(turn, 2))


def test_a_smoothed_table_from_a_file_has_the_true_dwells_and_acceleration(tmp_path):
    turn = np.arange(360)
    lift = 9 * (cycloid((turn - 20) / 100) - cycloid((turn - 170) / 130))
    lines = [f"{angle},{value:.2f}" for angle, value in zip(turn, lift, strict=True)]
    (tmp_path / "lobe.csv").write_text("\n".join(["angle,lift", *lines]))
    barrel = Barrel(table={"file": "lobe.csv"}, folder=tmp_path)
    motion = barrel.motion(turn)
    assert [step.move.kind for step in barrel.track.steps] == ["spline", "dwell", "spline", "dwell"]
    assert motion.travel == approx(lift, abs=0.01)
    assert motion.acceleration.max() == approx(math.tau * 9 / 100**2, rel=0.04)
    fit, findings = report_fit(barrel.table)
    assert fit.noise == approx(0.005) and [finding.code for finding in findings] == ["table-fit"]
    assert max(abs(motion_charts.residual_chart(fit).series[0].y)) < 0.0051


def test_a_barrel_has_no_two_arc_steps_and_a_slider_no_swing():
    with pytest.raises(KeyProblem, match="needs a smooth law"):
        Barrel(lifts=[2, -2])
    with pytest.raises(ValidationError, match="needs a rocker"):
        Barrel(law="harmonic", segments=[{"angle": 100, "swing": 5}, {"angle": 260, "swing": -5}])


@pytest.mark.parametrize(
    ("angle", "lift", "code", "cure"),
    [(250, -6, "lifts-do-not-close", -7), (240, -7, "angles-do-not-close", 250)],
)
def test_steps_that_do_not_close_are_refused_with_a_remedy(angle, lift, code, cure):
    with pytest.raises(DesignError) as refusal:
        Barrel(law="harmonic", segments=[{"angle": 110, "lift": 7}, {"angle": angle, "lift": lift}])
    (finding,) = refusal.value.findings
    assert (finding.code, finding.place.key, finding.place.track) == (code, ("segments",), "traverse")
    assert [edit.value for edit in next(iter(finding.remedies()))] == [cure]


def test_a_move_that_is_too_long():
    barrel = Barrel(lifts=[2, 0, -2, 0, 0], law="harmonic", motion_angle=80)
    (finding,) = check_move_lengths(barrel.track.steps, barrel.program)
    assert (finding.place.key, finding.place.steps) == (("motion_angle",), (1, 3))
    assert [edit.value for (edit,) in finding.remedies()] == [72]


def test_a_traverse_with_corners():
    keys = {"law": STEADY, "segments": [{"angle": 120, "lift": 30}, {"angle": 240, "lift": -30}]}
    barrel = Barrel(**keys)
    (finding,) = check_velocity_jumps(barrel.track.steps, barrel.program)
    assert "ends at 0.25 mm/degree and step 2 starts at -0.125 mm/degree" in finding.message
    (impact,) = check_impact(Barrel(**keys, allow_corners=True, mass=0.7, speed=50).dynamics[0])
    assert f"{0.375 * 50 * 360 / 60 / 1000} m/s" in impact.message


def test_an_overshoot_and_its_remedy():
    rise, fall = {"kind": "polynomial", "end": [-0.2]}, {"kind": "polynomial", "start": [-0.2]}
    barrel = Barrel(
        segments=[{"angle": 150, "lift": 6, "law": rise}, {"angle": 210, "lift": -6, "law": fall}]
    )

    def moves_with(edits):
        return barrel.program.with_spec(varied(barrel.spec, edits)).moves()

    (finding,) = check_overshoot(barrel.track, barrel.program, moves_with)
    assert barrel.track.stroke > 7 and finding.place.steps == (1, 2)
    travel = [move.dense_samples().travel for move in moves_with(finding.remedies()[0])]
    assert np.ptp(travel) == approx(6, abs=0.002)


def test_the_search_finds_the_shortest_move_within_a_pressure_angle():
    barrel = Barrel(lifts=[20, -20], law="cycloidal", motion_angle=60)

    def works(edits):
        rise = barrel.program.with_spec(varied(barrel.spec, edits)).moves()[0]
        return geometry(rise.dense_samples())[0].max() <= math.radians(30)

    (edit,) = MotionSearch(barrel.program, works).longer_moves()
    shortest = math.degrees(2 * 20 / RADIUS / math.tan(math.radians(30)))
    assert edit.path == ("motion_angle",) and shortest <= edit.value < shortest + 0.01


def harmonic_barrel(speed):
    """Its travel is 7 (1 - cos θ)."""
    segments = [{"angle": 180, "lift": 14}, {"angle": 180, "lift": -14}]
    spring = {"rate": 3, "preload": 40}
    return Barrel(speed, law="harmonic", segments=segments, mass=1.7, spring=spring, force=11)


def test_the_loads_of_a_harmonic_barrel():
    (loads,) = harmonic_barrel(450).dynamics
    turn, omega = loads.trace.turn, 450 * math.pi / 30
    push = 51 + 3 * 7 * (1 - np.cos(turn)) + 1.7 * 0.007 * omega**2 * np.cos(turn)
    assert loads.push == approx(push)
    assert loads.torque == approx(push * 0.007 * np.sin(turn), abs=1e-9)
    assert loads.separation_speed == approx(math.sqrt((51 + 3 * 14) / (1.7 * 0.007)) * 30 / math.pi)
    assert loads.data()["acceleration"] == approx(0.007 * omega**2)
    # At the start the wall is hollow, with the radius R² / 7 plus the roller's. Both parts are of steel.
    relative, modulus = 2 / ROLLER - 1 / (RADIUS**2 / 7 + ROLLER / 2), 210_000 / 2 / (1 - 0.3**2)
    assert loads.stress[0] == approx(math.sqrt(push[0] * modulus * relative / math.pi / DEPTH))
    assert list(check_separation(loads)) == list(check_stress(loads, False, tuple)) == []


def test_the_findings_of_a_fast_barrel():
    (loads,) = harmonic_barrel(4000).dynamics
    (separation,) = check_separation(loads)
    (stress,) = check_stress(loads, False, lambda: slower_speed(loads))
    assert (separation.place.key, separation.place.angle) == (("track", 0, "spring"), approx(180))
    ((slower,),) = stress.remedies()
    assert harmonic_barrel(slower.value).dynamics[0].stress.max() == approx(loads.stress_limit, rel=0.01)


def test_the_charts_and_the_editor_show_a_barrel():
    barrel, omega = harmonic_barrel(450), 450 * math.pi / 30
    charts = {
        chart.title: chart for chart in [*diagram.plots(barrel, True), *motion_charts.load_charts(barrel)]
    }
    peaks = {title: max(chart.series[0].y) for title, chart in charts.items()}
    assert len(charts) == 8 and all(
        chart.path(chart.series[0]).startswith("M0.0 ") for chart in charts.values()
    )
    assert peaks["Follower travel"] == approx(14)
    assert (peaks["Velocity"], peaks["Acceleration"]) == approx((0.007 * omega, 0.007 * omega**2))
    assert peaks["Pressure angle"] == approx(math.degrees(math.atan(7 / RADIUS)))
    assert peaks["Drive torque"] == barrel.dynamics[0].torque.max()

    shown = diagram.diagram(0, barrel.spec, barrel.track)
    turn, height = shown["curve"]
    assert height == approx(7 * (1 - np.cos(np.radians(turn))), abs=1e-4)
    assert (shown["angles"], shown["levels"], shown["levelTicks"]) == ([0, 180], [0, 14], [0, 5, 10, 15])
    assert (shown["low"], shown["high"]) == approx((-2.8, 16.8))
