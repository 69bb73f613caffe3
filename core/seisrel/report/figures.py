"""Draws a chart as SVG. Colours (Okabe and Ito) come with dashes and markers, so they can be told apart in grey."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.methods.safe_text import without_control_characters
from seisrel.report.display import Units
from seisrel_schemas.exhibits import Chart, Series

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES: tuple[Any, ...] = ("-", (0, (5, 1.5)), (0, (6, 1.5, 1.5, 1.5)), (0, (3, 1)), (0, (9, 2)))
_MARKERS = "os^Dv<>p"
_MOST_IN_LEGEND = 12
# A larger legend would hide the curves, so it goes under them.
_MOST_LETTERS_INSIDE = 100
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": "seisrel"},
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "seisrel",
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
}


def draw_figure(chart: Chart, units: Units) -> Figure:
    figure = Figure(figsize=(4.3, 3.2), layout="tight" if chart.categories else None)
    figure.subplots_adjust(left=0.15, right=0.96, bottom=0.15, top=0.96)
    _draw_chart(figure.add_subplot(), chart, units)
    return figure


def draw_sheet(charts: Sequence[Chart], units: Units) -> Figure:
    """Several charts, with their titles, three to a row."""
    rows = -(-len(charts) // 3)
    figure = Figure(figsize=(13, 3.2 * rows), layout="constrained")
    for position, chart in enumerate(charts, 1):
        _draw_chart(figure.add_subplot(rows, 3, position, title=chart.title), chart, units)
    return figure


def _draw_chart(axes: Any, chart: Chart, units: Units) -> None:
    axes.set(xlabel=units.heading(chart.x), ylabel=units.heading(chart.y))
    labels = list(dict.fromkeys(series.label for series in chart.series if series.style not in ("guide", "faint")))
    handles: dict[str, list[Any]] = {}
    for series in chart.series:
        x = np.asarray(series.x, dtype=float) / units.factor(chart.x.dimension)
        y = np.asarray([series.y, series.upper if len(series.upper) else series.y], dtype=float) / units.factor(
            chart.y.dimension
        )
        handle = _draw_series(axes, series, x, y, labels.index(series.label) if series.label in labels else 0)
        if handle is not None and series.label:
            handles.setdefault(series.label, []).append(handle)
    for axis, scale, spec in ((axes.xaxis, axes.set_xscale, chart.x), (axes.yaxis, axes.set_yscale, chart.y)):
        if spec.log and axis.get_data_interval()[1] > 0:
            scale("log")
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 400 * low else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    if chart.categories:
        axes.set_yticks(
            range(len(chart.categories)),
            [name if len(name) < 34 else "…" + name[-32:] for name in chart.categories],
            fontsize=8,
        )
        axes.set(ylim=(len(chart.categories) - 0.4, -0.6), ylabel="")
    if chart.to_scale:
        axes.set_aspect("equal", adjustable="datalim")
    else:
        axes.grid(color="#e8e8e8")
    if 1 < len(handles) <= _MOST_IN_LEGEND:
        entries = [tuple(group) for group in handles.values()]
        looks: dict[str, Any] = {"fontsize": 8, "edgecolor": "none", "framealpha": 0.85, "handlelength": 2.8}
        if len(handles) * max(map(len, handles)) > _MOST_LETTERS_INSIDE:
            looks |= {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 1 + (max(map(len, handles)) < 20)}
            axes.figure.set_figheight(axes.figure.get_figheight() + 0.17 * len(handles) / looks["ncols"] + 0.2)
            axes.figure.set_layout_engine("tight")
        axes.legend(entries, list(handles), **looks)


def _draw_series(axes: Any, series: Series, x: Any, y: Any, index: int) -> Any:
    """Returns what stands for the series in the legend, if anything does."""
    colour = _COLOURS[index % len(_COLOURS)]
    if series.style == "band":
        axes.fill_between(x, y[0], y[1], color=colour, alpha=0.16, linewidth=0)
    elif series.style == "guide":
        axes.axhline(y[0, 0], color="#555555", linewidth=0.7)
        axes.annotate(
            series.label,
            (0.01, y[0, 0]),
            (0, 2),
            xycoords=axes.get_yaxis_transform(),
            textcoords="offset points",
            fontsize=8,
            color="#444444",
        )
    elif series.style == "map":
        values = np.asarray(series.values, dtype=float)
        size = float(np.clip(4000 / max(len(values), 1), 8, 50))
        limits = {"vmin": 0, "vmax": max(1.0, values.max(initial=0))}
        dots = axes.scatter(
            x, y[0], size, values, cmap="YlOrRd", edgecolors="#555555", linewidths=0.3, zorder=3, **limits
        )
        axes.figure.colorbar(dots, ax=axes, label=series.label)
    elif series.style == "bars":
        axes.barh(y[0], x, color=colour, height=0.6)
    elif series.style == "ranges":
        axes.plot(x, y[0], color=colour, marker="|", markersize=8)
    elif series.style == "faint":
        return axes.plot(x, y[0], color="#999999", linewidth=0.5, alpha=0.6)[0]
    elif series.style == "dotted":
        axes.plot(x, y[0], color=colour, linestyle=(0, (1, 2)), linewidth=1.2)
    else:
        looks = {
            "line": {"linestyle": _DASHES[index % len(_DASHES)], "linewidth": 1.5 if len(x) < 400 else 0.6},
            "points": {
                "linestyle": "",
                "marker": _MARKERS[index % len(_MARKERS)],
                "markersize": 4.5,
                "fillstyle": "none",
            },
            "cloud": {
                "linestyle": "",
                "marker": "o",
                "markersize": 3.5,
                "markeredgewidth": 0,
                "alpha": 0.4 if len(x) > 30 else 1,
            },
            "crosses": {"linestyle": "", "marker": "x", "markersize": 5},
        }
        return axes.plot(x, y[0], color=colour, **looks[series.style])[0]
    return None


def write_figure(path: Path, chart: Chart | Sequence[Chart], units: Units | None = None) -> None:
    """In the format that the file's name ends with."""
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in ("png", "svg", "pdf"):
        raise InputError(f"A plot cannot be written as {path.name}.", "End its name with .png, .svg or .pdf.")
    image = draw(chart, units or Units(()), file_format)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(image)
    except OSError as error:
        raise SeisrelError(f"{path} cannot be written: {error.strerror}.") from None


def is_own_png(path: Path) -> bool:
    """By the name of the software that it holds. Most programs that edit a picture drop or replace that."""
    return path.is_file() and b"tEXtSoftware\0seisrel" in path.read_bytes()


def draw(chart: Chart | Sequence[Chart], units: Units, file_format: str = "svg") -> bytes:
    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The browser sets the text, so glyphs that matplotlib's own font lacks do no harm.
        warnings.filterwarnings("ignore", "Glyph")
        figure = draw_figure(chart, units) if isinstance(chart, Chart) else draw_sheet(chart, units)
        figure.savefig(image, format=file_format, metadata=_METADATA.get(file_format), dpi=150)
    if file_format == "svg":
        return without_control_characters(image.getvalue().decode()).encode()
    return image.getvalue()
