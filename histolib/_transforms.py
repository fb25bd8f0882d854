"""The eight cosine and sine transforms, and the histopolation problem that each solves.

With x = cos(theta), basis element k times the weight times sin(theta) is a wave: the cosine or
sine of (k + offset) theta, times `amplitude`. Integrating over [tau - rho, tau + rho] multiplies
a wave of frequency f by 2 sin(f rho) / f, so the moment matrix is the transform's matrix with
scaled columns (Proposition 3).
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ._angles import sin_pi, sine_run
from ._cells import AngularCells
from ._guards import EPS, Array, real_number, whole_number
from ._recurrence import endpoint_values
from ._weights import JacobiWeight


@dataclass(frozen=True)
class Transform:
    """One row of the table. The centres are (first + 2 i) pi / (2 L), with L = n + extra."""

    name: str
    type: int
    sine: bool
    offset: float
    first: int
    extra: int
    weight: JacobiWeight

    def cells(self, n: int, rho: float) -> AngularCells:
        """Return the cells, after checking n and rho."""
        n, rho = whole_number(n, "n", max(1, 1 - self.extra)), real_number(rho, "rho")
        period = n + self.extra
        limit = np.pi / (2 * period if self.first == 1 else period)  # a whole cell reaches an end
        singular = n - 1 + self.offset == period and self.first != 1  # the last wave averages to 0
        if not 1e-100 <= rho <= limit * (1 - 8 * EPS if singular else 1 + 4 * EPS):
            bound = f"{'<' if singular else '<='} pi/{round(np.pi / limit)} = {limit:.6g}"
            raise ValueError(
                f"rho is {rho}, out of range for n = {n}; use 0 < rho {bound}"
                + (", and at least 1e-100" if 0 < rho < 1e-100 else "")
            )
        return AngularCells(n, self.first, period, min(rho, limit))

    @property
    def amplitude(self) -> float:
        """The factor in front of the waves."""
        return np.sqrt(2) if self.offset == 0.5 else 1.0

    def waves(self, cells: AngularCells, count: int) -> Array:
        """Return the first `count` columns of the sampling matrix Psi."""
        phase = np.outer(cells.centres(), 2 * np.arange(count) + int(2 * self.offset))
        return sin_pi(phase if self.sine else phase + 2 * cells.period, 4 * cells.period)

    def gains(self, cells: AngularCells) -> Array:
        """Return the column factors gamma_k of Proposition 3."""
        gamma = sine_run(self.offset * cells.rho, cells.rho, cells.n)
        frequency = np.arange(self.offset, cells.n + self.offset)
        if not self.offset:
            gamma[0], frequency[0] = cells.rho, 1
        gamma /= frequency
        gamma *= 2 * self.amplitude
        return gamma

    def doubled(self, cells: AngularCells) -> list[int]:
        """Return the k whose wave is +-1 at every centre, so that nu_k is L and not L / 2."""
        return [k for k in {0, cells.n - 1} if k + self.offset in (0, cells.period)]

    def norms(self, cells: AngularCells) -> Array:
        """Return the squared norms nu_k of the columns of Psi."""
        nu = np.full(cells.n, cells.period / 2)
        nu[self.doubled(cells)] *= 2
        return nu

    def analyse(self, cells: AngularCells, samples: Array) -> Array:
        """Solve Psi Gamma c = samples along the last axis, in O(n log n)."""
        c = (fft.dst if self.sine else fft.dct)(samples, type=self.type)
        gamma = self.gains(cells)
        gamma[self.doubled(cells)] *= 2
        gamma *= cells.period
        c /= gamma
        return c

    def solve(self, cells: AngularCells, averages: Array) -> Array:
        """Return the Chebyshev coefficients of the histopolant, along the last axis."""
        # The basis starts with 1, so the masses are the first column of Psi Gamma.
        if not self.offset:
            c = self.analyse(cells, averages)
            c *= 2 * cells.rho
            return c
        c = self.analyse(cells, averages * self._masses(cells))
        if self.sine:
            return from_second_kind(c) if self.offset == 1 else from_fourth_kind(c)
        signs = np.resize([1.0, -1.0], cells.n)  # V_k(x) = (-1)^k W_k(-x)
        return signs * from_fourth_kind(signs * c)

    def growth(self, cells: AngularCells) -> float:
        """Return the larger value of the Lebesgue function at the two ends of [-1, 1]."""
        if not self.offset and cells.reach <= 1:
            return 1 + np.log(cells.n)  # an estimate, for cosines on cells that do not overlap
        k = np.arange(cells.n)
        tall = {0.0: np.ones(cells.n), 0.5: 2.0 * k + 1, 1.0: k + 1.0}[self.offset]
        other = np.ones(cells.n) if self.offset == 0.5 else tall
        at_ends = np.array([tall, other] if self.sine else [other, tall])
        at_ends[1, 1::2] *= -1
        inverse = fft.idst if self.sine else fft.idct
        cardinal = inverse(at_ends / self.gains(cells), type=self.type) * self._masses(cells)
        return float(2 * np.abs(cardinal / row_weights(cells)).sum(axis=1).max())

    def _masses(self, cells: AngularCells) -> Array:
        """Return the masses, those of cut cells doubled."""
        gain = 2 * np.sin(self.offset * cells.rho) / self.offset if self.offset else 2 * cells.rho
        return self.amplitude * gain * self.waves(cells, 1)[:, 0]

    def parent(self, n: int) -> tuple[JacobiWeight, Array]:
        """Return a weight, and the factors that turn its P_k into T_k, V_k, U_k or W_k."""
        parent = JacobiWeight(self.weight.alpha * 2 + 0.5, self.weight.beta * 2 + 0.5)
        at_one = 1 + np.arange(n) / self.offset if self.sine else np.ones(n)
        return parent, at_one / endpoint_values(parent.alpha, n)


def row_weights(cells: AngularCells) -> Array:
    """Return 2 for a cell that is cut in half at an end, and 1 for the others."""
    return 1.0 + (cells.centres() % (2 * cells.period) == 0)


def from_second_kind(c: Array) -> Array:
    """Convert a series in U_k = 2 (T_k + T_{k-2} + ...) to one in T_k, along the last axis."""
    result = np.empty_like(c)
    for last in range(-1, -min(c.shape[-1], 2) - 1, -1):
        np.cumsum(c[..., last::-2], axis=-1, out=result[..., last::-2])
    result[..., 1:] *= 2
    return result


def from_fourth_kind(c: Array) -> Array:
    """Convert a series in W_k = 2 (T_k + ... + T_1) + 1 to one in T_k, along the last axis."""
    result = np.cumsum(c[..., ::-1], axis=-1)[..., ::-1]
    result[..., 1:] *= 2
    return result


TRANSFORMS = {
    row[0]: Transform(*row[:6], JacobiWeight(*row[6]))
    for row in (
        # name, type, sine, offset, first, extra, (alpha, beta)
        ("DCT-I", 1, False, 0.0, 0, -1, (-0.5, -0.5)),
        ("DCT-II", 2, False, 0.0, 1, 0, (-0.5, -0.5)),
        ("DCT-III", 3, False, 0.5, 0, 0, (-0.5, 0.0)),
        ("DCT-IV", 4, False, 0.5, 1, 0, (-0.5, 0.0)),
        ("DST-I", 1, True, 1.0, 2, 1, (0.0, 0.0)),
        ("DST-II", 2, True, 1.0, 1, 0, (0.0, 0.0)),
        ("DST-III", 3, True, 0.5, 2, 0, (0.0, -0.5)),
        ("DST-IV", 4, True, 0.5, 1, 0, (0.0, -0.5)),
    )
}
