"""The notebooks' sliders: drawing functions with ranges, and `show`, which wires them up.

Six are ready to show, as in ``sliders.show(sliders.paths)``:

- `spacing` rebuilds Runge's function as the cells move from equal lengths to equal angles.
- `paths` shows the path P_j in a family's intervals, its graph and its inverse (Theorem 2).
- `jacobi_gram` shows the Gram matrix of Theorem 4.
- `correction` moves lambda through lambda_m (Remark 8).
- `modified_weight` shows chi, the numerator and the quotient Q_k of Lemma 3.
- `transforms` shows a transform's cells, and its Gram matrix with and without row weights.
"""

import warnings
from collections.abc import Callable
from decimal import Decimal
from html import escape
from numbers import Integral
from typing import NamedTuple, TypeAlias
from uuid import uuid4

import ipywidgets
import numpy as np
from matplotlib.figure import Figure

import histolib as hl

from .._core.types import Array
from ..transforms import TRANSFORMS
from . import _rendering, plots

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

_WIDGET = "application/vnd.jupyter.widget-view+json"
_HINT = "“Run All Cells”, in the Run menu, brings this slider to life."

# After a reload, JupyterLab restores a widget, but no longer updates an ordinary output. So the
# picture that follows the controls is a widget too. While it is there, this style shows it in the
# place of the ordinary outputs around it: the hint, the picture and the caption. Other programs
# match none of the classes "jp-", and show the ordinary outputs.
_STYLE = """<style>
.histolib-live { display: none; line-height: normal }
.jp-OutputArea-child .histolib-live { display: block }
.jp-OutputArea-child:has(+ * .histolib-slider:not(.jupyter-widgets-disconnected)),
.jp-OutputArea-child:has(.histolib-live) + *,
.jp-OutputArea-child:has(.histolib-live) + * + * { display: none }
.histolib-slider .jupyter-widgets-disconnected :is(.slider-container, select) { visibility: hidden }
</style>"""

_Value: TypeAlias = float | str
_Range: TypeAlias = tuple[float, float, float] | list[str] | list[float]
_Control: TypeAlias = tuple[str, _Value, _Range]
_Drawing: TypeAlias = Callable[..., Figure]


class Slider(NamedTuple):
    """A picture with controls.

    Attributes
    ----------
    draw : callable
        Takes a value for each control, and returns a figure.
    caption : str
    controls : dict
        For each argument of `draw`, its label, first value and range.
    """

    draw: _Drawing
    caption: str
    controls: dict[str, _Control]


def slider(caption: str, **controls: _Control) -> Callable[[_Drawing], Slider]:
    """Make a `Slider` of a function that returns a figure.

    Parameters
    ----------
    caption : str
        Describes the still picture, which shows the first values.
    **controls : tuple
        A label, a first value and a range. A range is (lowest, highest, step), or a list of
        choices. The function gets whole numbers if the step is an `int` and the other numbers are
        whole, and otherwise floats.

    Returns
    -------
    callable
        A decorator for the function.
    """
    return lambda draw: Slider(draw, caption, controls)


def show(which: Slider) -> None:
    """Show controls, and under them a picture that follows them.

    The picture is also an ordinary output. So it stays when the notebook is saved, and shows
    wherever widgets do not run.

    Parameters
    ----------
    which : Slider
    """
    controls = {name: _control(*spec) for name, spec in which.controls.items()}
    message = ipywidgets.Label()
    live = ipywidgets.HTML()
    first_settings = _settings(controls)
    picture_place, caption_place = uuid4().hex, uuid4().hex

    def draw() -> tuple[_rendering.Bundle, _rendering.Bundle]:
        fig = which.draw(**{name: control.value for name, control in controls.items()})
        settings = _settings(controls)
        # The slider's own caption describes its first values, and no others.
        caption = which.caption if settings == first_settings else f"Drawn for {settings}"
        image = _rendering.png(fig, _rendering.SCREEN_DPI)
        _rendering.take_from_pyplot(fig)
        return _rendering.bundle(fig, image, caption), _rendering.caption_line(caption)

    def redraw(_: object) -> None:
        try:
            picture, caption = draw()
        except Exception as error:  # a callback's traceback would go unseen
            message.value = f"{type(error).__name__}: {error}"
            live.value = _as_widget()
            return
        message.value = ""
        live.value = _as_widget(picture, caption)
        picture.replace(picture_place)
        caption.replace(caption_place)

    picture, caption = draw()
    live.value = _as_widget(picture, caption)
    for control in controls.values():
        control.observe(redraw, "value")
    row = ipywidgets.HBox([*controls.values(), message], layout={"flex_flow": "row wrap"})
    panel = ipywidgets.VBox([row, live])
    panel.add_class("histolib-slider")
    labels = ", ".join(control.description for control in controls.values())
    _for_jupyter({"text/plain": _HINT, "text/html": f"<div><small>{_HINT}</small></div>"}).show()
    _for_jupyter({"text/plain": f"Controls: {labels}", _WIDGET: _view_of(panel)}).show()
    picture.show(picture_place)
    caption.show(caption_place)


def _as_widget(*outputs: _rendering.Bundle) -> str:
    """Return a picture and its caption, or nothing, as the HTML of the widget that shows them."""
    parts = []
    for data, metadata in outputs:
        if "image/png" in data:
            width, alt = (escape(str(metadata["image/png"][key])) for key in ("width", "alt"))
            address = f"data:image/png;base64,{data['image/png']}"
            parts.append(
                f'<img src="{address}" width="{width}" alt="{alt}" style="max-width:100%">'
            )
        else:
            parts.append(str(data["text/html"]))
    return f'{_STYLE}<div class="histolib-live">{"".join(parts)}</div>'


