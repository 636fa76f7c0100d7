"""A pitch curve that is drawn alone is not taken for the wall in silence."""

import pytest

from tests.measuring.outlines import ROLLER, Dxf, keyed_bore, offset, read, warnings

PITCH = offset(ROLLER / 2)


@pytest.mark.parametrize("layer", ["0", "Mittelpunktskurve", "Roller path", "courbe primitive"])
def test_rollers_on_the_outline_or_its_layer_suggest_the_pitch_curve(tmp_path, layer):
    drawing = Dxf().loop(keyed_bore()).loop(PITCH, layer=layer)
    for centre in PITCH[:: len(PITCH) // 5][:5] if layer == "0" else ():
        drawing.circle(ROLLER, centre)
    path = drawing.save(tmp_path)
    assert "--wall centre" in warnings(read(path))["measurements-in-doubt"]
    assert not warnings(read(path, "centre"))


def test_a_roller_that_touches_the_wall_does_not(tmp_path):
    assert not warnings(read(Dxf().part().circle(ROLLER, PITCH[40]).save(tmp_path)))
