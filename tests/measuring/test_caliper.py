"""Tests the caliper worksheet: it is printed, filled in from the tests' own geometry, and read back."""

import csv
import math
import tomllib

import numpy as np
import pytest

import cadgen
from tests.measuring import trials
from tests.measuring.test_verdicts import DISK, PLATE, RADII
from tests.support import codes, message, reference, write

LIKE = reference(DISK["track"][0] | {"radii": [60, 61] * 7}, DISK["disk"])


def worksheet(folder, design):
    page, table = cadgen.build(write(folder, design), folder, only=["worksheet"]).files
    with table.open(encoding="utf-8-sig") as file:
        return page.read_text("utf-8"), table, list(csv.reader(file))


def filled(folder, design=DISK, changes=(), width=10.02, diameter=160.0, places=2):
    """`changes` are (step, column, how much too large), where None leaves the cell empty."""
    _, table, rows = worksheet(folder, design)
    for row, radius in zip(rows[1:], RADII, strict=True):
        row[2:5] = radius - width / 2 - 10, width, diameter / 2 - radius - width / 2
    for step, column, change in changes:
        rows[step][column] = "" if change is None else rows[step][column] + change
    with table.open("w", newline="") as file:
        csv.writer(file).writerows(
            [f"{c:.{places}f}" if isinstance(c, float) else c for c in row] for row in rows
        )
    return table


def copied(folder, table, like=LIKE):
    result = cadgen.copy(table, write(folder, like), folder / "new.toml")
    return result, [step["from"] for step in cadgen.check(folder / "new.toml").data()["tracks"][0]["steps"]]


@pytest.mark.parametrize(("face", "rotation"), [("front", "cw"), ("back", "cw"), ("front", "ccw")])
def test_each_row_points_at_its_dwell(tmp_path, face, rotation):
    follower = {"kind": "rocker", "pivot": 100, "arm": 80}
    design = reference(
        DISK["track"][0] | {"face": face, "follower": follower}, DISK["disk"] | {"rotation": rotation}
    )
    page, _, rows = worksheet(tmp_path, design)
    curve = trials.pitch_curve(design)
    angles = np.radians([float(row[1]) for row in rows[1:]]) * (-1 if face == "back" else 1)
    for shift in (-0.01, 0, 0.01):
        assert np.interp(angles + shift, np.angle(curve), np.abs(curve), period=math.tau) == pytest.approx(
            RADII, abs=0.001
        )
    across = np.abs(10 * np.sin(angles - math.radians(40)))
    assert [row[5] == "keyway" for row in rows[1:]] == list(
        (across < 4) & (np.cos(angles - math.radians(40)) > 0)
    )
    way = "counter-clockwise" if (face == "front") == (rotation == "cw") else "clockwise"
    assert f"from step 1, {way}," in page and page.count("<text") == 14 + 3


def test_a_filled_in_worksheet_is_copied_with_no_flags(tmp_path):
    result, radii = copied(tmp_path, filled(tmp_path))
    assert radii == pytest.approx(RADII, abs=1e-6) and not codes(result, "warning")
    assert {each["uncertainty"] for each in result.values} == {0.033}
    # A rim that is larger than drawn cannot be told from a bore that is smaller.
    result, radii = copied(tmp_path, filled(tmp_path, diameter=160.14))
    assert radii == pytest.approx(RADII, abs=1e-6) and not codes(result, "warning")
    assert {each["uncertainty"] for each in result.values} == {0.086}


def test_a_mistake_is_caught_by_the_other_reading(tmp_path):
    table = filled(tmp_path, changes=[(7, 2, 0.5)])
    result, radii = copied(tmp_path, table)
    assert "readings of step 7 disagree, by up to 0.5 mm" in message(result, "readings-disagree")
    assert abs(radii[6] - RADII[6]) <= max(each["uncertainty"] for each in result.values)
    assert cadgen.inspect(DISK, table, out=None).verdict == "undecided"


def test_a_dwell_that_was_read_once_or_never(tmp_path):
    result, radii = copied(tmp_path, filled(tmp_path, changes=[(3, 2, None)]))
    assert radii == pytest.approx(RADII, abs=1e-6) and "one reading of step 3" in message(
        result, "copy-uncertain"
    )
    table = filled(tmp_path, changes=[(5, 2, None), (5, 4, None)])
    with pytest.raises(cadgen.DesignError, match="no reading for step 5"):
        copied(tmp_path, table)
    assert "before step 5" in message(cadgen.inspect(DISK, table, out=None), "measure-again")


def test_readings_that_add_up_to_another_disk(tmp_path):
    result, _ = copied(tmp_path, filled(tmp_path, diameter=163))
    assert "add up to a disk of 163 mm" in message(result, "readings-disagree")


def test_a_worksheet_is_judged(tmp_path):
    def result(**keys):
        return cadgen.inspect(DISK, filled(tmp_path, **keys), out=None)

    assert result().verdict == "conforms" and result(places=1).verdict == "undecided"
    assert result(changes=[(9, 2, 0.06), (9, 4, -0.06)]).verdict == "does-not-conform"
    wide = result(width=10.1).data()["characteristics"]
    assert [(each["name"], each["measured"]) for each in wide if each["verdict"] == "out"] == [
        ("width of x", 10.1)
    ]


def test_an_empty_worksheet_is_refused(tmp_path):
    with pytest.raises(cadgen.InputError, match="no readings yet"):
        copied(tmp_path, worksheet(tmp_path, DISK)[1])


