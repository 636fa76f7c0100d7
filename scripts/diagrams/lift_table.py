"""Draws the rows of the template `measured-lobe`, and the curve that cadgen smooths through them."""

import tempfile

import numpy as np
from matplotlib.figure import Figure

import cadgen
from scripts.diagrams.panel import BLUE, GREY, INK, RED, TEXT_SIZE


def draw() -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        design = cadgen.new("measured-lobe", folder)
        model = cadgen.check(design)
        angles, lifts = np.loadtxt(design.with_suffix(".csv"), delimiter=",", skiprows=1, unpack=True)
    (outlier,) = model.data()["tracks"][0]["table"]["set_aside"]
    outlier_lift = lifts[angles == outlier][0]
    turns = np.arange(85, 256, 0.25)
    motion = model.motion("lobe", turns)
    second_differences = (np.roll(lifts, 1) - 2 * lifts + np.roll(lifts, -1)) / (angles[1] - angles[0]) ** 2

    figure = Figure((9, 7), layout="constrained")
    axes = figure.subplot_mosaic([["lift", "near"], ["acceleration", "acceleration"]], width_ratios=[1.7, 1])
    for name in ("lift", "near"):
        axes[name].plot(turns, motion.travel, color=BLUE, lw=1.6, label="smoothed curve")
        axes[name].plot(
            angles, lifts, "o", color=INK, ms=2 if name == "lift" else 4, label="rows of the table"
        )
        axes[name].plot([outlier], [outlier_lift], "o", mfc="none", color=RED, ms=11, label="outlier")
        axes[name].set_ylabel("lift, mm", size=TEXT_SIZE)
    axes["lift"].set(xlim=(85, 255), title="Lift")
    axes["lift"].legend(frameon=False, loc="lower center", fontsize=TEXT_SIZE)
    axes["near"].set(
        xlim=(outlier - 8, outlier + 8),
        ylim=(outlier_lift - 1.6, outlier_lift + 0.9),
        title="Near the outlier",
    )
    acceleration = axes["acceleration"]
    acceleration.plot(
        angles, second_differences, color=GREY, lw=0.9, label="before: from the rows as they are"
    )
    acceleration.plot(turns, motion.acceleration, color=BLUE, lw=2, label="after: from the smoothed curve")
    acceleration.text(outlier + 4, 0.012, "the outlier goes\nfar off this scale", color=RED, size=TEXT_SIZE)
    acceleration.set(xlim=(85, 255), ylim=(-0.026, 0.03), title="Acceleration")
    acceleration.set_ylabel("mm per degree²", size=TEXT_SIZE)
    acceleration.legend(frameon=False, loc="upper right", fontsize=TEXT_SIZE)
    for chart in axes.values():
        chart.set_xlabel("turn, degrees", size=TEXT_SIZE)
        chart.spines[["top", "right"]].set_visible(False)
    return figure
