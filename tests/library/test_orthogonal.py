import numpy as np
import pytest

import histolib as hl
from histolib.companion import reference
from histolib.criterion import gram, off_diagonal

GRID = -np.cos(np.linspace(0, np.pi, 101))
FAMILIES = [hl.families.elementary(100), hl.families.nested(100), hl.families.random_tree(100, 0)]


@pytest.mark.parametrize("weight", [None, hl.JacobiWeight(0.5, -0.3, p=1), lambda x: 2 + x])
@pytest.mark.parametrize("W", [None, np.arange(1.0, 7), np.eye(6) + 0.3])
def test_monic_and_orthogonal_by_the_reference(weight, W):
    cells = hl.families.zigzag(6).cells(np.linspace(-1, 1, 7))
    basis = hl.orthogonal_basis(cells, weight, W)
    powers = [p.convert(kind=np.polynomial.Polynomial) for p in basis]
    assert [p.degree() for p in powers] == list(range(6))
    assert [p.coef[-1] for p in powers] == pytest.approx(np.ones(6))
    assert off_diagonal(gram(reference.moment_matrix(cells, weight, basis), W)) < 1e-12


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("parameters", [(0, 0), (0.5, -0.5, 1), (1.5, 0.5, 2), (-0.7, 0.4, 1)])
def test_diagonal_at_100_cells(family, parameters):
    cells, weight = family.cells(GRID), hl.JacobiWeight(*parameters)
    M = hl.moment_matrix(cells, weight, hl.orthogonal_basis(cells, weight))
    assert off_diagonal(gram(M)) < 1e-10


def test_warns_when_rounding_spoils_it_and_the_remedy_works():
    cells, weight = hl.Cells.chebyshev(100), hl.JacobiWeight(2, 3)
    with pytest.warns(hl.AccuracyWarning, match="diagonal only to"):
        hl.orthogonal_basis(cells, weight)
    W = 1 / hl.masses(cells, weight)
    M = hl.moment_matrix(cells, weight, hl.orthogonal_basis(cells, weight, W))
    assert off_diagonal(gram(M, W)) < 1e-12


def test_warns_when_the_norms_underflow():
    with pytest.warns(hl.AccuracyWarning, match="underflow"):
        hl.orthogonal_basis(hl.Cells.chebyshev(600), None)


@pytest.mark.parametrize(
    "cells", [hl.families.disconnected(100).cells(GRID), hl.Cells([[-1, 1], [-0.5, 0.5]])]
)
def test_refuses_cells_that_are_not_unisolvent(cells):
    with pytest.raises(ValueError, match="not unisolvent"):
        hl.orthogonal_basis(cells, None)


def test_the_remedy_does_not_cure_equal_cells():
    cells, weight = np.linspace(-1, 1, 101), hl.JacobiWeight(2, 3)
    W = 1 / hl.masses(cells, weight)
    with pytest.warns(hl.AccuracyWarning):
        basis = hl.orthogonal_basis(cells, weight, W)
    assert off_diagonal(gram(hl.moment_matrix(cells, weight, basis), W)) > 0.01
