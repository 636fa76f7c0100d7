"""The schema and the manual's reference pages come from the definitions in the source, and are current."""

from collections import Counter

from scripts.definitions import finding_types
from scripts.write_reference import pages


def test_the_reference_pages_are_current():
    for page, text in pages().items():
        assert page.read_text("utf-8") == text, "run: make generated"


def test_each_code_is_defined_once():
    assert [code for code, count in Counter(each.code for each in finding_types()).items() if count > 1] == []


def test_each_finding_says_what_it_means_and_what_to_do():
    assert [each.code for each in finding_types() if not (each.meaning and each.action.endswith("."))] == []
