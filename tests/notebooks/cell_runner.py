"""Run chosen cells of a notebook in this process, and see which names each cell reads and binds."""

import ast
import gc
import json
import symtable
import sys
from dataclasses import dataclass
from pathlib import Path

gc.set_threshold(50_000)  # SymPy makes many small objects


class _Scoped(ast.NodeTransformer):
    """Make comprehensions generators. From Python 3.12 on, only those keep a table of their own."""

    def visit_ListComp(self, node):
        parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        return self.generic_visit(ast.GeneratorExp(ast.Tuple(parts, ast.Load()), node.generators))

    visit_SetComp = visit_DictComp = visit_ListComp


@dataclass(eq=False)
class Cell:
    source: str
    tags: list

    def __post_init__(self):
        table = symtable.symtable(ast.unparse(_Scoped().visit(ast.parse(self.source))), "", "exec")
        self.binds = {
            s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()
        }
        self.reads = _globals_read(table)


def _globals_read(table):
    own = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(_globals_read, table.get_children()))


def code_cells(path):
    cells = json.loads(Path(path).read_text("utf-8"))["cells"]
    code = [c for c in cells if c["cell_type"] == "code"]
    return [Cell("".join(c["source"]), c["metadata"].get("tags", [])) for c in code]


def needed_by(cells, last):
    """Return a cell, after the earlier ones that it depends on."""
    kept, missing = [], set()
    for cell in reversed(cells):
        if cell is last or cell.binds & missing:
            kept.append(cell)
            missing = (missing | cell.reads) - cell.binds
    return kept[::-1]


def depending_on(cells, first):
    """Return the later cells that a change to this one can reach, from statement to statement."""
    kept, changed = [], set(first.binds)
    for cell in cells[cells.index(first) + 1 :]:
        if (cell.reads - cell.binds) & changed:
            kept.append(cell)
            for node in ast.parse(cell.source).body:
                if (statement := Cell(ast.unparse(node), [])).reads & changed:
                    changed |= statement.binds
                    if not (isinstance(node, ast.FunctionDef | ast.Assign) and statement.binds):
                        changed |= _containers(node) & cell.binds
    return kept


def _containers(node):
    """Return the names that a statement may alter in place, as `found.append(...)` does."""
    owners = (n.value for n in ast.walk(node) if isinstance(n, ast.Attribute | ast.Subscript))
    return {owner.id for owner in owners if isinstance(owner, ast.Name)}


def defined_functions(cell):
    return {node.name for node in ast.parse(cell.source).body if isinstance(node, ast.FunctionDef)}


def run(cells, names):
    for cell in cells:
        exec(cell.source, names)


def _only(statement, check):
    """Let the checks of other statements pass, so that none of them objects first."""
    labels = statement, f"Library against {statement}"
    return lambda label, *rest, **options: label in labels and check(label, *rest, **options)


def objection(folder, notebook, statement):
    """Run the checks of one statement with the library in a folder, and return the first failure.

    Call this in a process that has not yet imported histolib.
    """
    sys.path.insert(0, str(folder))
    from histolib.companion import check, plots, sliders

    assert Path(check.__file__).is_relative_to(folder)
    plots.show = sliders.show = lambda *arguments: None
    for name in set(check.__all__) - {"CheckFailed"}:
        setattr(check, name, _only(statement, getattr(check, name)))
    cells = code_cells(notebook)
    try:
        for last in reversed(cells):  # the library's checks close a notebook, and are the quickest
            if f'{statement}"' in last.source:
                run(needed_by(cells, last), {})
    except check.CheckFailed as failure:
        return str(failure)
    return ""
