"""The notebooks' one style, the pictures that they share, and how a figure is shown.

`COLOURS` holds the style's seven colours, which are safe for colour blindness.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._core.types import Array
from ..cells import Cells
from ..endpoint_graph import IntervalFamily
from . import _export, _graph_layout, _rendering
from ._rendering import png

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
_NARROW = 5.5  # inches: below this, two panels do not fit side by side
_POINTS_PER_INCH = 72

# Safe for colour blindness. For greyscale, lines also differ in dashes and intervals in labels.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#882255", "#B07800", "#3C93C2", "#222222")
_DASHES = ("-", "--", "-.", ":", (0, (6, 2)), (0, (4, 1, 1, 1, 1, 1)), (0, (1, 3)))
_OFF_THE_PATH = "0.8"  # a light grey
_ADDED = "k"  # black, and drawn more than twice as thick
_STYLE: Any = {  # matplotlib's types list each key as a literal
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": "medium",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": _rendering.TRUETYPE,
    "ps.fonttype": _rendering.TRUETYPE,
}
mpl.rcParams.update(_STYLE)


class _Figure(Figure):
    """A figure that Jupyter shows, although pyplot does not know of it."""

    def _repr_mimebundle_(self, **_: object) -> _rendering.Bundle:
        output = _rendering.bundle(self, png(self, _rendering.SCREEN_DPI), "")
        text = repr(self).replace("_Figure", "Figure")
        return output._replace(data={**output.data, "text/plain": text})


def _zoom() -> float:
    """Return how much larger than in the notebooks the type is set, as it is for a slide."""
    return max(1, mpl.rcParams["font.size"] / _STYLE["font.size"])


def figure(
    columns: int = 1,
    rows: int = 1,
    height: float | None = None,
    *,
    width: float = WIDTH,
    **options: Any,
) -> tuple[Figure, Any]:
    """Make a figure in the notebooks' style.

    Parameters
    ----------
    columns, rows : int, optional
        The numbers of panels.
    height, width : float, optional
        In inches. The default height is 2.4, and grows with a ``font.size`` above 10.
    **options
        These go to `Figure.subplots`.

    Returns
    -------
    fig : Figure
    axes : Axes, or ndarray of Axes
        As from `Figure.subplots`: one panel, a row or column of them, or a table.
    """
    if height is None:
        height = 2.4 * _zoom()
    fig = _Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(fig)  # one canvas for the layout and the picture, so text is measured once
    return fig, fig.subplots(rows, columns, **options)


def show(fig: Figure, caption: str, name: str | None = None) -> None:
    """Show a figure in the notebook, with its caption.

    Parameters
    ----------
    fig : Figure
    caption : str
        One line of plain text, for handouts, screen readers and the index of figures.
    name : str, optional
        Under `histolib reproduce`, and only then, also write NAME.pdf, NAME.png and the
        formats that `--format` asks for. Files that show the same picture already are left alone.
        It is made of letters, digits, - and _, with a letter first.
    """
    if name is not None and not name.replace("-", "_").isidentifier():
        raise ValueError(f"name is {name!r}; use letters, digits, - and _, with a letter first")
    with _rendering.laid_out(fig, _rendering.PRINT_DPI):
        # Drawing is slow, so one picture serves the screen and the file.
        image = png(fig, _rendering.PRINT_DPI)
        if name is not None:
            _export.export(fig, name, image)
    _rendering.take_from_pyplot(fig)
    output = _rendering.bundle(fig, image, caption)
    if name is not None:
        output.metadata["histolib"]["figure"] = name
    output.show()
    _rendering.caption_line(caption).show()


def steps(ax: Axes, cells: Cells, averages: Array, label: str = "averages") -> None:
    """Draw each average as a level bar across its cell.

    Parameters
    ----------
    ax : Axes
    cells : Cells
    averages : ndarray of shape (N,)
    label : str, optional
        For the legend.
    """
    left, right = cells.intervals.T
    ax.hlines(averages, left, right, colors="0.6", lw=2.6, linestyles="-", label=label)


def _colours(family: IntervalFamily, path: Sequence[int] | None, added: int | None) -> list[str]:
    """Return each interval's colour, which is grey if there is a path and it is not on it."""
    colours = [COLOURS[i % len(COLOURS)] for i in range(len(family))]
    if added is not None:
        if added not in range(1, len(family) + 1):
            raise ValueError(f"added is {added!r}; give an interval from 1 to {len(family)}")
        colours.insert(added - 1, _ADDED)
        colours.pop()
    if path is None:
        return colours
    walked = [sorted(edge) for edge in pairwise(path)]
    pairs = family.pairs.tolist()
    return [colour if pair in walked else _OFF_THE_PATH for pair, colour in zip(pairs, colours)]


