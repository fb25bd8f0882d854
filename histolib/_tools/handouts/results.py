"""See to it that the printed cells have their results, by running the notebook if need be."""

import ast
import copy
from pathlib import Path

from ..notebook import python, roles
from ..notebook.messages import Problem, place
from ..notebook.queries import Cell, Notebook, has_code, results, tagged
from ..notebook.runner import Run, execute, is_skipped
from ..notebook.widgets import WIDGET


def complete(notebook: Notebook, path: Path) -> tuple[Notebook, list[str]]:
    """Return the notebook with its results, and a note on each cell that may still lack them."""
    code = {
        index: cell
        for index, cell in enumerate(notebook.cells)
        if has_code(cell) and roles.printed(cell) and not is_skipped(cell)
    }
    must_run = any(cell.execution_count is None or _needs_a_kernel(cell) for cell in code.values())
    all_are_empty = not any(results(cell) for cell in notebook.cells)
    stripped = [index for index, cell in code.items() if _seems_stripped(cell, all_are_empty)]
    if not must_run and not stripped:
        return notebook, []

    print(f"{path.name} lacks some of its outputs, so it is run in memory")
    rerun = copy.deepcopy(notebook)
    failure = execute([Run(rerun, path)]).get(path)
    if failure is None:
        return rerun, []
    if must_run:
        raise Problem(failure)
    # These cells may have shown nothing, so the notebook is still printed.
    remark = "it has no stored result, and is printed without one; run the notebook and save it"
    notes = [f"{place(path.name, index, code[index])}: {remark}" for index in stripped]
    return notebook, [failure, *notes]


def _needs_a_kernel(cell: Cell) -> bool:
    """Whether the cell would print a widget, of which a stored notebook has only the name."""
    bundles = [output.get("data", {}) for output in results(cell)]
    if tagged(cell, "picture-only") and any("image/png" in data for data in bundles):
        return False
    return any(WIDGET in data and "image/png" not in data for data in bundles)


def _seems_stripped(cell: Cell, all_are_empty: bool) -> bool:
    """Whether a cell has lost its results. If no cell has any, a faint sign will do."""
    if results(cell):
        return False
    is_silenced = cell.source.lstrip().startswith("%%capture")
    if is_silenced:
        return False
    tree = python.parse(cell.source)
    if all_are_empty:
        return tree is None or _may_show_something(tree) or cell.source.startswith(("%%", "!"))
    return tree is not None and _surely_shows_something(tree, cell.source)


def _may_show_something(tree: ast.Module) -> bool:
    return any(isinstance(node, ast.Expr) for node in python.top_level(tree))


def _surely_shows_something(tree: ast.Module, source: str) -> bool:
    """Whether the code prints, or ends with a value that is no call, since a call may give None."""
    for statement in tree.body:
        match statement:
            case ast.Expr(ast.Call(ast.Name("print" | "display"), [_, *_], [])):
                return True
    match tree.body:
        case [*_, ast.Expr(value)]:
            return not isinstance(value, ast.Call | ast.Await) and not source.rstrip().endswith(";")
    return False
