import numpy as np
import pytest

import histolib as hl

CUBE = hl.ProductConfiguration(hl.first_kind(2, 0.3), hl.first_kind(3, 0.5), hl.first_kind(4, 0.1))


def f(x, y, z):
    return x * y**2 * z**3 - 2 * y + z


def test_three_dimensions():
    averages = hl.cell_averages(f, CUBE.cells, CUBE.weight)
    p = hl.histopolate(CUBE.cells, averages=averages, weight=CUBE.weight[0])
    x, y, z = np.random.default_rng(0).uniform(-1, 1, (3, 5))
    assert p(x, y, 0.3) == pytest.approx(f(x, y, 0.3))
    assert p.grid(x, y[:2], z) == pytest.approx(f(*np.meshgrid(x, y[:2], z, indexing="ij")))
    assert CUBE.cond() == pytest.approx(np.linalg.cond(CUBE.matrix()))
    G = hl.criterion.gram(CUBE.matrix(), CUBE.row_weights)
    assert pytest.approx(np.diag(CUBE.gram_diagonal()), abs=1e-13) == G


def test_each_axis_has_its_own_cells_weight_and_degree():
    axes = hl.Cells.chebyshev(3, (0, 2)), hl.Cells.from_edges(np.linspace(5, 9, 8))
    boxes, weights = hl.ProductCells(*axes), (hl.JacobiWeight(1, 2), np.sqrt)
    mass = np.outer(*map(hl.masses, axes, weights))
    integrals = mass * hl.cell_averages(lambda x, y: x * x * y, boxes, weights)
    p = hl.histopolate(boxes, integrals=integrals, weight=weights, degree=(2, 1))
    assert p.coef.shape == (3, 2) and p(1.5, 6) == pytest.approx(13.5)


@pytest.mark.parametrize("rough", [lambda x, y: abs(x - y), lambda x, y: x > 0.999])
def test_a_kink_or_a_jump_warns(rough):
    boxes = hl.ProductCells([-1, 1], [-1, 1])
    with pytest.warns(hl.AccuracyWarning, match="not converged"):
        hl.cell_averages(rough, boxes)


def test_a_callable_weight_in_three_dimensions():
    box = hl.ProductCells([0, 1], [0, 1], [0, 1])
    average = hl.cell_averages(lambda x, y, z: np.exp(x + y + z), box, lambda x: 1 + x)
    assert average == pytest.approx((np.e / 1.5) ** 3, rel=1e-13)


def test_bad_input():
    with pytest.raises(ValueError, match="2 x 3 x 4 cells"):
        hl.histopolate(CUBE.cells, averages=np.ones((4, 3, 2)))
    with pytest.raises(ValueError, match="one for each axis"):
        hl.histopolate(CUBE.cells, averages=np.ones((2, 3, 4)), degree=(1, 1))
