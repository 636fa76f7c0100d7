"""Defines the findings that several modules of measuring/ report."""

from cadgen.core.findings import FindingType

TOO_FEW_POINTS = FindingType(
    "too-few-points",
    "error",
    meaning="The file has too few points to copy or inspect the cam, or too few to show its steps.",
    action="Measure more points, evenly round the whole cam. You need at least 24 in all and 8 for each "
    "step; 16 for each step is better.",
)
MISSING_SECTOR = FindingType(
    "missing-sector",
    "error",
    meaning="A sector of the cam has no points, or a step has no reading, so the cam cannot be copied.",
    action="Measure the sector or the steps that the message names. If you did measure all the way round, "
    "check that 0, 0 is on the bore's axis, or give the axis with `--centre`.",
)
WRONG_WALL = FindingType(
    "wrong-wall",
    "error",
    meaning="The points have the shape of another wall than the one that `--wall` names. A copy would have "
    "wrong radii, so nothing is written.",
    action="Use the `--wall` that the message names. If your `--wall` is right, check the track's `roller` "
    "and `--probe`.",
)
POOR_FIT = FindingType(
    "poor-fit",
    "error",
    meaning="The measurements do not fit a cam with the design's roller and follower, or the readings "
    "contradict each other. Nothing is written.",
    action="Check what the message names: usually `roller`, `arc_radius`, `follower`, `--units` or "
    "`--clockwise`. Measure again at any place that it names, or use `--as-is` to copy the measured shape "
    "as a table.",
)
COPY_UNCERTAIN = FindingType(
    "copy-uncertain",
    "warning",
    meaning="The copy is written, but a part of it may be wrong. For example, a radius or a lift is less "
    "certain than the profile tolerance, two laws fit equally well, or nothing checks a reading.",
    action="Read the ± beside each value in the copied design. If it is too large for your machine, measure "
    "again as the message says: with more points, with a finer gauge, or with points in the bore.",
)
PROBE_IN_DOUBT = FindingType(
    "probe-in-doubt",
    "warning",
    meaning="The diameter of the probe's ball was not given, or the points suggest another diameter. A "
    "wrong ball shifts every radius by the same amount.",
    action="Give the ball's diameter with `--probe`, or use `--probe 0` if the points are on the wall "
    "itself. If you also measure the bore, cadgen can check the ball.",
)
ROLLER_IN_DOUBT = FindingType(
    "roller-in-doubt",
    "warning",
    meaning="The groove's width or the shape of the flanks suggests another roller than the design's. A "
    "wrong scale of the measurements can look the same.",
    action="Measure the machine's roller, and correct the track's `roller`, `clearance`, `arc_radius` or "
    "`follower`. If these are right, check the scale of the measurements.",
)
SCALE_IN_DOUBT = FindingType(
    "scale-in-doubt",
    "warning",
    meaning="The bore in a drawing or a scan does not have the design's size at the file's scale, or the "
    "scan is stretched in one direction. The message says which scale is used.",
    action="Check `disk.bore` against the real part. If it is right, save the drawing at full size, or scan "
    "the cam again, turned by 90° and with no shadow in the bore.",
)
BORE_DIFFERS = FindingType(
    "bore-differs",
    "warning",
    meaning="The measured bore has another size than the design's, is not round, or does not show the "
    "design's keyway, so that the timing is unknown. It is only a note if the bore has a keyway and the "
    "design has none.",
    action="Measure the bore with a gauge, and correct `disk.bore` or `disk.keyway` if the design is wrong. "
    "If the keyway was not found, check the cam's timing yourself.",
)
OUTLINE_READ = FindingType(
    "outline-read",
    "note",
    meaning="This note says how a drawing or a scan was read, such as what gave the axis and the scale.",
    action='Nothing, if it matches your part. The page shows the chosen curves under "What was read"; if '
    "they are wrong, use `--layer` or `--centre`.",
)
OFF_CENTRE = FindingType(
    "off-centre",
    "note",
    meaning="The track's axis is not at the bore's axis, or not at the 0, 0 of the measurements. It is a "
    "warning if the offset is large, or if cadgen cannot tell whether the part or the set-up caused it.",
    action="Measure the bore too, to separate the part's error from the set-up's. A copy removes the offset "
    "unless you use `--as-is`; after an inspection, correct the machine's set-up as the message says.",
)
