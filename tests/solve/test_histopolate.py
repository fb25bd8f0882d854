from typing import get_args, get_overloads, get_type_hints

import numpy as np
import pandas as pd
import pytest
from scipy import fft

import histolib as hl

FOUR = hl.Cells.from_edges(range(5))


def smooth(x):
    return np.exp(x) * np.sin(5 * x)


def error(p):
    """The largest error at 2n + 1 Chebyshev points, the ends included."""
    size = 2 * len(p.coef) + 1
    values = (fft.dct(p.coef, type=1, n=size) + p.coef[0]) / 2
    return np.abs(values - smooth(np.cos(np.linspace(0, np.pi, size)))).max()


def rebuild(cells, weight):
    return hl.histopolate(cells, averages=hl.cell_averages(smooth, cells, weight), weight=weight)


@pytest.mark.parametrize("exponents", [(2, 3), (-0.7, 0.4)])
@pytest.mark.parametrize(
    ("n", "bound"), [(1000, 1e-10), pytest.param(2**20, 1e-8, marks=pytest.mark.slow)]
)
def test_a_smooth_function_comes_back(exponents, n, bound):
    assert error(rebuild(hl.Cells.chebyshev(n), hl.JacobiWeight(*exponents))) < bound


def test_masses_that_underflow_do_no_harm():
    assert error(rebuild(hl.Cells.chebyshev(2000), hl.JacobiWeight(80, 1))) < 1e-10


def test_the_fourth_kind_keeps_its_accuracy_at_the_end():
    config = hl.fourth_kind(2**16, 1e-5)
    assert error(rebuild(config.cells, config.weight)) < 1e-13


def test_the_dense_route_is_accurate_too():
    assert error(rebuild(hl.Cells.chebyshev(300), hl.JacobiWeight(2, 3, p=1))) < 1e-12


@pytest.mark.parametrize(
    ("weight", "published"),
    [
        (None, np.array([-1, 7, 7, -1]) / 12),  # the piecewise parabolic method
        (hl.JacobiWeight(0, 1), [-31 / 288, 65 / 96, 145 / 288, -7 / 96]),  # cylindrical cells
        (lambda r: r, [-31 / 288, 65 / 96, 145 / 288, -7 / 96]),
    ],
)
def test_published_edge_weights(weight, published):
    values = [hl.histopolate(FOUR, averages=row, weight=weight)(2) for row in np.eye(4)]
    assert values == pytest.approx(published, abs=1e-14)


@pytest.mark.parametrize("weight", [None, hl.JacobiWeight(1, -0.5, p=1), lambda x: x - 1980])
def test_any_cells_in_any_units(weight):
    cells = hl.Cells([[2011, 2020], [1990, 1996], [1994, 2003], [2005, 2008]], (1990, 2020))
    q = np.polynomial.Chebyshev([1, 2, 3, 4], cells.domain)
    integrals = hl.cell_averages(q, cells, weight) * hl.masses(cells, weight)
    p = hl.histopolate(cells, integrals=integrals, weight=weight)
    assert p.has_samedomain(q) and p.coef == pytest.approx(q.coef, rel=1e-11)


@pytest.mark.parametrize(
    "form",
    [list, tuple, np.float32, np.uint8, np.ma.array, lambda y: pd.Series(y, index=[9, 2, 1, 0])],
)
def test_forms_of_data(form):
    p = hl.histopolate(hl.Cells.from_edges(np.float32(range(5))), averages=form([1, 3, 5, 7]))
    assert p([0, 4]) == pytest.approx([0, 8], abs=1e-13)


@pytest.mark.parametrize("weight", [None, hl.JacobiWeight(2, 0.5)])
def test_least_squares_weights_by_mass_and_keeps_the_total(weight):
    counts, edges = np.histogram(np.random.default_rng(0).normal(size=500), bins=40)
    cells = hl.Cells.from_edges(edges)
    p = hl.histopolate(edges, integrals=counts, weight=weight, degree=6)
    mass = hl.masses(cells, weight)
    residual = hl.cell_averages(p, cells, weight) * mass - counts
    H = hl.moment_matrix(cells, weight, hl.default_basis(None, 7), normalized=True)
    assert p.degree() == 6 and np.abs(residual @ H).max() < 1e-10  # column 0 is the total


