"""Describes how the G-code differs from one control to the next. A new dialect is one more entry here."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    """Holds one control's format. The printer fills in the fields in its lines, such as {tool} and {safe}."""

    places: int
    """A length in mm has this many decimals. A length in inches has one more."""
    opening: tuple[str, ...]
    """These lines stand before the comments that head the program."""
    start: tuple[str, ...]
    """These lines leave the spindle running, and the cutter at the safe height over its entry."""
    end: tuple[str, ...]
    upper_case: bool = False
    point: str = ""
    """This follows a whole number. A Fanuc may read X10 as 0.01 mm, but it reads X10. as 10 mm."""


DIALECTS = {
    "linuxcnc": Dialect(
        places=4,
        opening=("%",),
        # Without P, G64 rounds corners by as much as keeping up the feed takes.
        start=(
            "{units} G17 G40 G49 G80 G90 G91.1 G94 G97",
            "G64 P{blend}",
            "T{tool} M6",
            "G43 H{tool}",
            "{offset}",
            "G0 Z{safe}",
            "S{speed} M3",
            "G4 P2",
            "G0 {xy}",
        ),
        end=("M9", "M5", "M2", "%"),
    ),
    "grbl": Dialect(
        places=4,
        opening=(),
        # grbl has no tool change and no tool table; a length offset that the sender probed is left alone.
        start=("{units} G17 G90 G94", "{offset}", "G0 Z{safe}", "S{speed} M3", "G4 P3", "G0 {xy}"),
        end=("M9", "M5", "M30"),
    ),
    "fanuc": Dialect(
        places=3,
        opening=("%", "O{number:04} {title}"),
        start=(
            "{units}",
            "G17 G40 G49 G80 G90 G94",
            "G91 G28 Z0.",
            "G90",
            "T{tool} M6",
            "{offset}",
            "S{speed} M3",
            "G0 {xy}",
            "G43 H{tool} Z{safe}",
        ),
        end=("M9", "M5", "G91 G28 Z0.", "G90", "M30", "%"),
        upper_case=True,
        point=".",
    ),
}
