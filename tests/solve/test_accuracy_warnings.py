import numpy as np
import pytest

import histolib as hl
from histolib._solve.dense import DenseSolver

DAYS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MEANS = np.array([3.9, 5.8, 6.1, 9.4, 12, 17.3, 16.8, 17.1, 16.2, 11.9, 6.8, 6.5])


def test_a_swing_is_reported_in_any_form():
    with pytest.warns(hl.AccuracyWarning, match="swings from -208 to .* from 3.9 to 17.3"):
        p = hl.histopolate(DAYS, averages=MEANS)
    total = np.polynomial.Chebyshev.fit(DAYS, np.cumsum([0, *MEANS * np.diff(DAYS)]), 12)
    assert p(DAYS) == pytest.approx(total.deriv()(DAYS))
    with pytest.warns(hl.AccuracyWarning, match="swings from -208"):
        hl.histopolate(DAYS, integrals=MEANS * np.diff(DAYS))
    with pytest.warns(hl.AccuracyWarning, match="swings"):
        hl.histopolate(DAYS, averages=1e6 + MEANS)
    with pytest.warns(hl.AccuracyWarning, match="swings"):
        hl.histopolate(hl.ProductCells([0, 1, 2], DAYS), averages=[MEANS, MEANS + 1])


@pytest.mark.parametrize(
    "f",
    [
        lambda t: 11 - 7 * np.cos(2 * np.pi * t),
        lambda t: np.sin(4 * np.pi * t + 1),
        lambda t: np.exp(20 * t),
        lambda t: (2 * t - 1) ** 11,
        lambda t: 0.1 + 0 * t,
    ],
)
def test_smooth_data_on_the_same_bins_are_not(f):
    p = hl.histopolate(DAYS, averages=hl.cell_averages(lambda x: f(x / 365), DAYS))
    assert p(180) == pytest.approx(f(180 / 365), abs=1e-3 * max(1, f(1.0)))


def test_time_stamps_are_reported_and_the_remedy_works():
    edges, averages = 1.7e9 + 1e-5 * np.arange(7), [1, 2, 1.5, 3, 2, 2.5]
    with pytest.warns(hl.AccuracyWarning) as caught:
        hl.histopolate(edges, averages=averages)
    assert "subtract the first time stamp" in str(caught[0].message)
    with pytest.warns(hl.AccuracyWarning, match="time stamp"):
        hl.histopolate(hl.ProductCells([0, 1], edges[:3]), averages=[[1, 2]])
    with pytest.warns(hl.AccuracyWarning, match="time stamp"):
        hl.orthogonal_basis(edges, None)[2]
    p = hl.histopolate(edges[:5] - edges[0], averages=averages[:4])
    assert hl.cell_averages(p, edges[:5] - edges[0]) == pytest.approx(averages[:4], rel=1e-12)


def test_hours_since_1970_need_no_warning():
    p = hl.histopolate(1.7e9 + 3600 * np.arange(4), averages=[1, 2, 3])
    assert p(1.7e9 + 5400) == pytest.approx(2)


@pytest.mark.parametrize("seed", range(12))
def test_the_estimated_growth_is_close_to_the_lebesgue_constant(seed):
    rng, n = np.random.default_rng(seed), 400
    jitter = rng.uniform(-1, 1, n - 1) * [0.1, 0.45, 1.5][seed % 3]
    cells = hl.Cells.from_edges(
        np.cos(np.sort([0, *np.abs(np.arange(1, n) + jitter), n + 1]) * np.pi / (n + 1))
    )
    solver = DenseSolver(cells, hl.JacobiWeight(*rng.uniform(-0.9, 2, 2)), [399, 300][seed % 2])
    assert 0.7 < solver.growth() / solver.lebesgue(2) < 1 + 1e-6


def test_many_equal_bins_are_still_refused():
    with pytest.raises(ValueError, match="not unisolvent to working precision"):
        hl.histopolate(np.linspace(0, 1, 501), averages=np.ones(500))


@pytest.mark.parametrize("weight", [None, hl.JacobiWeight(-0.7, 0.4, 1), lambda x: 2 + x])
def test_the_dense_route_at_a_high_degree(weight):
    angles = np.r_[0, np.arange(1, 600) + np.random.default_rng(0).uniform(-0.2, 0.2, 599), 600]
    edges, x = np.cos(angles * np.pi / 600), np.linspace(-1, 1, 101)
    averages = hl.cell_averages(lambda x: np.sin(400 * x + 1), edges, weight)
    assert hl.histopolate(edges, averages=averages, weight=weight)(x) == pytest.approx(
        np.sin(400 * x + 1), abs=1e-10
    )
