"""A quadrature rule on many cells at once, and the averages that it gives.

Weights are made as logarithms, so that an average survives where the mass underflows.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .._core.types import Array

_MOST_VALUES = 2**22  # in one table, to bound the memory
_LEAST_NODES = 4096  # in one table, to bound the number of calls
_BY_POWERS_FROM = 256  # the degree from which two tables of powers beat one of all the values
_CELLS_IN_CACHE = 64
_LOG_OF_NOTHING = -1e300  # finite, since -inf less -inf is NaN


class Group(NamedTuple):
    """Panels that have equally many nodes."""

    owner: Array  # the cell of each panel
    nodes: Array  # a column for each panel
    log_weight: Array  # likewise


class Rule(NamedTuple):
    """Nodes sorted by cell, with weights that add up to 1 on each cell."""

    owner: Array  # the cell of each node
    nodes: Array  # in t, or in x if the rule was asked for so
    share: Array  # each node's share of its cell's mass
    log_mass: Array  # of each cell, with the domain mapped to [-1, 1]

    def averages(self, values: Callable[[Array], Array], count: int) -> Array:
        """Average `count` functions, given as rows by `values(nodes)`. Return a row a cell."""
        result = np.zeros((count, len(self.log_mass)))
        step = max(_LEAST_NODES, _MOST_VALUES // count)
        for start in range(0, len(self.nodes), step):
            part = slice(start, start + step)
            owner = self.owner[part]
            first_of_cell = np.flatnonzero(np.diff(owner, prepend=-1))
            terms = values(self.nodes[part])
            terms *= self.share[part]
            result[:, owner[first_of_cell]] += np.add.reduceat(terms, first_of_cell, axis=1)
        return result.T

    def chebyshev_averages(self, degree: int) -> Array:
        """Average T_0, ..., T_degree. Return a row for each cell."""
        if degree < _BY_POWERS_FROM:
            return self.averages(lambda t: chebvander(t, degree).T, degree + 1)
        return self._chebyshev_averages_by_powers(degree)

    def _chebyshev_averages_by_powers(self, degree: int) -> Array:
        """Average T_0, ..., T_degree with no table of all their values.

        With t = Re z on the unit circle, T_(jb+k)(t) = Re(z^(jb) z^k). That is the dot product of
        conj(z^(jb)) and z^k, each read as a pair of real numbers. So a cell's averages are one
        matrix product of two tables of b powers, with b about sqrt(degree).
        """
        b = math.isqrt(degree) + 1
        cell_count = len(self.log_mass)
        result = np.empty((cell_count, degree + 1))
        first_node = np.searchsorted(self.owner, np.arange(cell_count + 1))
        for first_cell in range(0, cell_count, _CELLS_IN_CACHE):
            bounds = first_node[first_cell : first_cell + _CELLS_IN_CACHE + 1]
            part = slice(bounds[0], bounds[-1])
            t = self.nodes[part]
            z = t + 1j * np.sqrt(np.maximum((1 - t) * (1 + t), 0))
            fine = _powers(z, 1, b)
            z_to_b = fine[-1] * z
            coarse = _powers(z_to_b.conj(), self.share[part], b)

            fine_pairs, coarse_pairs = fine.view(float), coarse.view(float)
            columns = (2 * (bounds - bounds[0])).tolist()  # two for each node
            for cell, (start, stop) in enumerate(pairwise(columns), first_cell):
                table = coarse_pairs[:, start:stop] @ fine_pairs[:, start:stop].T
                result[cell] = table.ravel()[: degree + 1]  # entry (j, k) is for T_(jb+k)
        return result


def _powers(z: Array, factor: Array | float, count: int) -> Array:
    """Return factor z^k in row k, for k < count."""
    rows = np.empty((count, len(z)), complex)
    rows[0] = factor
    for k in range(1, count):
        np.multiply(rows[k - 1], z, out=rows[k])
    return rows


def log_totals(groups: list[Group], cell_count: int) -> Array:
    """Return the logarithm of the sum of each cell's weights.

    It is peak + log(sum of exp(log_weight - peak)), where the largest term is 1.
    """
    peak = np.full(cell_count, _LOG_OF_NOTHING)
    for group in groups:
        np.maximum.at(peak, group.owner, group.log_weight.max(axis=0))
    total = np.zeros(cell_count)
    for group in groups:
        by_panel = np.exp(group.log_weight - peak[group.owner]).sum(axis=0)
        total += np.bincount(group.owner, by_panel, cell_count)
    with np.errstate(divide="ignore"):
        return peak + np.log(total)


def assemble(groups: list[Group], cell_count: int) -> Rule:
    """Join groups of panels into one rule."""
    log_mass = log_totals(groups, cell_count)
    owner = np.concatenate([np.repeat(group.owner, len(group.nodes)) for group in groups])
    nodes = np.concatenate([group.nodes.T.ravel() for group in groups])
    log_weight = np.concatenate([group.log_weight.T.ravel() for group in groups])

    order = np.argsort(owner, kind="stable")
    owner = owner[order]
    share = np.exp(log_weight[order] - log_mass[owner])
    share /= np.bincount(owner, share)[owner]  # takes out the rounding error of log_mass
    return Rule(owner, nodes[order], share, log_mass)
