"""The argument of notebook 6. The proof of Finding 6.14 has a file of its own."""

import math

import networkx as nx
import numpy as np
from numpy.polynomial import Polynomial

import histolib as hl
from entry import Entries, from_one
from lopsided import (
    ALPHA,
    BETA,
    GRID,
    ROW_WEIGHTS,
    TREE,
    WEIGHT,
    N,
    X,
    form,
    gram_schmidt,
    in_powers,
    point_masses,
)

entries = Entries("06")


def orthogonal(cells, weight, row_weights=None):
    """Return the library's Φ_k, and their h_k."""
    basis = hl.orthogonal_basis(cells, weight, row_weights)
    G = hl.criterion.gram(hl.moment_matrix(cells, weight, basis), row_weights)
    return in_powers(basis), G.diagonal()


# The condition at the end governs both parts.
@entries.tested("5723e1f1", 1, read={r",\qquad b_": r"\quad(k\le N-2),\qquad b_"})
def recurrence():
    cells = TREE.cells(GRID)
    Phi, h = orthogonal(cells, WEIGHT, ROW_WEIGHTS)
    # Row k of `powers` is Φ_k, so b[j, k] is found by changing the basis, with no inner product.
    powers = np.array([np.pad(p.coef, (0, N))[:N] for p in Phi])
    times_x = np.roll(powers[:-1], 1, axis=1)
    b = np.linalg.solve(powers.T, times_x.T)
    names = {"N": N, "x": X, r"\Phi_": Phi, "h_": h, "b_": b}
    names["[,]"] = form(cells, WEIGHT, ROW_WEIGHTS)
    for j, k in (0, 1), (1, N - 2), (2, N - 1):
        yield names | {"j": j, "k": k}


def series_in_D(symbol, polynomial):
    """Apply a function of d/dx to a polynomial, at X. Cauchy's formula gives both series."""
    circle = np.exp(2j * np.pi * np.arange(16) / 16)
    of_symbol = np.fft.fft([symbol(z) for z in circle]).real / 16
    of_polynomial = np.fft.fft([polynomial(X + z) for z in circle]).real / 16
    return sum(of_symbol[n] * of_polynomial[n] * math.factorial(n) for n in range(N))


@entries.tested(
    "8afc1734",
    1,
    read={
        # The operator goes to series_in_D, as a function of x.
        r"=\frac{\delta D": r"=[\frac{\delta D",
        r"\,t_k=": ",t_k]=",
        "D": "x",
        r"+\cdots": "",  # the series ends here, for k < 4
        r"\varepsilon_1\cdots\varepsilon_k": r"\prod_{j=1}^k\varepsilon_j",
    },
)
def finding_6_3():
    edges = np.linspace(-1, 1, N + 1)
    Phi, h = orthogonal(edges, None)
    midpoints = edges[1:] - 1 / N
    at_midpoints = point_masses(midpoints, 1)
    t = gram_schmidt(N, at_midpoints)
    norms = np.array([at_midpoints(p, p) for p in t])
    names = {"N": N, "x": X, r"\delta": 2 / N, r"\Phi_": Phi, "h_": h, "t_": t}
    names[r"\varepsilon_"] = from_one(norms[1:] / norms[:-1])
    names["[,]"] = series_in_D
    for k in 2, 3:
        yield names | {"k": k}


@entries.tested("c4f898a3", 1)
def finding_6_4():
    q, gamma = 2, 2
    star = hl.families.star(N, q)
    Phi, h = orthogonal(star.cells(GRID), lambda x: abs(x - GRID[q]) ** gamma, ROW_WEIGHTS)
    ends = GRID[star.pairs[star.pairs != q]]
    at_ends = point_masses(ends, ROW_WEIGHTS * abs(ends - GRID[q]) ** (2 * gamma + 2))
    pi = gram_schmidt(N, at_ends)
    names = {"x": X, "x_": GRID, "q": q, r"\gamma": gamma, r"\Phi_": Phi, "h_": h, r"\pi_": pi}
    names["n_"] = [at_ends(p, p) for p in pi]
    for k in 1, 3:
        yield names | {"k": k}


