"""Time the public calls against yardsticks, as ratios in one run. Exits 1 if a target is missed."""

import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import fft, integrate, linalg, special

import histolib as hl

RNG = np.random.default_rng(0)
LARGE = 2**20
MOST_MEGABYTES = 500


class Timed(NamedTuple):
    """A call to time, and its name in the table."""

    name: str
    call: Callable[[], object]


class Row(NamedTuple):
    """Our work, its yardstick, and the highest ratio of their times that is allowed, if any."""

    work: Timed
    yardstick: Timed
    most: float | None


def seconds(call, repeats=9):
    """Return the shortest time of several calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def solver(cells, weight):
    """Return a call of histopolate on ready-made cells. The library keeps nothing between calls."""
    data = RNG.standard_normal(len(cells))
    return lambda: hl.histopolate(cells, averages=data, weight=weight)


def random_cells(n):
    """Return n adjacent cells with uniformly random edges."""
    return hl.Cells.from_edges(np.r_[-1, np.sort(RNG.uniform(-1, 1, n - 1)), 1])


def by_quad(cells, alpha, beta):
    """Build the moment matrix with one scipy.integrate.quad for each entry."""

    def integrand(x, k):
        return special.eval_jacobi(k, alpha, beta, x) * (1 - x) ** alpha * (1 + x) ** beta

    for a, b in cells.intervals:
        for k in range(len(cells)):
            integrate.quad(integrand, a, b, args=(k,))


def one_dct():
    """Return the yardstick of the fast solves."""
    data = RNG.standard_normal(LARGE)
    return Timed("one DCT", lambda: fft.dct(data))


def dense_solve(n):
    """Return the yardstick of the solves with n cells."""
    matrix, right = RNG.standard_normal((n, n)), RNG.standard_normal(n)
    return Timed("dense solve", lambda: linalg.solve(matrix, right))


def fast_solves():
    """Yield the rows for the first kind and for Chebyshev cells."""
    dct = one_dct()
    config = hl.first_kind(LARGE, 1 / LARGE)
    yield Row(Timed("first kind, n = 2^20", solver(config.cells, config.weight)), dct, most=3)
    for exponents in ((2, 3), (-0.7, 0.4), (0, 0)):
        call = solver(hl.Cells.chebyshev(LARGE), hl.JacobiWeight(*exponents))
        yield Row(Timed(f"Chebyshev cells {exponents}, n = 2^20", call), dct, most=20)

    dense = dense_solve(4096)
    for exponents in ((2, 3), (-0.7, 0.4)):
        call = solver(hl.Cells.chebyshev(4096), hl.JacobiWeight(*exponents))
        yield Row(Timed(f"Chebyshev cells {exponents}, n = 4096", call), dense, most=1 / 200)


def dense_solves():
    """Yield the rows for cells that have no fast solve: Chebyshev's, with their angles jittered."""
    n = 4000
    dense = dense_solve(n)
    angles = np.r_[0, np.arange(1, n) + RNG.uniform(-0.2, 0.2, n - 1), n] * np.pi / n
    for exponents in ((0, 0), (-0.7, 0.4)):
        call = solver(hl.Cells.from_edges(-np.cos(angles)), hl.JacobiWeight(*exponents))
        yield Row(Timed(f"arbitrary cells {exponents}, n = {n}", call), dense, most=2)


def moment_matrices():
    """Yield the rows for `moment_matrix`."""
    weight = hl.JacobiWeight(-0.7, 0.4)
    many, few = random_cells(2000), random_cells(100)
    yield Row(
        Timed("moment matrix, n = 2000", lambda: hl.moment_matrix(many, weight)),
        Timed("chebvander", lambda: np.polynomial.chebyshev.chebvander(many.intervals[:, 0], 1999)),
        most=10,
    )
    yield Row(
        Timed("moment matrix, n = 100", lambda: hl.moment_matrix(few, weight)),
        Timed("quad per entry", lambda: by_quad(few, weight.alpha, weight.beta)),
        most=1 / 100,
    )


def other_solves():
    """Yield the rows that have no target."""
    dct = one_dct()
    configs = {
        "sine": hl.sine(LARGE - 1, 1 / LARGE),
        "fourth kind": hl.fourth_kind(LARGE, 1 / LARGE),
    }
    for name, config in configs.items():
        call = solver(config.cells, config.weight)
        yield Row(Timed(f"{name}, n = {config.n}", call), dct, most=None)
    grid = -np.cos(np.linspace(0, np.pi, 10**5 + 1))
    tree = hl.families.random_tree(10**5, 0).cells(grid)
    yield Row(Timed("random tree, n = 10^5", solver(tree, None)), dct, most=None)


def show(ratio):
    """Write a ratio as 2.5x or as 1/300."""
    return f"{ratio:.1f}x" if ratio >= 0.2 else f"1/{1 / ratio:.0f}"


def report(row):
    """Time a row and print it. Return whether it meets its target."""
    yardstick_is_slow = row.most is not None and row.most < 1
    base = seconds(row.yardstick.call, repeats=3 if yardstick_is_slow else 9)
    ours = seconds(row.work.call)
    ratio = ours / base
    line = f"{row.work.name:40}{1000 * ours:7.1f} ms  {row.yardstick.name:16}{show(ratio):>8}"
    if row.most is not None:
        line += f"{show(row.most):>9}"
    missed = row.most is not None and ratio > row.most
    if missed:
        line += "  MISSED"
    print(line)
    return not missed


def report_memory():
    """Print the peak memory of a large solve. Return whether it meets its target."""
    call = solver(hl.Cells.chebyshev(LARGE), hl.JacobiWeight(2, 3))
    tracemalloc.start()
    call()
    _, peak_bytes = tracemalloc.get_traced_memory()
    peak = peak_bytes / 1e6
    print(
        f"peak array memory on Chebyshev cells, n = 2^20: {peak:.0f} MB (at most {MOST_MEGABYTES})"
    )
    return peak <= MOST_MEGABYTES


def main():
    """Print the table."""
    warnings.simplefilter("ignore", hl.AccuracyWarning)
    warnings.simplefilter("ignore", integrate.IntegrationWarning)
    print(f"{'work':40}{'time':>10}  {'against':16}{'ratio':>8}{'at most':>9}")
    met = []
    for rows in (fast_solves, dense_solves, moment_matrices, other_solves):
        met += [report(row) for row in rows()]
    met.append(report_memory())
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
