"""Histograms and plots, as images to embed."""

from __future__ import annotations

import base64
import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .findings import Histogram, Plot

INK = "#1f4e79"


def new_figure(height: float, dpi: int = 140) -> tuple[Figure, Any]:
    figure = Figure(figsize=(4.4, height), dpi=dpi)
    axes = figure.add_subplot()
    axes.tick_params(labelsize=7.5)
    return figure, axes


def data_uri(figure: Figure, format: str = "png") -> str:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format=format, pil_kwargs={"quality": 88} if format == "jpeg" else {"compress_level": 3}
    )
    return f"data:image/{format};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def _finish(figure: Figure, axes: Any, x_label: str, y_label: str) -> str:
    figure.subplots_adjust(0.16, 0.19, 0.97, 0.96)
    axes.set_xlabel(x_label, fontsize=8)
    axes.set_ylabel(y_label, fontsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.ticklabel_format(useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)
    return data_uri(figure)


def draw_histogram(histogram: Histogram) -> str:
    figure, axes = new_figure(2.3)
    values = histogram.values
    if histogram.width:
        edges: Any = np.arange(0, values.max() + histogram.width, histogram.width)
    else:
        pad = max(0.05 * np.ptp(values), 0.002)
        edges = MaxNLocator(int(np.clip(2 * np.sqrt(len(values)), 6, 24))).tick_values(
            values.min() - pad, values.max() + pad
        )
    axes.hist(values, edges, weights=histogram.weights, color=INK, edgecolor="white", linewidth=0.6)
    if edges[0] < 0 < edges[-1]:
        axes.axvline(0, color="#b2182b", linewidth=0.8)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return _finish(figure, axes, histogram.label, histogram.counted)


def draw_plot(plot: Plot) -> str:
    figure, axes = new_figure(2.3)
    for label, x, y in plot.points:
        axes.plot(x, y, "o", markersize=3, color=INK, label=label)
    for label, x, y in plot.lines:
        axes.plot(x, y, linewidth=1.1, label=label)
    axes.legend(fontsize=6.5, frameon=False)
    axes.grid(linewidth=0.3)
    return _finish(figure, axes, plot.x_label, plot.y_label)
