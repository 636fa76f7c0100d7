"""A stitch table whose numbers, titles or other columns say that its rows are not plain drops."""

import random

import pytest

from cadgen import InputError
from tests.sewing.test_pattern_files import DROPS, read, table


def listing(head, cells):
    return "\n".join([head, *(f"{cell},{k / 4},{k % 3}" for k, cell in enumerate(cells))])


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("head", "first"), [("Stich-Nr.,x,y", 31), ("Lfd,x,y", 1), ("", 0)])
def test_any_shuffle_of_the_numbers_is_a_warning(tmp_path, seed, head, first):
    numbers = random.Random(seed).sample(range(first, first + 9), 9)
    _, (finding,) = read(tmp_path, listing(head, numbers), **({} if head else {"columns": [2, 3]}))
    assert finding.code == "stitch-numbers"


@pytest.mark.parametrize(
    ("label", "cells"),
    [
        ("No", [10, 20, 30, 40]),
        ("Stitch", [7, 8, 9, 10]),
        ("speed", [900, 400, 700, 300]),
        ("repeat", [1, 1, 1, 1]),
        ("jump", [0, 0, 0, 0]),
        ("type", ["stitch"] * 4),
    ],
)
def test_a_harmless_column_is_no_warning(tmp_path, label, cells):
    assert not read(tmp_path, listing(f"{label},x,y", cells))[1]


@pytest.mark.parametrize(
    ("label", "cells"),
    [("Art", ["Stich", "Stich", "Sprung", "Stich"]), ("jump", [0, 0, 1, 0]), ("repeats", [1, 1, 4, 1])],
)
def test_a_marked_row_is_named(tmp_path, label, cells):
    drops, (finding,) = read(tmp_path, listing(f"{label},x,y", cells))
    assert len(drops) == 4 and finding.code == "pattern-in-doubt" and "at line 4," in finding.message


@pytest.mark.parametrize(
    ("title", "words", "answer"),
    [
        ("Relative Koordinaten", "must be absolute", None),
        ("Échelle 4:1", "scale", {"scale": 1}),
        ("Y-Achse nach unten", "reverse y", {"mirror": "y"}),
    ],
)
def test_a_title_that_changes_the_meaning(tmp_path, title, words, answer):
    drops, (finding,) = read(tmp_path, f"{title}\n{table()}")
    assert drops == pytest.approx(DROPS) and words in finding.message
    assert not answer or not read(tmp_path, f"{title}\n{table()}", **answer)[1]


def test_the_scale_that_is_offered_undoes_the_title(tmp_path):
    _, (finding,) = read(tmp_path, f"Scale 4:1\n{table()}")
    assert [edit.value for remedy in finding.remedies() for edit in remedy] == [0.25, 1]


@pytest.mark.parametrize("title", ["Scale 1:1", "Positions relative to the needle", "Y axis points up"])
def test_a_harmless_title_is_no_warning(tmp_path, title):
    assert not read(tmp_path, f"{title}\n{table()}")[1]


def test_moves_are_told_to_be_absolute_even_if_their_columns_are_chosen(tmp_path):
    with pytest.raises(InputError, match="must be absolute"):
        read(tmp_path, table(head="dX,dY\n"))
    assert "must be absolute" in read(tmp_path, table(head="dX,dY\n"), columns=[1, 2])[1][0].message


def test_a_label_is_not_told_to_become_a_path(tmp_path):
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9">'
        '<polyline points="1,1 4,2 2,5" fill="none" stroke="red"/><text x="1" y="8">Tack</text></svg>'
    )
    (message,) = (each.message for each in read(tmp_path, svg, "p.svg")[1] if each.severity == "warning")
    assert "Hide" in message and "paths" not in message
