"""Draw each slider's pictures in advance, with the function that draws them in its notebook."""

import hashlib
import io
import json
import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

import matplotlib
from nbformat import NotebookNode
from PIL import Image

from web import stored

if TYPE_CHECKING:
    from histolib.companion.sliders import Slider

# Values for a slider's controls, besides their first ones. A control that is not listed here gets
# all its choices, or about seven values of its range.
GRIDS: dict[str, dict[str, list[float]]] = {
    "spacing": {"n": [3, 7, 11, 21, 27, 31], "blend": [0, 0.25, 0.65, 0.8, 0.9, 1]},
    "jacobi_gram": {
        "alpha": [-0.9, -0.5, 0, 0.5, 2],
        "beta": [-0.9, -0.5, -0.45, 0, 0.5, 2],
        "fill": [0.1, 1],
    },
    "three_cells": {"numerator": [-18, -9, 9, 15, 17, 18, 19, 21, 27, 36, 54]},  # λ = 18/35
    "modified_weight": {"plus": [0, 2], "minus": [1], "k": [1, 5, 8]},
    "brooms": {"N": [20, 30, 40, 100], "outer": [0, 0.08, 0.12, 0.16, 0.28, 0.4]},
    "transforms": {"fill": [0.3, 1]},
}
_DPI = 190
_STEPS = 6  # between the values of a range that GRIDS does not list
_SHOW = re.compile(r"sliders\.show\((?P<slider>[\w.]+)\)\s*")  # sliders.show(sliders.spacing)
_TAGS_TO_RUN = {"setup", "slider"}


class Control(TypedDict):
    """One control of a slider, as static/book.js reads it."""

    label: str
    values: Sequence[object]
    first: int  # the index of the value that it starts at


def shown_by(cell: NotebookNode) -> str:
    """Return the expression for the slider that a cell shows, or ""."""
    match = _SHOW.fullmatch(cell.source)
    return match["slider"] if match else ""


class Frames:
    """One slider's grid of values, and the names of its pictures.

    It holds no function, so that it can be sent to the processes that draw.

    Parameters
    ----------
    notebook : Path
    expression : str
        Gives the slider in that notebook, as from `shown_by`.

    Attributes
    ----------
    name : str
        That of the slider's drawing function.
    controls : dict
        A `Control` under the name of each of that function's arguments.
    folder : str
        The name of the folder for its pictures.
    """

    def __init__(self, notebook: Path, expression: str) -> None:
        self.notebook = notebook
        self.expression = expression
        slider, code = _load(notebook, expression)
        self.name = slider.draw.__name__
        self.controls = _controls(slider)
        self.folder = f"{self.name}-{_fingerprint(code, self.controls)}"

    def positions(self) -> dict[str, tuple[int, ...]]:
        """Return every setting, as an index for each control, under the name of its picture."""
        indices = [range(len(control["values"])) for control in self.controls.values()]
        positions = {}
        for position in product(*indices):
            stem = "-".join(map(str, position))
            positions[f"{self.folder}/{stem}.png"] = position
        return positions

    def draw(self, position: tuple[int, ...]) -> bytes:
        """Return the PNG for one of `positions`, with a palette that saves two thirds of it."""
        from histolib.companion import plots

        arguments = {}
        for (argument, control), index in zip(self.controls.items(), position):
            arguments[argument] = control["values"][index]
        slider, _ = _load(self.notebook, self.expression)
        png = plots.png(slider.draw(**arguments), _DPI)

        image = Image.open(io.BytesIO(png)).convert("RGB")
        smaller = io.BytesIO()
        image.quantize(256, Image.Quantize.MAXCOVERAGE).save(smaller, "png")
        return smaller.getvalue()


@cache
def _load(notebook: Path, expression: str) -> tuple["Slider", str]:
    """Run the cells that a slider needs, and return it with their code."""
    sources = []
    for cell in stored.read(notebook).cells:
        if _TAGS_TO_RUN.intersection(cell.metadata.get("tags", [])):
            sources.append(cell.source)
    code = "\n".join(sources)
    names: dict[str, object] = {}
    exec(code, names)
    return eval(expression, names), code


def _controls(slider: "Slider") -> dict[str, Control]:
    """Choose the values that each control of a slider offers on the web."""
    grids = GRIDS.get(slider.draw.__name__, {})
    controls = {}
    for argument, (label, first, choices) in slider.controls.items():
        values: list[float | str]
        if isinstance(choices, list):
            values = list(choices)
        else:
            grid = grids.get(argument, _spread(*choices))
            values = sorted({first, *grid})
        controls[argument] = Control(label=label, values=values, first=values.index(first))
    return controls


def _spread(low: float, high: float, step: float) -> list[float]:
    """Return values from low to high, as evenly spaced as whole steps allow."""
    step_count = round((high - low) / step)
    chosen_steps = [round(i * step_count / _STEPS) for i in range(_STEPS + 1)]
    return [round(low + step * k, 10) for k in chosen_steps]  # 0.3, and not 0.30000000000000004


def _fingerprint(code: str, controls: dict[str, Control]) -> str:
    """Digest all that goes into the pictures, so that old ones can be kept until it changes."""
    recipe = code + matplotlib.__version__ + json.dumps(controls)
    digest = hashlib.sha256(recipe.encode())
    library = sorted((stored.ROOT / "histolib").rglob("*.py"))
    for source in [Path(__file__), *library]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:8]
