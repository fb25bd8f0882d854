"""The notebooks' one style, the pictures that they share, and how a figure is shown."""

import base64
import io
import os
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._core.guards import Array
from ..cells import Cells
from ..endpoint_graph import IntervalFamily
from . import EXPORT_VARIABLE, FORMATS_VARIABLE, _layout

__all__ = [
    "COLOURS",
    "angular_cells",
    "endpoint_graph",
    "family_panels",
    "figure",
    "gram",
    "integer_matrix",
    "intervals",
    "shade",
    "show",
    "steps",
]

WIDTH = 6.5  # inches: the text width of a journal page or a handout

# Safe for colour blindness. For greyscale, lines also differ in dashes and intervals in labels.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#882255", "#B07800", "#3C93C2", "#222222")
_DASHES = ("-", "--", "-.", ":", (0, (6, 2)), (0, (4, 1, 1, 1, 1, 1)), (0, (1, 3)))
_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
}
mpl.rcParams.update(_STYLE)
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


class _Figure(Figure):
    """A figure that Jupyter shows, although pyplot does not know of it."""

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = bundle(self, png(self, 180), "")
        return data | {"text/plain": repr(self).replace("_", "")}, metadata


def figure(
    columns: int = 1, rows: int = 1, height: float = 2.4, *, width: float = WIDTH, **options: Any
) -> Any:
    """Return a figure, sized in inches, and its axes. The options go to `Figure.subplots`."""
    fig = _Figure(figsize=(width, height), layout="constrained")
    return fig, fig.subplots(rows, columns, **options)


def png(fig: Figure, dpi: int) -> bytes:
    """Render a figure, with nothing in the file that varies between runs."""
    buffer = io.BytesIO()
    fig.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()


def _vector(fig: Figure, suffix: str) -> bytes:
    """Render a figure as "pdf", "svg" or "eps", with no date and no random names."""
    buffer, dates = io.BytesIO(), {"pdf": ("CreationDate", "Producer"), "svg": ("Date",)}
    metadata = dict.fromkeys(("Creator", *dates[suffix])) if suffix in dates else None
    with mpl.rc_context({"svg.hashsalt": "histolib", "pdf.fonttype": 42, "ps.fonttype": 42}):
        fig.savefig(buffer, format=suffix, metadata=metadata, dpi=300)
    return re.sub(rb"\n%%CreationDate: .*", b"", buffer.getvalue(), count=1)


