import numpy as np
import pytest
from scipy.special import eval_jacobi

import histolib as hl
from histolib.companion import reference
from histolib.generalized import Modification, endpoint_moments, shifted_basis, shifted_moments

X = np.linspace(-0.95, 0.95, 8)
CELLS = hl.Cells([[-1, -0.2], [-0.5, 0.4], [0.1, 0.2], [0.3, 1]])
ORDERS = [(0, 1, 0), (0, 0, 2), (1, 0, 0), (1, 1, 2), (2, 3, 1)]


@pytest.mark.parametrize("orders", [(0, 0, 0), *ORDERS])
def test_lemma_3_and_proposition_6(orders):
    change = Modification(0.3, -0.6, *orders)
    expected = np.array([q(X) for q in reference.monic_orthogonal(change.weight, 7)]).T
    assert change.monic_basis(7)(X) == pytest.approx(expected, abs=1e-12)
    M = reference.moment_matrix(CELLS, change.weight, reference.monic_orthogonal(change.weight, 4))
    assert change.reduced_moments(CELLS) == pytest.approx(M, abs=1e-13)


@pytest.mark.parametrize("orders", ORDERS)
@pytest.mark.parametrize("n", [1, 6])
def test_lemma_5(orders, n):
    change = Modification(0.3, -0.6, *orders)
    P = eval_jacobi(np.arange(n + change.d), 0.3, -0.6, X[:, None])
    numerators = P[:, n:] @ change.corrections(n) - P[:, :n]
    products = change.chi(X)[:, None] * change.quotient_basis(n)(X)
    assert np.abs(products - numerators).max() < 1e-11 * np.abs(numerators).max()
    assert change.quotient_basis(n, constant_first=True)[0](X) == pytest.approx(1)


def test_the_two_routes_to_q_agree_at_degree_60():
    change = Modification(0.3, -0.6, 1, 1, 1)
    exact = hl.default_basis(change.weight, 61)(X)
    assert np.abs((change.monic_basis(61)(X) - exact) / np.abs(exact).max(axis=0)).max() < 1e-9


@pytest.mark.parametrize("zeta", [1, -1])
def test_shifted_basis_and_its_moments(zeta):
    R = eval_jacobi(np.arange(5), 0.3, -0.6, X[:, None]) / eval_jacobi(
        np.arange(5), 0.3, -0.6, zeta
    )
    basis = shifted_basis(0.3, -0.6, zeta, 4)
    assert basis(X)[:, 1:] == pytest.approx((R[:, 4:] - R[:, 1:4]) / (1 - zeta * X[:, None]))
    weight = hl.JacobiWeight(0.3 + (zeta == 1), -0.6 + (zeta == -1))
    exact = reference.moment_matrix(CELLS, weight, basis)
    assert shifted_moments(CELLS, 0.3, -0.6, zeta) == pytest.approx(exact, abs=1e-13)


def test_a_lossy_division_warns_and_spares_the_low_degrees():
    change = Modification(0, 0, gamma_plus=8)
    with pytest.warns(hl.AccuracyWarning, match="default_basis"):
        basis = change.monic_basis(100)
    assert basis(X)[:, :3] == pytest.approx(
        np.array([q(X) for q in reference.monic_orthogonal(change.weight, 3)]).T
    )


def test_the_warning_starts_long_before_all_digits_are_lost():
    with pytest.warns(hl.AccuracyWarning, match="up to .e.1[01]-fold"):
        Modification(0, 0, gamma_plus=4).monic_basis(100)


def test_the_smallest_and_the_largest_size():
    assert shifted_basis(0, 0, 1, 1)(X) == pytest.approx(1)
    for method in Modification(0, 0, 1).quotient_basis, Modification(0, 0, 1).monic_basis:
        with pytest.raises(ValueError, match="8194 x 8192"):
            method(8192)


def test_lemma_4():
    exact = reference.moment_matrix(CELLS, hl.JacobiWeight(0.3, -0.6))[:, 1:]
    assert endpoint_moments(CELLS, 0.3, -0.6, 3) == pytest.approx(exact, abs=1e-14)
    assert endpoint_moments(CELLS, 0.3, -0.6, 1) == pytest.approx(exact[:, :1], abs=1e-14)


def test_bad_input():
    with pytest.raises(ValueError, match="gamma_plus is -1"):
        Modification(0, 0, gamma_plus=-1)
    with pytest.raises(ValueError, match="d >= 1"):
        Modification(0, 0).corrections(3)
    with pytest.raises(ValueError, match="zeta is 0"):
        shifted_basis(0, 0, 0, 3)
