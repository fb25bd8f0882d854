"""The notebooks' sliders: drawing functions with ranges, and `show`, which wires them up."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import ipywidgets
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

import histolib as hl

from ..transforms import TRANSFORMS
from . import plots

__all__ = [
    "Slider",
    "correction",
    "jacobi_gram",
    "modified_weight",
    "paths",
    "show",
    "slider",
    "spacing",
    "transforms",
]


class Slider(NamedTuple):
    """A drawing function, a caption, and for each argument its label, first value and range."""

    draw: Callable[..., Figure]
    caption: str
    controls: dict[str, tuple[str, Any, Any]]


def slider(caption: str, **controls: tuple[str, Any, Any]) -> Callable[[Any], Slider]:
    """Make a `Slider` of a function that returns a figure.

    Parameters
    ----------
    caption : str
        Describes the still picture, which shows the first values.
    **controls : (label, first value, range)
        A range is (lowest, highest, step), or a list of choices.
    """
    return lambda draw: Slider(draw, caption, controls)


def show(which: Slider) -> None:
    """Show live controls in Jupyter, and a still picture wherever widgets do not run."""
    controls = {name: _control(*spec) for name, spec in which.controls.items()}
    image = ipywidgets.Image(format="png", layout={"width": "715px", "max_width": "100%"})
    message = ipywidgets.Label()

    def draw() -> Figure:
        fig = which.draw(**{name: control.value for name, control in controls.items()})
        image.value = plots.png(fig, 180)
        return fig

    def redraw(_: Any) -> None:
        try:
            draw()
            message.value = ""
        except Exception as error:  # a callback's traceback would go unseen
            message.value = f"{type(error).__name__}: {error}"

    data, metadata = plots.bundle(draw(), bytes(image.value), which.caption)
    for control in controls.values():
        control.observe(redraw, "value")
    row = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    live = ipywidgets.VBox([row, image, message])
    display({**live._repr_mimebundle_(), **data}, metadata=metadata, raw=True)


def _control(label: str, value: Any, choices: Any) -> ipywidgets.ValueWidget:
    common = {"description": label, "value": value, "style": {"description_width": "initial"}}
    if isinstance(choices, list):
        return ipywidgets.Dropdown(options=choices, **common)
    low, high, step = choices
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(min=low, max=high, step=step, continuous_update=False, **common)


@slider(
    "Runge's function from 15 averages, on cells halfway between equal and Chebyshev",
    n=("N", 15, (3, 31, 2)),
    blend=("equal → Chebyshev", 0.5, (0, 1, 0.05)),
)
def spacing(n: int, blend: float) -> Figure:
    """Rebuild Runge's function as the cells move from equal lengths to equal angles."""
    s, x = np.linspace(-1, 1, n + 1), np.cos(np.linspace(0, np.pi, 600))
    cells = hl.Cells.from_edges((1 - blend) * s + blend * np.sin(np.pi * s / 2))
    averages = hl.cell_averages(_runge, cells)
    with warnings.catch_warnings(action="ignore", category=hl.AccuracyWarning):
        p = hl.histopolate(cells, averages=averages)
    fig, ax = plots.figure()
    plots.steps(ax, cells, averages)
    ax.plot(x, _runge(x), "k:", label="$f$")
    ax.plot(x, p(x), label="$p$")
    error, growth = np.abs(p(x) - _runge(x)).max(), hl.lebesgue_constant(cells)
    title = f"largest error {error:.2g}; noise can grow {growth:.3g}-fold"
    ax.set(xlabel="$x$", ylim=(-0.5, 1.3), title=title)
    ax.legend(loc="lower center", ncols=3)
    return fig


def _runge(x: Any) -> Any:
    return 1 / (1 + 25 * x**2)


_FAMILIES = {
    "zig-zag": hl.families.zigzag(7),
    "star": hl.families.star(7, 3),
    "nested": hl.families.nested(7),
    "anchored window": hl.families.sliding_window(7, "left"),
    "random tree": hl.families.random_tree(7, 5),
    "disconnected": hl.families.disconnected(7),
}


@slider(
    "The anchored window: the path from 4 to 5 is row 5 of the inverse",
    name=("family", "anchored window", list(_FAMILIES)),
    j=("j", 5, (1, 7, 1)),
)
def paths(name: str, j: int) -> Figure:
    """Show the path P_j in a family's intervals, its graph and its inverse (Theorem 2)."""
    family = _FAMILIES[name]
    path = family.path(j) if family.is_unisolvent else None
    fig, (left, middle, right) = plots.figure(3, height=2.3, width_ratios=[1, 1.15, 1])
    plots.intervals(left, family, path)
    plots.endpoint_graph(middle, family, path)
    left.set_title(name)
    if path is None:
        plots.integer_matrix(right, family.matrix())
        middle.set_title("not connected")
        right.set_title(r"$A_{\mathcal{S}}$ has no inverse")
    else:
        plots.integer_matrix(right, family.inverse(), j)
        middle.set_title(rf"$\mathcal{{P}}_{j}$ has length {len(path) - 1}")
        right.set(title=r"$B_{\mathcal{S}}$", xlabel="interval $i$", ylabel="path $j$")
    return fig