def intervals(
    ax: Axes, family: IntervalFamily, path: Sequence[int] | None = None, *, added: int | None = None
) -> None:
    """Draw a family's intervals over its grid, one to a row.

    Parameters
    ----------
    ax : Axes
    family : IntervalFamily
    path : sequence of int, optional
        The vertices of a path. The intervals that are not on it are then grey.
    added : int, optional
        An interval, counted from 1, that is drawn thick and black. The others get the colours
        that they have in the family without it, as in Figure 4.
    """
    sizes = {"lw": 2.6 * _zoom(), "ms": 7 * _zoom(), "mew": 1.2 * _zoom()}
    for row, colour in enumerate(_colours(family, path, added)):
        (bar,) = ax.plot(family.pairs[row], [row, row], "|-", color=colour)
        bar.set(**sizes)
        if colour == _ADDED:
            bar.set(lw=6 * _zoom(), ms=11 * _zoom(), solid_capstyle="butt")
    # Every grid point has a tick, but only as many have a label as there is room for.
    label_width = (7 + 5 * len(str(family.n))) * _zoom()
    step = int(np.ceil(label_width * (family.n + 1) / _room(ax).real))
    labels = ["" if j % step else f"$x_{{{j}}}$" for j in range(family.n + 1)]
    ax.set_xticks(range(family.n + 1), labels)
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
    *,
    added: int | None = None,
) -> None:
    """Draw the endpoint graph of Theorem 1, each edge in its interval's colour.

    Parameters
    ----------
    ax : Axes
    family : IntervalFamily
    path : sequence of int, optional
        Vertices to join by arrows. The other edges are then grey.
    layout : sequence of complex, optional
        The places of the vertices, within about 1 of the origin. By default they are chosen for
        the size of the axes, so that a tree has no crossings and separate parts stand apart.
    added : int, optional
        As in `intervals`.
    """
    box = _room(ax) / _zoom()  # the layout makes room for marks of the notebooks' size
    if layout is None:
        points = _graph_layout.vertices(family.pairs, family.n + 1, box)
    else:
        points = _scaled_into(box, np.array(layout, complex))
    _draw_edges(ax, points, family.pairs, _colours(family, path, added))
    if path is not None:
        _draw_arrows(ax, points[list(path)])
    _draw_vertices(ax, points)
    ax.set(aspect="equal", xlim=(-box.real / 2, box.real / 2), ylim=(-box.imag / 2, box.imag / 2))
    ax.set_axis_off()


def _room(ax: Axes) -> complex:
    """Return the width + 1j * the height that a panel will have, in printer's points."""
    enlargement = np.array([1.2, 1.1])  # what the figure's layout will add, roughly
    share = ax.get_position(original=True).size
    width, height = enlargement * share * ax.figure.bbox.size * _POINTS_PER_INCH / ax.figure.dpi
    return complex(width, height)


def _scaled_into(box: complex, points: Array) -> Array:
    """Scale places that lie within about 1 of the origin so that they fill a box."""
    margin = 0.15
    reach = max(1, np.abs(points.real).max())
    return points * (min(box.real / (reach + margin), box.imag / (1 + margin)) / 2)


