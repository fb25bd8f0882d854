"""Data as people bring it: masked, labelled, dated or with units."""

import datetime

import numpy as np
import pandas as pd
import pytest

import histolib as hl

EDGES, COUNTS = [0, 1, 3, 4], [2, 9, 5]
SAMPLE = pd.Series(np.repeat([0.5, 2, 3.5], COUNTS))
WANTED = hl.histopolate(EDGES, integrals=COUNTS).coef
ROW = np.ma.masked_equal([1.0, -999.0], -999)


class Quantity(np.ndarray):
    """An array with a unit, as astropy's are."""

    unit = "nm"


class Wrapped:
    """A container with units, as pint's and xarray's are."""

    units = "µm"

    def __array__(self, dtype=None, copy=None):
        return np.array([1.0, 2, 3])


@pytest.mark.parametrize(
    "data",
    [
        [ROW, ROW],
        ([1, 2], ROW),
        [[1, 2], list(ROW)],
        pd.Series([ROW, ROW]),
        np.ma.vstack([ROW, ROW]),
    ],
)
def test_a_mask_is_refused_at_any_depth(data):
    with pytest.raises(ValueError, match="masked"):
        hl.histopolate(hl.ProductCells([0, 1, 2], [0, 1, 2]), averages=data)


def test_rows_with_nothing_masked_are_fine():
    row = np.ma.masked_equal([1.0, 3.0], -999)
    p = hl.histopolate(hl.ProductCells([0, 1, 2], [0, 1, 2]), averages=[row, row])
    assert p(0.3, 1) == pytest.approx(2)


@pytest.mark.parametrize("options", [{}, {"include_lowest": True}, {"right": False}])
def test_a_series_is_matched_by_its_intervals(options):
    counts = pd.cut(SAMPLE, EDGES, **options).value_counts()
    assert counts.tolist() != COUNTS
    for cells in EDGES, EDGES[::-1], hl.Cells([[3, 4], [0, 1], [1, 3]], (0, 4)):
        assert hl.histopolate(cells, integrals=counts).coef == pytest.approx(WANTED)


def test_labels_that_pandas_has_rounded_still_match():
    binned, edges = pd.cut(SAMPLE * np.pi, 3, retbins=True)
    p = hl.histopolate(edges, integrals=binned.value_counts())
    assert np.diff(p.integ()(edges)) == pytest.approx(binned.value_counts().sort_index())


def test_intervals_serve_as_cells():
    counts = pd.cut(SAMPLE, EDGES).value_counts()
    assert hl.histopolate(counts.index, integrals=counts).coef == pytest.approx(WANTED)
    index = pd.IntervalIndex.from_breaks(EDGES)
    for cells in index, index.array, list(index), hl.Cells(index, (0, 4)):
        assert hl.histopolate(cells, integrals=COUNTS).coef == pytest.approx(WANTED)
    assert hl.masses(index) == pytest.approx([1, 2, 1])


def test_both_axes_of_a_table_and_row_weights_are_matched():
    rows, columns = pd.IntervalIndex.from_breaks(EDGES), pd.IntervalIndex.from_breaks([0, 2, 3])
    table = pd.DataFrame([[1, 2], [4, 3], [9, 7]], rows, columns)
    boxes = hl.ProductCells(rows, columns)
    shuffled = hl.histopolate(boxes, averages=table.iloc[[2, 0, 1], ::-1])
    assert shuffled.coef == pytest.approx(hl.histopolate(boxes, averages=table.to_numpy()).coef)
    basis = hl.orthogonal_basis(EDGES, None, pd.Series(COUNTS, rows).sort_values())
    assert basis(1) == pytest.approx(hl.orthogonal_basis(EDGES, None, COUNTS)(1))