def _cells_and_gram(cells: hl.Cells, title: str, G: Any) -> Figure:
    fig, (left, right) = plots.figure(2, width_ratios=[1.25, 1])
    plots.angular_cells(left, cells)
    left.set_title(title)
    off = hl.criterion.off_diagonal(G)
    plots.gram(right, {"diagonal" if off < 1e-10 else f"off-diagonal {off:.2g}": G})
    return fig


@slider(
    "A small step from α = β = −1/2 fills the Gram matrix",
    alpha=("α", -0.45, (-0.95, 2, 0.05)),
    beta=("β", -0.5, (-0.95, 2, 0.05)),
    fill=("ρ / (π/2N)", 0.6, (0.05, 1, 0.05)),
)
def jacobi_gram(alpha: float, beta: float, fill: float) -> Figure:
    """Show the Gram matrix of Theorem 4 for N = 8."""
    cells = hl.first_kind(8, fill * np.pi / 16).cells
    H = hl.moment_matrix(cells, hl.JacobiWeight(alpha, beta), normalized=True)
    return _cells_and_gram(cells, rf"$\alpha={alpha:.2f}$, $\beta={beta:.2f}$", H.T @ H)


@slider(
    "An example with one stray direction: only one λ makes columns 0 and m orthogonal",
    shift=("λ", 0.1, (-0.5, 1, 0.05)),
    m=("m", 1, (1, 5, 1)),
)
def correction(shift: float, m: int) -> Figure:
    """Move lambda through lambda_m (Remark 8), for c_0 = u_0 + u_m and c_k = 3 u_k / 4."""
    u = np.cos(np.outer(hl.first_kind(6, 0.1).centres, np.arange(6)))
    M = 0.75 * u
    M[:, 0] = u[:, 0] + u[:, m]
    shifts = np.append(np.linspace(-0.5, 1, 151), shift)
    columns = M[:, [m]] - shifts * M[:, [0]]
    cosines = M[:, 0] @ columns / np.linalg.norm(columns, axis=0) / np.linalg.norm(M[:, 0])
    fig, (left, right) = plots.figure(2, width_ratios=[1.25, 1])
    left.axhline(0, color="0.7", lw=0.6)
    left.plot(shifts[:-1], cosines[:-1])
    left.plot(hl.criterion.correct_column(M, m).shift, 0, "ko", mfc="w", ms=8, label=r"$\lambda_m$")
    left.plot(shift, cosines[-1], "D", label=r"chosen $\lambda$")
    left.set(xlabel=r"$\lambda$", ylabel=r"cosine of $c_0$ and $c_m-\lambda c_0$", ylim=(-1, 1))
    left.legend()
    M[:, m] = columns[:, -1]
    plots.gram(right, {rf"$m={m}$, $\lambda={shift:.2f}$": M.T @ M})
    return fig


@slider(
    "The numerator has the zeros of χ, and the quotient is what remains",
    p=("p", 1, (0, 3, 1)),
    plus=("γ₊", 1, (0, 3, 1)),
    minus=("γ₋", 0, (0, 3, 1)),
    k=("k", 4, (0, 10, 1)),
)
def modified_weight(p: int, plus: int, minus: int, k: int) -> Figure:
    """Show chi, the numerator and the quotient Q_k of Lemma 3, for alpha = beta = 0."""
    change, x = hl.generalized.Modification(0, 0, p, plus, minus), np.linspace(-1, 1, 401)
    numerator = hl.default_basis(None, k + change.d + 1)(x)[:, k:] @ change.numerator(k)
    curves = {
        rf"$\chi$, of degree $d={change.d}$": change.chi(x),
        rf"$\mathcal{{N}}_{{{k}}}$, from $P_{{{k}}},\ldots,P_{{{k + change.d}}}$": numerator,
        rf"$\mathcal{{Q}}_{{{k}}}=\mathcal{{N}}_{{{k}}}/\chi$": change.monic_basis(k + 1)(x)[:, k],
    }
    zeros = [z for z, order in ((0, p), (1, plus), (-1, minus)) if order]
    fig, axes = plots.figure(3, height=2.0)
    for ax, (title, y) in zip(axes, curves.items()):
        ax.axhline(0, color="0.7", lw=0.6)
        ax.plot(x, y)
        ax.set(title=title, xlabel="$x$")
    for ax in axes[:2]:
        ax.plot(zeros, np.zeros(len(zeros)), "ko", mfc="w")
    return fig


@slider(
    "DCT-I with row weights: half cells at both ends, and a diagonal Gram matrix",
    name=("transform", "DCT-I", list(TRANSFORMS)),
    fill=("ρ / (half the spacing)", 0.7, (0.05, 1, 0.05)),
    rows=("row weights", "W", ["W", "none"]),
)
def transforms(name: str, fill: float, rows: str) -> Figure:
    """Show the cells and the Gram matrix of a transform, with and without its row weights."""
    config = hl.transform_configuration(name, 7, fill * np.pi / (14 + 2 * TRANSFORMS[name].extra))
    M = hl.moment_matrix(config.cells, config.weight, config.basis)
    G = hl.criterion.gram(M, config.row_weights if rows == "W" else None)
    exponents = rf"$\alpha={config.weight.alpha:g}$, $\beta={config.weight.beta:g}$"
    return _cells_and_gram(config.cells, f"{name}: {exponents}", G)
