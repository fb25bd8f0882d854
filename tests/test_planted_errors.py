"""Plant one small error in a copy of the library, and see a notebook's check catch it."""

import multiprocessing
import shutil

import pytest

from cell_runner import objection

# notebook, the statement that must object, file, correct text, wrong text
ERRORS = [
    (2, "Proposition 1", "_quadrature/moments.py", "0.5 / np.arange", "0.500000001 / np.arange"),
    (2, "Theorem 1", "endpoint_graph.py", "np.diff(cut_off)", "1 - np.diff(cut_off)"),
    (2, "Example 1", "families.py", "((i + 1) // 2, n - i // 2)", "(0, i + 1)"),
    (2, "Theorem 2", "endpoint_graph.py", "< v else -1", "< v else 1"),
    (2, "Corollary 1", "_core/tree.py", "total + (u != v) *", "total + (u > v) *"),
    (2, "Corollary 2", "endpoint_graph.py", "self.pairs[:, 0]).max()", "self.pairs[:, 0])[0]"),
    (2, "Proposition 2", "spectra.py", "np.cos(np.pi / (2 * n + 1))", "np.cos(np.pi / (2 * n))"),
    (2, "Remark 5", "spectra.py", "return 0.5 /", "return 0.505 /"),
    (3, "Theorem 3", "_core/recurrence.py", "(k + exponent) / k", "(k + exponent) / (k + 1e-10)"),
    (3, "Theorem 3", "transforms.py", "cells.period / 2)", "(cells.period + 1) / 2)"),
    (
        3,
        "Theorem 4",
        "_quadrature/gauss.py",
        "(above, weight.alpha), (t,",
        "(above, weight.beta), (t,",
    ),
    (3, "Remark 7", "products.py", "return math.prod(factor", "return sum(factor"),
    (
        3,
        "Remark 7",
        "products.py",
        "weights for factor in self._factors",
        "weights for factor in self._factors[::-1]",
    ),
    (5, "Lemma 4", "generalized.py", "cells._half * endpoint_formula", "endpoint_formula"),
    (2, "Proposition 1", "companion/exact.py", "x**k * singular, (x", "x**k, (x"),
    (5, "Proposition 6", "companion/exact.py", "x**k * singular, (x", "x**k, (x"),
    (4, "Theorem 5", "criterion.py", "gram(corrected[:, [0, m]], W)", "gram(corrected[:, [0, m]])"),
    (4, "Proposition 4", "transforms.py", '"DST-I", 1, True', '"DST-I", 1, False'),
    (4, "Section 4.1", "orthogonal.py", ", scale / leading", ", scale"),
    (5, "Lemma 3", "generalized.py", "self.beta + 1, r)", "self.beta, r)"),
    (5, "Lemma 3", "generalized.py", " * (-1) ** self.gamma_plus", ""),
    (5, "Theorem 6", "configurations.py", "-= self._lambda\n", "-= 1 / 3\n"),
    (5, "Lemma 5", "generalized.py", "[-np.eye(n),", "[np.eye(n),"),
    (5, "Section 5.2", "generalized.py", "zeta * (alpha - beta)", "zeta * (beta - alpha)"),
    (5, "Theorem 6", "configurations.py", "** 2 + 1))", "** 2 + 1.000001))"),
    (2, "Proposition 1", "_quadrature/moments.py", "(j < right[:, None])", "(j <= right[:, None])"),
    (1, "Worked example", "_solve/dense.py", "self.log_mass.max()) / 2)", "self.log_mass.max()))"),
    (7, "Finding 13", "transforms.py", "return 1.0 + (cells", "return 1.0 + 0.5 * (cells"),
    (7, "Finding 16", "_solve/fast.py", "c[1] -= q[0]", "c[1] += q[0]"),
]


@pytest.fixture(scope="module")
def processes():
    """Start processes that have loaded the slow dependencies already, where the system can."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    slow = "scipy.integrate scipy.interpolate sympy networkx matplotlib.figure ipywidgets"
    context.set_forkserver_preload(slow.split())
    return context


@pytest.mark.parametrize(("number", "statement", "file", "correct", "wrong"), ERRORS)
def test_the_error_is_caught(root, tmp_path, processes, number, statement, file, correct, wrong):
    path = shutil.copytree(root / "histolib", tmp_path / "histolib") / file
    source = path.read_text("utf-8")
    assert source.count(correct) == 1
    path.write_text(source.replace(correct, wrong), "utf-8")
    notebook = next((root / "notebooks").glob(f"0{number}_*.ipynb"))
    with processes.Pool(1) as pool:
        assert pool.apply(objection, (tmp_path, notebook, statement)).startswith(f"{statement}:")
