import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import roots_jacobi

import histolib as hl
from entry import Entries, from_one
from lopsided import ALPHA, BETA, DATA, GRID, RHO, WEIGHT, N, X, f, in_powers, jacobi

entries = Entries("07")

RAISED = hl.JacobiWeight(ALPHA + 1, BETA + 1)
JACOBI = {
    r"\alpha": ALPHA,
    r"\beta": BETA,
    r"\omega": WEIGHT,
    r"\omega_+": RAISED,
    "P_": lambda k: jacobi(k, ALPHA, BETA),
    "P^+_": lambda k: jacobi(k, ALPHA + 1, BETA + 1),
}


@entries.tested("c7601ec9", 1, read={r"\text{for the frequency }f>0": "(f>0)"})
def damping():
    arcs = hl.first_kind(N, RHO)
    M = hl.moment_matrix(arcs.cells, arcs.weight, [Chebyshev.basis(f) for f in range(N)])
    g = M[0] / np.cos(np.arange(N) * arcs.centres[0])
    for frequency in range(N):
        yield {r"\rho": RHO, "f": frequency, "g_": g}


@entries.tested("83b26276", 1)
def nested_moments():
    for k in 0, 1, 3:
        yield JACOBI | {"x_": GRID, "i": 2, "k": k}


@entries.tested("6bf9e5a0", 1)
def finding_7_3():
    nodes, gauss_weights = roots_jacobi(N - 1, ALPHA + 1, BETA + 1)
    cells = hl.families.nested(N).cells([-1, *nodes, 1])
    row_weights = [*(gauss_weights / RAISED(nodes) ** 2), 1]
    G = hl.criterion.gram(hl.moment_matrix(cells, WEIGHT), row_weights)
    d = G.diagonal().copy()
    d[0] = 1 / np.linalg.inv(G)[0, 0]  # what is left of P_0, beside the others
    for k in 0, 1, 3:
        yield JACOBI | {"d_": d, "k": k}


@entries.tested("80e1e883", 1)
@entries.tested("80e1e883", 2, read={r"\sum_{i\le j}": r"\sum_{i=1}^j"})
@entries.tested("2a7a1197", 1, 2)
def finding_7_6():
    """The library's histopolant is set against a q that comes from its series and Lemma 4."""
    masses = hl.masses(GRID, WEIGHT)
    integrals = masses * hl.cell_averages(f, GRID, WEIGHT)
    series = np.linalg.solve(hl.moment_matrix(GRID, WEIGHT), integrals)
    P_plus = in_powers(hl.default_basis(RAISED, N - 1))
    q = sum(-series[k] / (2 * k) * P_plus[k - 1] for k in range(1, N))
    primitive = q.integ().convert(kind=Chebyshev)  # since U_{k-1} is the derivative of T_k / k
    yield JACOBI | {
        "N": N,
        "x": X,
        "x_": GRID,
        "j": 3,
        "p": hl.histopolate(GRID, integrals=integrals, weight=WEIGHT),
        r"\bar p": series[0],
        "q": q,
        r"\deg q": q.degree(),
        "z_": from_one(integrals),
        "m_": from_one(masses),
        "b_": np.arange(N) * primitive.coef,
        "T_": Chebyshev.basis,
    }


@entries.tested("f0ecdddb", 1)
def gauss_weights():
    nodes, weights = roots_jacobi(N - 1, ALPHA + 1, BETA + 1)
    ell = Polynomial.fromroots(nodes)
    sigma = Polynomial.fit(nodes, weights * ell.deriv()(nodes), N - 2)
    yield JACOBI | {"x": X, r"\ell": ell, r"\sigma": sigma}


@entries.tested("4a657de1", 1)
def recap():
    """The row weights are solved for: they give the columns of P_k the lengths of Finding 7.3."""
    nodes, gauss_weights = roots_jacobi(N - 1, ALPHA + 1, BETA + 1)
    cells = hl.families.nested(N).cells([-1, *nodes, 1])
    M = hl.moment_matrix(cells, WEIGHT)[:-1, 1:]
    k = np.arange(1, N)
    squares = hl.moment_matrix([-1, 1], WEIGHT, [P**2 for P in hl.default_basis(WEIGHT, N)])[0, 1:]
    inverse = np.linalg.inv(M)
    W = inverse.T @ np.diag(squares / (k * (k + ALPHA + BETA + 1))) @ inverse
    names = {"i": 2, "s_": from_one(cells.intervals), "w_": from_one(W.diagonal())}
    yield JACOBI | names | {"x_": from_one(nodes), r"\lambda_": from_one(gauss_weights)}


@entries.tested("e699e46c", 1)
def solution_7_3():
    cells = hl.families.nested(N).cells(-np.cos(np.arange(N + 1) * np.pi / N))
    T = [Chebyshev.basis(k) for k in range(N)]
    M = hl.moment_matrix(cells, hl.JacobiWeight(-0.5, -0.5), T)
    G = hl.criterion.gram(M, [np.pi / N] * (N - 1) + [1])
    for k in 0, 1, 3:
        yield {"N": N, "k": k, "b_": -G[0] / G.diagonal()}


@entries.tested(
    "d391b58d",
    1,
    read={
        r"(f=0,\ f=K,\text{ or }f\text{ a half-integer})": "(t>0)",
        r"(\text{any other }f)": "(t<0)",
        "d_f": "d",
        "g_f": "g",
    },
)
def finding_7_1():
    for name, K, first in ("DCT-I", N - 1, 0), ("DCT-III", N, 0.5), ("DST-I", N + 1, 1):
        arcs = hl.transform_configuration(name, N, RHO)
        M = hl.moment_matrix(arcs.cells, arcs.weight, arcs.basis)
        for k, d in enumerate(hl.criterion.gram(M, arcs.row_weights).diagonal()):
            frequency = first + k
            is_listed = frequency in (0, K) or first == 0.5
            g = 2 * RHO * np.sinc(frequency * RHO / np.pi)
            yield {"K": K, "d": d, "g": g, "t": 1 if is_listed else -1}


@entries.tested("43d4bab2", 1, 2)
def fourth_kind_coefficients():
    arcs = hl.fourth_kind(N, RHO)
    M = hl.moment_matrix(arcs.cells, arcs.weight, hl.generalized.shifted_basis(-0.5, -0.5, 1, N))
    corrected = hl.criterion.correct_column(M, 1)
    names = {
        "y_": np.linalg.solve(M, DATA),
        r"\hat y_": np.linalg.solve(corrected.matrix, DATA),
        r"\hat z_": np.linalg.solve(np.cos(np.outer(arcs.centres, range(N))), DATA),
        "g_": 2 * RHO * np.sinc(np.arange(N) * RHO / np.pi),
        r"\lambda_": [0, corrected.shift, 0],
    }
    for k in range(N):
        yield names | {"k": k}
