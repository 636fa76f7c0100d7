"""Opens a scanned picture, and finds the edges between its light and its dark."""

import io
import math
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from contourpy import contour_generator
from PIL import Image, ImageOps
from scipy.ndimage import gaussian_filter, map_coordinates

from cadgen.core.errors import InputError
from cadgen.core.units import INCH
from cadgen.geometry.arcs import Array

MAX_PIXELS = 100_000_000
"""A scan may have at most so many pixels, which bounds the memory that it takes."""
_MAX_WORKING_PIXELS = 16_000_000
"""A scan with more pixels is averaged down, since its edges are found to a fraction of a pixel anyway."""
_SMOOTHING = 1.0
"""This is the standard deviation, in pixels, of the Gaussian filter that takes out the scanner's noise."""
_ORIENTATION = 274
"""This is the number of the EXIF tag for the orientation. Its values over 4 exchange the axes."""
_MIN_EDGE = 60
"""A closed edge of fewer pixels is dust on the glass."""
_MIN_CONTRAST = 1e-3
"""A picture whose shades differ by less than this fraction of the brightest is blank."""
_ISODATA_ROUNDS = 8
"""The threshold is refined so many times, which is ample for a picture of two shades."""
_SOFT_QUANTILE = 0.1
"""This quantile of an edge's slopes stands for its softer parts, such as the side with a shadow."""
_MAX_SCREEN_DPI = 100
"""A resolution up to this is not a scanner's. Programs write 72 or 96 when they do not know."""


@dataclass(frozen=True)
class ScanImage:
    """Holds a scan in shades of grey.

    Points are x + iy in the file's pixels from its top left corner, so y is negative.
    """

    grey: Array
    step: int
    """So many of the file's pixels, each way, were averaged into one of `grey`."""
    pixel: tuple[float, float] | None
    """This is the width and the height of the file's pixel in mm, if it states a scanner's resolution."""

    def _level(self) -> tuple[float, float]:
        """Returns the shade half-way between light and dark, by the isodata method with medians, and their
        contrast."""
        sample = self.grey[::4, ::4]
        level, dark, light = float(sample.min() + sample.max()) / 2, 0.0, 0.0
        if not np.ptp(sample) > _MIN_CONTRAST * np.abs(sample).max():
            return level, 0.0
        for _ in range(_ISODATA_ROUNDS):
            dark, light = float(np.median(sample[sample <= level])), float(np.median(sample[sample > level]))
            level = (dark + light) / 2
        return level, light - dark

    def edges(self) -> list[Array]:
        """Returns the closed contours at that half-way shade, which are found by marching squares."""
        level, contrast = self._level()
        if not contrast or min(self.grey.shape) < 2:
            return []
        lines = [np.asarray(line) for line in contour_generator(z=self.grey).lines(level)]
        closed = (line[:-1] for line in lines if len(line) > _MIN_EDGE and (line[0] == line[-1]).all())
        return [(line + 0.5) @ [self.step, -1j * self.step] for line in closed]

    def blur(self, edge: Array) -> float:
        """Returns the width of an edge's softer parts in the file's pixels, which is the contrast over the
        slope."""

        def shade(shift: complex) -> Array:
            at = edge / self.step + shift
            return map_coordinates(self.grey, [-at.imag - 0.5, at.real - 0.5], order=1, mode="nearest")

        slope = np.hypot(shade(0.5) - shade(-0.5), shade(0.5j) - shade(-0.5j))
        width = self._level()[1] / max(float(np.quantile(slope, _SOFT_QUANTILE)), 1e-9)
        # Gaussian blurs add in squares, so that of our own filter can be taken out.
        return self.step * math.sqrt(max(width**2 - math.tau * _SMOOTHING**2, 0))


def open_scan(data: bytes, path: Path) -> ScanImage:
    """Decodes a PNG, JPEG, TIFF or BMP, turns it upright, and smooths it. Transparent parts become white."""
    too_large = InputError(f"{path}: the limit for a scan is 100 megapixels. Crop it, or scan at 600 dpi.")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "TIFF", "BMP"]) as image,
        ):
            if image.width * image.height > MAX_PIXELS:
                raise too_large
            dpi = [float(resolution) for resolution in image.info.get("dpi", (0, 0))]
            if image.getexif().get(_ORIENTATION, 1) > 4:
                dpi.reverse()
            upright = ImageOps.exif_transpose(image)
            if upright.has_transparency_data:
                white = Image.new("RGBA", upright.size, "white")
                upright = Image.alpha_composite(white, upright.convert("RGBA"))
            step = math.ceil(math.sqrt(image.width * image.height / _MAX_WORKING_PIXELS))
            grey = np.asarray(upright.convert("F").reduce(step))
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # A damaged picture fails in any of a dozen ways.
        raise InputError(f"{path}: this is not a readable PNG, JPEG, TIFF or BMP. Scan it again.") from None
    pixel = (INCH / dpi[0], INCH / dpi[1]) if min(dpi) > _MAX_SCREEN_DPI else None
    return ScanImage(gaussian_filter(grey, _SMOOTHING), step, pixel)
