"""The drawing's lint is clean on good sheets, and each rule can fire."""

from dataclasses import replace

import pytest

import cadgen
from cadgen.drawing.lint import lint
from cadgen.drawing.marks import Dimension, Text, line
from cadgen.package.render import checked_drawing
from tests import random_designs
from tests.support import TEMPLATES, check, codes, reference, write

pytestmark = pytest.mark.usefixtures("millimetres")


@pytest.mark.parametrize("name", cadgen.templates())
def test_every_template_is_clean(tmp_path, name):
    result = cadgen.build(TEMPLATES / f"{name}.toml", tmp_path, only=["json"])
    assert [finding for finding in result.findings if finding.severity != "note"] == []


@pytest.mark.parametrize("first", range(0, 80, 10))
@pytest.mark.slow
def test_random_disks_are_clean(tmp_path, first):
    models = [
        check(tmp_path, random_designs.disk(seed, followers=seed % 2)) for seed in range(first, first + 10)
    ]
    faults = [checked_drawing(model._solved)[1] for model in models if model.ok]
    assert len(faults) >= 8 and not any(faults)


@pytest.fixture(scope="module")
def drawing(tmp_path_factory):
    return checked_drawing(
        check(tmp_path_factory.mktemp("lint"), reference(drawing={"sheet": "A2"}))._solved
    )[0]


def spoiled(drawing, change):
    sheets = [replace(sheet, content=change(list(sheet.content))) for sheet in drawing.sheets]
    return {finding.code for finding in lint(replace(drawing, sheets=sheets))}


@pytest.mark.parametrize(
    ("marks", "code"),
    [
        ([Text("one", 380 + 280j), Text("two", 382 + 281j)], "drawing-text-overlap"),
        ([Text("MMM", 380 + 275j, 7), Text(".", 380 + 275j)], "drawing-text-overlap"),
        ([Text("one", 380 + 280j), line(370 + 275j, 390 + 285j)], "drawing-line-overlap"),
        ([line(580 + 200j, 587 + 200j)], "drawing-outside-frame"),
        ([Text("凸輪", 380 + 280j)], "drawing-missing-glyph"),
        ([Text("tiny", 380 + 280j, 1)], "drawing-small-text"),
    ],
)
def test_each_layout_rule_fires(drawing, marks, code):
    assert spoiled(replace(drawing, sheets=drawing.sheets[:1], features=()), lambda content: marks) == {code}


@pytest.mark.parametrize(("right", "wrong"), [("71", "77"), ("17.3", "17.1"), ("180", "18")])
def test_a_wrong_value_is_an_error(drawing, right, wrong):
    def retype(mark):
        return replace(mark, text=replace(mark.text, text=mark.text.text.replace(right, wrong)))

    assert spoiled(drawing, lambda marks: [retype(m) if isinstance(m, Dimension) else m for m in marks]) == {
        "drawing-wrong-dimension"
    }


def test_a_feature_without_a_dimension_is_an_error(drawing):
    assert spoiled(drawing, lambda marks: [m for m in marks if getattr(m, "feature", "") != "bore"]) == {
        "drawing-undimensioned"
    }


def test_faults_are_findings_of_the_build(tmp_path):
    result = cadgen.build(write(tmp_path, reference(drawing={"title": "凸輪"})), tmp_path, only=["json"])
    assert (
        codes(result) == ["drawing-missing-glyph"]
        and "drawing-missing-glyph" in (tmp_path / "ref.json").read_text()
    )
