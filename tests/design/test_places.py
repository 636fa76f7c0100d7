"""A finding's place, as data, agrees with the place that its message names."""

import re

import pytest

import cadgen
from cadgen.kinds.registry import schema_of
from scripts.write_reference import inner_table
from tests.faulty_designs import faulty
from tests.random_shafts import spoiled
from tests.support import check, reference


def is_a_key(model, path):
    """Tells whether the schema has a key or a table at `path`."""
    for part in path:
        if isinstance(part, str):
            if model is None or part not in model.model_fields:
                return False
            model = inner_table(model.model_fields[part].annotation)[0]
    return True


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_places_agree_with_messages(first, tmp_path):
    checked = 0
    for seed in range(first, first + 20):
        design = spoiled(seed, tmp_path) if seed % 8 == 5 else faulty(seed, tmp_path)
        try:
            findings = check(tmp_path, design)._solved.solution.findings
        except cadgen.InputError:
            continue
        for finding in findings:
            place, checked = finding.place, checked + 1
            assert is_a_key(schema_of(design.get("kind", "disk")), place.key), finding
            assert place.key or finding.severity == "note", finding
            if tracks := re.findall(r'[Tt]rack "(.*?)"', finding.message):
                assert place.track in tracks, finding
            if steps := re.search(r"\b(?:steps?|stitch(?:es)?) (\d+(?:, \d+)*)\b", finding.message):
                assert {int(number) for number in steps[1].split(", ")} <= set(place.steps), finding
            if place.track and place.key[:1] == ("track",):
                assert design["track"][place.key[1]]["name"] == place.track, finding
    assert checked > 15


def test_the_json_has_every_step_although_the_message_is_cut_short(tmp_path):
    design = reference({"radii": [71, 71] + [71, 79] * 20, "depth": 5})
    second = design["track"][0] | {"name": "second", "face": "back"}
    design["track"] = [design["track"][0] | {"radii": [50, 51]}, second]
    (finding,) = (
        each for each in check(tmp_path, design).data()["findings"] if each["code"] == "move-too-long"
    )
    assert " more" in finding["message"]
    assert finding["place"]["key"][:2] == ["track", 1] and finding["place"]["track"] == "second"
    assert finding["place"]["steps"] == list(range(3, 43))
