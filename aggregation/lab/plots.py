"""Plots of an experiment's result. This module needs matplotlib, from the `plot` extra."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from aggregation.lab.report import ExperimentResult


def draw(report: ExperimentResult, path: Path) -> None:
    figure = Figure(figsize=(max(6.5, 5 * len(report.panels)), 3.6), dpi=80, layout="constrained")
    for axes, panel in zip(
        figure.subplots(1, len(report.panels), squeeze=False)[0], report.panels, strict=True
    ):
        for label, y in panel.lines.items():
            axes.plot(panel.x, y, label=label)
        for index, (label, y) in enumerate(panel.references.items()):
            # One reference for each line takes that line's colour.
            colour = f"C{index}" if len(panel.references) == len(panel.lines) else "grey"
            level = np.broadcast_to(np.asarray(y), np.shape(panel.x))
            axes.plot(panel.x, level, "--", color=colour, linewidth=1, label=label)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(fontsize="small", framealpha=0.7, edgecolor="none")
    figure.savefig(path, metadata={"Software": None})
