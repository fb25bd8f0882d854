"""The recipes of docs/own-data.md, taken from that page, on awkward input."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

import histolib as hl


def recipe(name):
    """Run the block that defines a function, alone, and return that function."""
    page = (Path(__file__).parents[2] / "docs/own-data.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.S)
    (block,) = [block for block in blocks if f"def {name}(" in block]
    names = {}
    exec(block, names)
    return names[name]


@pytest.fixture(scope="module")
def rebin():
    return recipe("rebin")


@pytest.fixture(scope="module")
def daily():
    return recipe("daily")


@pytest.fixture(scope="module")
def climatology():
    return recipe("climatology")


@pytest.fixture(scope="module")
def fit():
    return recipe("fit")


@pytest.mark.parametrize(
    "totals, old, new, wanted",
    [
        (np.float32([1e8, 3, 2, 1]), range(5), [0, 1, 2, 4], [1e8, 3, 3]),
        (np.uint8([200, 200, 1]), np.float32([0, 1, 2, 3]), np.uint8([3, 2, 0]), [1, 400]),
        ([5, 9, 4], [0, 1, 2, 3], [3, 1, 0], [13, 5]),
        ([5, 9, 4], [3, 2, 1, 0], [0, 1, 3], [4, 14]),
        (pd.Series([5, 9, 4], [2.5, 1.5, 0.5]), [3, 2, 1, 0], [3, 1, 0], [14, 4]),
        (pd.Series([5, 9, 4]), [0, 1, 2, 3], [1, 3], [13]),
    ],
)
def test_rebin(rebin, totals, old, new, wanted):
    assert rebin(totals, old, new) == pytest.approx(wanted, abs=1e-15 * sum(wanted))


def test_rebin_loses_no_more_than_it_says(rebin):
    rng = np.random.default_rng(1)
    totals, old = 10 ** rng.uniform(-12, 12, 50), np.sort(rng.uniform(size=51))
    errors = rebin(totals, old, old[::2]) - totals.reshape(-1, 2).sum(axis=1)
    assert (np.abs(errors) <= 1e-15 * np.cumsum(totals)[1::2]).all()
    assert rebin(totals, old, np.linspace(old[-1], old[0], 999)).min() > -1e-15 * totals.sum()


@pytest.mark.parametrize(
    "totals, new, cause",
    [
        ([5, 9, 4], [-1, 1, 3], "within"),
        ([5, 9, 4], [0, 2, 1, 3], "not sorted"),
        ([5, 9, 4, 1], [0, 3], "one total for each"),
        (np.ma.masked_equal([5, -99, 4], -99), [0, 3], "finite"),
        (pd.cut(pd.Series([0.5, 2.5, 2.6]), [0, 1, 2, 3]).value_counts(), [0, 3], "order"),
    ],
)
def test_rebin_refuses(rebin, totals, new, cause):
    with pytest.raises(ValueError, match=cause):
        rebin(totals, [0, 1, 2, 3], new)


@pytest.mark.parametrize("zone", [None, "Europe/Rome", "Australia/Lord_Howe"])
def test_daily_values_have_the_monthly_means(daily, zone):
    months = pd.date_range("2023-09-01", periods=16, freq="MS", tz=zone)
    means = pd.Series(np.float32(10 ** np.random.default_rng(2).uniform(0, 4, 16)), months)
    for spline in CubicSpline, PchipInterpolator:
        again = daily(means.sort_values(), spline).resample("MS").mean()
        assert again.to_numpy() == pytest.approx(means.to_numpy(float), rel=1e-10)
    with pytest.raises(ValueError, match="consecutive months"):
        daily(means.drop(months[3]))


def test_a_climatology_is_periodic(climatology):
    means = np.random.default_rng(3).uniform(0, 20, 12)
    lengths = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    days = np.cumsum([0, *lengths])
    level = np.average(means, weights=lengths)
    total = np.cumsum([0, *(means - level) * lengths])
    total[-1] = 0
    periodic = CubicSpline(days, total, bc_type="periodic")
    assert climatology(means) == pytest.approx(level + np.diff(periodic(range(366))), abs=1e-4)


@pytest.mark.filterwarnings("error")
def test_the_error_bars_are_the_scatter_of_the_fit(fit):
    cells, x = hl.Cells.from_edges(np.linspace(5, 1, 41)), np.array([1.2, 2.3, 4.9])
    rng = np.random.default_rng(4)
    errors = 10 ** rng.uniform(-3, 0, 40)
    exact = hl.cell_averages(lambda x: x**3, cells, np.exp)
    series = exact + errors * rng.normal(size=(4000, 40))
    options = {"degree": 4, "weight": np.exp}
    curves, spread = fit(cells, series, errors, x, **options)
    assert fit(cells, exact, errors, x, **options)[0] == pytest.approx(x**3, rel=1e-10)
    assert curves.std(axis=0) == pytest.approx(spread, rel=0.05)
    unweighted, _ = fit(cells, series, np.ones(40), x, **options)
    assert (unweighted.std(axis=0) > 3 * spread).all()


@pytest.mark.parametrize(
    "errors, degree, cause",
    [([1, 0, 1], 1, "positive"), ([1, 1], 1, "each"), ([1, 1, 1], 3, "lower")],
)
def test_the_fit_refuses(fit, errors, degree, cause):
    with pytest.raises(ValueError, match=cause):
        fit(hl.Cells.from_edges(range(4)), [1, 2, 3], errors, 1, degree=degree)
