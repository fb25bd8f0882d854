"""Adaptive quadrature, for functions and weights that we can only evaluate.

The integrand is a Jacobi weight, which the Gauss rules absorb, times a factor that we sample.
A panel is accepted when the polynomial through its nodes predicts that factor at both its ends.
Comparing two Gauss rules would miss a kink between the end of a panel and its outermost node.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._core.guards import EPS, FAR, TINY, Array, Function, evaluate, listing, warn
from ..cells import Cells
from ..weights import JacobiWeight, Weight
from . import gauss

_TOLERANCE = 1e-13  # for each panel, relative to its cell
_WARN_ABOVE = 1e-9  # for the sum over a cell
_PROBES = np.array([2.0**-46, 1 - 2.0**-46])  # just inside, as a jump may sit on a cell's edge
_BLOCK = 4096  # cells refined together
_MOST_PANELS = 2**17  # refined at once
_MOST_LEVELS = 400
_LEAST_DEGREE = 256  # makes the first panels small enough to notice a narrow peak
_AS_IF_ALONE = 256  # up to this many cells, each is searched as closely as if it were the domain


def _end_exponent(weight: Function, cells: Cells, side: int) -> float:
    """Estimate the power with which a weight grows or vanishes at an end that a cell touches."""
    end = cells.domain[side == 1]
    if not (reach := np.diff(cells.intervals[cells.intervals[:, int(side == 1)] == end])).size:
        return 0.0
    x = end - side * min(cells._half * 2.0**-26, reach.max() / 8) * np.array([1, 2, 4])
    with np.errstate(all="ignore"):
        slopes = np.diff(np.log(evaluate(weight, "weight", x))) / np.diff(np.log(np.abs(x - end)))
        if not abs(slopes[0] - slopes[1]) < 1e-4 or slopes[0] > 8:
            return 0.0
    estimate = float(2 * slopes[0] - slopes[1])
    simple = float(Fraction(estimate).limit_denominator(1000))
    exponent = simple if abs(simple - estimate) < 1e-6 else estimate
    if exponent <= -1:
        raise ValueError(
            f"weight grows like distance^{exponent:.3g} at x = {end}, so its mass is infinite; "
            "use an integrable weight, or keep the cells away from that end"
        )
    return exponent


class _Sample(NamedTuple):
    """What the rule found on some panels. The last axis of each array runs over the panels."""

    t: Array
    x: Array
    log_weight: Array
    f: Array
    log_mass: Array  # under the Jacobi part of the weight
    size: Array  # two rows: the mean of the sampled factor, without and with |f|
    miss: Array  # two rows: how far off the predictions at the ends are, likewise
    divisible: Array


class _Integrand:
    """A weight and a function on some cells."""

    def __init__(self, cells: Cells, weight: Weight, f: Function | None) -> None:
        self.cells, self.weight, self.f = cells, weight, f
        # Any exponents give the same integral. The right ones leave a smooth factor.
        exponents: Any = (_end_exponent(weight, cells, side) for side in (1, -1))
        self.jacobi = weight if isinstance(weight, JacobiWeight) else JacobiWeight(*exponents)

    def _values(self, function: Function, name: str, x: Array, rows: Array, tiny: Array) -> Array:
        values = evaluate(function, name, x)
        if name == "weight" and not (values >= 0).all():
            # An end that was rounded to single precision may lie just past the weight's zero.
            a, b = self.cells.intervals[rows].T
            sliver = np.minimum(2.0**-23 * np.maximum(abs(a), abs(b)), 1e-2 * (b - a))
            values = np.where((values >= 0) | (np.minimum(x - a, b - x) > sliver), values, 0)
        if tiny.any():
            values = np.where(tiny & ~np.isfinite(values), 0, values)
        wrong = ~np.isfinite(values)
        wrong[-2:] = False  # the probes may round onto a singularity
        if name == "weight":
            wrong |= values < 0
        if wrong.any():
            node, panel = np.argwhere(wrong)[0]
            need = "finite and not negative" if name == "weight" else "finite"
            raise ValueError(
                f"{name} is {values[node, panel]:g} at x = {x[node, panel]:.15g}, in cell "
                f"{rows[panel]}; it must be {need} inside every cell"
            )
        return values

    def sample(self, rows: Array, panels: gauss.Located, side: int) -> _Sample:
        """Apply the longest rule to panels that share a side and lie in the cells `rows`."""
        cells, (low, high) = self.cells, self.cells.domain
        t, log_weight = gauss.nodes(panels, self.jacobi, gauss.LONGEST, side)
        s = gauss.side_rule(self.jacobi, gauss.LONGEST, side)[0]
        a, b = cells.intervals[rows].T
        x = np.clip(panels.points(np.r_[s, _PROBES], side), np.nextafter(a, b), np.nextafter(b, a))
        # Refinement can end up on a singular point, or on a 0/0, in a panel too small to count.
        tiny = panels.width * cells._half < 1e-10 * (b - a)
        factor = np.ones(x.shape)
        if self.weight is not self.jacobi:
            factor = self._values(self.weight, "weight", x, rows, tiny) / (
                ((high - x) / cells._half) ** self.jacobi.alpha
                * ((x - low) / cells._half) ** self.jacobi.beta
            )
        f = np.ones(x.shape) if self.f is None else self._values(self.f, "f", x, rows, tiny)

        terms = 1 / ((_PROBES[:, None] - s) * (4 * (s[:, None] - s) + np.eye(len(s))).prod(axis=1))
        predict = terms / terms.sum(axis=1, keepdims=True)  # the barycentric formula

        # Rounding x moves the values by their slope. No refinement helps against that, and it
        # is harmless unless the whole domain is far from 0.
        ulp, width = np.spacing(np.abs(x).max(axis=0)), panels.width * cells._half
        blur = np.minimum(16 * np.minimum(ulp, FAR * EPS * cells._half) / width, 1e-2)

        def miss(g: Array) -> Array:
            gap = np.abs(predict @ g[:-2] - g[-2:]).max(axis=0)
            gap = np.maximum(gap - blur * np.ptp(g[:-2], axis=0), 0)
            return np.where(np.isfinite(gap), gap, np.abs(g[:-2]).max(axis=0))

        share = np.exp(log_weight - (peak := log_weight.max(axis=0)))
        total = share.sum(axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            both = factor, factor * f
            return _Sample(
                t=t,
                x=x[:-2],
                log_weight=log_weight + np.log(factor[:-2]),
                f=f[:-2],
                log_mass=peak + np.log(total),
                size=np.array([(share * np.abs(g[:-2])).sum(axis=0) / total for g in both]),
                miss=np.array([miss(g) for g in both]),
                divisible=width > 1024 * ulp,
            )

    def refine(self, rows: Array, degree: Array) -> tuple[Array, _Sample, Array, Array]:
        """Return the accepted panels' cells and samples, and each cell's error and mean |f|."""
        count, panels = len(rows), gauss.locate(self.cells, rows)
        own = gauss.as_if_alone(panels, _LEAST_DEGREE * min(1, _AS_IF_ALONE / len(self.cells)))
        owner, panels, _ = gauss.resolve(
            panels, self.jacobi, degree + np.maximum(own, _LEAST_DEGREE)
        )
        accepted: list[tuple[Array, ...]] = []
        sums, errors = np.zeros((2, count)), np.zeros((2, count))

        def by_cell(values: Array) -> Array:
            return np.array([np.bincount(owner, row, count) for row in values])

        for level in range(_MOST_LEVELS + 1):
            order = np.argsort(sides := gauss.side_of(panels), kind="stable")
            owner, panels, sides = owner[order], panels.take(order), sides[order]
            parts = [
                self.sample(rows[owner[sides == side]], panels.take(sides == side), side)
                for side in np.unique(sides).tolist()
            ]
            found = _Sample(*(np.concatenate(field, axis=-1) for field in zip(*parts)))
            if level == 0:
                unit = np.full(count, -np.inf)
                np.maximum.at(unit, owner, found.log_mass)
            mass = np.exp(found.log_mass - unit[owner])
            scale = np.maximum(sums + by_cell(found.size * mass), TINY)
            split = (found.miss * mass > _TOLERANCE * scale[:, owner]).any(axis=0) & found.divisible
            # Over the budget, the cells that ask for most give up, and the others carry on.
            asked = np.bincount(owner[split], minlength=count)
            modest = np.argsort(asked, kind="stable")
            served = modest[2 * np.cumsum(asked[modest]) <= _MOST_PANELS]
            split &= np.isin(owner, served) & (level < _MOST_LEVELS)
            sums += by_cell(found.size * mass * ~split)
            errors += by_cell(found.miss * mass * ~split)
            accepted.append(tuple(field[..., ~split] for field in (owner, *found)))
            if not split.any():
                break
            owner, panels = gauss.halve(owner[split], panels.take(split))
            # The inner half of an end panel has lost its Gauss-Jacobi rule.
            parent, panels, _ = gauss.resolve(panels, self.jacobi, 0)
            owner = owner[parent]
        if (empty := np.flatnonzero(sums[0] == 0)).size:
            raise ValueError(
                f"weight is zero all over cell {rows[empty[0]]}, which therefore has no average; "
                "drop that cell or use a weight that is positive on it"
            )
        owner, *fields = (np.concatenate(field, axis=-1) for field in zip(*accepted))
        return owner, _Sample(*fields), errors / scale, scale[1] / scale[0]

    def blocks(self, degree: Array | int) -> Iterator[tuple[Array, _Sample, int]]:
        """Yield the panels' cells, their samples and the number of cells, a block at a time."""
        estimates, degrees = [], np.broadcast_to(degree, len(self.cells))
        for start in range(0, len(self.cells), _BLOCK):
            rows = np.arange(start, min(start + _BLOCK, len(self.cells)))
            owner, found, errors, size = self.refine(rows, degrees[rows])
            estimates.append([*errors, size])
            yield owner, found, len(rows)
        in_weight, in_f, size = np.concatenate(estimates, axis=1)
        error = np.maximum(in_weight, np.where(is_noise(in_f * size, size), 0, in_f))
        if (bad := np.flatnonzero(~(error <= _WARN_ABOVE))).size:
            warn(
                f"quadrature has not converged on the cells {listing(bad)} (estimated relative "
                f"error {error.max():.0e}); the function or the weight is singular, noisy or "
                "oscillates too fast there. Smooth it, give a power singularity at an end of the "
                "domain as a JacobiWeight, or move a short domain nearer to 0"
            )


