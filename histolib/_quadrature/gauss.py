"""Gauss rules for a Jacobi weight on any cells, however narrow or close to an end.

A cell is halved into panels until a short rule resolves both the weight and the polynomials.
Towards a singular end this gives panels that double in length, and a panel that touches the end
gets a Gauss-Jacobi rule. Weights are held as logarithms, so that an average survives where the
mass underflows.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.linalg import eigh_tridiagonal

from .._core.guards import Array
from .._core.recurrence import jacobi
from ..cells import Cells, Spans
from ..weights import JacobiWeight

LONGEST = 20
_SIZES = np.array([3, 5, 8, 12, LONGEST])
_REACH = 1e-16 ** (0.5 / _SIZES)  # an m-point rule errs by about difficulty ** (2 m)


class Located(NamedTuple):
    """`Spans` that keep their ends in the cells' own coordinate too.

    Mapping t back would blur a small cell near x = 0 to the rounding error of the whole domain.
    """

    left: Array
    right: Array
    width: Array
    below: Array
    above: Array
    start: Array
    end: Array

    def take(self, rows: Array | slice) -> "Located":
        """Select some of the intervals."""
        return Located(*(field[rows] for field in self))

    def points(self, s: Array, side: int) -> Array:
        """Return x at the fractions s of each panel, from the right if side is 1."""
        near = s[:, None] * (self.end - self.start)
        return self.end - near if side == 1 else self.start + near


Panels = TypeVar("Panels", Spans, Located)
Groups = list[tuple[Array, Array, Array]]  # the cells, nodes and log-weights of some panels


def locate(cells: Cells, rows: Array | slice = slice(None)) -> Located:
    """Return some of the cells in both coordinates."""
    return Located(*cells._spans(rows), *cells.intervals[rows].T)


class Rule(NamedTuple):
    """Nodes sorted by cell, with weights that add up to 1 on each cell.

    The nodes of a rule that was laid on `Located` cells are in the cells' own coordinate.
    """

    owner: Array
    t: Array
    share: Array
    log_mass: Array  # of each cell, on [-1, 1]

    def averages(self, values: Callable[[Array], Array], count: int) -> Array:
        """Average `count` functions, given as rows by `values(t)`, over every cell."""
        result = np.zeros((count, len(self.log_mass)))
        step = max(4096, 2**22 // count)  # bounds the memory
        for start in range(0, len(self.t), step):
            part = slice(start, start + step)
            first = np.flatnonzero(np.diff(self.owner[part], prepend=-1))
            rows = values(self.t[part])
            rows *= self.share[part]
            result[:, self.owner[part][first]] += np.add.reduceat(rows, first, axis=1)
        return result.T

    def chebyshev_averages(self, degree: int) -> Array:
        """Average T_0, ..., T_degree over every cell.

        With t = Re z on the unit circle, T_(jb+k) is Re(z^(jb) z^k). So a cell's averages are one
        small matrix product of two tables of powers, and no table of all the values is needed.
        """
        if degree < 256:
            return self.averages(lambda t: chebvander(t, degree).T, degree + 1)
        b, cells = math.isqrt(degree) + 1, len(self.log_mass)
        result = np.empty((cells, degree + 1))
        first = np.searchsorted(self.owner, np.arange(cells + 1))
        for low in range(0, cells, 64):  # in pieces that stay in the cache
            bounds = first[low : low + 65]
            t, share = self.t[bounds[0] : bounds[-1]], self.share[bounds[0] : bounds[-1]]
            z = t + 1j * np.sqrt(np.maximum((1 - t) * (1 + t), 0))
            fine, last = _powers(z, 1, b)
            coarse, _ = _powers(last.conj(), share, b)
            for i, (start, stop) in enumerate(pairwise((2 * (bounds - bounds[0])).tolist()), low):
                result[i] = (coarse[:, start:stop] @ fine[:, start:stop].T).ravel()[: degree + 1]
        return result


def _powers(z: Array, factor: Array | float, count: int) -> tuple[Array, Array]:
    """Return rows of factor z^k, k < count, as pairs of real numbers, and the next such row."""
    rows = np.empty((count, len(z)), complex)
    rows[0] = factor
    for k in range(1, count):
        np.multiply(rows[k - 1], z, out=rows[k])
    return rows.view(float), rows[-1] * z


@lru_cache(maxsize=256)
def unit_rule(size: int, exponent: float) -> tuple[Array, Array]:
    """Return nodes s on [0, 1] and log-weights for integrands that hold a factor s^exponent."""
    diagonal, beside = jacobi(0, exponent, size + 2).symmetric()
    s, vectors = eigh_tridiagonal((1 + diagonal[:size]) / 2, beside[: size - 1] / 2)
    s = np.maximum(s, 1e-300)
    with np.errstate(divide="ignore"):
        return s, 2 * np.log(np.abs(vectors[0])) - np.log1p(exponent) - exponent * np.log(s)


def halve(owner: Array, panels: Panels) -> tuple[Array, Panels]:
    """Split every panel in two."""
    half = panels.width / 2
    middle = panels.left + half
    lower = [panels.left, middle, half, panels.below, panels.above + half]
    upper = [middle, panels.right, half, panels.below + half, panels.above]
    if isinstance(panels, Located):
        centre = panels.start / 2 + panels.end / 2
        lower += [panels.start, centre]
        upper += [centre, panels.end]
    return np.concatenate([owner, owner]), type(panels)(*map(np.concatenate, zip(lower, upper)))


def _half_angle(panels: Panels) -> Array:
    """Return half the angle that each panel spans, from its width and the sines at its ends."""
    width, below, above = panels.width, panels.below, panels.above
    return np.arctan2(width, np.sqrt(below * (above + width)) + np.sqrt(above * (below + width)))


def as_if_alone(spans: Panels, degree: Array | float) -> Array:
    """Return the degrees that turn as often within each cell as this one does on the domain."""
    return degree * (np.pi / 2) / np.maximum(_half_angle(spans), 1e-250)


def _rule_sizes(panels: Panels, weight: JacobiWeight, degree: Array | int) -> Array:
    """Choose the number of nodes for each panel, or 0 where none is enough."""
    width, below, above = panels.width, panels.below, panels.above
    nearness, sizes = np.zeros(len(width)), np.zeros(len(width), int)
    phase = degree * _half_angle(panels) if np.any(degree) else np.zeros(len(width))
    for gap, exponent in ((below, weight.beta), (above, weight.alpha)):
        if exponent:
            ratio = width / np.where(gap > 0, np.maximum(gap, 1e-9 * width), np.inf)
            phase += abs(exponent) / 2 * np.log1p(ratio)
            if exponent % 1:
                nearness = np.maximum(nearness, ratio / 4)
    for size, reach in zip(_SIZES[::-1], _REACH[::-1]):
        sizes[nearness + phase * (np.e / (4 * size)) <= reach] = size
    sizes[((below == 0) | (above == 0)) & (sizes > 0)] = LONGEST
    sizes[(below == 0) & (above == 0)] = 0
    return sizes


def resolve(
    spans: Panels, weight: JacobiWeight, degree: Array | int
) -> tuple[Array, Panels, Array]:
    """Cut cells into panels. Return each panel's cell, the panels, and their rules' sizes."""
    if max(weight.alpha, weight.beta) > 1e4 or weight.p > 500:  # the work grows with them
        raise ValueError(f"{weight} is too steep; keep alpha and beta to 1e4, and p to 500")
    owner, done = np.arange(len(spans.width)), []
    while True:
        sizes = _rule_sizes(spans, weight, degree if isinstance(degree, int) else degree[owner])
        easy: Array = sizes > 0
        done.append((owner[easy], sizes[easy], *spans.take(easy)))
        if easy.all():
            joined: list[Array] = list(map(np.concatenate, zip(*done)))
            return joined[0], type(spans)(*joined[2:]), joined[1]
        owner, spans = halve(owner[~easy], spans.take(~easy))


def side_of(panels: Panels) -> Array:
    """Return -1 or 1 for a panel that touches that end of [-1, 1], and 0 for the others."""
    return (panels.above == 0).astype(int) - (panels.below == 0)


def side_rule(weight: JacobiWeight, size: int, side: int) -> tuple[Array, Array]:
    """Return the `unit_rule` for panels on this side. It grows by p, for the factor t^(2p)."""
    return unit_rule(size + weight.p, (0.0, weight.alpha, weight.beta)[side])


def nodes(panels: Panels, weight: JacobiWeight, size: int, side: int) -> tuple[Array, Array]:
    """Lay one rule on panels that share a side. Return t and the log-weights, a column a panel."""
    s, log_rule = side_rule(weight, size, side)
    near, far = s[:, None] * panels.width, (1 - s)[:, None] * panels.width
    if side == 1:
        t, below, above = panels.right - near, panels.below + far, panels.above + near
    else:
        t, below, above = panels.left + near, panels.below + near, panels.above + far
    log_weight = log_rule[:, None] + np.log(panels.width)
    with np.errstate(divide="ignore"):
        for base, exponent in ((below, weight.beta), (above, weight.alpha), (t, 2 * weight.p)):
            if exponent:
                log_weight += exponent * np.log(np.abs(base))
    return t, log_weight


def lay(spans: Panels, weight: JacobiWeight, degree: Array | int) -> Groups:
    """Return the cells, nodes and log-weights of groups of panels that cover the cells."""
    owner, panels, sizes = resolve(spans, weight, degree)
    kinds = 3 * sizes + side_of(panels) + 1
    groups = []
    for kind in np.flatnonzero(np.bincount(kinds)).tolist():
        rows = np.flatnonzero(kinds == kind)
        some, size, side = panels.take(rows), kind // 3, kind % 3 - 1
        t, log_weight = nodes(some, weight, size, side)
        if isinstance(some, Located):
            t = some.points(side_rule(weight, size, side)[0], side)
        groups.append((owner[rows], t, log_weight))
    return groups


def log_totals(groups: Groups, count: int) -> Array:
    """Return the logarithm of the sum of the weights of each of `count` cells."""
    peak, total = np.full(count, -1e300), np.zeros(count)
    for owner, _, log_weight in groups:
        np.maximum.at(peak, owner, log_weight.max(axis=0))
    for owner, _, log_weight in groups:
        total += np.bincount(owner, np.exp(log_weight - peak[owner]).sum(axis=0), count)
    with np.errstate(divide="ignore"):
        return peak + np.log(total)


def assemble(groups: Groups, count: int) -> Rule:
    """Join groups of panels into one rule."""
    log_mass = log_totals(groups, count)
    owner = np.concatenate([np.repeat(cell, len(t)) for cell, t, _ in groups])
    order = np.argsort(owner, kind="stable")
    t, log_weight = (np.concatenate([g[i].T.ravel() for g in groups])[order] for i in (1, 2))
    owner = owner[order]
    share = np.exp(log_weight - log_mass[owner])
    return Rule(owner, t, share / np.bincount(owner, share)[owner], log_mass)


def jacobi_rule(spans: Panels, weight: JacobiWeight, degree: Array | int) -> Rule:
    """Return a rule that averages polynomials of this degree to rounding error."""
    return assemble(lay(spans, weight, degree), len(spans.width))
