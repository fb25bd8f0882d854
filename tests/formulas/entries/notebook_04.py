import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy.special import chebyu

import histolib as hl
from entry import Entries, OutOfRange, from_one
from lopsided import DATA, GRID, RHO, ROW_WEIGHTS, TREE, WEIGHT, N, X, form, in_powers

entries = Entries("04")

W = np.diag(ROW_WEIGHTS)
SCALES = np.array([1.3, -0.7, 2.2, 0.45, -1.9])


def orthogonal_vectors():
    """Return a Ψ with no pattern, whose columns are orthogonal for W, and their ν_k."""
    cells = TREE.cells(GRID)
    Psi = hl.moment_matrix(cells, WEIGHT, hl.orthogonal_basis(cells, WEIGHT, ROW_WEIGHTS))
    return Psi, hl.criterion.gram(Psi, ROW_WEIGHTS).diagonal()


@entries.tested("proposition-3", 1, read={r"\nu_0,\ldots,\nu_{N-1}": r"\nu"})
@entries.tested("0058fbb0", 1, read={r"\nu_0,\ldots,\nu_{N-1}": r"\nu"})
@entries.tested(
    "0058fbb0",
    2,
    read={r"(\nu_0\gamma_0^2,\ldots,\nu_{N-1}\gamma_{N-1}^2)": r"(\nu_k\gamma_k^2)_{k=0}^{N-1}"},
)
@entries.tested("0b3094b5", 1)
def proposition_3():
    Psi, nu = orthogonal_vectors()
    M = Psi * SCALES
    yield {
        "N": N,
        "k": 2,
        "W": W,
        "M": M,
        r"\Psi": Psi,
        "c_": M.T,
        "u_": Psi.T,
        r"\nu": nu,
        r"\nu_": nu,
        r"\gamma_": hl.criterion.match_columns(M, Psi, ROW_WEIGHTS),
        "b": DATA,
        "z_": np.linalg.solve(M, DATA),
    }


def sine(rho):
    arcs = hl.sine(N, rho)
    return {
        "N": N,
        r"\rho": rho,
        r"\xi_": from_one(arcs.centres),
        "s_": from_one(arcs.cells.intervals),
        "U_": chebyu,
        "M": hl.moment_matrix(arcs.cells, None, arcs.basis),
    }


@entries.tested("ab7d6d67", 1)
def sine_cells():
    limit = np.pi / (N + 1)
    for rho in 0.001 * limit, 0.999 * limit:
        yield sine(rho) | {"i": 2}
    for rho in 0, 1.001 * limit:
        with pytest.raises(ValueError):
            hl.sine(N, rho)
        yield OutOfRange({"N": N, r"\rho": rho})


@entries.tested("d9ecb0e1", 1, 2)
def proposition_4():
    for i, k in (2, 1), (1, 4):
        yield sine(RHO) | {"i": i, "k": k}


@entries.tested("c1691508", 1, 2)
@entries.tested("1fca2c73", 1)
@entries.tested("fad1c3fc", 1, 2)
@entries.tested("f5780f38", 1, 2, 3, read={r"d_0,\ldots,d_{N-1}": "d"})
def theorem_5():
    m, eta = 2, [0.8, 0, -1.4, 0, 0]
    Psi, nu = orthogonal_vectors()
    M = Psi * SCALES
    M[:, 0] = Psi @ eta
    corrected = hl.criterion.correct_column(M, m, ROW_WEIGHTS)
    d = hl.criterion.gram(corrected.matrix, ROW_WEIGHTS).diagonal()
    for k in range(N):
        yield {
            "k": k,
            "m": m,
            "W": W,
            "c_": M.T,
            "u_": Psi.T,
            r"\nu_": nu,
            r"\eta_": eta,
            r"\hat a_": SCALES,
            r"\lambda_": [0, 0, corrected.shift, 0, 0],
            r"\hat M": corrected.matrix,
            "d": d,
            "d_": d,
        }


@entries.tested("17cf6bad", 1)
def comparing_data():
    cells = TREE.cells(GRID)
    p, q = Polynomial(DATA), Polynomial(SCALES)
    moments = hl.moment_matrix(cells, WEIGHT, [p, q])
    yield {
        "p": p,
        "q": q,
        "W": W,
        "[,]": form(cells, WEIGHT, ROW_WEIGHTS),
        r"\mathbf{m}(p)": moments[:, 0],
        r"\mathbf{m}(q)": moments[:, 1],
    }


@entries.tested("c7ad5720", 1, 2)
def gram_schmidt():
    cells = TREE.cells(GRID)
    names = {
        "x": X,
        r"\Phi_": in_powers(hl.orthogonal_basis(cells, WEIGHT, ROW_WEIGHTS)),
        "h_": orthogonal_vectors()[1],
        r"\delta_": np.eye(N),
        "[,]": form(cells, WEIGHT, ROW_WEIGHTS),
    }
    for j, k in (2, 2), (1, 3):
        yield names | {"j": j, "k": k}
