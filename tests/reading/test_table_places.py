"""Findings on a lift table say where they are as data. Their keys start inside the track."""

import numpy as np
import pytest

from cadgen.core.findings import Place
from tests.reading.test_table_units import ANGLE, LIFT, Flags, read, table

pytestmark = pytest.mark.usefixtures("millimetres")


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("angle,lift (pouces)", "units"),
        ("angle,valve lift", "columns"),
        ("angle,depth", "downwards"),
        ("Scale 2:1\nangle,lift", "values"),
    ],
)
def test_a_question_is_at_the_key_that_settles_it(tmp_path, header, key):
    (finding,) = read(tmp_path, table(header)).findings
    assert finding.place == Place(("table", key))


def test_a_flag_is_no_key(tmp_path):
    findings = read(tmp_path, table("angle,lift (pouces)") + "Total,5\n", Flags).findings
    assert [finding.code for finding in findings] == ["measurements-in-doubt", "rows-skipped"]
    assert {finding.place for finding in findings} == {Place()}


def test_a_note_is_at_the_file(tmp_path):
    (finding,) = read(tmp_path, table("angle (gon),lift", angle=ANGLE / 0.9)).findings
    assert (finding.code, finding.place) == ("units-taken", Place(("table", "file")))


def test_a_gap_is_at_the_last_row_before_it(tmp_path):
    kept = (ANGLE <= 69) | (ANGLE >= 93)
    (finding,) = read(tmp_path, table("angle,lift", angle=ANGLE[kept], lift=LIFT[kept])).findings
    assert finding.place == Place(("table", "gaps"), angle=69)


def test_a_drift_is_at_the_first_row(tmp_path):
    turned = np.arange(0, 381.0)
    lift = 3.7 * (1 - np.cos(np.radians(turned))) + 0.11 * turned / 360
    (finding,) = read(tmp_path, table("cam angle,lift", angle=turned + 25, lift=lift)).findings
    assert finding.place == Place(("table", "drift"), angle=25)
