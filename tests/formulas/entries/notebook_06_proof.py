"""Finding 6.14 and its proof. Inequalities are taken where they are nearly tight."""

from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.optimize import brentq, fsolve

import histolib as hl
from entry import Entries

entries = Entries("06")

entries.skipped("190a71b0", 1, because="It poses a problem, and claims no value")

LIMIT = 0.4360182101  # of κ_max / N², which the notebook encloses by interval arithmetic


def s_and_q(t):
    """Return s, the sum of what the spine and the tufts take, and the share q of the tufts."""
    spine, tufts = t, np.cos(t) / np.sin(t)
    return spine + tufts, tufts / (spine + tufts)


def prices(E, c):
    """Return the names that follow from E and c. The three integrals are arcsines, by Step 8."""
    low = (1 - np.sqrt(4 - 3 * c)) / 3
    high = (1 + np.sqrt(4 - 3 * c)) / 3

    def F(w):
        in_band = (low < abs(w)) & (abs(w) < high)
        return np.where(in_band, (1 + abs(w)) ** 2 - c, 4 * w**2)[()]

    def arc(square, ends):
        """Integrate sqrt(square - z²) and its reciprocal between two ends."""
        ends = np.array(ends)
        angles = np.arcsin(ends / np.sqrt(square))
        areas = (ends * np.sqrt(square - ends**2) + square * angles) / 2
        return np.array([areas[1] - areas[0], angles[1] - angles[0]])

    on_band = arc(E + c, [1 + low, 1 + high])
    off_band = (arc(E, [0, 2 * low]) + arc(E, [2 * high, 2])) / 2
    J, L = on_band + off_band
    return {
        "E": E,
        "c": c,
        "B": (low, high),
        "kinks": (low, high),
        "F": F,
        "R": lambda w: np.sqrt(E - F(w)),
        r"\Lambda": 4 / np.sqrt(E - 4),
        "J": J,
        "L": L,
        "L_B": on_band[1],
        r"\mu": on_band[1] / L,
    }


def peak(E, c):
    """Return the angle t* of Step 4, where the slope changes its sign."""
    return brentq(lambda t: (E - c + 2 * c * s_and_q(t)[1]) / np.tan(t) ** 2 - c, 0.1, 1.5)


def log_U(E, c):
    s, q = s_and_q(peak(E, c))
    return np.log((E + c * q) / (4 * prices(E, c)["J"] * s))


def slopes_of_log_U(E, c):
    h = 2e-6
    in_E = (log_U(E + h, c) - log_U(E - h, c)) / (2 * h)
    in_c = (log_U(E, c + h) - log_U(E, c - h)) / (2 * h)
    return in_E, in_c


@cache
def best_prices():
    """Return the names at the E and c that make U least."""
    E, c = fsolve(lambda point: slopes_of_log_U(*point), [4.1076751, 1.1775855], xtol=1e-6)
    t = peak(E, c)
    s, q = s_and_q(t)
    return prices(E, c) | {"t": t, "s": s, "q^*": q}


@entries.tested("5c9e1bbd", 1)
def finding_6_14():
    """No N is known to be large enough, so this sets the two numbers against the least U."""
    limit = np.exp(log_U(best_prices()["E"], best_prices()["c"]))
    yield {"N": 1000, r"\kappa_{\max}": lambda N: limit * N**2}


@entries.tested("376fa6c2", 1)
def one_angle():
    yield {"t": 0.83, "s": lambda t: s_and_q(t)[0], "q": lambda t: s_and_q(t)[1]}


@entries.tested("190a71b0", 2)
def two_prices():
    for w in -0.3, 0.9:  # on and off the band
        yield prices(4.4, 1.1) | {"w": w}


@entries.tested("190a71b0", 3, read={r"\frac{dw}{R}": r"\frac{1}{R}\,dw"})
def three_integrals():
    yield prices(4.4, 1.1)


def loaded_string(n, r):
    """Return the names of Step 1."""
    a = brentq(lambda a: (r + 1) * np.tan(a) * np.tan(n * a) - 1, 0, np.pi / (2 * n) - 1e-9)
    t = n * a
    z = np.sin(2 * a * np.arange(n + 1) - t) / np.sin(t)
    lambda_ = 4 * np.sin(a) ** 2
    differences = np.diff(np.eye(n + 1), axis=0)
    form = differences.T @ differences - lambda_ * np.eye(n + 1)
    names = {"n": n, "r": r, "a": a, "t": t, r"\lambda": lambda_, "z": z, "z_": z}
    return names | {"Q": lambda v: v @ form @ v}


@entries.tested("90649574", 1, 2, 3)
def step_1():
    names = loaded_string(n=5, r=3)
    g = np.array([0.4, -1.1, 0.7, 1.9, -0.2, 1.3])
    for v in names["z"], np.array([-1, 0.3, -0.6, 0.1, 0.8, 1]):
        yield names | {"v": v, "v_": v, "g_": g}


def broom(N, is_leaf):
    """Return the broom with these leaves, and the two inner ends of its spine."""
    edges, inner_ends = [], []
    for parity in 0, 1:
        vertices = range(parity, N + 1, 2)
        spine = [j for j in vertices if not is_leaf[j]]
        zigzag = [j for pair in zip(spine, reversed(spine)) for j in pair][: len(spine)]
        edges += pairwise(zigzag)
        edges += [(j, spine[0] if 2 * j > N else spine[-1]) for j in vertices if is_leaf[j]]
        inner_ends.append(zigzag[-1])
    return hl.IntervalFamily(np.sort([*edges, inner_ends]), N), inner_ends