def _settings(controls: dict[str, ipywidgets.ValueWidget]) -> str:
    """Describe the controls, as in "N = 15, α = 0.3"."""
    parts = []
    for control in controls.values():
        value = control.value
        if isinstance(value, float):
            value = f"{value:g}"  # a browser sends 0.30000000000000004
        parts.append(f"{control.description} = {value}")
    return ", ".join(parts)


def _view_of(widget: ipywidgets.Widget) -> dict[str, object]:
    """Return what tells Jupyter to show a widget. It is the same in ipywidgets 7 and 8."""
    return {"model_id": widget.model_id, "version_major": 2, "version_minor": 0}


def _for_jupyter(data: dict[str, object]) -> _rendering.Bundle:
    """Return an output that handouts and the web edition leave out."""
    return _rendering.Bundle(data, {"histolib": {"jupyter_only": True}})


def _control(label: str, value: _Value, choices: _Range) -> ipywidgets.ValueWidget:
    common = {"description": label, "value": value, "style": {"description_width": "initial"}}
    if isinstance(choices, list):
        return ipywidgets.Dropdown(options=choices, **common)
    low, high, step = choices
    common |= {"min": low, "max": high, "step": step, "continuous_update": False}
    numbers = low, high, step, value
    if isinstance(step, Integral) and all(float(number).is_integer() for number in numbers):
        return ipywidgets.IntSlider(**common)
    # Twelve digits leave out the rounding error of a number such as 0.1 + 0.2.
    exponents = [int(Decimal(f"{float(number):.12g}").as_tuple().exponent) for number in numbers]
    decimals = max(0, -min(exponents))
    enough = max(3, 3 - Decimal(float(step)).adjusted())  # for a step such as 1/3
    return ipywidgets.FloatSlider(readout_format=f".{min(decimals, enough)}f", **common)


@slider(
    "Runge's function from 15 averages, on cells halfway between equal and Chebyshev",
    n=("N", 15, (3, 31, 2)),
    blend=("equal → Chebyshev", 0.5, (0, 1, 0.05)),
)
def spacing(n: int, blend: float) -> Figure:
    """Rebuild Runge's function as the cells move from equal lengths to equal angles."""
    equal_edges = np.linspace(-1, 1, n + 1)
    chebyshev_edges = np.sin(np.pi * equal_edges / 2)
    cells = hl.Cells.from_edges((1 - blend) * equal_edges + blend * chebyshev_edges)
    averages = hl.cell_averages(_runge, cells)
    with warnings.catch_warnings(action="ignore", category=hl.AccuracyWarning):
        p = hl.histopolate(cells, averages=averages)

    x = np.cos(np.linspace(0, np.pi, 600))
    fig, ax = plots.figure()
    plots.steps(ax, cells, averages)
    ax.plot(x, _runge(x), "k:", label="$f$")
    ax.plot(x, p(x), label="$p$")
    error = np.abs(p(x) - _runge(x)).max()
    growth = hl.lebesgue_constant(cells)
    title = f"largest error {error:.2g}; noise can grow {growth:.3g}-fold"
    ax.set(xlabel="$x$", ylim=(-0.5, 1.3), title=title)
    ax.legend(loc="lower center", ncols=3)
    return fig


def _runge(x: Array) -> Array:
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


def _cells_and_gram(cells: hl.Cells, title: str, G: Array) -> Figure:
    fig, (left, right) = plots.figure(2, width_ratios=[1.25, 1])
    plots.angular_cells(left, cells)
    left.set_title(title)
    largest_cosine = hl.criterion.off_diagonal(G)
    verdict = "diagonal" if largest_cosine < 1e-10 else f"off-diagonal {largest_cosine:.2g}"
    plots.gram(right, {verdict: G})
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

    def cosine(constant: float) -> float:
        column = M[:, m] - constant * M[:, 0]
        return M[:, 0] @ column / np.linalg.norm(column) / np.linalg.norm(M[:, 0])

    shifts = np.linspace(-0.5, 1, 151)
    fig, (left, right) = plots.figure(2, width_ratios=[1.25, 1])
    left.axhline(0, color="0.7", lw=0.6)
    left.plot(shifts, [cosine(constant) for constant in shifts])
    left.plot(hl.criterion.correct_column(M, m).shift, 0, "ko", mfc="w", ms=8, label=r"$\lambda_m$")
    left.plot(shift, cosine(shift), "D", label=r"chosen $\lambda$")
    left.set(xlabel=r"$\lambda$", ylabel=r"cosine of $c_0$ and $c_m-\lambda c_0$", ylim=(-1, 1))
    left.legend()
    M[:, m] -= shift * M[:, 0]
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
    change = hl.generalized.Modification(0, 0, p, plus, minus)
    x = np.linspace(-1, 1, 401)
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
    n = 7
    spacing_of_centres = np.pi / (n + TRANSFORMS[name].extra)
    config = hl.transform_configuration(name, n, fill * spacing_of_centres / 2)
    M = hl.moment_matrix(config.cells, config.weight, config.basis)
    G = hl.criterion.gram(M, config.row_weights if rows == "W" else None)
    exponents = rf"$\alpha={config.weight.alpha:g}$, $\beta={config.weight.beta:g}$"
    return _cells_and_gram(config.cells, f"{name}: {exponents}", G)