def test_a_plate_keeps_its_segments_and_gets_its_lifts(tmp_path):
    _, table, rows = worksheet(tmp_path, PLATE)
    assert [float(row[1]) for row in rows[1:]] == pytest.approx([340, 103.75, 121.25, 300], abs=0.06)
    for row, radius in zip(rows[1:], (35.4, 46.65, 46.65, 35.4), strict=True):
        row[2:4] = f"{radius - 8 + 0.01:.2f}", f"{radius - 8 - 0.01:.2f}"
    with table.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    copied(tmp_path, table, PLATE)
    (track,) = tomllib.loads((tmp_path / "new.toml").read_text("utf-8"))["track"]
    assert track["base_radius"] == 35.4
    assert track["segments"] == [
        each | ({"lift": math.copysign(11.25, each["lift"])} if "lift" in each else {})
        for each in PLATE["track"][0]["segments"]
    ]


def test_a_bare_column_from_the_bores_edge_is_asked_about(tmp_path):
    (tmp_path / "m.txt").write_text("".join(f"{radius - 15:.2f}\n" for radius in RADII))
    with pytest.raises(cadgen.InputError, match="--reading bore-edge"):
        cadgen.copy(tmp_path / "m.txt", DISK, tmp_path / "new.toml", wall="inner")
    result = cadgen.copy(tmp_path / "m.txt", DISK, tmp_path / "new.toml", wall="inner", reading="bore-edge")
    assert result.values[0]["value"] == 61 and "one reading of each dwell" in message(
        result, "copy-uncertain"
    )


@pytest.mark.parametrize("form", ["{:.2f},", "{:.2f};", "{:.2f},worn", "{:.2f};as new"])
def test_a_column_with_remarks_beside_it(tmp_path, form):
    (tmp_path / "m.csv").write_text("".join(form.format(radius - 5) + "\n" for radius in RADII))
    assert cadgen.inspect(DISK, tmp_path / "m.csv", wall="inner", out=None).conforms


def test_a_caliper_that_was_set_to_inches(tmp_path):
    table = filled(tmp_path, places=9)
    rows = list(csv.reader(table.read_text().splitlines()))
    for form, options in (("{:.4f} in", {}), ("{:.4f}", {"units": "in"})):
        cells = ([*row[:2], *(form.format(float(cell) / 25.4) for cell in row[2:5])] for row in rows[1:])
        with table.open("w", newline="") as file:
            csv.writer(file).writerows([rows[0], *cells])
        assert cadgen.inspect(DISK, table, out=None, **options).conforms
    with pytest.raises(cadgen.InputError, match="--units in if the caliper was set to that"):
        copied(tmp_path, table)


def test_a_gross_mistake_is_not_averaged(tmp_path):
    with pytest.raises(cadgen.DesignError, match="readings of step 4 disagree, by up to 20 mm"):
        copied(tmp_path, filled(tmp_path, changes=[(4, 2, 20)]))


def test_a_rim_that_runs_out_is_no_scatter(tmp_path):
    changes = [(k + 1, 4, 0.04 * math.cos(k * math.tau / 14 + 1)) for k in range(14)]
    assert cadgen.inspect(DISK, filled(tmp_path, changes=changes, places=3), out=None).conforms


def plate_sheet(folder, *radii):
    _, table, rows = worksheet(folder, PLATE)
    table.write_text(
        "\n".join([";".join(rows[0]), *(f"{k};0;{r - 8:.3f};{r - 8:.3f}" for k, r in enumerate(radii, 1))])
    )
    return table


def test_a_plate_that_was_read_from_the_far_edge_of_its_bore(tmp_path):
    result, _ = copied(tmp_path, plate_sheet(tmp_path, 53, 66, 66, 53), PLATE)
    assert "radius of about 68 mm, where the design has 52 mm" in message(result, "copy-uncertain")


def test_a_dwell_segment_is_held_to_the_lifts_tolerance(tmp_path):
    assert cadgen.inspect(PLATE, plate_sheet(tmp_path, 37, 50, 50.011, 37.011), out=None).conforms
    result = cadgen.inspect(PLATE, plate_sheet(tmp_path, 37, 50, 50.031, 37.031), out=None)
    assert result.verdict == "does-not-conform" and "lift of step 2 of c" in str(result)


def test_two_arc_segments_keep_their_arc_radius(tmp_path):
    segments = [{"angle": 100, "lift": 3}, {"angle": 150, "lift": -1}, {"angle": 110, "lift": -2}]
    track = {"radii": None, "roller": 10, "arc_radius": 7, "start_radius": 52, "segments": segments}
    (tmp_path / "m.txt").write_text("47.00\n50.50\n49.00\n")
    like = write(tmp_path, reference(track))
    cadgen.copy(tmp_path / "m.txt", like, tmp_path / "new.toml", wall="inner", reading="radius")
    (copy,) = cadgen.check(tmp_path / "new.toml").data()["tracks"]
    assert (copy["arc_radius"], [step["lift"] for step in copy["steps"]]) == (7, [3.5, -1.5, -2])


@pytest.mark.parametrize(
    ("phase", "face", "words"),
    [
        (0, "back", "starts on the 0° line."),
        (50, "front", "starts 50° counter-clockwise from"),
        (50, "back", "starts 50° clockwise from"),
        (-25, "back", "starts 25° counter-clockwise from"),
    ],
)
def test_a_second_track_s_sheet_says_where_its_step_1_starts(tmp_path, phase, face, words):
    design = reference({"radii": [71, 72]})
    design["track"].append(
        design["track"][0] | {"name": "y", "radii": [45, 46], "face": face, "phase": phase}
    )
    cadgen.build(write(tmp_path, design), tmp_path, only=["worksheet"])
    assert words in (tmp_path / "ref-y-worksheet.html").read_text("utf-8")