def test_other_intervals_are_refused_or_doubted():
    counts = pd.cut(SAMPLE, EDGES).value_counts()
    for edges, data in ([0, 2, 3, 4], counts.sort_index()), ([10, 11, 13, 14], counts):
        with pytest.raises(ValueError, match="not the cells"):
            hl.histopolate(edges, integrals=data)
    with pytest.warns(hl.AccuracyWarning, match="after a shift"):
        p = hl.histopolate([10, 11, 13, 14], integrals=counts.sort_index())
    assert p.coef == pytest.approx(WANTED)
    with pytest.warns(hl.AccuracyWarning, match="another order"):
        hl.histopolate(EDGES, integrals=pd.cut(SAMPLE, EDGES, labels=list("abc")).value_counts())


def test_intervals_of_dates_are_matched_to_days():
    index = pd.IntervalIndex.from_breaks(pd.Timestamp("2020-01-01") + pd.to_timedelta(EDGES, "D"))
    p = hl.histopolate(EDGES, integrals=pd.Series(COUNTS, index).sort_values())
    assert p.coef == pytest.approx(WANTED)


def test_other_labels_are_read_by_position():
    for index in [7, 2, 5], ["unit", "units", "closed"]:
        assert hl.histopolate(EDGES, integrals=pd.Series(COUNTS, index)).coef == pytest.approx(
            WANTED
        )


@pytest.mark.parametrize(
    ("call", "unit"),
    [
        (lambda: hl.Cells.from_edges(np.arange(3.0).view(Quantity)), "edges has the unit nm"),
        (lambda: hl.Cells([np.array([0.0, 1]).view(Quantity)]), "nm"),
        (lambda: hl.histopolate(EDGES, averages=Wrapped()), "averages has the unit µm"),
        (lambda: hl.cell_averages(lambda x: x.view(Quantity), EDGES), "f has the unit nm"),
    ],
)
def test_a_unit_is_named(call, unit):
    with pytest.warns(hl.AccuracyWarning, match=unit) as caught:
        call()
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "dates",
    [
        np.arange("2020-01", "2020-04", dtype="datetime64[M]"),
        pd.date_range("2020", periods=3),
        pd.date_range("2020", periods=3, tz="UTC"),
        pd.period_range("2020", periods=3, freq="M"),
        pd.interval_range(pd.Timestamp("2020"), periods=3),
        [datetime.date(2020, month, 1) for month in (1, 2, 3)],
        np.array([np.datetime64(n, "ns") for n in (1, 2, 3)], object),
    ],
)
def test_dates_get_their_own_advice(dates):
    with pytest.raises(ValueError, match="count days from the first date"):
        hl.masses(dates)


@pytest.mark.parametrize(
    "data", [[1, 2j, 3], np.ones(3, complex), np.array([1, np.complex64(1j), 3], object)]
)
def test_complex_data_get_their_own_advice(data):
    with pytest.raises(ValueError, match="imaginary part"):
        hl.histopolate(EDGES, averages=data)


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize("start, length", [(0, 4e-3), (0, 1), (1, 0.01), (-3e-7, 1e-6)])
def test_rounded_labels_as_cells_draw_a_warning_and_the_true_edges_work(start, length, dtype):
    points = pd.Series(start + (np.arange(4000) + 0.5) / 4000 * length).astype(dtype)
    counts = points.value_counts(bins=4)
    for use in hl.masses, lambda index: hl.Cells(index, (-9, 9)):
        with pytest.warns(hl.AccuracyWarning, match="rounded labels"):
            use(counts.index)
    binned, edges = pd.cut(points, 4, retbins=True)
    p = hl.histopolate(edges, integrals=binned.value_counts())
    assert p(start + length / 2) == pytest.approx(4000 / length, rel=0.01)


@pytest.mark.parametrize("edges", [[0, 0.05, 0.1], np.arange(4) / 3, [1990.125, 2010.5, 2040]])
def test_intervals_that_rounding_cannot_have_spoilt_are_quiet(edges):
    assert hl.masses(pd.IntervalIndex.from_breaks(edges)) == pytest.approx(np.diff(edges))


