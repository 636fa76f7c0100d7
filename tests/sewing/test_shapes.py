"""Generated patterns, and the cure that scales a pattern down."""

import random
from pathlib import Path

import numpy as np
import pytest

import cadgen
from cadgen.sewing.pattern.read import read_pattern
from cadgen.sewing.schema import PatternSpec
from tests.support import codes, template


def drops(**keys):
    return read_pattern(Path(), PatternSpec.model_validate(keys))[0]


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        (
            {"shape": "bartack", "length": 9, "width": 2, "underlay": 2, "tie_off": 1},
            [1j, 9 + 1j, 9, 6 + 2j, 3, 2j, 0.5 + 1j],
        ),
        (
            {"shape": "bartack", "length": 9, "width": 2, "underlay": 0, "tie_off": 0},
            [0, 4.5 + 2j, 9, 9 + 2j, 4.5, 2j],
        ),
        ({"shape": "two-hole", "length": 3, "tie_off": 1, "direction": "across"}, [0, 3j, 0, 3j, 3j]),
        ({"shape": "four-hole", "length": 3, "width": 2}, [0, 3, 0, 2j, 3 + 2j]),
        ({"shape": "four-hole", "length": 3, "crossed": True}, [0, 3 + 3j, 3j, 3]),
        ({"shape": "box", "length": 6, "width": 2}, [0, 2, 4, 6, 6 + 2j, 4 + 2j, 2 + 2j, 2j]),
        (
            {"shape": "box", "length": 4, "width": 3, "crossed": True},
            [0, 4, 4 + 3j, 3j, 0, 2 + 1.5j, 4 + 3j, 4, 2 + 1.5j, 3j],
        ),
        (
            {"shape": "eyelet", "diameter": 4, "width": 3},
            [(2 + 3 * (k % 2)) * 1j ** (k / 2) for k in range(9)],
        ),
    ],
)
def test_each_shape_is_the_one_described(keys, wanted):
    assert drops(**keys, stitches=len(wanted)) == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_a_shape_has_its_size_and_its_count(seed):
    rng = random.Random(seed)
    shape, length, width = rng.choice(["bartack", "four-hole", "box"]), rng.uniform(3, 30), rng.uniform(1, 3)
    count, more = rng.randint(14, 90), {"underlay": rng.choice([0, 2, 7])} if shape == "bartack" else {}
    made = np.array(drops(shape=shape, length=length, width=width, stitches=count, **more))
    assert (len(made), np.ptp(made.real), np.ptp(made.imag)) == pytest.approx(
        (count, length, width), abs=1e-5
    )


@pytest.mark.parametrize("underlay", [0, 2, 5])
def test_every_stitch_of_a_bartack_has_its_own_hole(underlay):
    for count in range(underlay + 4, 70):
        made = drops(shape="bartack", length=13, width=2.4, underlay=underlay, tie_off=0, stitches=count)
        assert len(set(made)) == count


def test_the_way_back_falls_midway_between_the_way_out():
    for count in range(6, 70):
        made = drops(shape="bartack", length=13, width=2.4, underlay=0, tie_off=0, stitches=count)
        for edge in (0, 2.4):
            places, back = zip(
                *sorted((drop.real, k >= count / 2) for k, drop in enumerate(made) if drop.imag == edge),
                strict=True,
            )
            assert np.diff(places) == pytest.approx(13 / ((count - 1) // 2), abs=1e-5)
            assert np.diff(back).all()


def test_other_shapes_repeat_only_the_holes_that_they_must():
    for count in range(8, 70):
        assert len(set(drops(shape="box", length=17, width=6.5, stitches=count))) == count
        assert len(set(drops(shape="eyelet", diameter=5, width=1.8, stitches=count))) == count - count % 2
        assert len(set(drops(shape="two-hole", length=3.4, stitches=count))) == 2
        assert len(set(drops(shape="four-hole", length=3.4, width=2.9, stitches=count))) == 4


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stitches": 12}, "stitches: must be at least 13"),
        ({"stitches": None}, "stitches: is missing"),
        ({"file": "a.csv"}, "file: has no meaning beside shape"),
        ({"crossed": True}, "crossed: has no meaning"),
        ({"shape": None, "file": "a.csv"}, "length: is for a shape"),
        ({"shape": "bartak"}, 'Did you mean "bartack"'),
    ],
)
def test_keys_that_make_no_shape_are_refused(change, words):
    design = template("bartack")
    with pytest.raises(cadgen.InputError, match=words):
        cadgen.check(design | {"pattern": design["pattern"] | change})


@pytest.mark.parametrize("scale", [1, [1.5, 1.1]])
def test_the_largest_scale_that_fits_is_a_cure(scale):
    def checked(scale):
        design = template("bartack")
        return cadgen.check(
            design | {"pattern": design["pattern"] | {"length": 75, "width": 9, "scale": scale}}
        )

    model = checked(scale)
    offered = [
        c.set[0].value for f in model.findings for c in f.cures if c.set[0].path == ("pattern", "scale")
    ]
    assert not model.ok and len(offered) >= len(codes(model, "error"))
    assert checked(offered[0]).ok and not checked(np.array(offered[0]) + 0.01 * np.array(scale)).ok
