"""Arcs that are too coarse for the drawing's tolerance, alone and in a conjugate pair."""

import re

import numpy as np
import pytest

from tests import oracle
from tests.cam.test_smooth_cams import plate
from tests.cure_trials import try_cures, with_cure
from tests.support import check, codes, message


def pair(first=None, second=None):
    design = plate(13, fit_error=first)
    design["track"].append({"name": "back", "conjugate": "cam", "fit_error": second})
    return design


def binding(model):
    """The rollers' distance on a line through the axis, from the written pitch curves, less its nominal."""
    turns, total = np.radians(np.arange(0, 360, 0.25)), 0
    for name, lag in (("cam", 0), ("back", np.pi)):
        points = oracle.profile_layers(model.profile(name))["CENTRE"]
        points = points if name == "cam" else points.conj()  # The back plate is seen turned over.
        total = total + np.interp(turns + lag, np.angle(points), np.abs(points), period=2 * np.pi)
    return np.abs(total - model.data()["tracks"][1]["conjugate"]["spacing"]).max()


@pytest.mark.parametrize("errors", [(0.045, None), (None, 0.045), (0.017, 0.014)])
def test_a_pair_that_binds_as_drawn_is_a_warning(tmp_path, errors):
    model = check(tmp_path, pair(*errors))
    assert codes(model) == ["fit-too-coarse"]
    stated = float(re.search(r"up to ([\d.]+) mm", message(model, "fit-too-coarse"))[1])
    assert stated / 3 < binding(model) <= stated
    cured = check(tmp_path, with_cure(pair(*errors), model.data()["findings"][0]["cures"][0]))
    assert codes(cured) == [] and binding(cured) < 0.006


def test_a_finely_fitted_pair_is_clean(tmp_path):
    assert codes(check(tmp_path, pair())) == codes(check(tmp_path, pair(0.005, 0.004))) == []


def test_one_track_is_held_to_its_tolerance_too(tmp_path):
    assert try_cures(tmp_path, plate(fit_error=0.04)) == {"fit-too-coarse": 1}
    assert codes(check(tmp_path, plate(fit_error=0.019))) == []
    assert (
        codes(check(tmp_path, plate(fit_error=0.04, tables={"drawing": {"profile_tolerance": 0.09}}))) == []
    )
