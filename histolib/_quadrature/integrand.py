"""Sample a weight and a function f on panels, and estimate how well a Gauss rule resolves them.

The weight is split into a Jacobi weight, which the Gauss rules absorb, and a factor that we sample.
Two integrands are watched: that factor alone, for the mass, and its product with f.

Each is also probed at both ends of a panel. Its miss is how far the polynomial through the nodes is
off there. Comparing two Gauss rules would overlook a kink between an end and the outermost node.

A point has three coordinates: x is the cells' own, t is x mapped to [-1, 1], and s is the fraction
of the way through its panel.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._core.accuracy import FAR
from .._core.functions import evaluate
from .._core.types import EPS, Array, Function
from ..cells import Cells, half_length
from ..weights import JacobiWeight, Weight
from . import gauss
from .panels import LEFT, RIGHT, Located

JUST_INSIDE = 2.0**-46  # the fraction by which samples keep off an edge, where a jump may sit
BLUR_ULPS = 16  # rounding is taken to move a point by this many units in the last place
MOST_BLUR = 1e-2  # but by no more than this fraction of its interval

# A table of samples has a column for each panel. Its rows are the nodes, and then two probes.
_NODES, _PROBES = slice(None, -2), slice(-2, None)
_PROBE_FRACTIONS = np.array([JUST_INSIDE, 1 - JUST_INSIDE])

_NEGLIGIBLE = 1e-10  # a panel below this fraction of its cell may hold a singular point
_NEARLY_OVERFLOWS = 1e300
_LEAST_ULPS = 1024  # a panel that holds fewer doubles is not halved
_SINGLE_EPS = 2.0**-23
_WIDEST_SLIVER = 1e-2  # of a cell, where a rounded end may have passed the weight's zero
_STEEPEST_END = 8  # a weight that vanishes faster is smooth enough as it is


class Sample(NamedTuple):
    """What the rule found on some panels. The last axis of each array runs over the panels.

    Sizes and misses are integrals over the panel. They are logarithms, since the product of a
    weight and an f of 1e-160 each is not a double with all its digits.
    """

    t: Array  # the nodes
    x: Array
    log_weight: Array  # of the rule, with the whole weight in it
    f: Array  # at the nodes
    log_size: Array  # two rows: the integrals of the weight, and of the weight times |f|
    log_miss: Array  # two rows: their estimated errors
    divisible: Array

    def take(self, columns: Array) -> "Sample":
        """Select some of the panels."""
        return Sample(*(field[..., columns] for field in self))


def join_samples(samples: list[Sample]) -> Sample:
    """Put the samples of several sets of panels into one."""
    return Sample(*(np.concatenate(field, axis=-1) for field in zip(*samples)))


class Integrand:
    """A weight and a function on some cells. An f of None is the constant 1."""

    def __init__(self, cells: Cells, weight: Weight, f: Function | None) -> None:
        self.cells = cells
        self.weight = weight
        self.f = f
        self.weight_is_sampled = not isinstance(weight, JacobiWeight)
        if isinstance(weight, JacobiWeight):
            self.jacobi = weight
        else:
            # Any exponents give the same integral. The right ones leave a smooth factor.
            alpha = _end_exponent(weight, cells, RIGHT)
            beta = _end_exponent(weight, cells, LEFT)
            self.jacobi = JacobiWeight(alpha, beta)

    def sample(self, rows: Array, panels: Located, side: int) -> Sample:
        """Apply the longest rule to some panels, which lie in the cells `rows`.

        They must have one `side`, since the rule depends on the end of [-1, 1] that they touch.
        """
        t, log_rule = gauss.nodes_and_weights(panels, self.jacobi, gauss.LONGEST, side)
        s, _ = gauss.side_rule(self.jacobi, gauss.LONGEST, side)
        a, b = self.cells.intervals[rows].T
        x = keep_inside(panels.points(np.r_[s, _PROBE_FRACTIONS], side), a, b)
        width = panels.width * half_length(self.cells)
        negligible = width < _NEGLIGIBLE * (b - a)

        ones = np.ones((len(x), 1))  # one column stands for all panels
        factor = self._factor(x, rows, negligible) if self.weight_is_sampled else ones
        f = ones if self.f is None else _f_values(self.f, x, rows, negligible)

        ulp = np.spacing(np.abs(x).max(axis=0))
        blur = np.minimum(BLUR_ULPS * harmless_ulp(ulp, self.cells) / width, MOST_BLUR)
        log_size, log_miss = _measure(factor, f, s, log_rule, blur)
        with np.errstate(divide="ignore"):
            log_weight = log_rule + np.log(factor[_NODES])
        return Sample(
            t=t,
            x=x[_NODES],
            log_weight=log_weight,
            f=np.broadcast_to(f[_NODES], t.shape),
            log_size=log_size,
            log_miss=log_miss,
            divisible=width > _LEAST_ULPS * ulp,
        )

    def _factor(self, x: Array, rows: Array, negligible: Array) -> Array:
        """Return the weight at x, divided by its Jacobi part."""
        values = evaluate(self.weight, "weight", x)
        if not (values >= 0).all():
            values = _forgive_rounded_ends(values, x, self.cells.intervals[rows])
        values = _forgive_singular_points(values, negligible)
        wrong = _not_finite_at_nodes(values) | (values < 0)
        _refuse_if_any(wrong, "weight", "finite and not negative", values, x, rows)

        low, high = self.cells.domain
        one_minus_t = (high - x) / half_length(self.cells)
        one_plus_t = (x - low) / half_length(self.cells)
        with np.errstate(over="ignore"):
            factor = values / (one_minus_t**self.jacobi.alpha * one_plus_t**self.jacobi.beta)
        if np.isinf(factor[_NODES]).any():
            raise ValueError(
                f"weight reaches {values[_NODES].max():.0e}, too close to the end of the range of "
                "a double; divide it by a constant, which changes no average"
            )
        return factor


def keep_inside(x: Array, a: Array, b: Array) -> Array:
    """Move points that were rounded onto an end of their cell [a, b] back inside it."""
    return np.clip(x, np.nextafter(a, b), np.nextafter(b, a))


def harmless_ulp(ulp: Array, cells: Cells) -> Array:
    """Cap a spacing of doubles at what it would be on a domain that is not far from 0.

    Rounding x moves a function's values by their slope, and no refinement helps against that.
    Up to this cap the error is excused. Beyond it the miss stays, and so the caller warns.
    """
    return np.minimum(ulp, FAR * EPS * half_length(cells))


def _end_exponent(weight: Function, cells: Cells, side: int) -> float:
    """Estimate the power with which a weight grows or vanishes at an end that a cell touches.

    It is the slope of log(weight) against log(distance), at the distances d, 2d and 4d. Without
    such a cell, or without a clear power, the answer is 0.
    """
    column = 1 if side == RIGHT else 0
    end = cells.domain[column]
    touching = cells.intervals[cells.intervals[:, column] == end]
    if len(touching) == 0:
        return 0.0
    d = min(half_length(cells) * np.sqrt(EPS), np.diff(touching).max() / 8)  # 4d is in the cell
    x = end - side * d * np.array([1, 2, 4])
    with np.errstate(all="ignore"):
        log_values = np.log(evaluate(weight, "weight", x))
        nearer, farther = np.diff(log_values) / np.diff(np.log(np.abs(x - end)))
        # A smooth factor changes the slope by about d, far less than this. A logarithm does more.
        is_power = abs(nearer - farther) < 1e-4  # false for NaN
    if not is_power or nearer > _STEEPEST_END:
        return 0.0

    estimate = float(2 * nearer - farther)  # extrapolated to d = 0
    # People write exponents such as -1/2, and any error in ours leaves the factor singular.
    fraction = float(Fraction(estimate).limit_denominator(1000))
    exponent = fraction if abs(fraction - estimate) < 1e-6 else estimate
    if exponent <= -1:
        raise ValueError(
            f"weight grows like distance^{exponent:.3g} at x = {end}, so its mass is infinite; "
            "use an integrable weight, or keep the cells away from that end"
        )
    return exponent


def _f_values(f: Function, x: Array, rows: Array, negligible: Array) -> Array:
    values = _forgive_singular_points(evaluate(f, "f", x), negligible)
    _refuse_if_any(_not_finite_at_nodes(values), "f", "finite", values, x, rows)
    return values


def _forgive_rounded_ends(values: Array, x: Array, intervals: Array) -> Array:
    """Read a weight as 0 where it is negative or NaN in a sliver at the end of a cell.

    An end that was rounded to single precision may lie just past the weight's zero, as pi / 2
    does for the cosine.
    """
    a, b = intervals.T
    sliver = np.minimum(_SINGLE_EPS * np.maximum(abs(a), abs(b)), _WIDEST_SLIVER * (b - a))
    outside_sliver = np.minimum(x - a, b - x) > sliver
    return np.where((values >= 0) | outside_sliver, values, 0)


def _forgive_singular_points(values: Array, negligible: Array) -> Array:
    """Read infinity and NaN as 0 in panels too small to count.

    Refinement can end up on a singular point, or on a 0/0. But infinity next to huge values is an
    overflow, which cuts off a part of the integral, and is not forgiven.
    """
    if not negligible.any():
        return values
    forgiven = negligible & (_largest_finite(values) < _NEARLY_OVERFLOWS)
    return np.where(forgiven & ~np.isfinite(values), 0, values)


def _not_finite_at_nodes(values: Array) -> Array:
    wrong = ~np.isfinite(values)
    wrong[_PROBES] = False  # they may round onto a singularity
    return wrong


def _refuse_if_any(
    wrong: Array, name: str, need: str, values: Array, x: Array, rows: Array
) -> None:
    if wrong.any():
        node, panel = np.argwhere(wrong)[0]
        raise ValueError(
            f"{name} is {values[node, panel]:g} at x = {x[node, panel]:.15g}, in cell "
            f"{rows[panel]}; it must be {need} inside every cell"
        )


def _measure(
    factor: Array, f: Array, s: Array, log_rule: Array, blur: Array
) -> tuple[Array, Array]:
    """Return the `log_size` and the `log_miss` of a `Sample`.

    The rule's weights, the factor and f are each divided by their size on the panel before they
    are multiplied, and the logarithms of those units are added afterwards.
    """
    log_rule_unit = log_rule.max(axis=0)
    rule = np.exp(log_rule - log_rule_unit)
    jacobi_mass = rule.sum(axis=0)
    factor, log_factor_unit = _normalized(factor)
    f, log_f_unit = _normalized(f)
    log_weight_unit = log_rule_unit + log_factor_unit
    log_units = np.array([log_weight_unit, log_weight_unit + log_f_unit])

    to_probes = _extrapolation(s)
    with np.errstate(divide="ignore", invalid="ignore"):
        integrands = factor, factor * f
        sizes = [(rule * np.abs(g[_NODES])).sum(axis=0) for g in integrands]
        misses = [jacobi_mass * _miss(g, to_probes, blur) for g in integrands]
        return log_units + np.log(sizes), log_units + np.log(misses)


def _largest_finite(values: Array) -> Array:
    """Return the largest finite magnitude in each column, or 0."""
    return np.abs(values).max(axis=0, initial=0, where=np.isfinite(values))


def _normalized(values: Array) -> tuple[Array, Array]:
    """Divide each column by a power of 2 near its size, which is exact. Also return log(power)."""
    _, exponent = np.frexp(_largest_finite(values))
    unit = np.ldexp(0.5, exponent)
    return values / unit, np.log(unit)


def _extrapolation(s: Array) -> Array:
    """Return the matrix that takes values at the nodes s to their polynomial's at the probes.

    By the barycentric formula, the row for a probe y is proportional to
    1 / ((y - s_j) prod_(k != j) (s_j - s_k)), and adds up to 1.
    """
    differences = 4 * (s[:, None] - s)  # the 4 keeps their products near 1
    np.fill_diagonal(differences, 1)
    terms = 1 / ((_PROBE_FRACTIONS[:, None] - s) * differences.prod(axis=1))
    return terms / terms.sum(axis=1, keepdims=True)


def _miss(g: Array, to_probes: Array, blur: Array) -> Array:
    """Return by how much the nodes fail to predict the probes, beyond what rounding x explains."""
    at_nodes = g[_NODES]
    gap = np.abs(to_probes @ at_nodes - g[_PROBES]).max(axis=0)
    gap = np.maximum(gap - blur * np.ptp(at_nodes, axis=0), 0)
    # Beside a probe that hit a singularity, nothing that the nodes say is trusted.
    return np.where(np.isfinite(gap), gap, np.abs(at_nodes).max(axis=0))