def arrowhead(family, hubs):
    """Return the names of Finding 6.5 for a tree, with the Ψ_k found as polynomials.

    Each r_k comes from one projection of the border, and not from the recurrence.
    """
    cells = family.cells(GRID)
    inner_product = form(cells, WEIGHT, ROW_WEIGHTS)
    e = len(hubs) + 1
    x = Polynomial([0, 1])
    at_hubs = math.prod([x - GRID[j] for j in hubs], start=x**0)
    raised = hl.JacobiWeight(ALPHA + 1, BETA + 1)
    ends = GRID[family.pairs]
    masses = ROW_WEIGHTS[:, None] * (raised(ends) * at_hubs(ends)) ** 2
    pi = gram_schmidt(N - e, point_masses(ends, masses))

    # By Lemma 4, the derivative of ω₊ P_{n-1}^+ is -2n P_n ω.
    P = in_powers(hl.default_basis(WEIGHT, N))
    P_plus = in_powers(hl.default_basis(raised, N - 1))
    Psi = {}
    for k in range(e, N):
        rest = at_hubs * pi[k - e]
        Psi[k] = 0 * x
        for n in range(k, 0, -1):
            coefficient = rest.deriv(n - 1)(0) / P_plus[n - 1].deriv(n - 1)(0)
            rest = rest - coefficient * P_plus[n - 1]
            Psi[k] = Psi[k] - 2 * n * coefficient * P[n]

    border = [x**n for n in range(e)]
    M = np.sqrt(ROW_WEIGHTS)[:, None] * hl.moment_matrix(cells, WEIGHT, [*border, *Psi.values()])
    values = np.array([p(X) for p in (*border, *Psi.values())])
    r, G = {}, {}
    for k in range(e - 1, N):
        shares = np.linalg.lstsq(M[:, e : k + 1], M[:, :e])[0]
        r[k] = values[:e] - values[e : k + 1] @ shares
        left = M[:, :e] - M[:, e : k + 1] @ shares
        G[k] = left.T @ left

    Phi, h = orthogonal(cells, WEIGHT, ROW_WEIGHTS)
    return {
        "N": N,
        "x": X,
        r"\omega": WEIGHT,
        r"\Omega": lambda x: raised(x) * at_hubs(x),
        r"\Phi_": Phi,
        "h_": h,
        r"\pi_": pi,
        r"\Psi_": Psi,
        r"\ell_": {k: p.coef[k] for k, p in Psi.items()},
        "d_": {k: inner_product(p, p) for k, p in Psi.items()},
        "a_": {k: M[:, :e].T @ M[:, k] for k in Psi},
        "r_": r,
        "G_": G,
    }


@entries.tested("08193e1f", 1)
def primitives():
    names = arrowhead(hl.families.nested(N), hubs=[])
    for k in 0, 1, N - 1, N:
        yield names | {"k": k}


@entries.tested("76894f1c", 1)
def nested_cells():
    names = arrowhead(hl.families.nested(N), hubs=[])
    for key in "a_", "r_", "G_":  # with no hubs, these are numbers
        names[key] = {k: value.item() for k, value in names[key].items()}
    for k in 1, N - 1:
        yield names | {"k": k}


HUBS = [1, 4]
TREE_WITH_HUBS = hl.IntervalFamily([(0, 1), (1, 3), (1, 4), (2, 4), (4, 5)], N)


@entries.tested("dc382eee", 1)
def hubs():
    for k in 3, 4:
        yield arrowhead(TREE_WITH_HUBS, HUBS) | {"z_": from_one(GRID[HUBS]), "e": 3, "k": k}


@entries.tested("bbba8d32", 1)
def finding_6_5():
    names = arrowhead(TREE_WITH_HUBS, HUBS)
    for k in 3, 4:
        yield names | {"k": k}


def staircase(family, steps):
    """Return the heights of some steps, and the two sums of squares, from the interval matrix."""
    return {
        "N": family.n,
        "u_": np.cumsum([0, *steps]),
        r"\mathcal{G}": steps @ steps,
        r"\mathcal{T}": np.sum((family.matrix() @ steps) ** 2),
    }


@entries.tested(
    "77e41c9b",
    1,
    read={
        "(u)": "",
        r"\sum_{\text{edges }\{i,j\}}": r"\sum_{i=0}^N\sum_{j=0}^N e_{ij}\,",
    },
)
def two_sums():
    is_edge = np.zeros((N + 1, N + 1))
    is_edge[*TREE.pairs.T] = 1
    yield staircase(TREE, ROW_WEIGHTS - 1) | {"e_": is_edge}


