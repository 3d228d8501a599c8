"""Line charts for the docs."""

import io
from collections.abc import Mapping, Sequence

import matplotlib
from matplotlib.figure import Figure


def line_chart(
    xs: Sequence[int], lines: Mapping[str, Sequence[float]], x_label: str, y_label: str
) -> str:
    """The SVG, with text kept as text and no date, so that it changes only with its figures."""
    figure = Figure(figsize=(6, 3), layout="constrained")
    axes = figure.subplots()
    for label, ys in lines.items():
        axes.plot(xs, ys, marker="o", label=label)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    axes.legend()
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "quoin"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