def _draw_edges(ax: Axes, points: Array, pairs: Array, colours: list[str]) -> None:
    spots = _graph_layout.labels(points, pairs)[0]
    ground = {"boxstyle": "round,pad=0.05", "fc": "white", "ec": "none"}
    for i, (ends, spot, colour) in enumerate(zip(points[pairs], spots, colours)):
        thickness = 5 if colour == _ADDED else 1.8
        ax.plot(ends.real, ends.imag, "-", color=colour, lw=thickness * _zoom())
        ink = "0.5" if colour == _OFF_THE_PATH else colour
        label = f"$s_{{{i + 1}}}$"
        ax.text(spot.real, spot.imag, label, color=ink, bbox=ground, ha="center", va="center")


def _draw_arrows(ax: Axes, stops: Array) -> None:
    head = {"arrowstyle": "-|>", "color": "k", "lw": 0}
    head |= {"mutation_scale": 14 * _zoom(), "shrinkB": 6 * _zoom()}
    for tail, tip in pairwise(stops):
        ax.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=head)


def _draw_vertices(ax: Axes, points: Array) -> None:
    (rings,) = ax.plot(points.real, points.imag, "o", ls="", zorder=4, clip_on=False)
    rings.set(ms=2 * _graph_layout.RADIUS * _zoom(), mfc="white", mec="k", mew=0.8 * _zoom())
    size = 9 * _zoom()
    for vertex, z in enumerate(points):
        ax.text(z.real, z.imag, str(vertex), size=size, zorder=5, ha="center", va="center_baseline")


def family_panels(
    *rows: tuple[str, IntervalFamily], layout: Sequence[complex] | None = None, width: float = WIDTH
) -> Figure:
    """Draw families as their intervals beside their endpoint graphs (Figures 1-4).

    Parameters
    ----------
    *rows : tuple
        A title and an `IntervalFamily`.
    layout : sequence of complex, optional
        As in `endpoint_graph`.
    width : float, optional
        In inches. Below 5.5, each graph stands under its intervals. That limit, the height and
        the marks all grow with a ``font.size`` above 10.

    Returns
    -------
    Figure
        With two panels for each family.
    """
    largest = max(max(family.n, len(family)) for _, family in rows)
    height = max(2.3, 0.23 * largest) * len(rows) * _zoom()
    if width < _NARROW * _zoom():
        fig, axes = figure(1, 2 * len(rows), 2 * height, width=width)
    else:
        ratios = [7, max(6, 0.6 * largest)]
        fig, axes = figure(2, len(rows), height, width=width, width_ratios=ratios)
    for (title, family), (left, right) in zip(rows, axes.reshape(-1, 2)):
        intervals(left, family)
        endpoint_graph(right, family, layout=layout)
        left.set_title(title)
        right.set_title("endpoint graph")
    return fig


def _index_axes(ax: Axes, size: int, first: int) -> None:
    """Label the rows and columns of a square matrix, counting from `first` at the top left."""
    limits = (first - 0.5, first + size - 0.5)
    ax.set(aspect="equal", xlim=limits, ylim=limits[::-1])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    ax.spines[:].set_visible(True)
    ax.tick_params(length=0)


def integer_matrix(ax: Axes, matrix: Array, row: int | None = None) -> None:
    """Draw a matrix of 0 and +-1, such as those of Theorem 2.

    Parameters
    ----------
    ax : Axes
    matrix : ndarray of shape (N, N)
    row : int, optional
        A row, counted from 1, that gets a frame.
    """
    index = np.arange(1, len(matrix) + 1)
    colours = ListedColormap(["#F6C9A5", "white", "#BBDCF0"])
    ax.pcolormesh(index, index, matrix, cmap=colours, vmin=-1, vmax=1, edgecolors="0.9", lw=0.3)
    for i, j in np.argwhere(matrix):
        ax.text(j + 1, i + 1, f"${matrix[i, j]}$", size=8 * _zoom(), ha="center", va="center")
    if row is not None:
        ax.axhspan(row - 0.5, row + 0.5, fill=False, ec="k", lw=1.5, ls="-")
    _index_axes(ax, len(matrix), 1)


