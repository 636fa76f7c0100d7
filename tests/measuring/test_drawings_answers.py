"""A drawing's question offers the answer that is right, and all of it."""

import pytest

from cadgen import InputError
from tests.measuring.outlines import ROLLER, Dxf, cam, error, keyed_bore, offset, read, warnings
from tests.measuring.test_svg_outlines import path, saved, svg


@pytest.mark.parametrize("page", ['viewBox="0 0 600 700"', 'width="600" height="700"'])
@pytest.mark.parametrize(("name", "per_inch"), [("pt", 72), ("px90", 90)])
def test_the_bore_shows_an_svgs_unit(tmp_path, page, name, per_inch):
    scale = per_inch / 25.4
    file = saved(tmp_path, svg(path(cam(), scale=scale) + path(keyed_bore(), scale=scale), page))
    guessed, answered = read(file), read(file, units=name)
    assert f"Use --units {name} if" in warnings(guessed)["measurements-in-doubt"]
    assert max(error(guessed.values), error(answered.values)) < 0.002 and not warnings(answered)


def test_a_lone_pitch_curve_is_refused_once(tmp_path):
    file = Dxf().loop(keyed_bore()).loop(offset(ROLLER / 2), layer="Pitch").save(tmp_path)
    with pytest.raises(InputError, match="Use --layer Pitch --wall centre if"):
        read(file)
    assert abs(read(file, "centre", layer="Pitch").values).min() == pytest.approx(
        abs(cam()).min() + ROLLER / 2, abs=0.002
    )
