"""Functions as people write them: for one point, or on edges in single precision."""

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

import histolib as hl

FOR_ONE_POINT = [
    lambda x: x * np.sum([np.cos(k * x) for k in (1, 2)]),
    lambda x: 1e-30 * x * np.prod([1 + x, 2 - x]) ** 1e-3,
    lambda x: x * np.max([np.sin(x), 1 - x]),
    lambda x: x / np.linalg.norm([x, 1 + x]),
    lambda x: np.exp(x) + (x > 0.99) * np.mean([x, x**2]),
]


@pytest.mark.parametrize("f", FOR_ONE_POINT)
def test_a_function_that_misreads_an_array(f):
    def integral(g):
        return quad(g, 0, 1, points=[0.51097342938857, 0.99], epsabs=0, epsrel=1e-12)[0]

    close = pytest.approx(integral(f), rel=1e-9, abs=0)
    assert hl.cell_averages(f, [0, 1])[0] == close
    assert hl.masses([0, 1], f)[0] == close
    assert hl.moment_matrix([0, 1], None, [f])[0, 0] == close


def test_the_same_on_boxes():
    def f(x, y):
        return x * np.linalg.norm([x, y])

    wanted = dblquad(lambda y, x: f(x, y), 1, 2, 0, 3)[0] / 3
    assert hl.cell_averages(f, hl.ProductCells([1, 2], [0, 3])) == pytest.approx(wanted)


def test_a_function_of_arrays_is_not_called_point_by_point():
    sizes = []

    def f(x):
        sizes.append(np.size(x))
        return np.sum([np.cos(k * x) ** 3 for k in (1, 2)], axis=0)

    hl.cell_averages(f, hl.Cells.chebyshev(5000))
    assert sum(sizes) > 1000 * len(sizes)


def test_a_function_that_takes_only_arrays():
    assert hl.cell_averages(lambda x: x[:, None] @ [2.0], [0, 3]) == pytest.approx(3)
    with pytest.warns(hl.AccuracyWarning) as caught:
        hl.cell_averages(lambda x: x + len(x), [0, 3])
    assert "depends on the other points" in str(caught[0].message)


@pytest.mark.parametrize("step", [90, -90, 0.25])
def test_a_weight_that_vanishes_at_an_end_in_single_precision(step):
    degrees = np.sign(step) * np.arange(-90, 90.1, abs(step))
    edges = np.radians(np.float32(degrees))
    wanted = np.abs(np.diff(np.sin(edges.astype(float))))
    assert hl.masses(edges, np.cos) == pytest.approx(wanted, rel=1e-9)
    root = hl.masses(edges, lambda x: np.cos(x) ** 1.5).sum()
    assert root == pytest.approx(quad(lambda x: np.cos(x) ** 1.5, -np.pi / 2, np.pi / 2)[0])


def test_a_weight_that_is_truly_negative_is_still_refused():
    for edges, weight in ([0, 1.571], np.cos), ([1e9, 1e9 + 9], lambda x: x - 1e9 - 1):
        with pytest.raises(ValueError, match="not negative"):
            hl.masses(edges, weight)


def test_a_random_function_is_not_called_point_by_point():
    rng, sizes = np.random.default_rng(0), []
    with pytest.warns(hl.AccuracyWarning, match="not converged"):
        hl.cell_averages(lambda x: sizes.append(np.size(x)) or rng.random(np.shape(x)), [0, 1])
    assert len(sizes) < 1000