def bundle(fig: Figure, image: bytes, caption: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the data and the metadata of a notebook output that shows a figure's PNG."""
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": f"<{caption}>"}
    size = {"width": round(110 * fig.get_figwidth()), "alt": caption}
    return data, {"image/png": size, "histolib": {"caption": caption}}


def show(fig: Figure, caption: str, name: str | None = None) -> None:
    """Show a figure in the notebook.

    Parameters
    ----------
    fig : Figure
    caption : str
        One line of plain text, for handouts, screen readers and the index of figures.
    name : str, optional
        Under `histolib reproduce`, and only then, also write NAME.pdf, NAME.png and the
        formats that `--format` asks for.
    """
    if name is not None and not name.replace("-", "_").isidentifier():
        raise ValueError(f"name is {name!r}; use letters, digits, - and _, with a letter first")
    image = png(fig, 300)  # drawing is the slow part of a run, so one picture serves both uses
    data, metadata = bundle(fig, image, caption)
    if name is not None:
        metadata["histolib"]["figure"] = name
        if folder := os.environ.get(EXPORT_VARIABLE):
            fig.set_layout_engine("none")  # keep the layout that has just been shown
            for suffix in ["pdf", *os.environ.get(FORMATS_VARIABLE, "").split()]:
                Path(folder, f"{name}.{suffix}").write_bytes(_vector(fig, suffix))
            Path(folder, f"{name}.png").write_bytes(image)
    display(data, metadata=metadata, raw=True)


def steps(ax: Axes, cells: Cells, averages: Array, label: str = "averages") -> None:
    """Draw each average as a level bar across its cell."""
    left, right = cells.intervals.T
    ax.hlines(averages, left, right, colors="0.6", lw=2.6, linestyles="-", label=label)


def _colour(i: int, path: Sequence[int] | None, pair: Sequence[int]) -> str:
    on_path = path is None or set(pair) in [{u, v} for u, v in zip(path, path[1:])]
    return COLOURS[i % len(COLOURS)] if on_path else "0.8"


def intervals(ax: Axes, family: IntervalFamily, path: Sequence[int] | None = None) -> None:
    """Draw a family's intervals over its grid. Those off a given path are grey."""
    for i, pair in enumerate(family.pairs.tolist()):
        ax.plot(pair, [i, i], "|-", color=_colour(i, path, pair), lw=2.6, ms=7, mew=1.2)
    ax.set_xticks(range(family.n + 1), [f"$x_{{{j}}}$" for j in range(family.n + 1)])
    ax.set_yticks(range(len(family)), [f"$s_{{{i + 1}}}$" for i in range(len(family))])
    ax.set(xlim=(-0.3, family.n + 0.3), ylim=(len(family) - 0.4, -0.6), axisbelow=True)
    ax.grid(axis="x", color="0.88", lw=0.5)
    ax.spines.left.set_visible(False)
    ax.tick_params(axis="y", length=0)


def endpoint_graph(
    ax: Axes,
    family: IntervalFamily,
    path: Sequence[int] | None = None,
    layout: Sequence[complex] | None = None,
) -> None:
    """Draw the endpoint graph, each edge in its interval's colour.

    Parameters
    ----------
    ax : Axes
    family : IntervalFamily
    path : sequence of int, optional
        Vertices to join by arrows. The other edges are then grey.
    layout : sequence of complex, optional
        The places of the vertices, within about 1 of the origin. By default they are chosen for
        the size of the axes, so that a tree has no crossings and separate parts stand apart.
    """
    place = ax.get_position(original=True)  # the figure's layout will enlarge this by a sixth
    box = complex(*(np.array([1.2, 1.1]) * place.size * ax.figure.bbox.size * 72 / ax.figure.dpi))
    if layout is None:
        points = _layout.vertices(family.pairs, family.n + 1, box)
    else:
        points = np.array(layout, complex)
        points *= min(box.real / (max(1, np.abs(points.real).max()) + 0.15), box.imag / 1.15) / 2
    spots = _layout.labels(points, family.pairs)[0]
    for i, (pair, spot) in enumerate(zip(family.pairs.tolist(), spots)):
        colour = _colour(i, path, pair)
        ax.plot(points[pair].real, points[pair].imag, "-", color=colour, lw=1.8)
        ground = {"boxstyle": "round,pad=0.05", "fc": "white", "ec": "none"}
        ink = "0.5" if colour == "0.8" else colour
        ax.text(spot.real, spot.imag, f"$s_{{{i + 1}}}$", color=ink, bbox=ground, **_CENTRED)
    arrow = {"arrowstyle": "-|>", "color": "k", "lw": 0, "mutation_scale": 14, "shrinkB": 6}
    for tail, tip in pairwise((z.real, z.imag) for z in points[list(path or [])]):
        ax.annotate("", tip, tail, arrowprops=arrow)
    ring: Any = {"ms": 2 * _layout.RADIUS, "mfc": "white", "mec": "k", "mew": 0.8, "clip_on": False}
    ax.plot(points.real, points.imag, "o", ls="", zorder=4, **ring)
    for v, z in enumerate(points):
        ax.text(z.real, z.imag, str(v), size=9, zorder=5, ha="center", va="center_baseline")
    ax.set(aspect="equal", xlim=(-box.real / 2, box.real / 2), ylim=(-box.imag / 2, box.imag / 2))
    ax.set_axis_off()


def family_panels(
    *rows: tuple[str, IntervalFamily], layout: Sequence[complex] | None = None, width: float = WIDTH
) -> Figure:
    """Draw families as their intervals beside their endpoint graphs (Figures 1-4).

    Parameters
    ----------
    *rows : (title, family)
    layout : sequence of complex, optional
        As in `endpoint_graph`.
    width : float, optional
        In inches. Below 5.5, each graph stands under its intervals.
    """
    largest = max(max(family.n, len(family)) for _, family in rows)
    height, ratios = max(2.3, 0.23 * largest) * len(rows), [7, max(6, 0.6 * largest)]
    if width < 5.5:
        fig, axes = figure(1, 2 * len(rows), 2 * height, width=width)
    else:
        fig, axes = figure(2, len(rows), height, width=width, width_ratios=ratios)
    for (title, family), (left, right) in zip(rows, axes.reshape(-1, 2)):
        intervals(left, family)
        endpoint_graph(right, family, layout=layout)
        left.set_title(title)
        right.set_title("endpoint graph")
    return fig


def _index_axes(ax: Axes, size: int, first: int) -> None:
    limits = (first - 0.5, first + size - 0.5)
    ax.set(aspect="equal", xlim=limits, ylim=limits[::-1])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    ax.spines[:].set_visible(True)
    ax.tick_params(length=0)


def integer_matrix(ax: Axes, matrix: Array, row: int | None = None) -> None:
    """Draw a square matrix of 0 and +-1. A given row, counted from 1, gets a frame."""
    index = np.arange(1, len(matrix) + 1)
    colours = ListedColormap(["#F6C9A5", "white", "#BBDCF0"])
    ax.pcolormesh(index, index, matrix, cmap=colours, vmin=-1, vmax=1, edgecolors="0.9", lw=0.3)
    for i, j in np.argwhere(matrix):
        ax.text(j + 1, i + 1, f"${matrix[i, j]}$", size=8, **_CENTRED)
    if row is not None:
        ax.axhspan(row - 0.5, row + 0.5, fill=False, ec="k", lw=1.5, ls="-")
    _index_axes(ax, len(matrix), 1)


def shade(ax: Axes, sizes: Array, title: str = "", floor: float = 1e-6) -> Any:
    """Shade a matrix by size on a log scale, from white at `floor` to dark at 1."""
    rows, columns = (np.arange(n) for n in sizes.shape)
    values, norm = np.clip(np.abs(sizes), floor, 1), LogNorm(floor, 1)
    colours = ListedColormap(["white", *mpl.colormaps["Blues"](np.linspace(0.05, 1, 255))])
    mesh = ax.pcolormesh(columns, rows, values, norm=norm, cmap=colours, edgecolors="w", lw=0.2)
    _index_axes(ax, len(sizes), 0)
    ax.set(title=title, xlabel="$k$", ylabel="$j$")
    return mesh


def gram(axes: Any, matrices: dict[str, Array]) -> None:
    """Draw Gram matrices under their titles, by the cosines between columns, with one key."""
    axes = np.ravel(axes).tolist()
    for ax, (title, G) in zip(axes, matrices.items()):
        norms = np.sqrt(np.diag(G))
        mesh = shade(ax, G / np.outer(norms, norms), title)
    label = r"$|G_{jk}|\,/\,(G_{jj}G_{kk})^{1/2}$"
    axes[0].figure.colorbar(mesh, ax=axes, label=label, shrink=0.75, ticks=[1e-6, 1e-4, 1e-2, 1])


def angular_cells(ax: Axes, cells: Cells) -> None:
    """Draw cells of [-1, 1] below the arcs of the unit circle whose shadows they are."""
    theta = np.linspace(0, np.pi, 200)
    ax.plot(np.cos(theta), np.sin(theta), "-", color="0.75", lw=0.6)
    for i, ends in enumerate(cells.intervals):
        arc, lift = np.linspace(np.arccos(ends[0]), np.arccos(ends[1]), 30), 0.05 * (i % 2)
        line: Any = {"color": COLOURS[i % 2], "lw": 2.4, "ls": "-", "solid_capstyle": "butt"}
        x, y = np.cos(arc), np.sin(arc)
        tint = 0.85 + 0.15 * np.array(to_rgb(COLOURS[i % 2]))  # EPS has no transparency
        ax.fill_between(x, y, color=tint, lw=0, zorder=0)
        ax.plot(x * (1 + lift), y * (1 + lift), **line)
        ax.plot(ends, [-0.04 - lift] * 2, **line)
    ax.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-0.15, 1.1), yticks=[], xticks=[-1, 0, 1])
    ax.set_xlabel(r"$x=\cos\theta$")
    ax.spines.left.set_visible(False)