@pytest.mark.parametrize("options", [{}, {"include_lowest": True}])
@pytest.mark.parametrize("n, domain", [(40, (1, 2)), (25, (-3e-4, 1e-4)), (60, (1990, 1991))])
def test_coarsely_rounded_labels_match_narrow_cells(n, domain, options):
    cells = hl.Cells.chebyshev(n, domain)
    points = pd.Series(np.linspace(*domain, 200_001)[1::2])
    counts = pd.cut(points, np.unique(cells.intervals), **options).value_counts()
    p = hl.histopolate(cells, integrals=counts)
    assert p(domain[0]) * np.ptp(domain) == pytest.approx(100_000, rel=0.05)
    assert p.coef == pytest.approx(hl.histopolate(cells, integrals=list(counts.sort_index())).coef)


@pytest.mark.parametrize("labels", [[60, 20, -20, -60], [40, 0, -40, -80], [-20.5, -60, 20, 60]])
def test_labels_that_lie_in_other_cells_draw_a_warning(labels):
    edges, data = [-80, -40, 0, 40, 80], pd.Series(labels, labels)
    with pytest.warns(hl.AccuracyWarning, match="another order"):
        hl.histopolate(edges, averages=data, degree=1)
    with pytest.warns(hl.AccuracyWarning, match="another order"):
        hl.histopolate(hl.ProductCells([0, 1], edges), averages=data.to_frame().T, degree=0)
    rising = hl.histopolate(edges, averages=data.sort_index())
    falling = hl.histopolate(edges[::-1], averages=data.sort_index(ascending=False))
    assert rising.coef == pytest.approx(falling.coef) and rising(30) > rising(-30)


def test_the_default_index_says_nothing_about_falling_cells():
    assert hl.histopolate([3, 2, 1, 0], averages=pd.Series([2.5, 1.5, 0.5]))(1) == pytest.approx(1)


def test_a_coordinate_of_bins_serves_as_cells():
    class Coordinate:
        """Like xarray's, whose items are arrays again."""

        dims = ("x_bins",)

        def __array__(self, dtype=None, copy=None):
            return np.asarray(pd.IntervalIndex.from_breaks(EDGES))

    assert hl.histopolate(Coordinate(), integrals=COUNTS).coef == pytest.approx(WANTED)


AGES = [(0, 4), (5, 9), (10, 14), (15, 19)]


def test_groups_that_include_both_ends_are_warned_of():
    people = pd.Series([500, 480, 460, 440], pd.IntervalIndex.from_tuples(AGES, closed="both"))
    advice = r"pass the edges \[0, 5, 10, 15, 20\]"
    with pytest.warns(hl.AccuracyWarning, match=advice):
        hl.histopolate(people.index, integrals=people)
    with pytest.warns(hl.AccuracyWarning, match=advice):
        hl.Cells(AGES[::-1], (0, 19))
    hl.Cells(np.array(AGES, float), (0, 19))  # the gaps are meant
    p = hl.histopolate([0, 5, 10, 15, 20], integrals=people[::-1])
    assert np.diff(p.integ()([0, 5, 10, 15, 20])) == pytest.approx(people.to_numpy())


@pytest.mark.parametrize(
    "cells, blame",
    [
        ([0, 20, 40, 60, 9e99], "the edge 9e\\+99 is too far"),
        ([-1e30, 20, 40, 60, 80], "the edge -1e\\+30 is too far"),
        ([0, 20, 40, 60, np.inf], r"edges\[4\] is inf; .* open bin"),
        (pd.IntervalIndex.from_breaks([0, 20, 40, 60, np.inf]), "open bin"),
        (pd.DataFrame({"top": range(4), "bottom": range(1, 5)}), "give hl.Cells"),
    ],
)
def test_a_refusal_blames_the_right_thing(cells, blame):
    with pytest.raises(ValueError, match=blame):
        hl.histopolate(cells, integrals=[1, 2, 3, 4])


def test_a_refusal_does_not_advise_what_the_caller_has_done():
    with pytest.raises(ValueError, match="use fewer cells$"):
        hl.lebesgue_constant(hl.Cells.chebyshev(10000), hl.JacobiWeight(0, 0))
