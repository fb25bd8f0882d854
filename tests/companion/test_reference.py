import mpmath as mp
import numpy as np
import pytest

import histolib as hl
from histolib.companion import reference


@pytest.mark.parametrize("digits", [20, 45])
def test_the_precision_asked_for_is_reached(digits):
    M = reference.moment_matrix(hl.Cells([[-1, 1]]), hl.JacobiWeight(-0.75, 0.25), digits=digits)
    with mp.workdps(60):
        assert abs(M[0, 0] - mp.sqrt(2) * mp.beta(0.25, 1.25)) < mp.mpf(10) ** -digits


def test_a_narrow_angular_cell_keeps_its_width():
    config = hl.first_kind(3, 1e-14)
    masses = reference.moment_matrix(config.cells, config.weight)[:, 0]
    assert masses == pytest.approx(2e-14, rel=1e-15, abs=0)


def test_an_angle_is_taken_as_exact():
    config = hl.first_kind(5, 0.19)
    masses = reference.moment_matrix(config.cells, config.weight, digits=30)[:, 0]
    assert max(abs(mass - 0.38) for mass in masses) < 1e-30


@pytest.mark.parametrize("exponents", [(2.5, -0.75), (-0.99, 20)])
def test_a_cell_that_nearly_touches_the_ends(exponents):
    cells = hl.Cells([[-1 + 1e-16, 1 - 1e-16]])
    weight = hl.JacobiWeight(*exponents)
    assert reference.moment_matrix(cells, weight)[0] == pytest.approx(
        hl.masses(cells, weight), rel=1e-13
    )


def test_functions_and_polynomials_take_the_cells_coordinate():
    cells = hl.Cells.from_edges([1, 3])
    x = np.polynomial.Polynomial([0, 1])
    assert reference.moment_matrix(cells, lambda x: x, [x**2])[0] == pytest.approx([20])
    assert reference.moment_matrix(cells, None, [lambda x: 1 / x])[0] == pytest.approx([np.log(3)])


def test_it_refuses_what_it_cannot_integrate():
    with pytest.raises(ValueError, match="mpmath.exp"):
        reference.moment_matrix([0, 1], np.exp)
    with pytest.raises(ValueError, match="not converged"):
        reference.moment_matrix(hl.Cells([[0.1, 0.6]]), lambda x: abs(x - 0.3))


def test_chebyshev_needs_a_count():
    assert reference.chebyshev("T", 0) == []
    with pytest.raises(ValueError, match="n is -1"):
        reference.chebyshev("T", -1)


def test_monic_orthogonal_does_not_take_another_weight_for_the_constant_one():
    linear = reference.monic_orthogonal(hl.JacobiWeight(0, 1), 2)[1]
    assert linear.coef == pytest.approx([-1 / 3, 1], rel=1e-15)
    with pytest.raises(ValueError, match="give a JacobiWeight"):
        reference.monic_orthogonal(lambda x: 1 + x, 2)


@pytest.mark.parametrize("seed", range(10))
def test_determinant(seed):
    matrix = np.random.default_rng(seed).integers(-1, 2, (6, 6))
    assert reference.determinant(matrix) == round(np.linalg.det(matrix))