def shade(ax: Axes, sizes: Array, title: str = "", floor: float = 1e-6) -> QuadMesh:
    """Shade a matrix by the size of its entries, on a log scale.

    Parameters
    ----------
    ax : Axes
    sizes : ndarray of shape (N, N)
    title : str, optional
    floor : float, optional
        Entries up to this size are white, and those from 1 on are darkest.

    Returns
    -------
    QuadMesh
        For a colour bar.
    """
    rows, columns = (np.arange(n) for n in sizes.shape)
    values = np.clip(np.abs(sizes), floor, 1)
    colours = ListedColormap(["white", *mpl.colormaps["Blues"](np.linspace(0.05, 1, 255))])
    scale = LogNorm(floor, 1)
    mesh = ax.pcolormesh(columns, rows, values, norm=scale, cmap=colours, edgecolors="w", lw=0.2)
    _index_axes(ax, len(sizes), 0)
    ax.set(title=title, xlabel="$k$", ylabel="$j$")
    return mesh


def gram(axes: Axes | Sequence[Axes] | Array, matrices: Mapping[str, Array]) -> None:
    """Shade Gram matrices by the cosines between their columns, with one key for all.

    Parameters
    ----------
    axes : Axes, or a sequence of them
        One for each matrix.
    matrices : mapping
        From a title to a Gram matrix of shape (N, N).
    """
    panels = np.array(axes, object).ravel().tolist()
    for ax, (title, G) in zip(panels, matrices.items()):
        lengths = np.sqrt(np.diag(G))
        mesh = shade(ax, G / np.outer(lengths, lengths), title)
    label = r"$|G_{jk}|\,/\,(G_{jj}G_{kk})^{1/2}$"
    ticks = [1e-6, 1e-4, 1e-2, 1]
    panels[0].figure.colorbar(mesh, ax=panels, label=label, shrink=0.75, ticks=ticks)


def angular_cells(ax: Axes, cells: Cells) -> None:
    """Draw cells below the arcs of the unit circle whose shadows they are (Section 3).

    Parameters
    ----------
    ax : Axes
    cells : Cells
        On [-1, 1]. Where two neighbours overlap, the shadow is darker.
    """
    theta = np.linspace(0, np.pi, 200)
    ax.plot(np.cos(theta), np.sin(theta), "-", color="0.75", lw=0.6)
    for i, (left, right) in enumerate(cells.intervals):
        # Neighbours differ in colour and in height, so that one does not hide the other.
        colour = COLOURS[i % 2]
        lift = 0.05 if i % 2 else 0
        x, y = _arc_over(left, right)
        tint = 0.85 + 0.15 * np.array(to_rgb(colour))  # EPS has no transparency
        ax.fill_between(x, y, color=tint, lw=0, zorder=0)
        arc = x * (1 + lift), y * (1 + lift)
        cell = [left, right], [-0.04 - lift] * 2
        for line in arc, cell:
            ax.plot(*line, color=colour, lw=2.4, ls="-", solid_capstyle="butt")
    for (_, right), (next_left, next_right) in pairwise(sorted(cells.intervals.tolist())):
        if right - next_left > 1e-9:  # more than rounding
            x, y = _arc_over(next_left, min(right, next_right))
            ax.fill_between(x, y, color="0.7", lw=0, zorder=0.5)
    ax.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-0.15, 1.1), yticks=[], xticks=[-1, 0, 1])
    ax.set_xlabel(r"$x=\cos\theta$")
    ax.spines.left.set_visible(False)


def _arc_over(left: float, right: float) -> tuple[Array, Array]:
    """Return points of the unit circle above an interval."""
    angles = np.linspace(np.arccos(left), np.arccos(right), 30)
    return np.cos(angles), np.sin(angles)
