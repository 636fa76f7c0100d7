"""Names that go into file names, and that Windows cannot take."""

import os
import re
from collections.abc import Iterator

from cadgen.core.findings import Edit, Finding, FindingType, KeyPath, error, offer, warning
from cadgen.core.notation import quoted
from cadgen.design.schema import Design

NAME_NOT_PORTABLE = FindingType(
    "name-not-portable",
    "error",
    meaning="A name holds `* ? \" < >` or a vertical bar, or is a device's such as `COM¹`. Off Windows "
    "this is a warning.",
    action="",
)


_FORBIDDEN = re.compile(r'[*?"<>|]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(?=\.|$)", re.IGNORECASE)
ON_WINDOWS = os.name == "nt"


def unportable_names(design: Design) -> Iterator[Finding]:
    """An error on Windows. Elsewhere the files can be written, but not copied to the shop's computer."""
    names: dict[KeyPath, str] = {("name",): design.name}
    names |= {("track", k, "name"): track.name for k, track in enumerate(getattr(design, "track", ()))}
    for place, name in names.items():
        better = _FORBIDDEN.sub("_", name)
        # A track's name never starts a file's name, so it cannot make that a device's.
        if place == ("name",) and _DEVICE.match(better):
            better = f"cam-{better}"
        if better != name:
            message = f"The name {quoted(name)} goes into file names, and Windows cannot take it."
            cure = offer(Edit(place, better))
            if ON_WINDOWS:
                yield error(NAME_NOT_PORTABLE, message, cure, identity=place, advice="Choose another name.")
            else:
                yield warning(NAME_NOT_PORTABLE, message, cure, identity=place, advice="Choose another name.")
