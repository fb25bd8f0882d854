import pytest

import histolib as hl
from entry import Entries, OutOfRange, from_one
from lopsided import ALPHA, BETA, CELLS, WEIGHT, N, X, f, jacobi

entries = Entries("01")


@entries.tested("6be7b9f0", 1)
@entries.tested("f1887d4e", 1)
@entries.tested("c2447dd4", 1)
def masses_averages_and_moments():
    names = {
        "f": f,
        r"\omega": WEIGHT,
        "P_": lambda k: jacobi(k, ALPHA, BETA),
        "s_": from_one(CELLS.intervals),
        "m_": from_one(hl.masses(CELLS, WEIGHT)),
        "y_": from_one(hl.cell_averages(f, CELLS, WEIGHT)),
        "M_": from_one(hl.moment_matrix(CELLS, WEIGHT)),
        "H_": from_one(hl.moment_matrix(CELLS, WEIGHT, normalized=True)),
    }
    for i, k in (1, 3), (N, 0):
        yield names | {"i": i, "k": k}


@entries.tested("fa2a344f", 1)
def jacobi_weight():
    for alpha, beta in (ALPHA, BETA), (-0.99, -0.98):
        weight = hl.JacobiWeight(alpha, beta)
        yield {r"\omega_{\alpha,\beta}": weight, r"\alpha": alpha, r"\beta": beta, "x": X}
    for alpha, beta in (-1, BETA), (ALPHA, -1):
        with pytest.raises(ValueError):
            hl.JacobiWeight(alpha, beta)
        yield OutOfRange({r"\alpha": alpha, r"\beta": beta})