def is_noise(errors: Array, sizes: Array) -> Array:
    """Whether errors are no more than the rounding of f's largest average.

    A function that cancels to almost nothing has such errors. They deserve no warning, once
    refinement has tried to remove them.
    """
    return errors < 1e-14 * sizes.max()


def adaptive_rule(cells: Cells, weight: Function, degree: Array | int, own: bool) -> gauss.Rule:
    """Return a rule that averages polynomials of this degree against any weight."""
    groups, start = [], 0
    # Twice the degree, because the rule must resolve the weight and the polynomial together.
    for owner, found, count in _Integrand(cells, weight, None).blocks(2 * degree):
        groups.append((owner + start, found.x if own else found.t, found.log_weight))
        start += count
    return gauss.assemble(groups, len(cells))


def adaptive_averages(f: Function, cells: Cells, weight: Weight) -> Array:
    """Return the weighted average of f over each cell."""
    averages = []
    for owner, found, count in _Integrand(cells, weight, f).blocks(0):
        log_mass = gauss.log_totals([(owner, found.t, found.log_weight)], count)
        share = np.exp(found.log_weight - log_mass[owner])
        top, bottom = (np.bincount(owner, g.sum(axis=0)) for g in (share * found.f, share))
        averages.append(top / bottom)
    return np.concatenate(averages)
