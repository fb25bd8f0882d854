"""Other libraries' containers keep their shapes, labels and units, in every check."""

from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import sympy as sp

from histolib.companion import check
from histolib.companion._checker import sides

SQUARE = mp.matrix([[1, 2], [3, 4]])
AB = pd.Series([1, 2], ["a", "b"])
TABLE = pd.DataFrame([[1, 2], [3, 4]], ["a", "b"], ["u", "v"])


@pytest.mark.parametrize("compare", [check.close, check.at_most])
@pytest.mark.parametrize(
    "a, b",
    [
        (SQUARE, [[1, 2], [3, 4]]),
        (mp.matrix([1, 2]), [1, 2]),
        (mp.matrix([1, 2]), [[1], [2]]),
        ([mp.matrix([1, 2]), mp.matrix([3, 4])], np.array([[1, 2], [3, 4]])),
        ([SQUARE, SQUARE], [SQUARE, sp.Matrix([[1, 2], [3, 4]])]),
        (mp.fp.matrix([[1, 2], [3, 4]]), SQUARE),
    ],
)
def test_an_mpmath_matrix_is_its_table(compare, a, b):
    compare("Lemma 1", "claim", a, b)
    compare("Lemma 1", "claim", b, a)


@pytest.mark.parametrize("compare", [check.close, check.at_most, check.differs])
@pytest.mark.parametrize(
    "other", [mp.matrix([[1, 2, 3, 4]]), [1, 2, 3, 4], mp.matrix([1, 2, 3, 4])]
)
def test_an_mpmath_matrix_keeps_its_shape(compare, other):
    with pytest.raises(check.CheckFailed, match="shapes"):
        compare("Lemma 1", "claim", SQUARE, other)


def test_an_mpmath_matrix_can_be_diagonal():
    for diagonal in [1, 1], mp.matrix([1, 1]), sp.Matrix([1, 1]), None:
        check.diagonal("Lemma 1", "claim", mp.eye(2), diagonal)
    check.diagonal("Lemma 1", "claim", mp.eye(1), [1])
    check.not_diagonal("Lemma 1", "claim", SQUARE)
    with pytest.raises(check.CheckFailed, match="square"):
        check.diagonal("Lemma 1", "claim", mp.matrix([1, 1]))


@pytest.mark.parametrize("compare", [check.equal, check.close, check.at_most])
def test_labelled_data_are_matched_by_their_labels(compare):
    for a, b in (AB, AB[::-1]), (TABLE, TABLE.iloc[::-1, ::-1]), (AB, pd.Series([1, 2])):
        compare("Lemma 1", "claim", a, b)
    swapped = AB.set_axis(["b", "a"])
    for a, b in (AB, swapped), ([AB], [swapped]), (TABLE, TABLE.set_axis(["v", "u"], axis=1)):
        with pytest.raises(check.CheckFailed):
            compare("Lemma 1", "claim", a, b)
    with pytest.raises(check.CheckFailed, match="labels"):
        compare("Lemma 1", "claim", AB, AB.set_axis(["a", "c"]))


def test_two_units_are_refused():
    with pytest.raises(ValueError, match="units m and km"):
        sides.both(SimpleNamespace(unit="m"), SimpleNamespace(unit="km"))


@pytest.mark.parametrize("a, b", [(0, np.sin(np.pi)), (0.1 + 0.2 - 0.3, 1e-17), ([0], [3e-12])])
def test_rounding_is_no_difference(a, b):
    with pytest.raises(check.CheckFailed, match="rounding"):
        check.differs("Lemma 1", "claim", a, b)
    check.differs("Lemma 1", "claim", 0, sp.Rational(1, 10**20))


def test_sympys_truth_values():
    check.holds("Lemma 1", "claim", sp.Integer(2) > 1)
    with pytest.raises(check.CheckFailed, match="it is False"):
        check.holds("Lemma 1", "claim", sp.Integer(2) < 1)
    with pytest.raises(check.CheckFailed, match="no truth value"):
        check.holds("Lemma 1", "claim", sp.Symbol("t") > 1)


def test_the_columns_of_a_gram_matrix_follow_its_rows():
    check.diagonal("A", "b", pd.DataFrame([[0, 2], [3, 0]], ["a", "b"], ["b", "a"]), [2, 3])
    with pytest.raises(check.CheckFailed):
        check.diagonal("A", "b", pd.DataFrame([[2, 0], [0, 3]], ["a", "b"], ["b", "a"]))


class Labelled(np.ndarray):
    """Stands in for an array of xarray with no coordinates."""

    indexes = {}


def test_other_dimensions_are_refused():
    first, second = np.eye(2).view(Labelled), np.eye(2).view(Labelled)
    first.dims, second.dims = ("x", "y"), ("y", "z")
    with pytest.raises(check.CheckFailed, match="dimensions"):
        check.close("A", "b", first, second)