@pytest.mark.parametrize(("start", "step"), [(1.7e15, 2), (2.0**60, 768)])
def test_a_short_domain_far_from_zero(start, step):
    y = [0, 1, 1, 0, 3]
    near = hl.histopolate(step * np.arange(6.0), averages=y)
    with pytest.warns(hl.AccuracyWarning, match="subtract the first time stamp"):
        far = hl.histopolate(start + step * np.arange(6.0), averages=y)
    assert far.coef == pytest.approx(near.coef, abs=1e-13)


def test_least_squares_accepts_a_cycle():
    p = hl.histopolate(hl.Cells([[-1, 0], [0, 1], [-1, 1]]), averages=[-1, 1, 0], degree=1)
    assert p(1) == pytest.approx(2)


def test_thirty_equal_bins_warn_and_the_remedies_do_not():
    cells, y = hl.Cells.from_edges(range(31)), np.ones(30)
    with pytest.warns(hl.AccuracyWarning, match=r"4e\+07-fold.*degree=.*Chebyshev") as caught:
        hl.histopolate(cells, averages=y)
    assert caught[0].filename == __file__
    assert hl.histopolate(cells, averages=y, degree=10)(0) == pytest.approx(1)


@pytest.mark.parametrize(
    ("cells", "averages", "result"),
    [
        (FOUR, np.ones(4), np.polynomial.Chebyshev),
        (hl.ProductCells(FOUR), np.ones(4), hl.ProductChebyshev),
    ],
)
def test_an_editor_is_told_the_type_that_comes_back(cells, averages, result):
    promised = []
    for signature in get_overloads(hl.histopolate):
        hints = get_type_hints(signature)
        if type(cells) in (hints["cells"], *get_args(hints["cells"])):
            promised.append(hints["return"])
    assert promised == [result]
    assert type(hl.histopolate(cells, averages=averages)) is result


def test_the_lebesgue_constant_is_attained():
    assert hl.lebesgue_constant([0, 1, 2]) == pytest.approx(2)  # 3/2 y_1 - 1/2 y_2 at x = 0
    assert hl.lebesgue_constant(FOUR, degree=0) == pytest.approx(1)


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (FOUR, {}, "exactly one"),
        (FOUR, {"averages": [1] * 4, "integrals": [1] * 4}, "exactly one"),
        (FOUR, {"averages": [1] * 5}, "there are 4 cells"),
        (FOUR, {"averages": [1, np.nan, 1, 1]}, r"averages\[1\] is nan"),
        (FOUR, {"averages": pd.Series([1, None, 1, 1], dtype="Int64")}, "averages"),
        (FOUR, {"averages": np.ma.masked_equal([1, 2, 3, 4], 2)}, "masked"),
        (FOUR, {"averages": [1j] * 4}, "real numbers"),
        (FOUR, {"averages": [1e308, -1e308] * 2}, "overflows"),
        (FOUR, {"averages": [1] * 4, "degree": 4}, "at most 3"),
        (FOUR, {"averages": [1] * 4, "degree": 1.5}, "whole number"),
        (FOUR, {"averages": [1] * 4, "weight": lambda x: x - 0.5}, "in cell 0.*not negative"),
        ([[0, 1]], {"averages": [1]}, r"give hl.Cells\("),
        (hl.Cells([[-1, 0], [0, 1], [-1, 1]]), {"averages": [1] * 3}, "-1.0 -> 0.0 -> 1.0 -> -1.0"),
        (hl.Cells([[0, 1], [0, 1]]), {"averages": [1, 1]}, "cycle"),
        (
            hl.families.disconnected(4).cells(range(5)),
            {"averages": [1] * 4},
            "1.0 -> 0.0 -> 3.0 -> 1.0 form a cycle",
        ),
        (hl.Cells([[-1, 1], [-0.5, 0.5]]), {"averages": [1, 2]}, "not unisolvent"),
        (hl.Cells([[0, 1]] * 3), {"averages": [1, 2, 3], "degree": 1}, "not unisolvent"),
        (range(81), {"averages": [1] * 80}, "working precision.*degree="),
        (range(10**5 + 1), {"averages": [1] * 10**5}, "size limit"),
    ],
)
def test_bad_input(cells, options, message):
    with pytest.raises(ValueError, match=message):
        hl.histopolate(cells, **options)
