"""A scan's stated uncertainties cover the truth. For the manual: python -m tests.measuring.test_scans 300."""

import math
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from cadgen import InputError
from tests.measuring.outlines import BORE, STROKE, cam, error, keyed_bore, radius, read, warnings

PIN = 0.5 * BORE * np.exp(1j * np.linspace(0, math.tau, 300))


def scan(dpi=200, stretch=(1, 1), turn=0.8, holes=None):
    """The part of each pixel that the cam covers. Its axis is 45 mm from the left and the top."""
    size = round(90 / 25.4 * dpi)
    image = Image.new("L", (4 * size, 4 * size), 0)
    for k, loop in enumerate([cam(1440), *([keyed_bore()] if holes is None else holes)]):
        seen = (loop * np.exp(1j * turn)).conj()
        pixels = (seen.real * stretch[0] + 1j * seen.imag * stretch[1] + 45 + 45j) * 4 * dpi / 25.4
        ImageDraw.Draw(image).polygon([(p.real, p.imag) for p in pixels], 0 if k else 255)
    return np.asarray(image.reduce(4)) / 255


def saved(folder, covered, dpi=200, name="m.png"):
    grey = Image.fromarray(np.clip(235 - 200 * covered, 0, 255).astype(np.uint8))
    grey.save(
        folder / name, **({"dpi": (dpi, dpi)} if dpi else {}), **({"quality": 85} if "jpg" in name else {})
    )
    return folder / name


def worst_part_of_the_uncertainty(measured):
    """Compares each degree's mean error with all the stated uncertainties, added up."""
    degrees, radii = np.angle(measured.values, deg=True), np.abs(measured.values)
    slope = np.abs(radius(degrees + 0.5) - radius(degrees - 0.5))
    stated = 2 * measured.resolution + measured.centre_uncertainty + measured.scale_uncertainty * radii
    parts = (radii - radius(degrees)) / (stated + slope * measured.angle_uncertainty)
    bins = (degrees % 360).astype(int)
    return np.abs(np.bincount(bins, parts) / np.bincount(bins)).max()


def trial(seed, folder):
    """A scanner with its own scale each way, blur, tone curve, one-sided shadow and noise."""
    rng = np.random.default_rng(seed)
    dpi = int(rng.choice([150, 200, 300]))
    stretch = 1 + rng.uniform(-1, 1, 2) * rng.choice([0.002, 0.015])
    covered = scan(dpi, stretch, rng.uniform(0, math.tau))
    shadow = np.roll(gaussian_filter(covered, 1.5), rng.integers(1, 4), axis=0) * rng.uniform(0, 0.5)
    light = 1 - gaussian_filter(np.maximum(covered, shadow), rng.uniform(0.3, 1.5))
    covered = 1 - light.clip(0, 1) ** (1 / rng.uniform(1, 2.2)) + rng.normal(0, 0.02, light.shape)
    return read(saved(folder, covered, dpi if rng.random() < 0.8 else None, rng.choice(["m.png", "m.jpg"])))


@pytest.mark.parametrize("seed", [*range(6), 141, 190])
def test_the_uncertainty_covers_the_truth(tmp_path, seed):
    measured = trial(seed, tmp_path)
    assert worst_part_of_the_uncertainty(measured) < 1 and measured.scale_uncertainty < 0.06


@pytest.mark.parametrize("name", ["m.png", "m.tif", "m.bmp", "m.jpg"])
def test_a_good_scan_is_clean(tmp_path, name):
    measured = read(saved(tmp_path, scan(), name=name).rename(tmp_path / "scan.dat"))
    assert error(measured.values) < 0.06 and not warnings(measured)
    assert measured.resolution == pytest.approx(25.4 / 200 / 4, rel=0.05)
    assert 0.011 < measured.scale_uncertainty < 0.016  # Half a pixel and the bore's fit, in its radius.
    assert 0.06 < measured.centre_uncertainty < 0.08 and 0.5 < measured.angle_uncertainty < 0.65


@pytest.mark.parametrize(
    ("stretch", "words"),
    [
        ((1.017, 1.017), r"measures 14\.2\d mm, but"),
        ((1.009, 0.989), r"13\.8\d? mm in one direction and 14\.1\d? mm"),
    ],
)
def test_a_wrong_scale_is_corrected_with_a_warning(tmp_path, stretch, words):
    measured = read(saved(tmp_path, scan(300, stretch), 300))
    assert re.search(words, warnings(measured)["scale-in-doubt"]) and error(measured.values) < 0.15
    assert np.ptp(np.abs(measured.values)) == pytest.approx(STROKE, abs=0.08)


def test_the_bore_is_told_from_other_holes_or_asked_for(tmp_path):
    measured = read(saved(tmp_path, scan(holes=[PIN, 1.2 * PIN + 21j], turn=0)))
    assert error(measured.values) < 0.06 and set(warnings(measured)) == {"keyway-not-found"}
    path = saved(tmp_path, np.hstack([scan(), scan(holes=[PIN])]))
    with pytest.raises(InputError, match=r"2 holes.*--centre 354,354 for the hole of 1[34].*keyway"):
        read(path)
    assert error(read(path, centre=(350, 360)).values) < 0.06


def test_what_a_scan_cannot_show(tmp_path):
    for covered in (scan(holes=[]), scan()[:, 200:]):
        with pytest.raises(InputError, match="no cam with a bore"):
            read(saved(tmp_path, covered))
    with pytest.raises(InputError, match="only a plate cam's rim"):
        read(saved(tmp_path, scan()), like={"kind": "groove"})


@pytest.mark.parametrize("orientation", [1, 6])
def test_each_axis_keeps_its_resolution_when_a_scan_is_stored_on_its_side(tmp_path, orientation):
    image = Image.fromarray((235 - 200 * scan(300)).astype(np.uint8))
    image, dpi = image.resize((image.width * 2 // 3, image.height), Image.Resampling.BOX), (200, 300)
    if orientation == 6:
        image, dpi = image.transpose(Image.Transpose.ROTATE_90), (300, 200)
    exif = Image.Exif()
    exif[0x0112] = orientation
    image.save(tmp_path / "m.png", dpi=dpi, exif=exif)
    measured = read(tmp_path / "m.png")
    assert error(measured.values) < 0.15 and not warnings(measured)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        results = [trial(seed, Path(name)) for seed in range(int(sys.argv[1]))]
    parts = np.array([worst_part_of_the_uncertainty(each) for each in results])
    errors = [error(each.values) for each in results]
    print(f"covered: {(parts < 1).sum()} of {len(parts)}; warned: {sum(bool(warnings(r)) for r in results)}")
    print(f"error over uncertainty: median {np.median(parts):.2f}, at most {parts.max():.2f}")
    print(f"greatest error of a scan: median {np.median(errors):.2f} mm, at most {max(errors):.2f} mm")
