"""The corrections of the fast solves, which are zero on paper, work and are worth their cost."""

import numpy as np
import pytest

import histolib as hl
from histolib._solve import fast
from histolib._solve.dense import chebyshev_values

SERIES = np.array([1, -2, 0.5, 3, -1, 0.25])


def distance(computed, series):
    """A bound on the largest difference between two Chebyshev series."""
    return np.abs(np.polynomial.chebyshev.chebsub(computed, series)).sum()


def test_the_residual_of_the_fourth_kind_uses_the_true_integrals():
    config = hl.fourth_kind(6, 0.25)
    p = np.polynomial.Chebyshev(SERIES)
    by_quadrature = hl.moment_matrix(config.cells, config.weight, [p])[:, 0]
    computed = fast._fourth_kind_integrals(config.centres, config.rho, SERIES)
    assert computed == pytest.approx(by_quadrature, rel=1e-13, abs=0)


def test_refinement_removes_an_error_planted_in_the_first_answer(monkeypatch):
    config = hl.fourth_kind(6, 0.25)
    averages = hl.cell_averages(np.polynomial.Chebyshev(SERIES), config.cells, config.weight)
    solve, errors = fast._fourth_kind_series, [np.arange(6.0), 0]
    monkeypatch.setattr(fast, "_fourth_kind_series", lambda *given: solve(*given) + errors.pop(0))
    assert distance(fast.solve_fourth_kind(config.cells, averages), SERIES) < 1e-12
    assert errors == []


def test_refinement_wins_digits_at_the_end():
    config = hl.fourth_kind(4096, 1e-4)
    p = np.polynomial.Chebyshev(SERIES)
    integrals = hl.moment_matrix(config.cells, config.weight, [p])[:, 0]
    averages = integrals / hl.masses(config.cells, config.weight)
    plain = distance(fast._fourth_kind_series(config.cells, integrals), SERIES)
    refined = distance(fast.solve_fourth_kind(config.cells, averages), SERIES)
    assert refined < plain / 100


@pytest.mark.parametrize("middle", range(6))
def test_the_shift_removes_an_error_planted_in_the_mean(monkeypatch, middle):
    cells, weight = hl.Cells.chebyshev(6), hl.JacobiWeight(0.7, -0.4)
    averages = hl.cell_averages(np.polynomial.Chebyshev(SERIES), cells, weight)
    monkeypatch.setattr(fast, "_mean_and_middle", lambda log_mass, averages: (10.0, middle))
    assert distance(hl.histopolate(cells, averages=averages, weight=weight).coef, SERIES) < 1e-11


def test_the_shift_wins_digits_where_the_sums_meet(monkeypatch):
    """It matters most for data with a large mean, whose rounding is luck: so try many weights."""
    cells, p = hl.Cells.chebyshev(4096), np.polynomial.Chebyshev([100, 1, 0.5])
    weights = [hl.JacobiWeight(alpha, 0.4) for alpha in np.linspace(-0.7, 3, 16)]
    data = [hl.moment_matrix(cells, w, [p], normalized=True)[:, 0] for w in weights]

    def total_error():
        total = 0
        for weight, averages in zip(weights, data):
            error = hl.histopolate(cells, averages=averages, weight=weight) - p
            total += np.abs(chebyshev_values(error.coef, 2 * len(cells) + 1)).max()
        return total

    shifted = total_error()
    monkeypatch.setattr(fast, "_closing_shift", lambda *given: 0.0)
    assert shifted < total_error() / 3
