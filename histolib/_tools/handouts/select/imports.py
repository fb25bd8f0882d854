"""Find which of a notebook's own import statements some code needs."""

import ast
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...notebook import python, queries, scan
from ...notebook.queries import Cell

# As in "hl.families.star", but neither "star" alone nor the "e3" of "1e3".
_DOTTED_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*(?:\.[^\W\d]\w*)*")
_OF_HISTOLIB = re.compile(r"^[^#\n]*\b(from\s+|import\s+([\w. ]+,\s*)*)histolib\b", re.MULTILINE)


class _Import(NamedTuple):
    """One name of a statement: `from module import name as alias`, or `import name as alias`."""

    module: str
    name: str
    alias: str

    @property
    def binds(self) -> str:
        return self.alias or self.name.partition(".")[0]


def for_exercises(asked: list[Cell], solving: list[str], public: list[str]) -> list[_Import]:
    """Choose, from the students' code, the imports for what these cells hold or quote.

    A module that the solutions use is needed too. A single function would be a hint, and
    an import that only a solution makes is a part of it.
    """
    quoted = queries.code(asked)
    for text in (cell.source for cell in asked if cell.cell_type == "markdown"):
        spans = [span for span in scan.spans(text) if span.kind == "code"]
        quoted += [text[span.start : span.end].strip("`") for span in spans]
    modules = [entry for entry in needed_by(solving, public) if not entry.module]
    wanted = {*needed_by(quoted, public), *modules}
    needed = [entry for entry in _imports(public) if entry in wanted]

    # An exercise may name scipy.fft.dct in full, where the notebook imports from scipy.fft.
    modules_named = {name.rpartition(".")[0] for name in _used(quoted)}
    for entry in _imports(public):
        if entry.module and entry.module in modules_named:
            needed.append(_Import("", entry.module, ""))
    return needed


def needed_by(code: list[str], sources: list[str]) -> list[_Import]:
    """Choose the imports of `sources` that bind what some code reads. `import *` may bind any."""
    roots = {name.partition(".")[0] for name in _used(code)}
    if not roots:
        return []
    return [entry for entry in _imports(sources) if entry.binds in roots or entry.name == "*"]


def of_histolib(cells: Iterable[Cell]) -> bool:
    """Whether any of these cells imports histolib, even within a function."""
    return any(_OF_HISTOLIB.search(source) for source in queries.code(cells))


def _imports(sources: list[str]) -> list[_Import]:
    """List the imports that bind global names, in order."""
    found = []
    for source in sources:
        tree = python.parse(source)
        for node in python.top_level(tree) if tree else []:
            if isinstance(node, ast.Import):
                found += [_Import("", entry.name, entry.asname or "") for entry in node.names]
            elif isinstance(node, ast.ImportFrom):
                module = "." * node.level + (node.module or "")
                found += [_Import(module, entry.name, entry.asname or "") for entry in node.names]
    return found


def _used(sources: list[str]) -> set[str]:
    """Return the names, with their attributes, that this code reads and does not define."""
    used = set()
    for source in sources:
        names = set(_DOTTED_NAME.findall(source))
        tree = python.parse(source)
        if tree is not None:  # a quoted fragment need not be Python
            free = _free_names(tree)
            names = {name for name in names if name.partition(".")[0] in free}
        used |= names
    return used


def _free_names(tree: ast.Module) -> set[str]:
    read, defined = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            read.add(node.id)
        elif isinstance(node, ast.Name):
            defined.add(node.id)
        elif isinstance(node, ast.arg):
            defined.add(node.arg)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
    return read - defined


def statements(needed: list[_Import], shown: list[str]) -> list[str]:
    """Write the imports that the code `shown` lacks, with one statement for each module's names."""
    made = _imports(shown)
    written = []
    from_modules: dict[str, list[str]] = {}
    for entry in dict.fromkeys(needed):
        if entry in made:
            continue
        name = f"{entry.name} as {entry.alias}" if entry.alias else entry.name
        if not entry.module:
            written.append(f"import {name}")
        elif name == "*":
            written.append(f"from {entry.module} import *")
        else:
            from_modules.setdefault(entry.module, []).append(name)
    for module, names in from_modules.items():
        written.append(f"from {module} import {', '.join(names)}")
    return written
