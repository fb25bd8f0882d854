"""Every fast route is chosen when it should be, and gives the dense route's polynomial."""

import tracemalloc

import numpy as np
import pytest

import histolib as hl
from histolib._solve.dense import DenseSolver
from histolib._solve.routes import choose_route
from histolib.transforms import TRANSFORMS


def assert_route(name, cells, weight):
    y = np.random.default_rng(len(cells)).standard_normal((2, len(cells)))
    kept = y.copy()
    route, dense = (
        choose_route(cells, weight, len(y.T) - 1),
        DenseSolver(cells, weight, len(y.T) - 1),
    )
    assert route.name == name
    assert np.abs(route.solve(y) - dense.solve(y)).max() < 1e-12 * dense.growth()
    assert route.log_masses() == pytest.approx(dense.log_mass, abs=1e-11)
    assert 0.1 < route.growth / dense.growth() < 10
    assert (y == kept).all()


def retyped(cells):
    """The same cells as a user might give them: shuffled, on another domain, as plain numbers."""
    return hl.Cells(np.random.default_rng(0).permutation(cells.intervals) * 2 + 3, (1, 5))


@pytest.mark.parametrize("name", TRANSFORMS)
@pytest.mark.parametrize("n", [2, 3, 24])
@pytest.mark.parametrize("fill", [0.01, 0.9])
def test_transforms(name, n, fill):
    transform = TRANSFORMS[name]
    limit = np.pi / (n + transform.extra) / (2 if transform.first == 1 else 1)
    config = hl.transform_configuration(name, n, fill * limit)
    assert_route(name, config.cells, config.weight)
    if n > 2:
        assert_route(name, retyped(config.cells), config.weight)


@pytest.mark.parametrize("n", [3, 8, 33])
def test_fourth_kind(n):
    config = hl.fourth_kind(n, 1 / n)
    assert_route("fourth kind", config.cells, config.weight)
    assert_route("fourth kind", retyped(config.cells), config.weight)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 41])
@pytest.mark.parametrize("exponents", [(0, 0), (2, 3), (-0.99, 0.4), (0.5, -0.99), (20, 0)])
def test_chebyshev_cells(n, exponents):
    weight = hl.JacobiWeight(*exponents)
    assert_route("grid", hl.Cells.chebyshev(n, (0, 3)), weight)
    if n > 2:
        assert_route("grid", hl.Cells.from_edges(np.cos(np.linspace(0, np.pi, n + 1))), weight)


@pytest.mark.parametrize("seed", range(6))
def test_trees_on_the_chebyshev_grid(seed):
    cells = hl.families.random_tree(14, seed).cells(-np.cos(np.linspace(0, np.pi, 15)))
    assert_route("tree", retyped(cells), hl.JacobiWeight(0.3, -0.6))


def test_nearly_chebyshev_is_not_chebyshev():
    edges = np.cos(np.linspace(0, np.pi, 12))
    edges[3] += 1e-12
    assert_route("dense", hl.Cells.from_edges(edges), hl.JacobiWeight(0, 0))
    assert_route("dense", hl.first_kind(9, 0.1).cells, hl.JacobiWeight(1, 1))


@pytest.mark.slow
def test_a_tree_of_100000_cells_forms_no_matrix():
    n = 10**5
    family = hl.families.sliding_window(n, "left")
    cells = family.cells(-np.cos(np.linspace(0, np.pi, n + 1)))
    weight = hl.JacobiWeight(-0.5, -0.5)
    y = hl.cell_averages(np.exp, cells, weight)
    tracemalloc.start()
    with pytest.warns(hl.AccuracyWarning, match=r"2e\+05-fold"):  # the last path has n edges
        p = hl.histopolate(cells, averages=y, weight=weight)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert family.is_unisolvent and peak < 300e6
    assert p([-1, 0.3, 1]) == pytest.approx(np.exp([-1, 0.3, 1]), abs=1e-8)


def test_a_large_sine_configuration_is_fast_and_warns():
    config = hl.sine(2**16 - 1, 1e-5)
    with pytest.warns(hl.AccuracyWarning, match="can grow"):  # its cells stop short of the ends
        p = hl.histopolate(config.cells, averages=hl.cell_averages(np.exp, config.cells))
    assert p([-1, 0.3, 1]) == pytest.approx(np.exp([-1, 0.3, 1]), abs=1e-9)
