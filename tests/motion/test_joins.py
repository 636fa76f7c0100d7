"""True constant velocity, half laws and joins, against closed forms and a plain search."""

import math

import numpy as np
import pytest
from scipy.interpolate import BPoly

from cadgen.design.edits import applied
from tests.support import check, codes

STEADY = {"kind": "constant-velocity", "blend": 0}


def cam(*moves, **track):
    segments = [dict(zip(("angle", "lift", "law"), move, strict=False)) for move in moves]
    keys = {"name": "c", "kind": "plate", "roller": 16, "base_radius": 55, "segments": segments}
    return {"disk": {"thickness": 12, "bore": 20}, "track": [keys | track]}


def jumps(model, *turns):
    """The largest of velocity and of acceleration."""
    before, after = (model.motion("c", np.array(turns) + side) for side in (-1e-7, 1e-7))
    return [np.abs(getattr(after, key) - getattr(before, key)).max() for key in ("velocity", "acceleration")]


def test_joins_meet_dwells_a_steady_stretch_and_a_harmonic(tmp_path):
    moves = (35, 3, "join"), (60, 11, STEADY), (45, 5, "join"), (130, -19, "harmonic"), (90, 0)
    model = check(tmp_path, cam(*moves))
    assert not codes(model) and jumps(model, 0, 35, 95, 140) == pytest.approx([0, 0], abs=1e-7)
    assert model.motion("c", np.linspace(36, 94, 9)).velocity == pytest.approx(11 / 60)
    assert model.motion("c", 139.999999).acceleration == pytest.approx(-19 / 2 * (math.pi / 130) ** 2)


def test_a_join_between_dwells_is_the_3_4_5_polynomial_and_with_no_lift_a_dwell(tmp_path):
    model = check(tmp_path, cam((100, 9), (50, 0), (140, -9), (70, 0), law="join"))
    u = np.linspace(0, 1, 11)
    assert model.motion("c", 100 * u).travel == pytest.approx(9 * (10 * u**3 - 15 * u**4 + 6 * u**5))
    assert [step["law"] for step in model.data()["tracks"][0]["steps"]] == ["join", "dwell"] * 2


@pytest.mark.parametrize(("up", "down"), [(90, 90), (70, 130), (150, 60)])
def test_a_rise_and_return_has_the_least_peak_that_does_not_overshoot(tmp_path, up, down):
    turn = np.linspace(0, up + down, 2001)

    def peak(top):
        curve = BPoly.from_derivatives([0, up, up + down], [[0, 0, 0], [13, 0, top], [0, 0, 0]])
        return np.abs(curve(turn, 2)).max() if curve(turn).min() > -1e-5 else math.inf

    model = check(tmp_path, cam((up, 13, "join"), (down, -13, "join"), (360 - up - down, 0)))
    motion = model.motion("c", turn)
    assert np.abs(motion.acceleration).max() == pytest.approx(
        min(map(peak, np.linspace(-0.04, 0, 4001))), rel=2e-3
    )
    assert not codes(model) and jumps(model, 0, up, up + down) == pytest.approx([0, 0], abs=1e-7)
    assert np.ptp(motion.travel) == pytest.approx(13, abs=1e-4)


def test_joins_all_the_way_round(tmp_path):
    model = check(tmp_path, cam((70, 4), (90, 7), (200, -11), law="join"))
    assert not codes(model) and jumps(model, 0, 70, 160) == pytest.approx([0, 0], abs=1e-7)
    assert model.motion("c", 70).velocity > 0.05


@pytest.mark.parametrize(
    "moves",
    [
        [(120, 1, "join"), (40, 8, STEADY), (30, 3, "join"), (120, -12, "cycloidal"), (50, 0)],
        [(30, 3, "join"), (50, 10, STEADY), (70, 0, "join"), (50, -10, STEADY), (30, -3, "join"), (130, 0)],
    ],
    ids=["too long", "turning back"],
)
def test_a_join_that_overshoots_is_flagged_and_cured(tmp_path, moves):
    (finding,) = check(tmp_path, cam(*moves)).findings
    assert finding.code == "law-overshoots"
    assert not codes(check(tmp_path, applied(cam(*moves), finding.cures[0].set)))


def test_half_laws_lead_into_and_out_of_a_steady_stretch(tmp_path):
    speed = 0.12
    first, last = 2 * 40 * speed / math.pi, 50 * speed / 2
    moves = (40, first, "half-harmonic"), (60, 60 * speed, STEADY), (50, last, "half-cycloidal")
    model = check(tmp_path, cam(*moves, (210, -first - last - 60 * speed, "cycloidal")))
    u = np.linspace(0, 1, 9)
    assert not codes(model) and model.motion("c", 40 * u).travel == pytest.approx(
        first * (1 - np.cos(math.pi * u / 2))
    )
    slowing = last * (u + np.sin(math.pi * u) / math.pi)
    assert model.motion("c", 100 + 50 * u).travel == pytest.approx(first + 60 * speed + slowing)


def test_a_steady_stretch_is_offered_no_blend_and_beside_a_dwell_a_blend(tmp_path):
    polynomials = ({"kind": "polynomial", end: [0.2, 0]} for end in ("end", "start"))
    moves = (40, 4, next(polynomials)), (60, 12, "constant-velocity"), (40, 4, next(polynomials))
    design = cam(*moves, (220, -20, "cycloidal"))
    cure = check(tmp_path, design).findings[0].cures[0]
    assert cure.text == "segments[2].law.blend = 0" and not codes(check(tmp_path, applied(design, cure.set)))
    cornered = check(tmp_path, cam((100, 9, STEADY), (60, 0), (200, -9, "cycloidal"))).findings[0]
    assert cornered.code == "velocity-jump" and cornered.cures[0].text == "segments[1].law.blend = 0.1"
