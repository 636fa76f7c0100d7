"""No error or warning is left with neither a cure nor advice."""

from collections import Counter

import pytest

import cadgen
from cadgen.cam.checks.thin_wall import THIN_WALL
from cadgen.core.findings import Edit, offer, warning
from tests.cam.test_smooth_cams import flat
from tests.cure_trials import try_cures
from tests.faulty_designs import faulty
from tests.random_shafts import spoiled
from tests.support import check, codes, reference


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_every_fault_of_random_designs_has_advice_in_case_no_cure_holds(tmp_path, first):
    seen = Counter()
    for seed in range(first, first + 100):
        design = spoiled(seed, tmp_path) if seed % 8 == 5 else faulty(seed, tmp_path)
        try:
            drafts = check(tmp_path, design)._solved.solution.findings
        except cadgen.InputError:
            continue
        for draft in (each for each in drafts if each.severity != "note"):
            assert draft.advice or check(tmp_path, design)._solved.findings[drafts.index(draft)].cures, draft
            seen[draft.code] += 1
    assert len(seen) > 20


def test_a_remedy_that_does_not_hold_becomes_advice(tmp_path):
    opened = check(tmp_path, reference())._solved
    draft = warning(THIN_WALL, "It is thin.", offer(Edit(("disk", "diameter"), 190)))
    (finding,) = opened.finished([draft], lambda other: [draft])
    assert not finding.cures and "It is thin. Start with disk.diameter = 190, and" in finding.message


@pytest.mark.parametrize("lift", range(6, 30, 2))
def test_a_face_of_exactly_the_width_needed_is_a_cure(tmp_path, lift):
    """A harmonic rise in 72° needs 2.5 times its lift, a round number that rounding errors can pass."""
    design = flat(lift=lift, angles=(72, 40, 130, 118), law="harmonic", base_radius=90)
    design["track"][0]["follower"] = {"kind": "flat", "face_width": 9}
    (finding,) = check(tmp_path, design).findings
    assert finding.cures[0].set[0].value == 2.5 * lift
    assert try_cures(tmp_path, design) == {"face-too-narrow": 1}


def test_a_narrow_face_has_its_cure_beside_an_undercut(tmp_path):
    design = flat(lift=21, angles=(45, 35, 110, 170), law="harmonic", base_radius=38)
    design["track"][0]["follower"] = {"kind": "flat", "face_width": 12}
    model = check(tmp_path, design)
    assert codes(model) == ["undercut", "face-too-narrow"]
    assert model.findings[1].cures[0].text == "follower.face_width = 84"
