"""Gauss rules for a Jacobi weight on any cells, however narrow or close to an end.

A cell is halved into panels until a short rule resolves both the weight and the polynomials.
Towards a singular end this gives panels that double in length, and a panel that touches the end
gets a Gauss-Jacobi rule.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .._core.recurrence import jacobi
from .._core.types import Array
from ..weights import JacobiWeight
from .panels import INSIDE, LEFT, RIGHT, Located, Panels, half_angle, halve, join, side_of
from .rule import Group, Rule, assemble, log_totals

LONGEST = 20
_SIZES = np.array([3, 5, 8, 12, LONGEST])
_NO_RULE = 0  # the size for a panel that must be halved
_HARDEST = 1e-16 ** (0.5 / _SIZES)  # an m-point rule errs by about difficulty ** (2 m)

# The work grows with the exponents.
_MOST_EXPONENT = 1e4
_MOST_P = 500


def jacobi_rule(spans: Panels, weight: JacobiWeight, degree: Array | int) -> Rule:
    """Return a rule that averages polynomials of this degree to rounding error.

    The degree may differ between cells. The nodes are in x for `Located` cells, and otherwise in t.
    """
    return assemble(_lay(spans, weight, degree), len(spans.width))


def jacobi_log_masses(spans: Panels, weight: JacobiWeight) -> Array:
    """Return the `log_mass` of `jacobi_rule`, without the work of sorting its nodes."""
    return log_totals(_lay(spans, weight, 0), len(spans.width))


def _lay(spans: Panels, weight: JacobiWeight, degree: Array | int) -> list[Group]:
    """Cover the cells with panels and their rules, in one group for each size and side."""
    owner, panels, sizes = resolve(spans, weight, degree)
    sides = side_of(panels)
    groups = []
    for size in _SIZES.tolist():
        of_this_size = np.flatnonzero(sizes == size)
        possible_sides = (LEFT, INSIDE, RIGHT) if size == LONGEST else (INSIDE,)
        for side in possible_sides:
            rows = of_this_size[sides[of_this_size] == side]
            if rows.size:
                groups.append(_group(owner[rows], panels.take(rows), weight, size, side))
    return groups


def _group(owner: Array, panels: Panels, weight: JacobiWeight, size: int, side: int) -> Group:
    nodes, log_weight = nodes_and_weights(panels, weight, size, side)
    if isinstance(panels, Located):
        fractions, _ = side_rule(weight, size, side)
        nodes = panels.points(fractions, side)
    return Group(owner, nodes, log_weight)


def resolve(
    spans: Panels, weight: JacobiWeight, degree: Array | int
) -> tuple[Array, Panels, Array]:
    """Cut cells into panels. Return each panel's cell, the panels, and their rules' sizes."""
    if max(weight.alpha, weight.beta) > _MOST_EXPONENT or weight.p > _MOST_P:
        raise ValueError(f"{weight} is too steep; keep alpha and beta to 1e4, and p to 500")
    owner = np.arange(len(spans.width))
    done_owners, done_panels, done_sizes = [], [], []
    while True:
        degrees = degree if isinstance(degree, int) else degree[owner]
        sizes = _rule_sizes(spans, weight, degrees)
        easy: Array = sizes != _NO_RULE
        done_owners.append(owner[easy])
        done_panels.append(spans.take(easy))
        done_sizes.append(sizes[easy])
        if easy.all():
            return np.concatenate(done_owners), join(done_panels), np.concatenate(done_sizes)
        owner, spans = halve(owner[~easy], spans.take(~easy))


def _rule_sizes(panels: Panels, weight: JacobiWeight, degree: Array | int) -> Array:
    """Choose the least number m of nodes that is enough for each panel, or _NO_RULE.

    Two things make a panel difficult, and we add them up:

    - A branch point of the weight at a distance `gap`. The error falls like nearness^(2m), with
      nearness = width / (4 gap).
    - An integrand that turns, or grows, by `phase` radians or e-folds over half the panel. The
      error falls like (e phase / (4m))^(2m), as it does for exp(i phase s) on [-1, 1].
    """
    count = len(panels.width)
    nearness = np.zeros(count)
    phase = degree * half_angle(panels) if np.any(degree) else np.zeros(count)
    for gap, exponent in ((panels.below, weight.beta), (panels.above, weight.alpha)):
        if exponent == 0:
            continue
        # An end that the panel touches is as good as infinitely far, since the Gauss-Jacobi rule
        # absorbs it. The floor on the other gaps only keeps the ratio finite.
        distance = np.where(gap > 0, np.maximum(gap, 1e-9 * panels.width), np.inf)
        ratio = panels.width / distance
        phase += abs(exponent) / 2 * np.log1p(ratio)
        is_branch_point = exponent % 1 != 0
        if is_branch_point:
            nearness = np.maximum(nearness, ratio / 4)

    sizes = np.full(count, _NO_RULE)
    for size, hardest in zip(_SIZES[::-1], _HARDEST[::-1]):
        difficulty = nearness + phase * (np.e / (4 * size))
        sizes[difficulty <= hardest] = size
    at_left, at_right = panels.below == 0, panels.above == 0
    sizes[(at_left | at_right) & (sizes != _NO_RULE)] = LONGEST
    sizes[at_left & at_right] = _NO_RULE  # a rule absorbs one end only
    return sizes


def nodes_and_weights(
    panels: Panels, weight: JacobiWeight, size: int, side: int
) -> tuple[Array, Array]:
    """Lay one rule on panels that share a side. Return t and the log-weights, a column a panel."""
    s, log_rule = side_rule(weight, size, side)
    near = s[:, None] * panels.width
    far = (1 - s)[:, None] * panels.width
    # 1 + t and 1 - t are formed as sums of positive lengths, which keep their digits near an end.
    if side == RIGHT:
        t = panels.right - near
        one_plus_t = panels.below + far
        one_minus_t = panels.above + near
    else:
        t = panels.left + near
        one_plus_t = panels.below + near
        one_minus_t = panels.above + far

    log_weight = log_rule[:, None] + np.log(panels.width)
    factors = (one_plus_t, weight.beta), (one_minus_t, weight.alpha), (t, 2 * weight.p)
    with np.errstate(divide="ignore"):
        for base, exponent in factors:
            if exponent != 0:
                log_weight += exponent * np.log(np.abs(base))
    return t, log_weight


def side_rule(weight: JacobiWeight, size: int, side: int) -> tuple[Array, Array]:
    """Return the `_unit_rule` for panels on this side. It grows by p, for the factor t^(2p)."""
    exponent = {LEFT: weight.beta, INSIDE: 0.0, RIGHT: weight.alpha}[side]
    return _unit_rule(size + weight.p, exponent)


@lru_cache(maxsize=256)
def _unit_rule(size: int, exponent: float) -> tuple[Array, Array]:
    """Return nodes s on [0, 1] and log-weights for integrands that hold a factor s^exponent.

    By Golub and Welsch, the nodes are the eigenvalues of the Jacobi matrix, and the weights are
    v_0^2 / (1 + exponent) for its unit eigenvectors v. We divide those by s^exponent, so that
    the rule applies to the whole integrand.
    """
    diagonal, beside = jacobi(0, exponent, size + 2).symmetric()
    s, vectors = eigh_tridiagonal((1 + diagonal[:size]) / 2, beside[: size - 1] / 2)
    s = np.maximum(s, 1e-300)  # for an exponent next to -1, the first node may round to 0
    with np.errstate(divide="ignore"):
        return s, 2 * np.log(np.abs(vectors[0])) - np.log1p(exponent) - exponent * np.log(s)