def sums_of_squares(tree, heights):
    along_tree = np.diff(heights[tree.pairs])
    return {r"\mathcal{G}": np.sum(np.diff(heights) ** 2), r"\mathcal{T}": np.sum(along_tree**2)}


def band_in_y(names):
    y_low = np.arcsin(2 * names["B"][0] / np.sqrt(names["E"])) / (4 * names["L"])
    return y_low, y_low + names[r"\mu"] / 2


def rising(names):
    """Return the function u(y) of Step 5, for which u' = 2 L R(u). It is three pieces of sines."""
    E, c, L = names["E"], names["c"], names["L"]
    low, high = names["B"]
    y_low, y_high = band_in_y(names)

    def u(y):
        if y < 0:
            return -u(-y)
        if y < y_low:
            return np.sqrt(E) / 2 * np.sin(4 * L * y)
        if y < y_high:
            start = np.arcsin((1 + low) / np.sqrt(E + c))
            return np.sqrt(E + c) * np.sin(start + 2 * L * (y - y_low)) - 1
        start = np.arcsin(2 * high / np.sqrt(E))
        return np.sqrt(E) / 2 * np.sin(start + 4 * L * (y - y_high))

    return u


@cache
def best_broom(N):
    names = best_prices()
    u = np.vectorize(rising(names))(np.linspace(-0.5, 0.5, N + 1))
    low, high = names["B"]
    return *broom(N, (low < abs(u)) & (abs(u) < high)), u


def some_trees():
    return best_broom(61)[0], hl.families.star(20, 7), hl.families.elementary(2)


def worst_heights(tree):
    """Return the names of Steps 2 and 3, and the heights that attain the two norms."""
    N = tree.n
    steps = np.linalg.svd(tree.matrix()).Vh
    u, v = np.cumsum(np.pad(steps[[0, -1]], [(0, 0), (1, 0)]), axis=1)
    u = np.interp(u, (u.min(), u.max()), (-1, 1))
    v = np.interp(v, (v.min(), v.max()), (-1, 1))
    path = nx.shortest_path(tree.graph(), v.argmin(), v.argmax())
    n = len(path) - 1
    names = best_prices() | loaded_string(n, N - n)
    names["s"], names["q"] = s_and_q(names["t"])
    names["K"] = (N + 1) * (names["E"] + names["c"] * names["q"])
    names["A"] = tree.matrix()
    names["p_"] = np.isin(range(N + 1), path).astype(int)
    return names | {"N": N}, u, v


@entries.tested("8e14daf1", 1, 2, read={r"\sum_{j\in P}": r"\sum_{j=0}^Np_j\,", "(v)": ""})
def step_2():
    for tree in some_trees():
        names, _, v = worst_heights(tree)
        yield names | sums_of_squares(tree, v) | {"v": v, "v_": v}


@entries.tested("30189697", 1, 2)
def step_3():
    for tree in some_trees():
        names, u, _ = worst_heights(tree)
        yield names | sums_of_squares(tree, u) | {"u_": u}


@entries.tested("30189697", 3)
def the_norm():
    """The bound is close only for a very large N, where the rising heights nearly attain ‖A‖."""
    N = 12001
    tree, _, heights = best_broom(N)
    sums = sums_of_squares(tree, heights)
    norm = np.sqrt(sums[r"\mathcal{T}"] / sums[r"\mathcal{G}"])
    yield best_prices() | {"N": N, "q": best_prices()[r"\mu"], r"\lVert A\rVert": norm}


@entries.tested("30189697", 4, read={r"\max_t": ""})
def step_4():
    """The quotient is taken at its peak."""
    yield best_prices() | {
        r"\limsup_{N\to\infty}\frac{\kappa_{\max}(N)}{N^2}": LIMIT,
        "U(E,c)": LIMIT,
        "s": lambda t: s_and_q(t)[0],
        "q": lambda t: s_and_q(t)[1],
    }


LARGE = 3001


@entries.tested("eb1c7d5f", 1, 2)
def step_5():
    names = best_prices()
    tree, _, heights = best_broom(LARGE)
    y_low, y_high = band_in_y(names)
    names = names | {"N": LARGE, "u": rising(names), "kinks": (-y_high, -y_low, y_low, y_high)}
    yield names | sums_of_squares(tree, heights)


@entries.tested("77fc1f2b", 1, 2)
def step_6():
    names = best_prices()
    tree, inner_ends, _ = best_broom(LARGE)
    graph = tree.graph()
    distances = nx.multi_source_dijkstra_path_length(graph, inner_ends)
    k = np.array([distances[j] for j in range(LARGE + 1)])
    k[[j for j, degree in graph.degree if degree == 1]] -= 1  # a leaf has its parent's height
    heights = (-1) ** np.arange(LARGE + 1) * np.sin(2 * names["s"] * k / LARGE)
    yield names | sums_of_squares(tree, heights) | {"N": LARGE}


@entries.tested("77fc1f2b", 3)
@entries.tested("b808ddd9", 2)
def the_bounds_meet():
    limits = r"\liminf_{N\to\infty}\frac{\kappa_{\max}(N)}{N^2}", "V(E,c)", "V", "U"
    yield best_prices() | dict.fromkeys(limits, LIMIT)


@entries.tested("b808ddd9", 1)
def step_7():
    E, c = 4.4, 1.1
    in_E, in_c = slopes_of_log_U(E, c)
    yield prices(E, c) | {
        r"\frac{\partial\log U}{\partial E}": in_E,
        r"\frac{\partial\log U}{\partial c}": in_c,
        "q^*": s_and_q(peak(E, c))[1],
    }
