"""Plant one small error in a copy of the library, and see a notebook's check catch it."""

import multiprocessing
import shutil

import pytest

from cell_runner import code_cells, needed_by, objection, run
from histolib.companion import check

pytestmark = pytest.mark.slow

# notebook, the statement under which a check must object, file, correct text, wrong text
ERRORS = [
    (2, "Proposition 1", "_quadrature/moments.py", "0.5 / np.arange", "0.500000001 / np.arange"),
    (2, "Theorem 1", "endpoint_graph.py", "np.diff(totals)", "1 - np.diff(totals)"),
    (2, "Example 1", "families.py", "((i + 1) // 2, n - i // 2)", "(0, i + 1)"),
    (2, "Theorem 2", "endpoint_graph.py", "< v else -1", "< v else 1"),
    (2, "Corollary 1", "_core/tree.py", "np.where(u != v,", "np.where(u > v,"),
    (2, "Corollary 2", "endpoint_graph.py", "widths.max()", "widths[0]"),
    (2, "Proposition 2", "spectra.py", "np.cos(np.pi / (2 * n + 1))", "np.cos(np.pi / (2 * n))"),
    (2, "Remark 5", "spectra.py", "return 0.5 /", "return 0.505 /"),
    (3, "Theorem 3", "_core/recurrence.py", "(k + exponent) / k", "(k + exponent) / (k + 1e-10)"),
    (3, "Theorem 3", "transforms.py", "cells.period / 2)", "(cells.period + 1) / 2)"),
    (
        3,
        "Theorem 4",
        "_quadrature/gauss.py",
        "(one_minus_t, weight.alpha)",
        "(one_minus_t, weight.beta)",
    ),
    (3, "Remark 7", "products.py", "return math.prod(factor", "return sum(factor"),
    (
        3,
        "Remark 7",
        "products.py",
        "weights for factor in self._factors",
        "weights for factor in self._factors[::-1]",
    ),
    (5, "Lemma 4", "generalized.py", "half_length(cells) * by_degree", "by_degree"),
    (2, "Proposition 1", "companion/_exact/integrals.py", "x**k * singular, (x", "x**k, (x"),
    (5, "Proposition 6", "companion/_exact/integrals.py", "x**k * singular, (x", "x**k, (x"),
    (4, "Theorem 5", "criterion.py", "gram(corrected[:, [0, m]], W)", "gram(corrected[:, [0, m]])"),
    (4, "Proposition 4", "transforms.py", "type=1, sine=True", "type=1, sine=False"),
    (4, "Section 4.1", "orthogonal.py", "= scale / leading", "= scale"),
    (5, "Lemma 3", "generalized.py", "self.beta + 1, r)", "self.beta, r)"),
    (5, "Lemma 3", "generalized.py", "sign * divisible", "divisible"),
    (5, "Theorem 6", "configurations.py", "mix[0, 1] -= self._lambda", "mix[0, 1] -= 1 / 3"),
    (5, "Lemma 5", "generalized.py", "[-np.eye(n),", "[np.eye(n),"),
    (5, "Section 5.2", "generalized.py", "1 + zeta * (weight", "1 - zeta * (weight"),
    (5, "Theorem 6", "configurations.py", "ratio**2 + 1))", "ratio**2 + 1.000001))"),
    (2, "Proposition 1", "_quadrature/moments.py", "(j < right[:, None])", "(j <= right[:, None])"),
    (1, "Worked example", "_solve/dense.py", "log_mass.max()) / 2)", "log_mass.max()))"),
    (5, "Proposition 6", "_quadrature/gauss.py", "(t, 2 * weight.p)", "(t, weight.p)"),
    (7, "Finding 7.1", "transforms.py", "is_halved, 2.0", "is_halved, 1.5"),
    (5, "Theorem 6", "_solve/fast.py", "return c + _fourth", "return c - _fourth"),
    (7, "Finding 7.7", "_solve/fast.py", "c[1] -= q[0]", "c[1] += q[0]"),
    (7, "Finding 7.6", "_solve/transform.py", "from_fourth_kind(signs * c)", "from_fourth_kind(c)"),
    (7, "Finding 7.6", "_solve/fast.py", "- np.sin(tau) * fft.dst", "+ np.sin(tau) * fft.dst"),
    (7, "Finding 7.7", "_solve/routes.py", "= elementary_integrals", "= -elementary_integrals"),
    (4, "Section 4.1", "bases.py", "ravel() - middle", "ravel() + middle"),
    (5, "Lemma 3", "weights.py", "xlogy(2 * self.p,", "xlogy(self.p,"),
    (1, "Terrain", "_solve/dense.py", "(values).sum(axis=0)", "(values).max(axis=0)"),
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
        message = pool.apply(objection, (tmp_path, notebook, statement))
    assert message.removeprefix("Library against ").startswith(f"{statement}:")


@pytest.mark.parametrize("factor", ["3.9999", "4.0001"])
@pytest.mark.parametrize("correct", ["(4 * J * s)\n", "(4 * L * J)) / s"])
def test_a_wrong_constant_in_either_bound_of_the_worst_tree_is_caught(root, correct, factor):
    cells = code_cells(root / "notebooks" / "06_open_questions.ipynb")
    (table,) = [cell for cell in cells if cell.source.startswith("# Check the table of Step 8")]
    (bounds,) = [cell for cell in cells if "upper_bound" in cell.binds]
    source = bounds.source + "\n"
    assert source.count(correct) == 1
    bounds.source = source.replace(correct, correct.replace("4", factor))
    with pytest.raises(check.CheckFailed, match="V and U lie between"):
        run(needed_by(cells, table), {})
