"""Real data: the elevation grid of the Jacksboro fault, from matplotlib's sample data."""

import numpy as np
from matplotlib import cbook

from .._core.guards import Array
from ..cells import ProductCells

__all__ = ["first_kind_averages", "load"]

_KM_PER_DEGREE = 111.2


def load() -> tuple[Array, Array, Array]:
    """Return the grid lines x (east) and y (north) in km, and the heights z[i, j] in metres."""
    with np.load(str(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as data:
        z = data["elevation"][::-1].T.astype(float)
        east = data["dx"] * np.cos(np.radians((data["ymin"] + data["ymax"]) / 2))
        x, y = np.arange(z.shape[0]) * east, np.arange(z.shape[1]) * data["dy"]
    return x * _KM_PER_DEGREE, y * _KM_PER_DEGREE, z


def first_kind_averages(boxes: ProductCells) -> Array:
    """Average the heights over boxes against the first-kind weight, taking each pixel as level."""
    *lines, z = load()
    for line, cells in zip(lines, boxes.axes):
        edges = np.r_[line[0], (line[1:] + line[:-1]) / 2, line[-1]]
        clipped = np.clip(edges, cells.intervals[:, :1], cells.intervals[:, 1:])
        low, high = cells.domain
        # Under this weight, the mass of an interval is the angle that it spans.
        overlap = np.diff(np.arcsin(np.clip(2 * (clipped - low) / (high - low) - 1, -1, 1)))
        z = z.T @ (overlap / overlap.sum(axis=1, keepdims=True)).T
    return z
