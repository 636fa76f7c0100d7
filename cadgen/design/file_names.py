"""Checks the names that go into file names, since Windows does not take every name."""

import os
import re
from collections.abc import Iterator

from cadgen.core.findings import Edit, Finding, FindingType, KeyPath, Place, error, offer, warning
from cadgen.core.notation import quoted
from cadgen.design.schema import Design

NAME_NOT_PORTABLE = FindingType(
    "name-not-portable",
    "warning",
    meaning="The name of the design or of a track goes into file names, and Windows does not allow it. "
    "On Windows this is an error.",
    action='Choose a `name` without `*`, `?`, `"`, `<`, `>` or a vertical bar, and not that of a device.',
)


_FORBIDDEN = re.compile(r'[*?"<>|]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(?=\.|$)", re.IGNORECASE)
ON_WINDOWS = os.name == "nt"


def unportable_names(design: Design) -> Iterator[Finding]:
    """Reports an error on Windows. Elsewhere it warns, since the files cannot go to a Windows computer."""
    names: dict[KeyPath, str] = {("name",): design.name}
    names |= {("track", k, "name"): name for k, name in enumerate(design.track_names)}
    for key, name in names.items():
        better = _FORBIDDEN.sub("_", name)
        # A track's name never starts a file's name, so it cannot make that a device's.
        if key == ("name",) and _DEVICE.match(better):
            better = f"cam-{better}"
        if better != name:
            message = f"The name {quoted(name)} goes into file names, and Windows cannot take it."
            report = error if ON_WINDOWS else warning
            yield report(
                NAME_NOT_PORTABLE,
                message,
                offer(Edit(key, better)),
                place=Place(key, track=None if key == ("name",) else name),
                identity=key,
                advice="Choose another name.",
            )
