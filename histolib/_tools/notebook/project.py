"""Which notebooks a command acts on."""

import re
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from . import files, queries
from .messages import Problem
from .queries import Notebook

# As in plots.show(fig, "A caption", "fig2_star"), on one line.
_SHOWN_FIGURE = re.compile(
    r"""
    plots\.show\( .* , .* ,\ (?:name=)?
    ["'] (?P<name>[\w-]+) ["']
    \)
    """,
    re.VERBOSE,
)
_SUFFIX = re.compile(r"\.(ipynb|pdf|png|svg|eps)$", re.IGNORECASE)
_LEADING_NUMBER = re.compile(r"\d+")


def packaged() -> list[Path]:
    """List the paper's notebooks: inside the package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    return _notebooks_in(package / "notebooks") or _notebooks_in(package.parent / "notebooks")


def _notebooks_in(folder: Path) -> list[Path]:
    """List a folder's notebooks, but for the hidden ones."""
    found = [path for path in folder.glob("*.[iI][pP][yY][nN][bB]") if path.is_file()]
    return sorted(path for path in found if not path.name.startswith("."))


def _notebooks_below(folder: Path) -> list[Path]:
    """List the notebooks that lie one folder further down."""
    subfolders = [path for path in folder.glob("*") if not path.name.startswith(".")]
    return [path for subfolder in subfolders for path in _notebooks_in(subfolder)]


def locate(named: Path | None) -> tuple[Path, list[Path]]:
    """Return the folder that gets figures/ and handouts/, and the notebooks that are meant.

    A folder that has no notebooks gets a copy of the paper's.
    """
    folder = named or Path()
    if folder.is_file():
        raise Problem(f"{folder} is a file; name the folder that holds the notebooks")
    root, paths = _find(folder, was_named=named is not None)
    if not paths:
        for source in packaged():
            files.write(folder / "notebooks" / source.name, source.read_bytes())
        print(f"Copied the packaged notebooks to {folder / 'notebooks'}")
        paths = _notebooks_in(folder / "notebooks")
    _require_distinct_names(paths)
    _name_the_unused(folder, paths)
    return root, paths


def _require_distinct_names(paths: list[Path]) -> None:
    """Refuse two names that differ only in their endings: their handouts would collide."""
    for first, second in combinations(paths, 2):
        if first.stem == second.stem:
            raise Problem(f"{first.name} and {second.name} have the same name; rename one")


def _find(folder: Path, was_named: bool) -> tuple[Path, list[Path]]:
    """Find the project's root and its notebooks, of which there may be none."""
    loose = _notebooks_in(folder)
    if loose and folder.name == "notebooks":
        return folder.parent, loose
    if loose and folder.resolve().name == "notebooks":  # it was given as "." or through a link
        return folder / "..", loose
    in_their_folder = _notebooks_in(folder / "notebooks")
    if in_their_folder:
        return folder, in_their_folder
    # Running a notebook replaces its outputs. So those that merely lie in the current folder
    # are taken only if they use histolib.
    if was_named or any(b"histolib" in path.read_bytes() for path in loose):
        return folder, loose
    return folder, []


def _name_the_unused(folder: Path, used: list[Path]) -> None:
    home = used[0].parent
    nearby = {*_notebooks_in(folder), *_notebooks_below(folder), *_notebooks_below(home)}
    unused = sorted(str(path) for path in nearby - set(used) if path.parent.name != "handouts")
    if unused:
        print(f"not used {', '.join(unused)}: only those in {home.resolve()} are")


def stored(paths: list[Path]) -> dict[Path, Notebook]:
    """Read the notebooks that can be read."""
    notebooks = {}
    for path in paths:
        with suppress(Problem, OSError):
            notebooks[path] = files.parse(path.read_bytes(), path.name)
    return notebooks


def choose(paths: list[Path], wanted: list[str]) -> list[Path]:
    """Return the notebooks that have these numbers or names, or that draw these figures."""
    figures: dict[Path, list[str]] = {path: [] for path in paths}
    for path, notebook in stored(paths).items():
        figures[path] = _figure_names(notebook)
    chosen = set()
    for name in wanted:
        stem = _SUFFIX.sub("", Path(name).name)
        found = {path for path in paths if _is_called(path, stem) or stem in figures[path]}
        if not found:
            raise Problem(f"no notebook or figure is called {name!r}. {_offer(figures)}")
        chosen |= found
    return sorted(chosen)


def _figure_names(notebook: Notebook) -> list[str]:
    """List the figures in the outputs, and in the code, since the outputs may be out of date."""
    in_outputs = [record["figure"] for record in queries.records(notebook.cells, "figure")]
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return list(dict.fromkeys(in_outputs + _SHOWN_FIGURE.findall(code)))


def _is_called(path: Path, name: str) -> bool:
    """Whether 02_unisolvence.ipynb, say, has this name: "02_unisolvence", "02" or "2"."""
    number = _LEADING_NUMBER.match(path.stem)
    if number and name.isdecimal():
        return int(number[0]) == int(name)
    return path.stem == name


def _offer(figures: dict[Path, list[str]]) -> str:
    lines = ["There are:"]
    for path, names in figures.items():
        lines.append(f"  {path.stem}: {', '.join(names)}" if names else f"  {path.stem}")
    return "\n".join(lines)
