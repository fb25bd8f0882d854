"""The eight cosine and sine transforms, and the histopolation problem that each solves.

With x = cos(theta), basis element k times the weight times sin(theta) is a wave: the cosine or
sine of (k + offset) theta, times `amplitude`. Integrating over [tau - rho, tau + rho] multiplies
a wave of frequency f by 2 sin(f rho) / f, so the moment matrix is the transform's matrix with
scaled columns (Proposition 3).
"""

from dataclasses import dataclass

import numpy as np

from ._core.angles import sin_pi, sine_run
from ._core.arguments import real_number, whole_number
from ._core.recurrence import endpoint_values
from ._core.types import EPS, Array
from .cells import AngularCells
from .weights import JacobiWeight

_SMALLEST_RHO = 1e-100  # Gram matrices hold rho^2, which must stay far from underflow


@dataclass(frozen=True)
class Transform:
    """One of the eight transforms, for any number n of cells.

    Attributes
    ----------
    name : str
        Such as "DCT-II".
    type : int
        1 to 4, as `scipy.fft` counts them.
    sine : bool
        Whether the waves are sines, and not cosines.
    offset : float
        Wave k has the frequency k + offset.
    first, extra : int
        The centres are (first + 2 i) pi / (2 L) for i < n, with the period L = n + extra.
    weight : JacobiWeight
        The weight that turns the basis into waves.
    """

    name: str
    type: int
    sine: bool
    offset: float
    first: int
    extra: int
    weight: JacobiWeight

    def cells(self, n: int, rho: float) -> AngularCells:
        """Return the cells, after checking n and rho."""
        fewest = max(1, 1 - self.extra)  # so that the period is at least 1
        n = whole_number(n, "n", fewest)
        rho = real_number(rho, "rho")
        period = n + self.extra

        # At rho = pi / divisor, the first cell that is not centred on the angle 0 reaches it.
        divisor = 2 * period if self.first == 1 else period
        limit = np.pi / divisor
        # If that is also the last wave's frequency f, its gain 2 sin(f rho) / f is zero there.
        limit_is_singular = n - 1 + self.offset == divisor
        if limit_is_singular:
            relation = "<"
            largest = limit * (1 - 8 * EPS)
        else:
            relation = "<="
            largest = limit * (1 + 4 * EPS)  # the caller may have rounded the limit upwards

        if not _SMALLEST_RHO <= rho <= largest:
            remedy = f"use 0 < rho {relation} pi/{divisor} = {limit:.6g}"
            if 0 < rho < _SMALLEST_RHO:
                remedy += f", and at least {_SMALLEST_RHO}"
            raise ValueError(f"rho is {rho}, out of range for n = {n}; {remedy}")
        return AngularCells(n, self.first, period, min(rho, limit))

    @property
    def amplitude(self) -> float:
        """The factor in front of the waves."""
        return np.sqrt(2) if self.offset == 0.5 else 1.0

    def waves(self, cells: AngularCells, count: int) -> Array:
        """Return the first `count` columns of the sampling matrix Psi."""
        # f tau = (2f) centre pi / (4L), where 2f and the centre are whole numbers.
        twice_frequency = 2 * np.arange(count) + int(2 * self.offset)
        phase = np.outer(cells.centres(), twice_frequency)
        if not self.sine:
            phase += 2 * cells.period  # cos(x) = sin(x + pi/2)
        return sin_pi(phase, 4 * cells.period)

    def gains(self, cells: AngularCells) -> Array:
        """Return the column factors gamma_k = amplitude 2 sin(f rho) / f of Proposition 3."""
        gamma = sine_run(self.offset * cells.rho, cells.rho, cells.n)
        frequency = np.arange(self.offset, cells.n + self.offset)
        if self.offset == 0:  # sin(f rho) / f tends to rho as f tends to 0
            gamma[0] = cells.rho
            frequency[0] = 1
        gamma /= frequency
        gamma *= 2 * self.amplitude
        return gamma

    def doubled(self, cells: AngularCells) -> list[int]:
        """Return the k whose wave is +-1 at every centre, so that nu_k is L and not L / 2."""
        first_and_last = {0, cells.n - 1}
        return [k for k in first_and_last if k + self.offset in (0, cells.period)]

    def norms(self, cells: AngularCells) -> Array:
        """Return the squared norms nu_k of the columns of Psi."""
        nu = np.full(cells.n, cells.period / 2)
        nu[self.doubled(cells)] *= 2
        return nu

    def parent(self, n: int) -> tuple[JacobiWeight, Array]:
        """Return a weight, and the factors that turn its P_k into T_k, V_k, U_k or W_k."""
        # The waves are orthogonal in theta, so the polynomials are so for weight^2 sqrt(1 - x^2).
        parent = JacobiWeight(2 * self.weight.alpha + 0.5, 2 * self.weight.beta + 0.5)
        # U_k(1) = k + 1 and W_k(1) = 2k + 1, while T_k(1) = V_k(1) = 1.
        at_one = 1 + np.arange(n) / self.offset if self.sine else np.ones(n)
        return parent, at_one / endpoint_values(parent.alpha, n)


def row_weights(cells: AngularCells) -> Array:
    """Return 2 for a cell that is cut in half at an end, and 1 for the others."""
    is_halved = cells.centres() % (2 * cells.period) == 0  # its centre is the angle 0 or pi
    return np.where(is_halved, 2.0, 1.0)


_FOR_T = JacobiWeight(-0.5, -0.5)
_FOR_V = JacobiWeight(-0.5, 0.0)
_FOR_U = JacobiWeight(0.0, 0.0)
_FOR_W = JacobiWeight(0.0, -0.5)

TRANSFORMS = {
    transform.name: transform
    for transform in (
        Transform("DCT-I", type=1, sine=False, offset=0.0, first=0, extra=-1, weight=_FOR_T),
        Transform("DCT-II", type=2, sine=False, offset=0.0, first=1, extra=0, weight=_FOR_T),
        Transform("DCT-III", type=3, sine=False, offset=0.5, first=0, extra=0, weight=_FOR_V),
        Transform("DCT-IV", type=4, sine=False, offset=0.5, first=1, extra=0, weight=_FOR_V),
        Transform("DST-I", type=1, sine=True, offset=1.0, first=2, extra=1, weight=_FOR_U),
        Transform("DST-II", type=2, sine=True, offset=1.0, first=1, extra=0, weight=_FOR_U),
        Transform("DST-III", type=3, sine=True, offset=0.5, first=2, extra=0, weight=_FOR_W),
        Transform("DST-IV", type=4, sine=True, offset=0.5, first=1, extra=0, weight=_FOR_W),
    )
}