@entries.tested(
    "77e41c9b",
    2,
    read={
        r"\max\frac{\mathcal{T}}{\mathcal{G}}": r"\frac{T_0}{G_0}",
        r"\max\frac{\mathcal{G}}{\mathcal{T}}": r"\frac{G_4}{T_4}",
    },
)
def two_norms():
    """The quotients are greatest at the first and at the last singular vector."""
    stairs = [staircase(TREE, steps) for steps in np.linalg.svd(TREE.matrix()).Vh]
    yield {
        r"A_{\mathcal{S}}": TREE.matrix(),
        "G_": [names[r"\mathcal{G}"] for names in stairs],
        "T_": [names[r"\mathcal{T}"] for names in stairs],
    }


@entries.tested("ca63d979", 1)
def recap():
    cells = TREE.cells(GRID)
    p, q = Polynomial(GRID[1:]), Polynomial(ROW_WEIGHTS)
    moments = hl.moment_matrix(cells, WEIGHT, [p, q])
    names = {"p": p, "q": q, "W": np.diag(ROW_WEIGHTS), "[,]": form(cells, WEIGHT, ROW_WEIGHTS)}
    yield names | {r"\mathbf{m}(p)": moments[:, 0], r"\mathbf{m}(q)": moments[:, 1]}


@entries.tested("3366e494", 1, 2)
def double_zigzag():
    tree = hl.IntervalFamily([(0, 4), (2, 4), (0, 5), (1, 5), (1, 3)], 5)
    heights = np.array([0.8, -1.3, 2.1, -2.1, 1.3, -0.8])
    yield staircase(tree, np.diff(heights)) | {"m": 2, "u_": heights, "u": heights}


@entries.tested("ae900d69", 1, 2)
def cuts_by_hand():
    p, grid = Polynomial([0.8, -1.3, 2.1]), np.array([-1, -0.5, 0.5, 1])
    cells = hl.IntervalFamily([(0, 2), (1, 2), (1, 3)], 3).cells(grid)
    data = hl.moment_matrix(cells, None, [p])[:, 0]
    yield {"c_": p.coef, "u_": p.integ(lbnd=-1)(grid) + 0.4, "z_": from_one(data)}


def cut_sums(family, values):
    """Add up the vertices' values over the side of each cut that holds the right end."""
    sums = []
    for left, right in family.pairs.tolist():
        graph = family.graph()
        graph.remove_edge(left, right)
        sums.append(values[..., list(nx.node_connected_component(graph, right))].sum(axis=-1))
    return np.array(sums).T


@entries.tested("dd913a88", 1)
@entries.tested("c8f09286", 1)
def finding_6_17():
    powers = [Polynomial.basis(k) for k in range(N)]
    M = hl.moment_matrix(GRID, WEIGHT, powers)
    q = -np.diff(np.linalg.inv(M), axis=1, prepend=0, append=0)
    Q = cut_sums(TREE, q)
    energy = Q / ROW_WEIGHTS @ Q.T
    names = {
        "N": N,
        "c_": ROW_WEIGHTS,
        "u_": np.cumsum([0, *(M @ ROW_WEIGHTS)]) + 0.4,  # so that the term of u_0 is tested too
        "q_": q,
        "Q_": [from_one(row) for row in Q],
        "w_": from_one(ROW_WEIGHTS),
        "h_": orthogonal(TREE.cells(GRID), WEIGHT, ROW_WEIGHTS)[1],
        r"\Delta_": [np.linalg.det(energy[k:, k:]) for k in range(N + 1)],
    }
    for k in 1, N - 1:
        yield names | {"k": k}


@entries.tested("c8f09286", 2)
def counting_cuts():
    counts = (-1.0) ** np.arange(N + 1)
    counts[[0, N]] /= 2
    h = orthogonal(TREE.cells(-np.cos(np.arange(N + 1) * np.pi / N)), None, ROW_WEIGHTS)[1]
    yield {"N": N, "h_": h, "I_": from_one(cut_sums(TREE, counts)), "w_": from_one(ROW_WEIGHTS)}
